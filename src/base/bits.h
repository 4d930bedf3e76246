// A set of small numbers, one bit each.
#ifndef BASE_BITS_H
#define BASE_BITS_H

#include "base/arena.h"

struct bits {
    uint64_t *words;
    size_t size; // numbers from here up are never members, and adding them does nothing
};

// An empty set that can hold the numbers below `size`. If memory has run out, its size is 0.
struct bits bits_new(struct arena *arena, size_t size);
struct bits bits_copy(struct arena *arena, struct bits from);
void bits_release(struct arena *arena, struct bits *bits);

static inline size_t bits_words(struct bits bits) {
    return (bits.size + 63) / 64;
}

static inline uint64_t bit_of(size_t n) {
    return UINT64_C(1) << n % 64;
}

// Without -mpopcnt, which not every x86-64 processor can run, the builtin is a call into the
// compiler's library, and slower than either of these.
static inline uint32_t count_ones(uint64_t word) {
#if defined(__x86_64__)
    if (__builtin_expect(__builtin_cpu_supports("popcnt"), 1)) {
        __asm__ volatile("popcnt %0, %0" : "+r"(word) : : "cc");
        return (uint32_t)word;
    }
#endif
    word -= word >> 1 & 0x5555555555555555;
    word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
    return (uint32_t)(((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56);
}

// Safe while other threads call bits_add_atomic.
static inline bool bits_has(struct bits bits, size_t n) {
    return n < bits.size && (__atomic_load_n(&bits.words[n / 64], __ATOMIC_RELAXED) & bit_of(n));
}

static inline void bits_add(struct bits bits, size_t n) {
    if (n < bits.size)
        bits.words[n / 64] |= bit_of(n);
}

static inline void bits_remove(struct bits bits, size_t n) {
    if (n < bits.size)
        bits.words[n / 64] &= ~bit_of(n);
}

// Adds `n` atomically. True only for the caller that added it, so that threads can agree who
// handles a record.
static inline bool bits_add_atomic(struct bits bits, size_t n) {
    return n < bits.size && !bits_has(bits, n) &&
           !(__atomic_fetch_or(&bits.words[n / 64], bit_of(n), __ATOMIC_RELAXED) & bit_of(n));
}

// The first member at or after `from`; bits.size if there is none.
size_t bits_next(struct bits bits, size_t from);
// The same for the first number that is not a member.
size_t bits_next_gap(struct bits bits, size_t from);
size_t bits_count(struct bits bits);

void bits_clear(struct bits bits);
void bits_fill(struct bits bits);
// These change the first set.
void bits_unite(struct bits bits, struct bits other);
void bits_subtract(struct bits bits, struct bits other);

#define EACH_BIT(n, bits)                                                                          \
    for (size_t n = bits_next(bits, 0); (n) < (bits).size; (n) = bits_next(bits, (n) + 1))

#endif
