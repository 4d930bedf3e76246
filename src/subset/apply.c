// Applies a computed subset to a model: prunes the references of the kept records, and drops the
// rest.
#include "subset/internal.h"

#include "base/threads.h"
#include "edit/prune_refs.h"
#include "model/mutate.h"
#include "model/parallel_filter.h"

void subset_prune(const struct subset *subset, const struct record *record, struct buf *text) {
    const struct model *model = subset->model;
    struct removed_refs removed = {subset->closure.kept, true, -1};
    if (bits_has(subset->shapeless, record->at))
        removed.unset_at = keep_graph_shape_position(&subset->graph, record->at);
    if (!prune_refs(model, record, removed, text))
        fail_at(model->diag, model_line(model, record->at),
                "this record must be kept, but has a mandatory reference to one that is left out");
}

struct prune_job {
    const struct subset *subset;
    rec_vec list;
    span *texts; // the new text of each in the list, or empty
    struct arena arenas[MAX_THREADS];
};

static void prune_range(void *context, unsigned worker, size_t from, size_t to) {
    struct prune_job *job = context;
    const struct model *model = job->subset->model;
    struct arena scratch = {model->diag};
    struct buf text = {&scratch};
    for (size_t i = from; i < to; i++) {
        model_prefetch(model, job->list.at, i, to);
        struct record record = model_record(model, job->list.at[i]);
        text.count = 0;
        subset_prune(job->subset, &record, &text);
        if (text.count)
            job->texts[i] = arena_copy(&job->arenas[worker], buf_span(&text));
    }
    arena_free(&scratch);
}

void subset_apply(const struct subset *subset, const struct subset_result *result,
                  struct model *target) {
    struct arena scratch = {target->diag};
    struct prune_job job = {subset};
    EACH_BIT (r, result->to_prune)
        if (bits_has(result->kept, r))
            PUSH(&scratch, &job.list, (rec)r);
    for (unsigned i = 0; i < target->threads; i++)
        job.arenas[i].diag = target->diag;
    if ((job.texts = NEW_ARRAY(&scratch, span, job.list.count)))
        parallel_for(target->threads, job.list.count, 64, prune_range, &job);
    for (unsigned i = 0; i < target->threads; i++)
        arena_adopt(&target->overlay.arena, &job.arenas[i]);
    for (size_t i = 0; job.texts && i < job.list.count; i++) {
        rec r = job.list.at[i];
        if (job.texts[i].len)
            overlay_replace(&target->overlay, r,
                            (struct overlay_record){job.texts[i], model_keyword(target, r)});
    }
    model_keep(target, result->kept);
    // A byte order mark is not valid STEP, and a subset is a new file.
    target->overlay.drops_bom |= !result->inverted;
    arena_free(&scratch);
}
