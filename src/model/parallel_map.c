#include "model/parallel_map.h"

#include "base/threads.h"
#include "model/parallel_filter.h"

// Small enough that a few records with long lists are still shared out.
enum { GRAIN = 1024 };

struct parallel_map_job {
    const struct model *model;
    rec_vec list;
    pair_reader *read;
    const void *context;
    size_t map_count, ranges;
    pair_vec *parts; // for each map, a part for each range
    struct arena arenas[MAX_THREADS];
    struct map_pairs pairs[MAX_THREADS]; // reused for each range
};

static void read_range(void *context, unsigned worker, size_t from, size_t to) {
    struct parallel_map_job *job = context;
    struct map_pairs pairs = job->pairs[worker];
    pairs.arena = &job->arenas[worker];
    for (size_t i = from; i < to; i++) {
        model_prefetch(job->model, job->list.at, i, to);
        job->read(job->context, job->list.at[i], &pairs);
    }
    // A copy takes half the memory of a vector that grew by doubling.
    for (size_t map = 0; map < job->map_count; map++) {
        pair_vec *found = &pairs.of[map], *part = &job->parts[map * job->ranges + from / GRAIN];
        if (found->count && RESERVE(pairs.arena, part, found->count)) {
            memcpy(part->at, found->at, found->count * sizeof *found->at);
            part->count = found->count;
        }
        found->count = 0;
    }
    job->pairs[worker] = pairs;
}

void parallel_map(const struct model *model, struct arena *arena, rec_vec list, pair_reader *read,
                  const void *context, struct multimap *maps, size_t map_count) {
    struct parallel_map_job job = {model, list, read, context, map_count};
    job.ranges = (list.count + GRAIN - 1) / GRAIN;
    for (unsigned i = 0; i < model->threads; i++)
        job.arenas[i].diag = model->diag;
    job.parts = NEW_ARRAY(&job.arenas[0], pair_vec, map_count * job.ranges);
    if (job.parts)
        parallel_for(model->threads, list.count, GRAIN, read_range, &job);
    for (size_t map = 0; map < map_count; map++)
        maps[map] = job.parts ? multimap_build_on_threads(arena, model_size(model),
                                                          job.parts + map * job.ranges, job.ranges,
                                                          model->threads)
                              : (struct multimap){0};
    for (unsigned i = 0; i < model->threads; i++)
        arena_free(&job.arenas[i]);
}
