// A STEP value with its spelling taken away: escapes are decoded, numbers parsed and line breaks
// removed. Code that shows, compares or hashes a value starts here.
#ifndef MODEL_DECODED_VALUE_H
#define MODEL_DECODED_VALUE_H

#include "model/model.h"

enum decoded_kind {
    DECODED_NULL,    // $, * or missing
    DECODED_TEXT,    // `text` is UTF-8
    DECODED_ITEM,    // `text` is an enumeration's item, in upper case; "UNKNOWN" for .U.
    DECODED_BOOLEAN, // `number` is 1 or 0, and `text` TRUE or FALSE
    DECODED_INTEGER, // `text` has all its digits, which `number` may not: "-12"
    DECODED_REAL,
    DECODED_REF,
    DECODED_BINARY,    // `text` is the digits between the quotes
    DECODED_LIST,      // its items are those of `written`
    DECODED_MALFORMED, // such as -1.#IND
};

struct decoded_value {
    enum decoded_kind kind;
    value written; // as in the file, but without its type: the 'x' of IFCLABEL('x')
    value typed;   // all of `IFCLABEL('x')`, for value_word to give the type; else empty
    span text;
    double number;
    uint64_t id; // of a reference
};

// The text may lie in `scratch`.
struct decoded_value value_decode(const struct model *model, struct arena *scratch, value v);

// How many significant digits to print. EXACT_DIGITS reproduce any double. A sum or a converted
// number gets CONVERTED_DIGITS, since later digits are only rounding error.
enum { EXACT_DIGITS = 17, CONVERTED_DIGITS = 15 };

// The value as text for people: a string without its quotes, TRUE, 2.5, NULL. A reference, a list,
// a binary or a malformed value is as written, on one line.
span decoded_text(struct arena *scratch, const struct decoded_value *decoded);

// Whether IFCLABEL('x') differs from IFCTEXT('x').
enum type_match { IGNORE_TYPES, MATCH_TYPES };

// Whether two values mean the same, as 'a' and '\X\61' do, or 1. and 1.E0. Lists are compared item
// by item, in order.
bool values_equal(const struct model *model, struct arena *scratch, value a, value b,
                  enum type_match match);

// Values that are equal with MATCH_TYPES have the same hash, on every run. Others differ, except by
// a 64-bit coincidence.
uint64_t value_hash(const struct model *model, struct arena *scratch, value v);

#endif
