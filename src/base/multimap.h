// From small numbers to lists of numbers: built once, then read from any thread.
//
// The keys are a bit set, and a key's rank among the set bits is its place in the array of lists.
// Keys that are near each other are therefore near each other in memory, which a hash would undo.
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

// Builds the map from the pairs of all parts; a key's values keep that order, less a value that
// repeats the one before it. Keys are below `size`. The map is empty if memory has run out.
struct multimap multimap_build(struct arena *arena, size_t size, const pair_vec *parts,
                               size_t part_count);

struct u32_slice multimap_values(const struct multimap *map, uint32_t key);

static inline struct u32_slice multimap_get(const struct multimap *map, uint32_t key) {
    return bits_has(map->keys, key) ? multimap_values(map, key) : (struct u32_slice){0};
}

#endif
