#include "query/selection.h"

#include <stdlib.h>

#include "base/number.h"
#include "base/threads.h"
#include "network/links.h"
#include "network/ports.h"
#include "query/evaluate.h"
#include "query/list_files.h"
#include "query/no_match_hints.h"

struct selection {
    struct paths parsed;
    struct query query, stop_at;
    bool connected;
    size_t hops;

    // For the present model.
    const struct model *model;
    struct arena bound;
    struct plan plan, stop_plan;
    struct judge *judges[MAX_THREADS]; // of a stream
};

static bool read_growth(struct selection *selection, const struct selection_request *request) {
    struct diag *diag = selection->bound.diag;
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
    selection->parsed.arena.diag = selection->bound.diag = diag;
    selection->query.owner = selection->stop_at.owner = &selection->parsed;
    struct query *query = &selection->query;
    const char *list = request->ids_file ? request->ids_file : request->query_file;
    if ((!request->query || query_parse(query, "query", 0, span_of(request->query))) &&
        (!request->query_file || query_read_file(query, request->query_file)) &&
        (!request->ids_file || query_read_guids(query, request->ids_file)) &&
        read_growth(selection, request) && !failed(diag)) {
        if (list && !query->groups.count)
            warn_at(diag, 0, "%s holds no %s, so nothing matches", list,
                    request->ids_file ? "GlobalId" : "query");
        return selection;
    }
    selection_close(selection);
    return NULL;
}

static void unbind(struct selection *selection) {
    for (size_t i = 0; i < MAX_THREADS; i++) {
        judge_close(selection->judges[i]);
        selection->judges[i] = NULL;
    }
    arena_free(&selection->bound);
}

void selection_close(struct selection *selection) {
    if (!selection)
        return;
    unbind(selection);
    paths_free(&selection->parsed);
    free(selection);
}

bool selection_bind(struct selection *selection, const struct model *model, struct plan *plan) {
    unbind(selection);
    selection->model = model;
    if (!query_plan(&selection->query, model->schema, &selection->bound, &selection->plan))
        return false;
    *plan = selection->plan;
    if (!selection->connected)
        return true;

    struct plan *stop = &selection->stop_plan;
    if (!query_plan(&selection->stop_at, model->schema, &selection->bound, stop))
        return false;
    plan->streams = false;
    plan->loads_partly &= stop->loads_partly;
    network_needs(&plan->reads, model->schema);
    plan->reads.has[NO_CLASS] = plan->matches.has[NO_CLASS] = true;
    for (size_t cls = 0; cls < CLASS_COUNT; cls++) {
        plan->reads.has[cls] |= stop->reads.has[cls];
        plan->matches.has[cls] |= selection->query.products->has[cls];
    }
    return true;
}

bool selection_matches(struct selection *selection, unsigned worker, const struct record *record) {
    struct judge **judge = &selection->judges[worker];
    return (*judge || (*judge = judge_open(selection->model))) &&
           judge_streamed(*judge, &selection->query, record);
}

void selection_saw(struct selection *selection, const struct record *record) {
    query_saw(&selection->query, selection->model, record);
}

struct bits selection_run(struct selection *selection, const struct model *model,
                          struct arena *arena) {
    struct bits matches = query_run(&selection->query, &selection->plan, model, arena);
    if (selection->connected) {
        struct bits stops = query_run(&selection->stop_at, &selection->stop_plan, model, arena);
        network_grow(model, matches, stops, selection->hops);
        bits_release(arena, &stops);
    }
    return matches;
}

void selection_report(struct selection *selection, const struct model *model, bool matched) {
    enum { MOST_ADVISED = 20 }; // each path may cost a pass over the file's properties
    if (failed(model->diag))
        return;
    advise_on_search(&selection->query, model);
    advise_on_search(&selection->stop_at, model);
    struct arena scratch = {model->diag};
    struct names advised = {0};
    EACH_FACET (facet, &selection->query) {
        size_t known = advised.texts.count;
        if (!matched && facet->kind == FACET_PATH && known < MOST_ADVISED &&
            names_add(&advised, &scratch, facet->path->text) == known)
            advise_on_path(facet->path, model);
    }
    arena_free(&scratch);
}
