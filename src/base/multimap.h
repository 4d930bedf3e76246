// Maps small numbers to lists of numbers, such as each element to its ports. It is built once, and
// then read from any thread.
//
// The keys are a bit set, and the lists lie end to end in key order. The number of set bits before
// a key (its rank) says which list is the key's. Neighbouring keys thus have their lists side by
// side in memory, which a hash table would not give.
#ifndef BASE_MULTIMAP_H
#define BASE_MULTIMAP_H

#include "base/bits.h"
#include "base/vec.h"

struct pair {
    uint32_t key, value;
};
typedef VEC(struct pair) pair_vec;

// A view of numbers that someone else owns.
struct u32_slice {
    const uint32_t *at;
    size_t count;
};

struct multimap {
    struct bits keys;
    uint32_t *ranks;  // for each word of keys, how many keys come before it
    uint32_t *starts; // for each key, where its values start
    uint32_t *values;
};

// Builds the map from the pairs of all parts. A key's values stay in the order given, but a value
// that equals the one before it is dropped. Keys must be below `size`. The map is empty if memory
// has run out.
struct multimap multimap_build(struct arena *arena, size_t size, const pair_vec *parts,
                               size_t part_count);
struct multimap multimap_build_on_threads(struct arena *arena, size_t size, const pair_vec *parts,
                                          size_t part_count, unsigned threads);

// How many keys are below this one.
static inline uint32_t multimap_rank(const struct multimap *map, uint32_t key) {
    return map->ranks[key / 64] + count_ones(map->keys.words[key / 64] & (bit_of(key) - 1));
}

// The values of a key that is known to be in the map. multimap_get takes any key.
static inline struct u32_slice multimap_values(const struct multimap *map, uint32_t key) {
    const uint32_t *start = &map->starts[multimap_rank(map, key)];
    return (struct u32_slice){map->values + start[0], start[1] - start[0]};
}

static inline struct u32_slice multimap_get(const struct multimap *map, uint32_t key) {
    return bits_has(map->keys, key) ? multimap_values(map, key) : (struct u32_slice){0};
}

#endif
