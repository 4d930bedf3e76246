#include "query/evaluate.h"

#include <stdlib.h>

#include "base/threads.h"
#include "ifc/global_id.h"
#include "model/parallel_filter.h"
#include "model/record_list.h"
#include "query/evaluate_internal.h"

struct query_evaluator *evaluator_open(const struct bound_query *query) {
    const struct model *model = query->model;
    struct query_evaluator *evaluator = calloc(1, sizeof *evaluator);
    if (!evaluator || !(evaluator->reader = path_reader_open(model))) {
        fail_memory(model->diag);
        free(evaluator);
        return NULL;
    }
    evaluator->query = query;
    evaluator->model = model;
    evaluator->scratch.diag = model->diag;
    evaluator->has_own_encoding = charsets_chosen(model->source->charsets);
    return evaluator;
}

void evaluator_close(struct query_evaluator *evaluator) {
    if (!evaluator)
        return;
    path_reader_close(evaluator->reader);
    arena_free(&evaluator->scratch);
    free(evaluator);
}

void evaluator_hand_in(const struct query_evaluator *evaluator, struct bound_query *query) {
    for (size_t i = 0; evaluator && i < NOTED_FACETS; i++)
        near_misses_merge(&query->misses[i], query->arena, &evaluator->misses[i]);
}

// A facet is tested only if its answer could change whether the record is in the running set.
static bool group_holds(struct query_evaluator *evaluator, const struct bound_group *group,
                        struct query_subject *subject) {
    bool in = group->start == START_EVERYTHING ||
              (group->start == START_PRODUCTS && evaluator->query->products.has[subject->cls]);
    for (const struct bound_facet *facet = group->at, *end = facet + group->count; facet < end;
         facet++) {
        enum facet_effect effect = facet->parsed->effect;
        if (in != (effect == EFFECT_ADD))
            in = facet_holds(evaluator, facet, subject) != (effect == EFFECT_REMOVE);
    }
    return in;
}

static bool query_holds(struct query_evaluator *evaluator, struct query_subject *subject) {
    const struct bound_query *query = evaluator->query;
    bool holds = false;
    for (size_t i = 0; !holds && i < query->groups.count; i++)
        holds = group_holds(evaluator, &query->groups.at[i], subject);
    if (evaluator->scratch.blocks)
        arena_reset(&evaluator->scratch);
    return holds;
}

// Whether a record can only match if a /regex/ at the start of some group does.
static bool starts_with_searches(const struct bound_query *query) {
    EACH (const struct bound_group, group, query->groups) {
        if (!group->count || group->at->parsed->kind != FACET_SEARCH ||
            group->at->parsed->effect != EFFECT_NARROW)
            return false;
        EACH (const struct bound_facet, facet, *group)
            if (facet->parsed->effect == EFFECT_ADD)
                return false;
    }
    return true;
}

static bool passes_searches(const struct query_evaluator *evaluator, span strings) {
    EACH (const struct bound_group, group, evaluator->query->groups)
        if (search_may_hold(evaluator, group->at->parsed, strings))
            return true;
    return false;
}

// Drops the records that such a query cannot match. Most have no string, and one search for the
// next quote passes over many of those.
static size_t keep_search_candidates(const struct query_evaluator *evaluator,
                                     struct scanned_record *records, size_t count) {
    const char *end = span_end(records[count - 1].text);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const char *quote = memchr(records[i].text.at, '\'', (size_t)(end - records[i].text.at));
        if (!quote)
            break;
        while (span_end(records[i].text) <= quote)
            i++;
        span text = records[i].text; // the quote may also be in a comment before it
        if (passes_searches(evaluator,
                            quote < text.at ? text : span_between(quote, span_end(text))))
            records[kept++] = records[i];
    }
    return kept;
}

size_t evaluate_streamed(struct query_evaluator *evaluator, struct scanned_record *records,
                         size_t count, bool invert) {
    bool searched = count && !invert && starts_with_searches(evaluator->query);
    if (searched)
        count = keep_search_candidates(evaluator, records, count);
    const struct keywords *keywords = &evaluator->model->source->keywords;
    struct query_subject subject = {NO_REC, .passed_searches = searched};
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        subject.cls = keywords->tags[records[i].keyword];
        subject.scanned = &records[i];
        subject.record = NULL;
        if (query_holds(evaluator, &subject) != invert)
            records[kept++] = records[i];
    }
    return kept;
}

void query_note_match(struct bound_query *query, const struct record *record) {
    if (!query->tracks_guids)
        return;
    struct arena scratch = {query->model->diag};
    span guid = record_global_id(query->model, &scratch, record);
    EACH (const struct bound_facet, facet, query->facets)
        if (facet->found.size)
            bits_add_atomic(facet->found, names_find(&facet->parsed->guids, guid));
    arena_free(&scratch);
}

