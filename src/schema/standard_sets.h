// The property sets and quantity sets that the standard defines, as read-only tables of facts.
//
// There are tables for IFC2X3, IFC4 and IFC4X3_ADD2. The two older schemas borrow those of IFC2X3,
// and IFC4X1 and IFC4X2 those of IFC4. A NULL schema has no sets. Names are matched exactly, letter
// case too. All that is returned is static, and an absent text is "", never NULL.
#ifndef SCHEMA_STANDARD_SETS_H
#define SCHEMA_STANDARD_SETS_H

#include "schema/schema.h"

// Whether the tables are the schema's own. Borrowed ones may name classes and types that the schema
// lacks, and may lack sets that it has. So use them to choose a default, such as a new property's
// type, but not to report an error.
bool standard_sets_exact(const struct schema *schema);

struct standard_set;

const struct standard_set *standard_set_find(const struct schema *schema, span name); // or NULL
// All sets, sorted by name. NULL past the last.
const struct standard_set *standard_set_at(const struct schema *schema, size_t index);

// What a set may be attached to, after IfcPropertySetTemplateTypeEnum.
enum set_template {
    TEMPLATE_UNSTATED, // all of IFC2X3, and a few sets of IFC4
    TEMPLATE_TYPE_ONLY,
    TEMPLATE_TYPE_OVERRIDE, // a type or an occurrence
    TEMPLATE_OCCURRENCE,
    // An IfcPerformanceHistory; from IFC4 on, the targets are the classes that it is about.
    TEMPLATE_PERFORMANCE,
    TEMPLATE_MATERIAL,
    TEMPLATE_PROFILE,
};

struct standard_set_info {
    const char *name; // "Pset_FittingBend", "Qto_PipeSegmentBaseQuantities"
    enum set_template template_type;
    size_t target_count; // 0 where the standard does not say
    size_t property_count;
};

struct standard_set_info standard_set_info(const struct standard_set *set);

// A class that a set applies to, with its descendants. IFC4 names only the occurrence's class,
// even for a set that its type may have: see class_type_of.
struct set_target {
    class_id cls;
    // "" for any. An item of the class's enumeration ("BEND"), or a label ("Wire loop").
    const char *predefined_type;
};

// `index` must be below the set's target_count.
struct set_target standard_set_target(const struct standard_set *set, size_t index);

// A property or a quantity. The members of an IfcComplexProperty are not listed.
struct standard_property {
    const char *name;
    class_id kind; // IfcPropertySingleValue, IfcQuantityLength, ...; NO_CLASS for ten in IFC2X3
    // A name for schema_find_type; in an IfcPropertyReferenceValue, mostly one for class_find. In
    // an IfcPropertyTableValue, the type of the defining values. "" for a quantity, whose kind
    // decides, and where the standard does not say.
    const char *data_type;
    const char *defined_type; // of the defined values of an IfcPropertyTableValue
    size_t value_count;       // of an IfcPropertyEnumeratedValue; 0 where the standard lists none
    size_t first_value;       // for standard_property_value
};

// Sorted by name. `index` must be below the set's property_count.
struct standard_property standard_property_at(const struct standard_set *set, size_t index);
// False if the set has no such property, or is NULL.
bool standard_property_find(const struct standard_set *set, span name,
                            struct standard_property *found);
// One of the values that an enumerated property allows, in the standard's order and letter case.
const char *standard_property_value(const struct standard_property *property, size_t index);

#endif
