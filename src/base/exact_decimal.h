// Converts between doubles and decimal digits with 128-bit integers. The results are exact, as
// those of strtod and printf are, but several times as quick. This covers the numbers that models
// hold; each function is false for any other, and where the compiler has no such integers.
#ifndef BASE_EXACT_DECIMAL_H
#define BASE_EXACT_DECIMAL_H

#include "base/span.h"

// The number `digits`, with a decimal point before the last `decimals` of them.
struct fixed_decimal {
    uint64_t digits;
    unsigned decimals;
};

// The nearest double.
bool fixed_to_double(struct fixed_decimal fixed, double *number);

// A number from 1e-34 to below 1e14, rounded to 15 significant digits. If those would read back as
// another number, it gets 16 or 17, but no more than `max_digits`.
bool fixed_from_double(double number, unsigned max_digits, struct fixed_decimal *fixed);

#endif
