// Searches for bytes and parses digits several at a time. It uses only the vector instructions that
// every CPU of an architecture has, such as SSE2, and never reads outside the text that it is
// given.
#ifndef BASE_SEEK_H
#define BASE_SEEK_H

#include "base/span.h"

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

static inline uint64_t from_little_endian(uint64_t word) {
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? word : __builtin_bswap64(word);
}

// The first `len` bytes at `at`, where `len` is a constant, with the first in the lowest bits.
static inline uint64_t load_word(const char *at, size_t len) {
    uint64_t word = 0;
    memcpy(&word, at, len);
    return from_little_endian(word);
}

// Up to eight bytes, of which there must be one, followed by zeros. Most values are short, and two
// loads that overlap are much quicker than a loop over their bytes.
static inline uint64_t load_up_to_8(const char *at, const char *end) {
    size_t len = (size_t)(end - at);
    if (len >= 8)
        return load_word(at, 8);
    if (len >= 4)
        return load_word(at, 4) | load_word(end - 4, 4) << 8 * (len - 4);
    return len >= 2 ? load_word(at, 2) | load_word(end - 2, 2) << 8 * (len - 2) : load_word(at, 1);
}

// The same for sixteen.
static inline bytes16 load_up_to_16(const char *at, const char *end) {
    typedef uint64_t words2 __attribute__((vector_size(16)));
    bytes16 bytes;
    size_t len = (size_t)(end - at);
    if (__builtin_expect(len >= sizeof bytes, 1)) {
        memcpy(&bytes, at, sizeof bytes);
        return bytes;
    }
    uint64_t second = len > 8 ? load_word(end - 8, 8) >> 8 * (sizeof bytes - len) : 0;
    return (bytes16)(words2){from_little_endian(load_up_to_8(at, end)), from_little_endian(second)};
}

// The first byte from `at` on that is a, b, c or d, none of which may be NUL; or `end`. Repeat an
// argument to look for fewer.
static inline const char *seek(const char *at, const char *end, char a, char b, char c, char d) {
    for (size_t done = 0; (ptrdiff_t)done < end - at; done += sizeof(bytes16)) {
        bytes16 bytes = load_up_to_16(at + done, end);
        unsigned found =
            true_byte_mask((bytes16)((bytes == a) | (bytes == b) | (bytes == c) | (bytes == d)));
        if (found)
            return at + done + (unsigned)__builtin_ctz(found);
    }
    return at < end ? end : at;
}

// Reads up to eight digits from a word as load_word gives it, and returns how many there were. The
// number is meaningless if there were none.
static inline size_t read_digits(uint64_t word, uint64_t *number) {
    const uint64_t every_byte = 0x0101010101010101;
    uint64_t digits = word ^ every_byte * '0';
    uint64_t others = ((digits + every_byte * 0x76) | digits) & every_byte * 0x80;
    size_t count = others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
    // Each multiplication joins neighbours: digits into pairs, pairs into fours, and those two.
    digits <<= (64 - 8 * count) & 63;
    digits = (digits * (10 << 8 | 1) >> 8) & 0x00FF00FF00FF00FF;
    digits = (digits * (100 << 16 | 1) >> 16) & 0x0000FFFF0000FFFF;
    *number = digits * (UINT64_C(10000) << 32 | 1) >> 32;
    return count;
}

#endif
