#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/exact_decimal.h"
#include "base/seek.h"

bool parse_unsigned(span text, uint64_t *number) {
    *number = 0;
    for (size_t i = 0; i < text.len; i++)
        if (!ascii_digit(text.at[i]) || __builtin_mul_overflow(*number, 10, number) ||
            __builtin_add_overflow(*number, text.at[i] - '0', number))
            return false;
    return text.len > 0;
}

// The nearest double depends only on the first 768 significant digits, and on whether any later
// digit is not 0. A double holds every integer of 15 digits exactly, and every power of ten up to
// 22.
enum { DECISIVE_DIGITS = 770, LOSSLESS_DIGITS = 15, MAX_EXACT_POWER = 22, HUGE_EXPONENT = 1 << 30 };
enum { DIGITS_IN_64_BITS = 19 };
#define MAX_EXACT_INTEGER (UINT64_C(1) << 53)

// The number is digits times ten to the exponent.
struct decimal_digits {
    char digits[DECISIVE_DIGITS + 32];
    size_t count;
    int64_t exponent;
};

static void add_digit(struct decimal_digits *decimal, char digit) {
    if (decimal->count == DECISIVE_DIGITS) {
        decimal->exponent++;
        if (digit != '0')
            decimal->digits[DECISIVE_DIGITS - 1] = '1';
    } else if (decimal->count || digit != '0') {
        decimal->digits[decimal->count++] = digit;
    }
}

static size_t scan_exponent(span text, size_t from, int64_t *exponent) {
    size_t at = from + 1;
    if (at >= text.len || ascii_upper(text.at[from]) != 'E')
        return from;
    bool negative = text.at[at] == '-';
    at += negative || text.at[at] == '+';
    size_t first = at;
    int64_t size = 0;
    for (; at < text.len && ascii_digit(text.at[at]); at++)
        size = size < HUGE_EXPONENT ? size * 10 + (text.at[at] - '0') : size;
    *exponent += negative ? -size : size;
    return at > first ? at : from;
}

// The slow way, for any number. `text` has digits, and perhaps a point.
static double round_any_decimal(span text, int64_t exponent) {
    struct decimal_digits decimal;
    decimal.count = 0;
    decimal.exponent = exponent;
    for (size_t i = 0; i < text.len; i++)
        if (text.at[i] != '.')
            add_digit(&decimal, text.at[i]);
    // With no decimal point in it, the text means the same in every locale.
    snprintf(decimal.digits + decimal.count, 32, "0e%lld", (long long)decimal.exponent - 1);
    return strtod(decimal.digits, NULL);
}

// The quick ways. False if none applies.
static bool round_short_decimal(uint64_t digits, int64_t exponent, double *number) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (digits <= MAX_EXACT_INTEGER && llabs(exponent) <= MAX_EXACT_POWER) {
        // Both operands are exact doubles, so the result is rounded once, and correctly.
        double whole = (double)(int64_t)digits;
        *number = exponent < 0 ? whole / powers[-exponent] : whole * powers[exponent];
        return true;
    }
    return exponent <= 0 && exponent > -HUGE_EXPONENT &&
           fixed_to_double((struct fixed_decimal){digits, (unsigned)-exponent}, number);
}

// Appends all the digits at `at` to a number, which may overflow, and returns their end.
static const char *append_digits(const char *at, const char *end, uint64_t *number) {
    static const uint32_t powers[] = {1,      10,      100,      1000,     10000,
                                      100000, 1000000, 10000000, 100000000};
    for (size_t count = 8; count == 8 && at < end && ascii_digit(*at); at += count) {
        uint64_t more;
        count = read_digits(load_up_to_8(at, end), &more);
        *number = *number * powers[count] + more;
    }
    return at;
}

// How many digits come before the first that is not 0.
static size_t count_leading_zeros(span text) {
    size_t zeros = 0;
    for (size_t i = 0; i < text.len && (text.at[i] == '0' || text.at[i] == '.'); i++)
        zeros += text.at[i] == '0';
    return zeros;
}

size_t scan_decimal(span text, double *number) {
    bool negative = text.len && text.at[0] == '-';
    uint64_t digits = 0;
    size_t first = negative || (text.len && text.at[0] == '+');
    size_t point = first;
    for (; point < text.len && ascii_digit(text.at[point]); point++) // there are few
        digits = digits * 10 + (uint64_t)(text.at[point] - '0');
    size_t at = point, decimals = 0;
    if (point < text.len && text.at[point] == '.') {
        at = (size_t)(append_digits(text.at + point + 1, span_end(text), &digits) - text.at);
        decimals = at - point - 1;
    }
    size_t count = point - first + decimals;
    if (!count)
        return 0;
    span written = {text.at + first, at - first};
    int64_t exponent = -(int64_t)decimals;
    at = scan_exponent(text, at, &exponent);
    bool fits =
        count <= DIGITS_IN_64_BITS || count - count_leading_zeros(written) <= DIGITS_IN_64_BITS;
    double size;
    if (!fits || !round_short_decimal(digits, exponent, &size))
        size = round_any_decimal(written, exponent);
    *number = negative ? -size : size;
    return at;
}

