// Numbers to and from text, whatever the locale.
#ifndef BASE_NUMBER_H
#define BASE_NUMBER_H

#include "base/buf.h"

// All of `text` must be digits, and must fit.
bool parse_unsigned(span text, uint64_t *number);

// Reads the decimal number that starts `text`: a sign, digits with or without a point, and an
// exponent. Returns how many bytes it took, or 0 if there is none. The result is correctly rounded,
// and is infinite if the number is too large.
size_t scan_decimal(span text, double *number);
// The same, but all of `text` must be a finite number.
bool parse_decimal(span text, double *number);

// Appends the fewest digits that read back as the same number, but no more than `max_digits`; 17
// are always enough. There is an exponent only below 1e-4 and from 1e15 up: "25", "0.1", "1e-05".
void buf_decimal(struct buf *buf, double number, int max_digits);

#endif
