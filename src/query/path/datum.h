// What a path gives: a list of data, with the nulls left out. And how they are shown.
#ifndef QUERY_PATH_DATUM_H
#define QUERY_PATH_DATUM_H

#include "model/decoded_value.h"
#include "schema/measure.h"

enum datum_kind {
    DATUM_TEXT, // an enumeration's item too, without its dots
    DATUM_NUMBER,
    DATUM_BOOLEAN,
    DATUM_RECORD,
    DATUM_SETS, // only on the way along a path: the sets of `r` that the last step named
};

struct datum {
    enum datum_kind kind;
    // The record itself; for any other kind, the property or other record that holds the value.
    rec r;
    span text;        // decoded. A number has none, unless it is too long for a double.
    double number;    // as the file has it; 1 or 0 for a boolean
    struct unit unit; // of a number
};
typedef VEC(struct datum) datum_vec;

// Appends one datum as text. A number has the fewest digits that read back as it; with `si` it is
// converted, and has at most 15. A boolean is TRUE or FALSE, and a record is its name, or else #id.
void datum_format(struct buf *buf, const struct model *model, const struct datum *datum, bool si);
// Appends a cell of `table`, before any quoting: the data, joined by ", ".
void data_format(struct buf *buf, const struct model *model, datum_vec data, bool si);

#endif
