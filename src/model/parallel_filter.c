#include "model/parallel_filter.h"

#include "base/threads.h"

struct filter {
    const struct model *model;
    rec *list;
    record_test *test;
    const void *context;
};

static void filter_range(void *context, unsigned worker, size_t from, size_t to) {
    (void)worker;
    const struct filter *filter = context;
    struct arena scratch = {filter->model->diag};
    for (size_t i = from; i < to; i++) {
        model_prefetch(filter->model, filter->list, i, to);
        struct record record = model_record(filter->model, filter->list[i]);
        if (!filter->test(filter->context, &scratch, &record))
            filter->list[i] = NO_REC;
        arena_reset(&scratch);
    }
    arena_free(&scratch);
}

void parallel_filter(const struct model *model, rec_vec *list, record_test *test,
                     const void *context) {
    struct filter filter = {model, list->at, test, context};
    parallel_for(model->threads, list->count, 4096, filter_range, &filter);
    size_t kept = 0;
    EACH (const rec, r, *list)
        if (*r != NO_REC)
            list->at[kept++] = *r;
    list->count = kept;
}
