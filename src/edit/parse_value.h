// Encodes a user's text as a STEP value of a given type, or explains what that type allows.
//
// For an IfcPipeFittingTypeEnum, `bend` gives `.BEND.`. For an IfcLengthMeasure in a model in
// millimetres, `0.5m` gives `500.`.
#ifndef EDIT_PARSE_VALUE_H
#define EDIT_PARSE_VALUE_H

#include "edit/user_value.h"
#include "ifc/units.h"

// For one thread. A function that returns false has set `error` to a phrase that can follow the
// name of an attribute or a property: "takes a number, not 'x'".
struct value_parser {
    const struct model *model;
    const struct units *units;
    struct arena *arena;
    span error;
};

// These set the error and return false. The second words it "takes `allowed`, not 'text'".
bool reject_input(struct value_parser *parser, const char *format, ...) PRINTF(2, 3);
bool reject_unexpected(struct value_parser *parser, const char *allowed, span text);

// Encodes the new value of an attribute. If its `old` value is typed, as `IFCTEXT('x')`, the new
// one has the same type. `unit` is the unit record that numbers are converted to, or NO_REC for the
// project's unit.
bool encode_attribute(struct value_parser *parser, const struct user_value *input,
                      const struct attribute *attribute, value old, rec unit, value *new_value);
// Appends a value with its type's keyword around it, as `IFCLABEL('x')`.
bool encode_typed(struct value_parser *parser, const struct user_value *input, type_id type,
                  rec unit, struct buf *buf);

typedef VEC(span) span_vec;
// Finds the text among the choices: exactly if it can, or else in another letter case.
bool find_choice(struct value_parser *parser, span text, span_vec choices, size_t *index);

#endif
