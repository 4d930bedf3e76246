#include "model/parallel_filter.h"

#include "base/threads.h"

struct parallel_filter_job {
    const struct model *model;
    rec *list;
    record_test *test;
    const void *context;
};

void model_request(const struct model *model, const rec *list, size_t at, size_t count) {
    enum { REQUEST_DISTANCE = 512 };
    for (size_t i = at; i < size_min(at + REQUEST_DISTANCE, count); i++)
        if (list[i] < model->index.count)
            model_source_at(model, list[i]);
}

static void filter_range(void *context, unsigned worker, size_t from, size_t to) {
    (void)worker;
    const struct parallel_filter_job *job = context;
    struct arena scratch = {job->model->diag};
    if (failed(scratch.diag)) { // so that a cancelled job ends soon
        for (size_t i = from; i < to; i++)
            job->list[i] = NO_REC;
        return;
    }
    for (size_t i = from; i < to; i++) {
        model_prefetch(job->model, job->list, i, to);
        struct record record = model_record(job->model, job->list[i]);
        if (!job->test(job->context, &scratch, &record))
            job->list[i] = NO_REC;
        arena_reset(&scratch);
    }
    arena_free(&scratch);
}

void parallel_filter(const struct model *model, rec_vec *list, record_test *test,
                     const void *context) {
    struct parallel_filter_job job = {model, list->at, test, context};
    parallel_for(model->threads, list->count, 4096, filter_range, &job);
    size_t kept = 0;
    EACH (const rec, r, *list)
        if (*r != NO_REC)
            list->at[kept++] = *r;
    list->count = kept;
}
