// Tests many records, on all threads.
#ifndef MODEL_PARALLEL_FILTER_H
#define MODEL_PARALLEL_FILTER_H

#include "model/model.h"

// `scratch` belongs to the calling worker, and is emptied after each call.
typedef bool record_test(const void *context, struct arena *scratch, const struct record *record);

// Removes from the list the records that fail the test, and keeps the order of the rest.
void parallel_filter(const struct model *model, rec_vec *list, record_test *test,
                     const void *context);

// Asks the disk for the records from list[at] on, far enough ahead to keep it busy.
void model_request(const struct model *model, const rec *list, size_t at, size_t count);

// Most records lie within three cache lines.
static inline void prefetch_record(const char *text) {
    __builtin_prefetch(text);
    __builtin_prefetch(text + 64);
    __builtin_prefetch(text + 128);
}

// Prefetches the text of a record a few places after list[at]. Records that lie far apart each cost
// a cache miss, and this lets the misses overlap.
static inline void model_prefetch(const struct model *model, const rec *list, size_t at,
                                  size_t count) {
    enum { PREFETCH_DISTANCE = 6, REQUEST_EVERY = 64 };
    if (model->pages->from_disk && at % REQUEST_EVERY == 0)
        model_request(model, list, at, count);
    if (at + 2 * (size_t)PREFETCH_DISTANCE < count &&
        list[at + 2 * (size_t)PREFETCH_DISTANCE] < model->index.count)
        __builtin_prefetch(
            &model->index.blocks.at[list[at + 2 * (size_t)PREFETCH_DISTANCE] / INDEX_BLOCK]);
    if (at + PREFETCH_DISTANCE < count)
        prefetch_record(model->bytes.at +
                        index_offset(&model->index, list[at + PREFETCH_DISTANCE]));
}

#endif
