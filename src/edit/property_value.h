// Builds the record of a property or a quantity with a new value, such as an IfcPropertySingleValue
// or an IfcQuantityLength. edit/property_edit.h then puts that record into a set.
#ifndef EDIT_PROPERTY_VALUE_H
#define EDIT_PROPERTY_VALUE_H

#include "edit/parse_value.h"
#include "edit/record_builder.h"

// The property to set, and what the model already has of it. Each record may be NO_REC.
struct property_target {
    span pset_name, name;
    rec current; // the property that the object has now
    rec pset;    // a set of that name that the object has or inherits
    rec example; // the same property on another object, to take the class and data type from
};

// An existing property keeps its class, data type and unit. A new one takes its class and data type
// from the standard's definition of the set, or else from the example, or else from the value.
bool encode_property(struct value_parser *parser, const struct user_value *input,
                     const struct property_target *target, struct record_builder *builder);

#endif
