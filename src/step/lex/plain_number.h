// The quick way to read the numbers of a shape.
#ifndef STEP_LEX_PLAIN_NUMBER_H
#define STEP_LEX_PLAIN_NUMBER_H

#include <math.h>

#include "step/lex/lexer.h"

// Most of a shape's text is numbers such as -12.5 and 6.1E-17, often of 17 digits. Rounding those
// correctly is slow, and a measurement does not need it: this may be off in the last bit. Returns
// the end of the number, or NULL for anything unusual.
static inline const char *scan_plain_number(const char *at, const char *end, double *number) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,
                                    1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19};
    bool negative = at < end && *at == '-';
    const char *first = at += negative;
    uint64_t digits = 0;
    for (; at < end && ascii_digit(*at); at++)
        digits = digits * 10 + (uint64_t)(*at - '0');
    size_t whole = (size_t)(at - first), decimals = 0;
    if (!whole || whole > 18)
        return NULL;
    if (at < end && *at == '.') {
        size_t count = 8; // digits are read eight at a time, while there is room for them
        for (at++; count == 8 && end - at >= 8 && ascii_digit(*at); at += count) {
            uint64_t more;
            count = read_digits(load_word(at, 8), &more);
            if (whole + decimals + count > 18)
                break;
            digits = digits * (uint64_t)(int64_t)powers[count] + more;
            decimals += count;
        }
        for (; at < end && ascii_digit(*at); at++)
            if (whole + decimals < 18) {
                digits = digits * 10 + (uint64_t)(*at - '0');
                decimals++;
            }
    }
    *number = (double)(int64_t)digits / powers[decimals];
    if (end - at > 3 && at[0] == 'E' && at[1] == '-' && ascii_digit(at[2])) {
        size_t exponent = 0;
        for (at += 2; at < end && ascii_digit(*at) && exponent < 400; at++)
            exponent = exponent * 10 + (size_t)(*at - '0');
        *number /= exponent < COUNT_OF(powers) ? powers[exponent] : pow(10, (double)exponent);
    }
    *number = negative ? -*number : *number;
    return at;
}

#endif
