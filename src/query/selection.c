#include "query/selection.h"

#include <stdlib.h>

#include "base/number.h"
#include "base/threads.h"
#include "network/links.h"
#include "query/evaluate.h"
#include "query/list_files.h"
#include "query/no_match_hints.h"

struct selection {
    struct paths parsed;
    struct query query, stop_at;
    bool connected;
    size_t hops;
};

struct bound_selection {
    const struct selection *parsed;
    struct arena arena;
    struct bound_query *query, *stop_at;             // the second is NULL without --connected
    struct read_plan plan;                           // of both, and of following links
    struct query_evaluator *evaluators[MAX_THREADS]; // for streaming
};

static bool parse_connected(struct selection *selection, const struct selection_request *request) {
    struct diag *diag = selection->parsed.arena.diag;
    uint64_t hops = SIZE_MAX;
    if (!request->connected && (request->hops || request->stop_at))
        return fail(diag, "%s needs --connected", request->hops ? "--hops" : "--stop-at");
    if (request->hops && !parse_unsigned(span_of(request->hops), &hops))
        return fail(diag, "--hops takes a whole number, 0 or more");
    selection->connected = request->connected;
    selection->hops = (size_t)hops;
    return !request->stop_at ||
           query_parse(&selection->stop_at, "--stop-at", 0, span_of(request->stop_at));
}

struct selection *selection_open(struct diag *diag, const struct selection_request *request) {
    struct selection *selection = calloc(1, sizeof *selection);
    if (!selection) {
        fail_memory(diag);
        return NULL;
    }
    selection->parsed.arena.diag = diag;
    selection->query.owner = selection->stop_at.owner = &selection->parsed;
    struct query *query = &selection->query;
    const char *list = request->ids_file ? request->ids_file : request->query_file;
    if ((!request->query || query_parse(query, "query", 0, span_of(request->query))) &&
        (!request->query_file || query_read_file(query, request->query_file)) &&
        (!request->ids_file || query_read_guids(query, request->ids_file)) &&
        parse_connected(selection, request) && !failed(diag)) {
        if (list && !query->groups.count)
            warn_at(diag, 0, "%s holds no %s, so nothing matches", list,
                    request->ids_file ? "GlobalId" : "query");
        return selection;
    }
    selection_close(selection);
    return NULL;
}

void selection_close(struct selection *selection) {
    if (!selection)
        return;
    paths_free(&selection->parsed);
    free(selection);
}

// Following links needs the network, and may add any product to the matches.
static bool bind_connected(struct bound_selection *bound, const struct model *model) {
    if (!(bound->stop_at = query_bind(&bound->parsed->stop_at, model, &bound->arena)))
        return false;
    struct read_plan *plan = &bound->plan;
    plan->streams = false;
    plan->loads_partly &= bound->stop_at->plan.loads_partly;
    network_needs(&plan->reads, model->schema);
    plan->reads.has[NO_CLASS] = plan->matches.has[NO_CLASS] = true;
    for (size_t cls = 0; cls < CLASS_COUNT; cls++) {
        plan->reads.has[cls] |= bound->stop_at->plan.reads.has[cls];
        plan->matches.has[cls] |= bound->query->products.has[cls];
    }
    return true;
}

struct bound_selection *selection_bind(const struct selection *selection,
                                       const struct model *model) {
    struct bound_selection *bound = calloc(1, sizeof *bound);
    if (!bound) {
        fail_memory(model->diag);
        return NULL;
    }
    bound->parsed = selection;
    bound->arena.diag = model->diag;
    if ((bound->query = query_bind(&selection->query, model, &bound->arena))) {
        bound->plan = bound->query->plan;
        if (!selection->connected || bind_connected(bound, model))
            return bound;
    }
    selection_unbind(bound);
    return NULL;
}

void selection_unbind(struct bound_selection *bound) {
    if (!bound)
        return;
    for (size_t i = 0; i < MAX_THREADS; i++)
        evaluator_close(bound->evaluators[i]);
    arena_free(&bound->arena);
    free(bound);
}

const struct model *selection_model(const struct bound_selection *bound) {
    return bound->query->model;
}

const struct read_plan *selection_plan(const struct bound_selection *bound) {
    return &bound->plan;
}

bool selection_matches(struct bound_selection *bound, unsigned worker,
                       const struct record *record) {
    struct query_evaluator **evaluator = &bound->evaluators[worker];
    return (*evaluator || (*evaluator = evaluator_open(bound->query))) &&
           evaluate_streamed(*evaluator, record);
}

void selection_note_match(struct bound_selection *bound, const struct record *record) {
    query_note_match(bound->query, record);
}

struct bits selection_run(struct bound_selection *bound, struct arena *arena) {
    struct bits matches = query_run(bound->query, arena);
    if (bound->stop_at) {
        struct bits stops = query_run(bound->stop_at, arena);
        network_grow(bound->query->model, matches, stops, bound->parsed->hops);
        bits_release(arena, &stops);
    }
    return matches;
}

void selection_report(const struct bound_selection *bound, bool matched) {
    if (failed(bound->query->model->diag))
        return;
    warn_of_missed_records(bound->query);
    if (bound->stop_at)
        warn_of_missed_records(bound->stop_at);
    if (!matched)
        warn_of_unused_query_names(bound->query);
}
