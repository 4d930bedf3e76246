#include "base/multimap.h"

#include "base/threads.h"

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

enum map_pass { MARK_KEYS, COUNT_VALUES, PLACE_VALUES };

struct map_builder {
    struct multimap map;
    const pair_vec *parts;
    size_t part_count;
    unsigned threads;
    enum map_pass pass;
};

// Each thread goes through all pairs, and takes those whose key is in its own range.
static void pass_over_keys(void *context, unsigned worker, size_t from, size_t to) {
    (void)worker;
    const struct map_builder builder = *(const struct map_builder *)context;
    const struct multimap *map = &builder.map;
    for (size_t p = 0; p < builder.part_count; p++) {
        const pair_vec part = builder.parts[p];
        EACH (const struct pair, pair, part) {
            if (pair->key - from >= to - from)
                continue;
            if (builder.pass == MARK_KEYS)
                bits_add(map->keys, pair->key);
            else if (builder.pass == COUNT_VALUES)
                map->starts[multimap_rank(map, pair->key) + 1]++;
            else
                map->values[map->starts[multimap_rank(map, pair->key)]++] = pair->value;
        }
    }
}

// A range is whole words of the set of keys, so no two threads write to one place.
static void run_pass(struct map_builder *builder, enum map_pass pass) {
    size_t words_each = bits_words(builder->map.keys) / builder->threads + 1;
    builder->pass = pass;
    parallel_for(builder->threads, builder->map.keys.size, words_each * 64, pass_over_keys,
                 builder);
}

struct multimap multimap_build_on_threads(struct arena *arena, size_t size, const pair_vec *parts,
                                          size_t part_count, unsigned threads) {
    enum { PAIRS_PER_THREAD = 1 << 16 };
    size_t pairs = 0;
    for (size_t p = 0; p < part_count; p++)
        pairs += parts[p].count;
    if (pairs >= UINT32_MAX)
        fail_memory(arena->diag);
    if (!pairs || failed(arena->diag))
        return (struct multimap){0};

    struct map_builder builder = {{.keys = bits_new(arena, size)},
                                  parts,
                                  part_count,
                                  (unsigned)size_min(threads, pairs / PAIRS_PER_THREAD + 1)};
    struct multimap *map = &builder.map;
    map->ranks = NEW_ARRAY(arena, uint32_t, bits_words(map->keys));
    if (!map->keys.size || !map->ranks)
        return (struct multimap){0};
    run_pass(&builder, MARK_KEYS);
    uint32_t keys = 0;
    for (size_t i = 0; i < bits_words(map->keys); i++) {
        map->ranks[i] = keys;
        keys += count_ones(map->keys.words[i]);
    }

    map->starts = NEW_ARRAY(arena, uint32_t, (size_t)keys + 1);
    map->values = NEW_ARRAY(arena, uint32_t, pairs);
    if (!map->starts || !map->values)
        return (struct multimap){0};
    run_pass(&builder, COUNT_VALUES);
    for (size_t key = 0; key < keys; key++)
        map->starts[key + 1] += map->starts[key];
    run_pass(&builder, PLACE_VALUES);
    drop_repeats(map, keys);
    return *map;
}

struct multimap multimap_build(struct arena *arena, size_t size, const pair_vec *parts,
                               size_t part_count) {
    return multimap_build_on_threads(arena, size, parts, part_count, 1);
}