bool parse_decimal(span text, double *number) {
    return text.len && scan_decimal(text, number) == text.len && isfinite(*number);
}

// printf's %g, with a full stop for whatever the locale has as its decimal point.
static span print_decimal(char *text, size_t size, double number, int digits) {
    snprintf(text, size, "%.*g", digits, number);
    size_t len = 0;
    for (const char *c = text; *c; c++) {
        if (ascii_digit(*c) || ascii_letter(*c) || *c == '-' || *c == '+')
            text[len++] = *c;
        else if (len && text[len - 1] != '.')
            text[len++] = '.';
    }
    return (span){text, len};
}

// Writes a number below 1e8 as eight digits. Each step splits all the parts of a word in two: four
// digits into pairs, and pairs into single digits. The multiplications stand for divisions.
static inline void put_eight_digits(char *to, uint64_t number) {
    uint64_t fours = number / 10000 | number % 10000 << 32;
    uint64_t high_pairs = fours * 10486 >> 20 & 0x0000007F0000007F;
    uint64_t pairs = high_pairs | (fours - high_pairs * 100) << 16;
    uint64_t tens = pairs * 103 >> 10 & 0x000F000F000F000F;
    uint64_t digits = from_little_endian((tens | (pairs - tens * 10) << 8) + 0x3030303030303030);
    memcpy(to, &digits, sizeof digits);
}

// Appends what fixed_from_double gave, as printf's %g would.
static void buf_fixed(struct buf *buf, struct fixed_decimal fixed, bool negative) {
    // A copy of a fixed size is quicker than one of the exact length, so both ends have room to
    // spare.
    enum { WIDTH = 24, LOWEST_PLAIN_POWER = -4 };
    if (!RESERVE(buf->arena, buf, 2 * (size_t)WIDTH))
        return;
    char digits[2 * WIDTH] = "00000000";
    digits[7] = (char)('0' + fixed.digits / (uint64_t)1e16 % 10);
    digits[6] = (char)('0' + fixed.digits / (uint64_t)1e17);
    put_eight_digits(digits + 8, fixed.digits / (uint64_t)1e8 % (uint64_t)1e8);
    put_eight_digits(digits + 16, fixed.digits % (uint64_t)1e8);
    int first = 9 - (fixed.digits >= (uint64_t)1e15) - (fixed.digits >= (uint64_t)1e16) -
                (fixed.digits >= (uint64_t)1e17);
    int end = WIDTH, point = WIDTH - (int)fixed.decimals, power = point - first - 1;
    while (digits[end - 1] == '0')
        end--;
    if (power < LOWEST_PLAIN_POWER)
        point = first + 1;
    else if (power < 0)
        first = point - 1;
    char *to = buf->at + buf->count;
    *to = '-';
    to += negative;
    memcpy(to, digits + first, WIDTH);
    to += point - first;
    *to = '.';
    memcpy(to + 1, digits + point, WIDTH);
    to += end > point ? 1 + end - point : 0;
    if (power < LOWEST_PLAIN_POWER) {
        const char exponent[] = {'e', '-', (char)('0' - power / 10), (char)('0' - power % 10)};
        memcpy(to, exponent, sizeof exponent);
        to += sizeof exponent;
    }
    buf->count = (size_t)(to - buf->at);
}

void buf_decimal(struct buf *buf, double number, int max_digits) {
    if (fabs(number) < 1e15 && number == (double)(int64_t)number && max_digits >= LOSSLESS_DIGITS) {
        if (number < 0)
            buf_char(buf, '-');
        buf_unsigned(buf, (uint64_t)fabs(number));
        return;
    }
    struct fixed_decimal fixed;
    if (max_digits >= LOSSLESS_DIGITS &&
        fixed_from_double(fabs(number), (unsigned)max_digits, &fixed)) {
        buf_fixed(buf, fixed, number < 0);
        return;
    }
    char text[48];
    for (int digits = LOSSLESS_DIGITS;; digits++) {
        double read_back;
        span printed =
            print_decimal(text, sizeof text, number, digits < max_digits ? digits : max_digits);
        if (max_digits < LOSSLESS_DIGITS && parse_decimal(printed, &read_back))
            printed = print_decimal(text, sizeof text, read_back, LOSSLESS_DIGITS);
        if (digits >= max_digits || (parse_decimal(printed, &read_back) && read_back == number)) {
            buf_add(buf, printed);
            return;
        }
    }
}