rec_vec facet_candidates(const struct bound_query *query, const struct bound_facet *facet,
                         struct arena *arena) {
    const struct bound_group *group = query->groups.at;
    while (facet >= group->at + group->count)
        group++;
    struct bound_group classes = {group->start, group->at};
    while (classes.count < group->count && group->at[classes.count].parsed->kind == FACET_CLASS)
        classes.count++;
    rec_vec all = model_list_classes(query->model, arena, &query->plan.matches), kept = {0};
    struct query_evaluator *evaluator = classes.count ? evaluator_open(query) : NULL;
    if (!evaluator)
        return all;
    EACH (const rec, r, all)
        if (group_holds(evaluator, &classes,
                        &(struct query_subject){*r, model_class(query->model, *r)}))
            PUSH(arena, &kept, *r);
    evaluator_close(evaluator);
    return kept;
}

// What the workers of query_run share.
struct query_pass {
    struct bound_query *query;
    const rec *candidates; // NULL for all records
    bool reads_text;
    struct bits matches;
    struct query_evaluator *evaluators[MAX_THREADS];
};

static void test_range(void *context, unsigned worker, size_t from, size_t to) {
    struct query_pass *pass = context;
    const struct model *model = pass->query->model;
    if (!pass->evaluators[worker] && !(pass->evaluators[worker] = evaluator_open(pass->query)))
        return;
    for (size_t i = from; i < to && !failed(model->diag); i++) {
        if (pass->candidates && pass->reads_text)
            model_prefetch(model, pass->candidates, i, to);
        struct query_subject subject = {pass->candidates ? pass->candidates[i] : (rec)i};
        if (!model_has(model, subject.r))
            continue;
        subject.cls = model_class(model, subject.r);
        if (!query_holds(pass->evaluators[worker], &subject))
            continue;
        bits_add_atomic(pass->matches, subject.r);
        if (pass->query->tracks_guids) {
            struct record record = model_record(model, subject.r);
            query_note_match(pass->query, &record);
        }
    }
}

// If a query can match only ids that it lists, as `#12 + #40` can, the candidates come from the
// index and no other record is tested. False for any other query.
static bool list_by_ids(const struct bound_query *query, struct arena *arena, rec_vec *list) {
    EACH (const struct bound_group, group, query->groups)
        if (group->start != START_EMPTY)
            return false;
    EACH (const struct bound_facet, facet, query->facets)
        if (facet->parsed->effect == EFFECT_ADD && facet->parsed->kind != FACET_IDS)
            return false;
    EACH (const struct bound_facet, facet, query->facets)
        EACH (const uint64_t, id, facet->parsed->id_list)
            rec_vec_add(arena, list, model_find(query->model, *id));
    rec_vec repeats = query->model->index.ids.duplicates;
    rec_vec_add_all(arena, list, (struct u32_slice){repeats.at, repeats.count});
    return true;
}

// Facets of parents and of groups are worked out once, from the top down, before the workers start.
static void find_descendants(struct query_pass *pass, struct arena *scratch) {
    struct multimap children = {0};
    bool has_children = false;
    struct query_evaluator **evaluator = &pass->evaluators[0];
    EACH (struct bound_facet, facet, pass->query->facets) {
        enum facet_kind kind = facet->parsed->kind;
        if ((kind != FACET_PARENT && kind != FACET_GROUP) ||
            (!*evaluator && !(*evaluator = evaluator_open(pass->query))))
            continue;
        if (kind == FACET_GROUP) {
            facet->groups = facet_groups(*evaluator, facet->parsed, scratch);
            continue;
        }
        if (!has_children)
            children = children_build(pass->query->model, scratch);
        has_children = true;
        facet->descendants = facet_descendants(*evaluator, facet->parsed, &children, scratch);
    }
}

// Whether a facet reads the text of the record that it tests, which is then worth prefetching.
static bool reads_text(const struct facet *facet) {
    if (facet->kind == FACET_PATH)
        return facet->path->count == 1 && facet->path->at->kind == PATH_STEP_ATTRIBUTE;
    return facet->kind != FACET_CLASS && facet->kind != FACET_LOCATION &&
           facet->kind != FACET_PARENT && facet->kind != FACET_GROUP;
}

struct bits query_run(struct bound_query *query, struct arena *arena) {
    const struct model *model = query->model;
    struct arena scratch = {model->diag};
    struct query_pass pass = {query, .matches = bits_new(arena, model_size(model))};
    EACH (const struct bound_facet, facet, query->facets)
        pass.reads_text |= reads_text(facet->parsed);
    find_descendants(&pass, &scratch);

    rec_vec list = {0};
    bool listed = !query->plan.any_class || list_by_ids(query, &scratch, &list);
    if (!query->plan.any_class)
        list = model_list_classes(model, &scratch, &query->plan.matches);
    pass.candidates = list.at;
    parallel_for(model->threads, listed ? list.count : model_size(model), 2048, test_range, &pass);

    for (size_t i = 0; i < MAX_THREADS; i++) {
        evaluator_hand_in(pass.evaluators[i], query);
        evaluator_close(pass.evaluators[i]);
    }
    arena_free(&scratch);
    return pass.matches;
}
