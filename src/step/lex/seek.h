// Searches for bytes and parses digits several at a time. It uses only the vector instructions that
// every CPU of an architecture has, such as SSE2, and never reads outside the text that it is
// given.
#ifndef STEP_LEX_SEEK_H
#define STEP_LEX_SEEK_H

#include "base/span.h"

#define LITTLE_ENDIAN_CPU (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)

typedef char bytes16 __attribute__((vector_size(16)));

// Takes the result of a vector comparison, and gives one bit for each of its 16 bytes.
static inline unsigned true_byte_mask(bytes16 compared) {
#if defined(__SSE2__)
    return (unsigned)__builtin_ia32_pmovmskb128(compared);
#else
    // Keep a different bit in each of eight bytes; a multiplication then sums them in the top byte.
    const bytes16 bit_of_byte = {1, 2, 4, 8, 16, 32, 64, (char)128,
                                 1, 2, 4, 8, 16, 32, 64, (char)128};
    const uint64_t every_byte = 0x0101010101010101;
    uint64_t halves[2];
    compared &= bit_of_byte;
    memcpy(halves, &compared, sizeof halves);
    return (unsigned)(halves[0] * every_byte >> 56 | halves[1] * every_byte >> 56 << 8);
#endif
}

// The index of the first byte for which a vector comparison is true, or 16.
static inline size_t first_true_byte(bytes16 compared) {
    return (size_t)__builtin_ctz(true_byte_mask(compared) | 1U << 16);
}

// The first byte from `at` on that is a, b, c or d; or `end`. Repeat an argument to look for fewer.
static inline const char *seek(const char *at, const char *end, char a, char b, char c, char d) {
    for (bytes16 bytes; end - at >= 16; at += 16) {
        memcpy(&bytes, at, sizeof bytes);
        size_t position =
            first_true_byte((bytes16)((bytes == a) | (bytes == b) | (bytes == c) | (bytes == d)));
        if (position < 16)
            return at + position;
    }
    while (at < end && *at != a && *at != b && *at != c && *at != d)
        at++;
    return at;
}

// Reads up to eight digits from eight bytes, on a little-endian CPU, and returns how many there
// were. The number is meaningless if there were none.
static inline int read_digits(const char *at, uint64_t *number) {
    const uint64_t every_byte = 0x0101010101010101;
    uint64_t digits;
    memcpy(&digits, at, sizeof digits);
    digits ^= every_byte * '0';
    uint64_t others = ((digits + every_byte * 0x76) | digits) & every_byte * 0x80;
    int count = others ? __builtin_ctzll(others) / 8 : 8;
    // Each multiplication joins neighbours: digits into pairs, pairs into fours, and those two.
    digits <<= (64 - 8 * count) & 63;
    digits = (digits * (10 << 8 | 1) >> 8) & 0x00FF00FF00FF00FF;
    digits = (digits * (100 << 16 | 1) >> 16) & 0x0000FFFF0000FFFF;
    *number = digits * (UINT64_C(10000) << 32 | 1) >> 32;
    return count;
}

#endif
