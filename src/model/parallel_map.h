// Builds multimaps from the attributes of many records, on all threads.
#ifndef MODEL_PARALLEL_MAP_H
#define MODEL_PARALLEL_MAP_H

#include "model/model.h"

enum { MAX_MAPS = 5 };

// Where a reader puts its pairs: PUSH(pairs->arena, &pairs->of[map], pair).
struct map_pairs {
    struct arena *arena;
    pair_vec of[MAX_MAPS];
};

typedef void pair_reader(const void *context, rec r, struct map_pairs *pairs);

// Calls `read` for each record of the list, and builds `map_count` maps in the arena from the pairs
// that it gives. A key's values come in the order of the list.
void parallel_map(const struct model *model, struct arena *arena, rec_vec list, pair_reader *read,
                  const void *context, struct multimap *maps, size_t map_count);

#endif
