// A double is a whole mantissa times a power of two, and ten to the n is five to the n times two to
// the n. So a double and a decimal are compared exactly by a multiplication and a shift:
//
//     mantissa * 5^decimals    against    digits * 2^shift
//
// On that scale, neighbouring doubles are 5^decimals apart. The products may overflow 128 bits, but
// their difference is small, and so it comes out right all the same.
#include "base/exact_decimal.h"

#ifdef __SIZEOF_INT128__

__extension__ typedef unsigned __int128 uint128;
__extension__ typedef __int128 int128;

enum { MAX_DECIMALS = 51, FRACTION_BITS = 52, EXPONENT_BIAS = 1023 };
#define LOWEST_MANTISSA (UINT64_C(1) << FRACTION_BITS)

static uint128 five_to_the(unsigned power) {
    static const uint64_t powers[] = {1,
                                      5,
                                      25,
                                      125,
                                      625,
                                      3125,
                                      15625,
                                      78125,
                                      390625,
                                      1953125,
                                      9765625,
                                      48828125,
                                      244140625,
                                      1220703125,
                                      6103515625,
                                      30517578125,
                                      152587890625,
                                      762939453125,
                                      3814697265625,
                                      19073486328125,
                                      95367431640625,
                                      476837158203125,
                                      2384185791015625,
                                      11920928955078125,
                                      59604644775390625,
                                      298023223876953125,
                                      1490116119384765625};
    return (uint128)powers[power / 2] * powers[power - power / 2];
}

// A positive number: mantissa * 2^exponent.
struct binary_number {
    uint64_t mantissa;
    int exponent;
};

static struct binary_number binary_of(double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return (struct binary_number){bits % LOWEST_MANTISSA + LOWEST_MANTISSA,
                                  (int)(bits >> FRACTION_BITS) - EXPONENT_BIAS - FRACTION_BITS};
}

static double double_of(struct binary_number binary) {
    uint64_t bits = (uint64_t)(binary.exponent + EXPONENT_BIAS + FRACTION_BITS) << FRACTION_BITS |
                    binary.mantissa % LOWEST_MANTISSA;
    double number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

// Makes an estimate in floating point, and corrects its last bits.
bool fixed_to_double(struct fixed_decimal fixed, double *number) {
    static const double tenths[MAX_DECIMALS + 1] = {
        1,     1e-1,  1e-2,  1e-3,  1e-4,  1e-5,  1e-6,  1e-7,  1e-8,  1e-9,  1e-10, 1e-11, 1e-12,
        1e-13, 1e-14, 1e-15, 1e-16, 1e-17, 1e-18, 1e-19, 1e-20, 1e-21, 1e-22, 1e-23, 1e-24, 1e-25,
        1e-26, 1e-27, 1e-28, 1e-29, 1e-30, 1e-31, 1e-32, 1e-33, 1e-34, 1e-35, 1e-36, 1e-37, 1e-38,
        1e-39, 1e-40, 1e-41, 1e-42, 1e-43, 1e-44, 1e-45, 1e-46, 1e-47, 1e-48, 1e-49, 1e-50, 1e-51};
    if (!fixed.digits || fixed.decimals > MAX_DECIMALS)
        return false;
    struct binary_number near = binary_of((double)fixed.digits * tenths[fixed.decimals]);
    int shift = -near.exponent - (int)fixed.decimals;
    if (shift < 0)
        return false;
    int128 step = (int128)five_to_the(fixed.decimals);
    int128 error = (int128)((shift < 128 ? (uint128)fixed.digits << shift : 0) -
                            near.mantissa * (uint128)step);
    // The step is odd, so there is no tie.
    for (; 2 * error > step; error -= step)
        near.mantissa++;
    for (; 2 * error < -step; error += step)
        near.mantissa--;
    *number = double_of(near);
    // At a power of two the step changes.
    return near.mantissa > LOWEST_MANTISSA && near.mantissa < 2 * LOWEST_MANTISSA;
}

struct rounded_number {
    uint64_t whole; // the digits before rounding
    bool rounds_up, reads_back;
};

static inline struct rounded_number round_to(struct binary_number number, unsigned decimals) {
    int shift = -number.exponent - (int)decimals;
    uint128 step = five_to_the(decimals), low = number.mantissa * step;
    uint128 high =
        number.mantissa * (step >> 64) + ((uint128)number.mantissa * (uint64_t)step >> 64);
    uint64_t whole = (uint64_t)(shift < 64 ? low >> shift : high >> (shift - 64));
    uint128 one = (uint128)1 << shift, rest = low & (one - 1);
    bool rounds_up = 2 * rest + whole % 2 > one;
    // Below a power of two, the doubles are twice as close.
    uint128 error = rounds_up ? one - rest : rest << (number.mantissa == LOWEST_MANTISSA);
    return (struct rounded_number){whole, rounds_up, 2 * error < step};
}

bool fixed_from_double(double number, unsigned max_digits, struct fixed_decimal *fixed) {
    enum { FEWEST_DIGITS = 15, ENOUGH_DIGITS = 17 };
    if (!(number >= 1e-34 && number < 1e14))
        return false;
    struct binary_number binary = binary_of(number);
    // The first digit is at this power of ten, or at the next. 1233 / 4096 is log10(2), and the
    // offset keeps what is divided positive.
    int power = (binary.exponent + FRACTION_BITS + 4096) * 1233 / 4096 - 1233;
    unsigned decimals = (unsigned)(FEWEST_DIGITS - 1 - power);
    struct rounded_number rounded = round_to(binary, decimals);
    if (rounded.whole >= (uint64_t)1e15)
        rounded = round_to(binary, --decimals);
    for (size_t digits = FEWEST_DIGITS;
         !rounded.reads_back && digits < size_min(max_digits, ENOUGH_DIGITS); digits++)
        rounded = round_to(binary, ++decimals);
    *fixed = (struct fixed_decimal){rounded.whole + rounded.rounds_up, decimals};
    return true;
}

#else

bool fixed_to_double(struct fixed_decimal fixed, double *number) {
    (void)fixed, (void)number;
    return false;
}

bool fixed_from_double(double number, unsigned max_digits, struct fixed_decimal *fixed) {
    (void)number, (void)max_digits, (void)fixed;
    return false;
}

#endif
