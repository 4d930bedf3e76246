// Ten to the n is five to the n times two to the n, and the second factor is only a shift.
#include "base/exact_decimal.h"

#include <math.h>

#ifdef __SIZEOF_INT128__

__extension__ typedef unsigned __int128 uint128;

enum { MAX_DECIMALS = 27, MANTISSA_BITS = 53 }; // five to the 27th still fits in 64 bits

static uint64_t five_to_the(unsigned power) {
    uint64_t result = 1;
    for (uint64_t square = 5; power; power >>= 1, square *= square)
        result *= power & 1 ? square : 1;
    return result;
}

bool fixed_to_double(struct fixed_decimal fixed, double *number) {
    if (!fixed.digits || fixed.decimals > MAX_DECIMALS)
        return false;
    uint64_t divisor = five_to_the(fixed.decimals);
    int digits_shift = __builtin_clzll(fixed.digits), divisor_shift = __builtin_clzll(divisor);
    uint128 dividend = (uint128)(fixed.digits << digits_shift) << 63;
    divisor <<= divisor_shift;
    // The quotient has at least 63 bits. Its lowest marks a remainder, which decides a tie.
    uint64_t quotient = (uint64_t)(dividend / divisor);
    quotient |= (uint128)quotient * divisor != dividend;
    *number = ldexp((double)quotient, divisor_shift - digits_shift - 63 - (int)fixed.decimals);
    return true;
}

// The number times ten to the `decimals`: its whole part, and whether to round that up.
static uint64_t scale_up(double number, unsigned decimals, bool *rounds_up) {
    int exponent;
    uint64_t mantissa = (uint64_t)ldexp(frexp(number, &exponent), MANTISSA_BITS);
    int shift = MANTISSA_BITS - exponent - (int)decimals;
    uint128 product = (uint128)mantissa * five_to_the(decimals), half = (uint128)1 << (shift - 1);
    uint64_t whole = (uint64_t)(product >> shift);
    uint128 rest = product & (2 * half - 1);
    *rounds_up = rest > half || (rest == half && whole % 2);
    return whole;
}

bool fixed_from_double(double number, unsigned significant, struct fixed_decimal *fixed) {
    if (!(number >= 1e-4 && number < 1e14))
        return false;
    unsigned decimals = 1; // for 15 digits
    double power = 10;
    for (; number * power < 1e14; decimals++)
        power *= 10;
    bool rounds_up;
    // That product was rounded, and may have reached 1e14 only so.
    if (number * power == 1e14 && scale_up(number, decimals, &rounds_up) < (uint64_t)1e14)
        decimals++;
    fixed->decimals = decimals + significant - 15;
    fixed->digits = scale_up(number, fixed->decimals, &rounds_up);
    fixed->digits += rounds_up;
    return true;
}

#else

bool fixed_to_double(struct fixed_decimal fixed, double *number) {
    (void)fixed, (void)number;
    return false;
}

bool fixed_from_double(double number, unsigned significant, struct fixed_decimal *fixed) {
    (void)number, (void)significant, (void)fixed;
    return false;
}

#endif
