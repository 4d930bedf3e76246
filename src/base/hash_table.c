#include "base/hash_table.h"

#include <time.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

// The key is split so that a slot takes twelve bytes, not sixteen. A zeroed slot is free.
struct hash_slot {
    uint32_t key_low, key_high, value_plus_one;
};

static uint64_t key_of(const struct hash_slot *slot) {
    return (uint64_t)slot->key_high << 32 | slot->key_low;
}

static uint64_t random_seed(const void *address) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return XXH3_64bits_withSeed(&now, sizeof now, (uintptr_t)address) | 1;
}

// The slot that holds the key, or the free one where it would go.
static struct hash_slot *probe(const struct hash_table *table, uint64_t key) {
    size_t mask = table->capacity - 1;
    size_t at = XXH3_64bits_withSeed(&key, sizeof key, table->seed) & mask;
    while (table->slots[at].value_plus_one && key_of(&table->slots[at]) != key)
        at = (at + 1) & mask;
    return &table->slots[at];
}

static bool grow(struct hash_table *table, struct arena *arena) {
    struct hash_table grown = {.count = table->count,
                               .capacity = size_max(16, table->capacity * 2)};
    grown.seed = table->seed ? table->seed : random_seed(table);
    grown.slots = NEW_ARRAY(arena, struct hash_slot, grown.capacity);
    if (!grown.slots)
        return false;
    for (size_t i = 0; i < table->capacity; i++)
        if (table->slots[i].value_plus_one)
            *probe(&grown, key_of(&table->slots[i])) = table->slots[i];
    arena_release(arena, table->slots, table->capacity * sizeof(struct hash_slot));
    *table = grown;
    return true;
}

static struct hash_slot *find_or_insert(struct hash_table *table, struct arena *arena, uint64_t key,
                                        uint32_t value) {
    if (table->count >= table->capacity / 4 * 3 && !grow(table, arena))
        return NULL;
    struct hash_slot *slot = probe(table, key);
    if (!slot->value_plus_one) {
        *slot = (struct hash_slot){(uint32_t)key, (uint32_t)(key >> 32), value + 1};
        table->count++;
    }
    return slot;
}

uint32_t hash_get(const struct hash_table *table, uint64_t key) {
    return table->count ? probe(table, key)->value_plus_one - 1 : NOT_FOUND;
}

bool hash_set(struct hash_table *table, struct arena *arena, uint64_t key, uint32_t value) {
    struct hash_slot *slot = find_or_insert(table, arena, key, value);
    if (slot)
        slot->value_plus_one = value + 1;
    return slot != NULL;
}

uint32_t hash_add(struct hash_table *table, struct arena *arena, uint64_t key, uint32_t value) {
    struct hash_slot *slot = find_or_insert(table, arena, key, value);
    return slot ? slot->value_plus_one - 1 : NOT_FOUND;
}

// If two texts ever have the same 64-bit hash, the later one takes the next free key after it.
static uint32_t find_text(const struct names *names, span text, uint64_t *key) {
    for (*key = XXH3_64bits_withSeed(text.at, text.len, names->seed);; ++*key) {
        uint32_t number = hash_get(&names->by_hash, *key);
        if (number == NOT_FOUND || span_equal(names->texts.at[number], text))
            return number;
    }
}

uint32_t names_find(const struct names *names, span text) {
    uint64_t key;
    return find_text(names, text, &key);
}

static uint32_t add_text(struct names *names, struct arena *arena, span text, bool copy) {
    if (!names->seed)
        names->seed = random_seed(names);
    uint64_t key;
    uint32_t number = find_text(names, text, &key);
    if (number != NOT_FOUND)
        return number;
    span kept = copy ? arena_copy(arena, text) : text;
    number = (uint32_t)names->texts.count;
    if (kept.len != text.len || !RESERVE(arena, &names->texts, 1) ||
        !hash_set(&names->by_hash, arena, key, number))
        return NOT_FOUND;
    names->texts.at[names->texts.count++] = kept;
    return number;
}

uint32_t names_add(struct names *names, struct arena *arena, span text) {
    return add_text(names, arena, text, false);
}

uint32_t names_add_copy(struct names *names, struct arena *arena, span text) {
    return add_text(names, arena, text, true);
}

struct digest digest_of(span text, uint64_t salt) {
    XXH128_hash_t hash = XXH3_128bits_withSeed(text.at, text.len, salt);
    return (struct digest){hash.low64, hash.high64};
}
