#include "query/evaluate.h"

#include <stdlib.h>

#include "base/threads.h"
#include "ifc/classify.h"
#include "ifc/global_id.h"
#include "model/parallel_filter.h"
#include "model/record_list.h"
#include "query/evaluate_internal.h"

struct judge *judge_open(const struct model *model) {
    struct judge *judge = calloc(1, sizeof *judge);
    if (!judge || !(judge->reader = reader_open(model))) {
        fail_memory(model->diag);
        free(judge);
        return NULL;
    }
    judge->model = model;
    judge->scratch.diag = model->diag;
    return judge;
}

void judge_close(struct judge *judge) {
    if (!judge)
        return;
    reader_close(judge->reader);
    arena_free(&judge->scratch);
    free(judge);
}

// A facet is asked only if its answer could change whether the record is in the running set.
static bool group_holds(struct judge *judge, const struct query *query,
                        const struct group_of_facets *group, struct subject *subject) {
    bool in = group->start == START_EVERYTHING ||
              (group->start == START_PRODUCTS && query->products->has[subject->cls]);
    for (size_t i = 0; i < group->facets.count; i++) {
        const struct facet *facet = group->facets.at[i];
        if (in != (facet->effect == EFFECT_ADD))
            in = facet_holds(judge, facet, subject) != (facet->effect == EFFECT_REMOVE);
    }
    return in;
}

static bool query_holds(struct judge *judge, const struct query *query, struct subject *subject) {
    bool holds = false;
    for (size_t i = 0; !holds && i < query->groups.count; i++)
        holds = group_holds(judge, query, &query->groups.at[i], subject);
    arena_reset(&judge->scratch);
    return holds;
}

bool judge_streamed(struct judge *judge, const struct query *query, const struct record *record) {
    return query_holds(judge, query, &(struct subject){NO_REC, record->cls, record});
}

static bool watches_guids(const struct query *query) {
    EACH_FACET (facet, query)
        if (facet->seen.size)
            return true;
    return false;
}

void query_saw(const struct query *query, const struct model *model, const struct record *record) {
    if (!watches_guids(query))
        return;
    struct arena scratch = {model->diag};
    span guid = record_global_id(model, &scratch, record);
    EACH_FACET (facet, query)
        if (facet->seen.size)
            bits_claim(facet->seen, names_find(&facet->guids, guid));
    arena_free(&scratch);
}

struct run {
    const struct query *query;
    const struct model *model;
    const rec *candidates; // NULL for all records
    bool reads_text, watches_guids;
    struct bits matches;
    struct judge *judges[MAX_THREADS];
};

static void run_range(void *context, unsigned worker, size_t from, size_t to) {
    struct run *run = context;
    const struct model *model = run->model;
    if (!run->judges[worker] && !(run->judges[worker] = judge_open(model)))
        return;
    for (size_t i = from; i < to && !failed(model->diag); i++) {
        if (run->candidates && run->reads_text)
            model_prefetch(model, run->candidates, i, to);
        struct subject subject = {run->candidates ? run->candidates[i] : (rec)i};
        if (!model_has(model, subject.r))
            continue;
        subject.cls = model_class(model, subject.r);
        if (!query_holds(run->judges[worker], run->query, &subject))
            continue;
        bits_claim(run->matches, subject.r);
        if (run->watches_guids) {
            struct record record = model_record(model, subject.r);
            query_saw(run->query, model, &record);
        }
    }
}

// The records that a query of ids alone can match, which a look-up finds. False for any other.
static bool list_by_ids(const struct query *query, const struct model *model, struct arena *arena,
                        rec_vec *list) {
    EACH_FACET (facet, query)
        if (facet_group->start != START_EMPTY ||
            (facet->effect == EFFECT_ADD && facet->kind != FACET_IDS))
            return false;
    EACH_FACET (facet, query)
        EACH (const uint64_t, id, facet->id_list)
            rec_vec_add(arena, list, model_find(model, *id));
    rec_vec repeats = model->index.duplicates;
    rec_vec_add_all(arena, list, (struct u32_slice){repeats.at, repeats.count});
    return true;
}

static void find_descendants(struct run *run, struct arena *scratch) {
    struct multimap children = {0};
    EACH_FACET (facet, run->query) {
        if (facet->kind != FACET_PARENT)
            continue;
        if (!run->judges[0]) {
            children = children_build(run->model, scratch);
            run->judges[0] = judge_open(run->model);
        }
        facet->below = run->judges[0] ? facet_descendants(run->judges[0], facet, &children, scratch)
                                      : (struct bits){0};
    }
}

static bool reads_text(const struct facet *facet) {
    if (facet->kind == FACET_PATH)
        return facet->path->count == 1 && facet->path->at->kind == STEP_ATTRIBUTE;
    return facet->kind != FACET_CLASS && facet->kind < FACET_LOCATION;
}

struct bits query_run(const struct query *query, const struct plan *plan, const struct model *model,
                      struct arena *arena) {
    struct arena scratch = {model->diag};
    struct run run = {query, model, .watches_guids = watches_guids(query),
                      .matches = bits_new(arena, model_size(model))};
    EACH_FACET (facet, query)
        run.reads_text |= reads_text(facet);
    find_descendants(&run, &scratch);

    rec_vec list = {0};
    bool listed = !plan->any_class || list_by_ids(query, model, &scratch, &list);
    if (!plan->any_class)
        list = model_list_classes(model, &scratch, &plan->matches);
    run.candidates = list.at;
    parallel_for(model->threads, listed ? list.count : model_size(model), 2048, run_range, &run);

    for (size_t i = 0; i < MAX_THREADS; i++)
        judge_close(run.judges[i]);
    arena_free(&scratch);
    return run.matches;
}
