// Finds bytes and reads digits, many at a time, with only what every CPU of its kind has. Nothing
// here reads outside the text that it is given.
#ifndef STEP_LEX_SEEK_H
#define STEP_LEX_SEEK_H

#include "base/span.h"

#define LITTLE_ENDIAN_CPU (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)

typedef char bytes16 __attribute__((vector_size(16)));

// A bit for each byte of a comparison that is true.
static inline unsigned true_bits(bytes16 compared) {
#if defined(__SSE2__)
    return (unsigned)__builtin_ia32_pmovmskb128(compared);
#else
    // Each byte keeps a bit of its own, and a multiplication adds up eight bytes.
    const bytes16 own = {1, 2, 4, 8, 16, 32, 64, (char)128, 1, 2, 4, 8, 16, 32, 64, (char)128};
    const uint64_t each = 0x0101010101010101;
    uint64_t halves[2];
    compared &= own;
    memcpy(halves, &compared, sizeof halves);
    return (unsigned)(halves[0] * each >> 56 | halves[1] * each >> 56 << 8);
#endif
}

// The first byte of a comparison that is true, or 16.
static inline size_t first_true(bytes16 compared) {
    return (size_t)__builtin_ctz(true_bits(compared) | 1U << 16);
}

// The first of four bytes, which need not differ, from `at` on; or `end`.
static inline const char *seek(const char *at, const char *end, char a, char b, char c, char d) {
    for (bytes16 bytes; end - at >= 16; at += 16) {
        memcpy(&bytes, at, sizeof bytes);
        size_t found =
            first_true((bytes16)((bytes == a) | (bytes == b) | (bytes == c) | (bytes == d)));
        if (found < 16)
            return at + found;
    }
    while (at < end && *at != a && *at != b && *at != c && *at != d)
        at++;
    return at;
}

// Reads up to eight digits from eight bytes, on a little-endian CPU, and returns how many there
// were. The number is meaningless if there were none.
static inline int read_digits(const char *at, uint64_t *number) {
    const uint64_t each = 0x0101010101010101;
    uint64_t digits;
    memcpy(&digits, at, sizeof digits);
    digits ^= each * '0';
    uint64_t others = ((digits + each * 0x76) | digits) & each * 0x80;
    int count = others ? __builtin_ctzll(others) / 8 : 8;
    // Each multiplication joins neighbours: digits into pairs, pairs into fours, and those two.
    digits <<= (64 - 8 * count) & 63;
    digits = (digits * (10 << 8 | 1) >> 8) & 0x00FF00FF00FF00FF;
    digits = (digits * (100 << 16 | 1) >> 16) & 0x0000FFFF0000FFFF;
    *number = digits * (UINT64_C(10000) << 32 | 1) >> 32;
    return count;
}

#endif
