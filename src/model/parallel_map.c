#include "model/parallel_map.h"

#include "base/threads.h"
#include "model/parallel_filter.h"

// Small enough that a few records with long lists are still shared out.
enum { GRAIN = 1024 };

struct reading {
    const struct model *model;
    rec_vec list;
    pair_reader *read;
    const void *context;
    size_t map_count, ranges;
    pair_vec *parts; // for each map, a part for each range
    struct arena arenas[MAX_THREADS];
};

static void read_range(void *context, unsigned worker, size_t from, size_t to) {
    struct reading *reading = context;
    struct pairs pairs = {&reading->arenas[worker]};
    for (size_t i = from; i < to; i++) {
        model_prefetch(reading->model, reading->list.at, i, to);
        struct record record = model_record(reading->model, reading->list.at[i]);
        reading->read(reading->context, &record, &pairs);
    }
    for (size_t map = 0; map < reading->map_count; map++)
        reading->parts[map * reading->ranges + from / GRAIN] = pairs.of[map];
}

void parallel_map(const struct model *model, struct arena *arena, rec_vec list, pair_reader *read,
                  const void *context, struct multimap *maps, size_t map_count) {
    struct reading reading = {model, list, read, context, map_count};
    reading.ranges = (list.count + GRAIN - 1) / GRAIN;
    for (unsigned i = 0; i < model->threads; i++)
        reading.arenas[i].diag = model->diag;
    reading.parts = NEW_ARRAY(&reading.arenas[0], pair_vec, map_count * reading.ranges);
    if (reading.parts)
        parallel_for(model->threads, list.count, GRAIN, read_range, &reading);
    for (size_t map = 0; map < map_count; map++)
        maps[map] = reading.parts
                        ? multimap_build(arena, model_size(model),
                                         reading.parts + map * reading.ranges, reading.ranges)
                        : (struct multimap){0};
    for (unsigned i = 0; i < model->threads; i++)
        arena_free(&reading.arenas[i]);
}
