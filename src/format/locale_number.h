// How spreadsheets spell numbers and truth values, whatever their language.
#ifndef FORMAT_LOCALE_NUMBER_H
#define FORMAT_LOCALE_NUMBER_H

#include "base/span.h"

// Without white space around it, no-break spaces included.
span cell_trim(span cell);

// A number with a point and no grouping: "-1234.5".
struct locale_number {
    char text[64];
    size_t len;
    double number;
};

// The ways to read a cell as a number: none, one, or two. "1,5" and "1.234,5" have one. "1,234" has
// two, the decimal first, unless `decimal` is its mark. `decimal` is 0 if that is not known.
size_t locale_number_parse(span cell, char decimal, struct locale_number readings[2]);

// The decimal mark that a cell proves: '.', ',' or 0.
char cell_decimal(span cell);

// "TRUE" or "FALSE" for those words in the commoner languages; else empty.
span cell_truth(span cell);

#endif
