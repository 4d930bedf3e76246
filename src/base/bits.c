#include "base/bits.h"

struct bits bits_new(struct arena *arena, size_t size) {
    uint64_t *words = NEW_ARRAY(arena, uint64_t, (size + 63) / 64);
    return (struct bits){words, words ? size : 0};
}

struct bits bits_copy(struct arena *arena, struct bits from) {
    struct bits copy = bits_new(arena, from.size);
    bits_unite(copy, from);
    return copy;
}

void bits_release(struct arena *arena, struct bits *bits) {
    arena_release(arena, bits->words, bits_words(*bits) * sizeof(uint64_t));
    *bits = (struct bits){0};
}

static size_t next_set(struct bits bits, size_t from, uint64_t flip) {
    if (from >= bits.size)
        return bits.size;
    size_t at = from / 64, words = bits_words(bits);
    uint64_t word = (bits.words[at] ^ flip) & ~(bit_of(from) - 1);
    while (!word && ++at < words)
        word = bits.words[at] ^ flip;
    return word ? size_min(at * 64 + (size_t)__builtin_ctzll(word), bits.size) : bits.size;
}

size_t bits_next(struct bits bits, size_t from) {
    return next_set(bits, from, 0);
}

size_t bits_next_gap(struct bits bits, size_t from) {
    return next_set(bits, from, UINT64_MAX);
}

size_t bits_count(struct bits bits) {
    size_t count = 0;
    for (size_t i = 0; i < bits_words(bits); i++)
        count += count_ones(bits.words[i]);
    return count;
}

static void clear_bits_past_end(struct bits bits) {
    if (bits.size % 64)
        bits.words[bits.size / 64] &= bit_of(bits.size) - 1;
}

void bits_clear(struct bits bits) {
    for (size_t i = 0; i < bits_words(bits); i++)
        bits.words[i] = 0;
}

void bits_fill(struct bits bits) {
    for (size_t i = 0; i < bits_words(bits); i++)
        bits.words[i] = UINT64_MAX;
    clear_bits_past_end(bits);
}

void bits_unite(struct bits bits, struct bits other) {
    size_t words = size_min(bits_words(bits), bits_words(other));
    for (size_t i = 0; i < words; i++)
        bits.words[i] |= other.words[i];
    clear_bits_past_end(bits);
}

void bits_subtract(struct bits bits, struct bits other) {
    size_t words = size_min(bits_words(bits), bits_words(other));
    for (size_t i = 0; i < words; i++)
        bits.words[i] &= ~other.words[i];
}
