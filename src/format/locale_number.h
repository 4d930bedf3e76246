// How spreadsheets spell numbers, whatever their language.
#ifndef FORMAT_LOCALE_NUMBER_H
#define FORMAT_LOCALE_NUMBER_H

#include "base/span.h"

// A number with a point and no grouping: "-1234.5".
struct locale_number {
    char text[64];
    size_t len;
    double number;
};

// Returns how many numbers a cell could be: none, one or two. "1,5" and "1.234,5" can only be one.
// "1,234" gives 1.234 and then 1234, unless `decimal` says that the comma is the decimal mark.
// `decimal` is '.', ',' or 0 if it is not known.
size_t locale_number_parse(span cell, char decimal, struct locale_number numbers[2]);

// The decimal mark that a cell must have to be a number: '.' or ','; 0 if both or neither would do.
char cell_decimal(span cell);

#endif
