#include "base/multimap.h"

static uint32_t rank_of(const struct multimap *map, uint32_t key) {
    return map->ranks[key / 64] + count_ones(map->keys.words[key / 64] & (bit_of(key) - 1));
}

// Removes each value that equals the one before it, and compacts the lists. On entry starts[k] is
// where the list of the k-th key ends; on return, where it starts.
static void drop_repeats(struct multimap *map, size_t keys) {
    uint32_t from = 0, to = 0;
    for (size_t key = 0; key < keys; key++) {
        uint32_t end = map->starts[key], start = to;
        for (; from < end; from++)
            if (to == start || map->values[to - 1] != map->values[from])
                map->values[to++] = map->values[from];
        map->starts[key] = start;
    }
    map->starts[keys] = to;
}

struct multimap multimap_build(struct arena *arena, size_t size, const pair_vec *parts,
                               size_t part_count) {
    size_t pairs = 0;
    for (size_t p = 0; p < part_count; p++)
        pairs += parts[p].count;
    if (pairs >= UINT32_MAX)
        fail_memory(arena->diag);
    if (!pairs || failed(arena->diag))
        return (struct multimap){0};

    struct multimap map = {.keys = bits_new(arena, size)};
    map.ranks = NEW_ARRAY(arena, uint32_t, bits_words(map.keys));
    if (!map.keys.size || !map.ranks)
        return (struct multimap){0};
    for (size_t p = 0; p < part_count; p++)
        EACH (const struct pair, pair, parts[p])
            bits_add(map.keys, pair->key);
    uint32_t keys = 0;
    for (size_t i = 0; i < bits_words(map.keys); i++) {
        map.ranks[i] = keys;
        keys += count_ones(map.keys.words[i]);
    }

    map.starts = NEW_ARRAY(arena, uint32_t, (size_t)keys + 1);
    map.values = NEW_ARRAY(arena, uint32_t, pairs);
    if (!map.starts || !map.values)
        return (struct multimap){0};
    for (size_t p = 0; p < part_count; p++)
        EACH (const struct pair, pair, parts[p])
            map.starts[rank_of(&map, pair->key) + 1]++;
    for (size_t key = 0; key < keys; key++)
        map.starts[key + 1] += map.starts[key];
    for (size_t p = 0; p < part_count; p++)
        EACH (const struct pair, pair, parts[p])
            map.values[map.starts[rank_of(&map, pair->key)]++] = pair->value;
    drop_repeats(&map, keys);
    return map;
}

struct u32_slice multimap_values(const struct multimap *map, uint32_t key) {
    const uint32_t *start = &map->starts[rank_of(map, key)];
    return (struct u32_slice){map->values + start[0], start[1] - start[0]};
}
