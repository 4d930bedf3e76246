// A value as a user typed it, on the command line or in a spreadsheet's cell: `50mm`, `bend`,
// `a, b`. This is what can be told from the text alone. edit/parse_value.h encodes it as STEP.
#ifndef EDIT_USER_VALUE_H
#define EDIT_USER_VALUE_H

#include "schema/measure.h"
#include "schema/schema.h"

enum { LABEL_SIZE = 255 }; // the most characters in an IfcLabel

struct user_value {
    span text;
    span normalised;  // "1.5" for `1,5`, "TRUE" for `WAHR`; or empty, and then `text` is used
    struct unit unit; // of a number with none after it; NO_MEASURE means the file's own unit
    bool unset;       // the user wrote NULL
    bool force_text;  // infer_type must choose a text type, even for `12` or `TRUE`
    bool ambiguous;   // as a number it has two readings, as `1,250` does
    bool from_model;  // a template read it from the model, so it may go to a unitless IfcReal
};

// The text to read a number or a boolean from, without spaces around it.
span user_value_normalised(const struct user_value *input);

// Takes the next item off a list whose items are joined by ", ". `rest` starts as input->text.
bool user_value_next(const struct user_value *input, span *rest, struct user_value *item);

// Reads a number and its unit: the one written after it, as in `50mm`, or else input->unit.
bool user_value_number(const struct user_value *input, double *number, struct unit *unit);
// The measure of that unit; NO_MEASURE if there is none, or the text is not a number.
measure_id user_value_measure(const struct user_value *input);
// The unit for a symbol such as `l/s`. False if the symbol is unknown.
bool unit_of_symbol(span text, struct unit *unit);
// Whether the text is an optional minus and then at most 18 digits.
bool text_is_integer(span text);

// The choice of IfcValue that has this name, such as IfcLabel; or NO_TYPE.
type_id value_type_named(const struct schema *schema, span name);
// The choice of IfcValue that suits the text best: IfcBoolean for `TRUE`, IfcReal for `1.5`.
type_id infer_type(const struct schema *schema, const struct user_value *input);

#endif
