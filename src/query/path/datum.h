// A datum is one value that a path gives. A path gives a list of them, with the nulls left out.
#ifndef QUERY_PATH_DATUM_H
#define QUERY_PATH_DATUM_H

#include "model/decoded_value.h"
#include "schema/measure.h"

enum datum_kind {
    DATUM_TEXT, // an enumeration's item too, without its dots
    DATUM_NUMBER,
    DATUM_BOOLEAN,
    DATUM_RECORD,
    DATUM_SETS, // only between two steps: the sets of `r` that the previous step named
};

struct datum {
    enum datum_kind kind;
    // The record itself; for any other kind, the property or other record that holds the value.
    rec r;
    span text;        // decoded. For a number, its digits if a double may not hold them all.
    double number;    // as the file has it; 1 or 0 for a boolean
    struct unit unit; // of a number
    // Its type in the model's schema: IfcLabel for IFCLABEL('x') or for a Name, and
    // IfcLengthMeasure for the value of an IfcQuantityLength. NO_TYPE for a record, for what a word
    // computes, and for a type that the schema lacks.
    type_id type;
    bool inherited; // it is a property of the type of the record that the path starts at
};
typedef VEC(struct datum) datum_vec;

// Appends one datum as text. A number has the fewest digits that keep its exact value; with `si`
// it is converted, and has at most 15 digits. A boolean is TRUE or FALSE, and a record is its name,
// or else #id.
void datum_format(struct buf *buf, const struct model *model, const struct datum *datum, bool si);
// Appends a cell of `table`, before any quoting: the data, joined by ", ".
void data_format(struct buf *buf, const struct model *model, datum_vec data, bool si);

// Appends the text by which a datum is grouped with others, which also serves as the group's name.
// It is what datum_format gives, except that a number is converted to `unit` and loses its rounding
// noise: 49.999999999999993 mm, 50 mm and 0.05 m are one key. Pass the project's unit for the
// datum's measure, which path_reader_unit gives; or NO_UNIT to convert nothing.
void datum_key(struct buf *buf, const struct model *model, const struct datum *datum,
               struct unit unit);

// Those of `data` whose key, in SI, none of `known` has.
datum_vec data_not_among(struct arena *arena, const struct model *model, datum_vec data,
                         datum_vec known);

// Measures the units of the numbers against another unit in place of SI. What converts them to SI
// then converts them to that unit.
void data_rebase(datum_vec data, double scale, double offset);

// A number that has no unit is left as it is, and so is any number if `to` is no unit.
double number_convert(double number, struct unit from, struct unit to);
// Rounds to ten significant digits, but keeps four decimals of a large number, such as a northing.
// A length below 1e-10 becomes 0.
double number_without_noise(double number, measure_id measure);

#endif
