// xxHash tables, owned by an arena. A zeroed table is empty.
//
// Each table has a random seed, so that no file can be crafted to make its keys collide. That is
// also why there is no way to iterate over a table: the order would change from run to run.
#ifndef BASE_HASH_TABLE_H
#define BASE_HASH_TABLE_H

#include "base/vec.h"

#define NOT_FOUND UINT32_MAX

// Maps 64-bit keys to 32-bit values. NOT_FOUND cannot be stored.
struct hash_table {
    struct hash_slot *slots;
    size_t count, capacity;
    uint64_t seed;
};

uint32_t hash_get(const struct hash_table *table, uint64_t key);
// Sets or replaces. False if memory has run out.
bool hash_set(struct hash_table *table, struct arena *arena, uint64_t key, uint32_t value);
// Inserts the key if it is new, and returns the value that it now has. NOT_FOUND if memory has run
// out.
uint32_t hash_add(struct hash_table *table, struct arena *arena, uint64_t key, uint32_t value);

// Interned strings: each distinct text gets a number, from 0 in the order of insertion. The texts
// are not copied.
struct names {
    VEC(span) texts;
    struct hash_table by_hash;
    uint64_t seed;
};

uint32_t names_find(const struct names *names, span text);
// The text's number, which is `texts.count - 1` if it is new; NOT_FOUND if memory has run out.
uint32_t names_add(struct names *names, struct arena *arena, span text);
// The same, but a new text is copied into the arena.
uint32_t names_add_copy(struct names *names, struct arena *arena, span text);

// A 128-bit hash that is the same on every run and machine, as a derived GlobalId needs.
struct digest {
    uint64_t low, high;
};
struct digest digest_of(span text, uint64_t salt);

#endif
