// A value as a user typed it, on the command line or in a spreadsheet's cell: `50mm`, `bend`,
// `a, b`. This is what can be told from the text alone. edit/parse_value.h encodes it as STEP.
#ifndef EDIT_USER_VALUE_H
#define EDIT_USER_VALUE_H

#include "base/hash_table.h"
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
    // What infer_type must choose, since the value is one of a column; or NO_TYPE.
    type_id data_type;
    // Texts that stay one item of a list although they hold a comma; or NULL.
    const struct names *whole_items;
};

// The text to read a number or a boolean from, without spaces around it.
span user_value_normalised(const struct user_value *input);

// Reads a number and its unit: the one written after it, as in `50mm`, or else input->unit.
bool user_value_number(const struct user_value *input, double *number, struct unit *unit);
// The measure of that unit; NO_MEASURE if there is none, or the text is not a number.
measure_id user_value_measure(const struct user_value *input);
// The unit for a symbol such as `l/s`. False if the symbol is unknown.
bool unit_of_symbol(span text, struct unit *unit);
// Whether the text is an optional minus and then at most 18 digits.
bool text_is_integer(span text);

#endif
