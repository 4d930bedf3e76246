// Tests many records, on all threads.
#ifndef MODEL_PARALLEL_FILTER_H
#define MODEL_PARALLEL_FILTER_H

#include "model/model.h"

// `scratch` belongs to the calling worker, and is emptied after each call.
typedef bool record_test(const void *context, struct arena *scratch, const struct record *record);

// Removes from the list the records that fail the test, and keeps the order of the rest.
void parallel_filter(const struct model *model, rec_vec *list, record_test *test,
                     const void *context);

// Asks for the text of the record that is a few places further on in a list. Records that lie far
// apart each cost a trip to memory, and this lets the trips overlap.
static inline void model_prefetch(const struct model *model, const rec *list, size_t at,
                                  size_t count) {
    enum { AHEAD = 6 };
    if (at + 2 * (size_t)AHEAD < count && list[at + 2 * (size_t)AHEAD] < model->index.count)
        __builtin_prefetch(&model->index.blocks.at[list[at + 2 * (size_t)AHEAD] / INDEX_BLOCK]);
    if (at + AHEAD < count) {
        const char *text = model->bytes.at + index_offset(&model->index, list[at + AHEAD]);
        __builtin_prefetch(text);
        __builtin_prefetch(text + 64);
    }
}

#endif
