// Works out the record of a property or a quantity that has a new value.
#ifndef EDIT_PROPERTY_VALUE_H
#define EDIT_PROPERTY_VALUE_H

#include "edit/parse_value.h"
#include "edit/record_builder.h"

struct property_site {
    span set_name, name;
    rec present; // the property that is to change, or NO_REC
    rec set;     // a set of that name that the object has or inherits, or NO_REC
    rec peer;    // the same property of another object, or NO_REC
};

// A present property keeps its class, data type and unit. A new one takes its class and type from
// the standard, else from its peer, else from the value.
bool encode_property(struct value_parser *parser, const struct user_value *given,
                     const struct property_site *site, struct record_builder *builder);

#endif
