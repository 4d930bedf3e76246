#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/exact_decimal.h"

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
enum { ENOUGH_DIGITS = 17, DIGITS_IN_64_BITS = 19 };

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

static double round_decimal(struct decimal_digits *decimal) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    int64_t exponent = decimal->exponent;
    if (decimal->count <= LOSSLESS_DIGITS && llabs(exponent) <= MAX_EXACT_POWER) {
        // Both operands are exact doubles, so the result is rounded once, and correctly.
        double whole = 0;
        for (size_t i = 0; i < decimal->count; i++)
            whole = whole * 10 + (decimal->digits[i] - '0');
        return exponent < 0 ? whole / powers[-exponent] : whole * powers[exponent];
    }
    if (decimal->count <= DIGITS_IN_64_BITS && exponent <= 0 && exponent > -HUGE_EXPONENT) {
        struct fixed_decimal fixed = {0, (unsigned)-exponent};
        double number;
        for (size_t i = 0; i < decimal->count; i++)
            fixed.digits = fixed.digits * 10 + (uint64_t)(decimal->digits[i] - '0');
        if (fixed_to_double(fixed, &number))
            return number;
    }
    // With no decimal point in it, the text means the same in every locale.
    snprintf(decimal->digits + decimal->count, 32, "0e%lld", (long long)exponent - 1);
    return strtod(decimal->digits, NULL);
}

size_t scan_decimal(span text, double *number) {
    struct decimal_digits decimal;
    decimal.count = 0;
    decimal.exponent = 0;
    bool negative = text.len && text.at[0] == '-', point = false, any = false;
    size_t at = negative || (text.len && text.at[0] == '+');
    for (; at < text.len; at++) {
        if (ascii_digit(text.at[at])) {
            add_digit(&decimal, text.at[at]);
            decimal.exponent -= point;
            any = true;
        } else if (text.at[at] == '.' && !point) {
            point = true;
        } else {
            break;
        }
    }
    if (!any)
        return 0;
    at = scan_exponent(text, at, &decimal.exponent);
    double size = round_decimal(&decimal);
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

static void buf_fixed(struct buf *buf, struct fixed_decimal fixed, bool negative) {
    for (; fixed.decimals && fixed.digits % 10 == 0; fixed.decimals--)
        fixed.digits /= 10;
    char text[32], *end = text + sizeof text, *at = end;
    for (size_t count = 0; fixed.digits || count <= fixed.decimals; count++, fixed.digits /= 10) {
        if (count && count == fixed.decimals)
            *--at = '.';
        *--at = (char)('0' + fixed.digits % 10);
    }
    if (negative)
        *--at = '-';
    buf_add(buf, span_between(at, end));
}

// The fast path of buf_decimal, for a number that is written with no exponent.
static bool buf_fraction(struct buf *buf, double number, int max_digits) {
    struct fixed_decimal fixed;
    double read_back;
    for (int digits = LOSSLESS_DIGITS; fixed_from_double(fabs(number), (unsigned)digits, &fixed);
         digits++) {
        if (digits >= max_digits || digits == ENOUGH_DIGITS ||
            (fixed_to_double(fixed, &read_back) && read_back == fabs(number))) {
            buf_fixed(buf, fixed, number < 0);
            return true;
        }
    }
    return false;
}

void buf_decimal(struct buf *buf, double number, int max_digits) {
    if (fabs(number) < 1e15 && number == (double)(int64_t)number && max_digits >= LOSSLESS_DIGITS) {
        if (number < 0)
            buf_char(buf, '-');
        buf_unsigned(buf, (uint64_t)fabs(number));
        return;
    }
    if (max_digits >= LOSSLESS_DIGITS && buf_fraction(buf, number, max_digits))
        return;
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
