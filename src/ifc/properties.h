// An object's property and quantity sets, and what is in them.
//
// "Property" here covers quantities too. Any thread may ask; see model/relations.h.
#ifndef IFC_PROPERTIES_H
#define IFC_PROPERTIES_H

#include "model/model.h"

struct held_pset {
    rec set;
    rec holder; // the object itself; or its type, if the set is inherited
};
typedef VEC(struct held_pset) held_pset_vec;

// Appends the sets of an occurrence, a type, a material or a profile: its own in file order, then
// those of its type.
void object_psets(const struct model *model, struct arena *arena, rec object, held_pset_vec *sets);

// The attribute in which a set, or a complex property, lists its members: HasProperties, Quantities
// and so on. NO_ATTR for a class that has none, such as IfcDoorLiningProperties.
attr_id members_attr(const struct schema *schema, class_id cls);
// That list, for EACH_REC; or NO_VALUE.
value pset_members(const struct model *model, rec set);
// The properties of a set such as IfcDoorLiningProperties: its last attributes, which follow those
// that every set has. A set that lists its members has none.
struct attributes fixed_properties(const struct model *model, rec set);

enum { MAX_VALUE_ATTRS = 3 };

struct property {
    // values[i] is the attribute attrs[i]: one value or a list, perhaps `$`. A
    // bounded value has its lower bound, upper bound and set point; a table its defining and
    // defined values; a complex property has none; every other kind has one.
    size_t count;
    attr_id attrs[MAX_VALUE_ATTRS];
    value values[MAX_VALUE_ATTRS];
    rec units[MAX_VALUE_ATTRS]; // the property's own unit, or NO_REC for the project's
    const char *type;           // of a quantity's bare number, as "IfcLengthMeasure"; else ""
};

struct property property_read(const struct model *model, rec property);

// Whether a property or a quantity has a value that is not `$`. A complex one has none of its own.
bool property_has_value(const struct property *property);

// An object may have several properties for one `Set.Property`: its own and its type's, or in
// several sets of one name. The first that has a value holds, taking the sets in the order of
// object_psets and their members as listed. So an occurrence overrides its type, except with a
// null. If none has a value, the first one holds.

// That rule within one set.
struct pset_match {
    rec property; // NO_REC if the set has no member of that name
    bool has_value;
    bool repeated; // a member of that name without a value came before another
};

struct pset_match pset_find(const struct model *model, struct arena *scratch, rec set, span name);

// That rule over all the sets of an object.
struct held_property {
    rec property; // NO_REC if there is none
    struct held_pset in;
};

struct held_property property_find(const struct model *model, struct arena *scratch, rec object,
                                   span set_name, span property_name);

// Adds the classes that must be loaded for these functions, besides the objects themselves.
void properties_needs(struct classes *classes, const struct schema *schema);

#endif
