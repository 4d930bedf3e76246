// Turns what a person wrote into a value of a type of the schema, or says what the type allows.
#ifndef EDIT_PARSE_VALUE_H
#define EDIT_PARSE_VALUE_H

#include "ifc/units.h"

struct user_value {
    span text;
    span plain;       // its usual spelling as a number or truth value, if the text has another
    struct unit unit; // of a bare number; with NO_MEASURE it is in the file's own
    bool unset;
    bool is_text;   // not to be taken for a number where no type is known
    bool ambiguous; // as a number, it can be read in two ways
    bool copied;    // it was read from the model, so its unit does not bind a plain real
};

// For one thread. A function that returns false has set `complaint`: "takes a number, not 'x'".
struct value_parser {
    const struct model *model;
    const struct units *units;
    struct arena *arena;
    span complaint;
};

bool complain(struct value_parser *parser, const char *format, ...) PRINTF(2, 3);
// "takes `allowed`, not 'text'".
bool complain_of(struct value_parser *parser, const char *allowed, span text);

// A value for an attribute, whose present value is `old`. `unit` is the record that gives the unit
// of its numbers, or NO_REC for the project's.
bool encode_attribute(struct value_parser *parser, const struct user_value *given,
                      const struct attribute *attribute, value old, rec unit, value *fresh);
// Appends a value with its type's keyword around it, as `IFCLABEL('x')`.
bool encode_typed(struct value_parser *parser, const struct user_value *given, type_id type,
                  rec unit, struct buf *buf);

typedef VEC(span) span_vec;
// Finds the text among the choices, in any letter case.
bool encode_choice(struct value_parser *parser, span text, span_vec choices, size_t *index);

// Cuts the next item off a text whose items are joined by ", ". `rest` starts as given->text.
bool user_value_next(const struct user_value *given, span *rest, struct user_value *item);

// The measure of the unit that came with a number; or NO_MEASURE.
measure_id user_value_measure(const struct user_value *given);
// A unit by its symbol. False if that is unknown.
bool unit_of_symbol(span text, struct unit *unit);

// The type of IfcValue that has this name, or NO_TYPE.
type_id value_type_named(const struct schema *schema, span name);
// The type of IfcValue that suits the text best.
type_id infer_type(const struct schema *schema, const struct user_value *given);

#endif
