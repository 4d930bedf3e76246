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

enum { MAX_VALUE_ATTRS = 3 };

struct property {
    // Each is one value or a list, perhaps `$`, in the attribute of the same place in `attrs`. A
    // bounded value has its lower bound, upper bound and set point; a table its defining and
    // defined values; a complex property has none; every other kind has one.
    size_t count;
    attr_id attrs[MAX_VALUE_ATTRS];
    value values[MAX_VALUE_ATTRS];
    rec units[MAX_VALUE_ATTRS]; // the property's own unit, or NO_REC for the project's
    const char *type;           // of a quantity's bare number, as "IfcLengthMeasure"; else ""
};

struct property property_read(const struct model *model, rec property);

struct held_property {
    rec property; // NO_REC if there is none
    struct held_pset in;
};

// The property that `Set.Property` means for an object: the first of its own that has a value, else
// the first of its type's that has; else the first that is there without one.
struct held_property property_find(const struct model *model, struct arena *scratch, rec object,
                                   span set_name, span property_name);
bool property_has_value(const struct property *property);

// Adds the classes that all this reads, besides the objects themselves, for model_load.
void properties_needs(struct classes *classes, const struct schema *schema);

#endif
