#include "query/selection.h"

#include <stdlib.h>

#include "base/number.h"
#include "base/threads.h"
#include "geometry/warnings.h"
#include "io/file.h"
#include "network/links.h"
#include "network/trace.h"
#include "query/class_hints.h"
#include "query/evaluate.h"
#include "query/list_files.h"
#include "query/no_match_hints.h"
#include "query/region.h"

struct selection {
    struct paths parsed;
    struct query query, stop_at;
    const char *trace_option; // NULL if no links are followed
    bool upstream, downstream;
    size_t hops;
    bool has_region;
    struct region region;
    struct list_encoding encoding;
    bool expects_absence;
};

struct bound_selection {
    const struct selection *parsed;
    struct arena arena;
    struct bound_query *query, *stop_at;             // the second is NULL if no links are followed
    struct read_plan plan;                           // of both, and of following links
    struct query_evaluator *evaluators[MAX_THREADS]; // for streaming
    bool found_outside; // the query had matches before --box narrowed them
};

const char *trace_option(const struct selection_request *request) {
    return request->upstream     ? "--upstream"
           : request->downstream ? "--downstream"
           : request->connected  ? "--connected"
                                 : NULL;
}

static bool parse_connected(struct selection *selection, const struct selection_request *request) {
    struct diag *diag = selection->parsed.arena.diag;
    uint64_t hops = SIZE_MAX;
    selection->trace_option = trace_option(request);
    if (!selection->trace_option && (request->hops || request->stop_at))
        return fail(diag, "%s needs --connected, --upstream or --downstream",
                    request->hops ? "--hops" : "--stop-at");
    if (request->hops && !parse_unsigned(span_of(request->hops), &hops))
        return fail(diag, "--hops takes a whole number, 0 or more");
    selection->upstream = request->upstream;
    selection->downstream = request->downstream;
    selection->hops = (size_t)hops;
    return !request->stop_at ||
           query_parse(&selection->stop_at, "--stop-at", 0, span_of(request->stop_at));
}

// A wrong guess at the encoding changes what a query means. A GlobalId is ASCII, and so is safe.
static bool read_query_file(struct selection *selection, const char *path) {
    if (!query_read_file(&selection->query, path, &selection->encoding))
        return false;
    if (selection->encoding.needed && !selection->encoding.name)
        warn_at(selection->parsed.arena.diag, 0,
                "%s is not UTF-8, and was read as Windows-1252 (--encoding names another)",
                input_name(path));
    return true;
}

struct selection *selection_open(struct diag *diag, const struct selection_request *request) {
    struct selection *selection = calloc(1, sizeof *selection);
    if (!selection) {
        fail_memory(diag);
        return NULL;
    }
    selection->parsed.arena.diag = diag;
    selection->query.owner = selection->stop_at.owner = &selection->parsed;
    selection->has_region = request->box != NULL;
    selection->encoding.name = request->encoding;
    selection->expects_absence = request->expects_absence;
    struct query *query = &selection->query;
    const char *list = request->ids_file ? request->ids_file : request->query_file;
    if ((!request->query || query_parse(query, "query", 0, span_of(request->query))) &&
        (!request->query_file || read_query_file(selection, request->query_file)) &&
        (!request->ids_file ||
         query_read_guids(query, request->ids_file, request->no_limits, &selection->encoding)) &&
        (!request->box || region_parse(diag, request->box, &selection->region)) &&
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

bool selection_took_encoding(const struct selection *selection) {
    return selection && selection->encoding.name && selection->encoding.needed;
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
        if (selection->has_region)
            bound->plan.streams = bound->plan.loads_partly = false;
        if (!selection->trace_option || bind_connected(bound, model))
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

size_t selection_filter(struct bound_selection *bound, unsigned worker,
                        struct scanned_record *records, size_t count, bool invert) {
    struct query_evaluator **evaluator = &bound->evaluators[worker];
    if (!*evaluator && !(*evaluator = evaluator_open(bound->query)))
        return 0;
    return evaluate_streamed(*evaluator, records, count, invert);
}

void selection_note_matches(struct bound_selection *bound, const struct scanned_record *records,
                            size_t count) {
    for (size_t i = 0; bound->query->tracks_guids && i < count; i++) {
        struct record record = record_of_scanned(bound->query->model, &records[i]);
        query_note_match(bound->query, &record);
    }
}

static void warn_of_starts_without_ports(const struct model *model, struct bits starts,
                                         const char *option) {
    size_t count = 0, with_ends = 0, flow_without = 0;
    EACH_BIT (r, starts) {
        bool has = has_ends(model, (rec)r) || model_is_a(model, (rec)r, IfcPort);
        count++;
        with_ends += has;
        flow_without += !has && model_is_a(model, (rec)r, IfcDistributionFlowElement);
    }
    if (flow_without)
        warn_at(model->diag, 0,
                "%zu selected element%s no ports, so %s leads nowhere from %s; put 'link then' "
                "first to find joints from the shapes",
                flow_without, flow_without == 1 ? " has" : "s have", option,
                flow_without == 1 ? "it" : "them");
    else if (count && !with_ends)
        warn_at(model->diag, 0,
                "nothing that is selected has a port, so %s adds nothing; select flow elements, "
                "as with 'flow, system=NAME'",
                option);
}

// With both --upstream and --downstream, each trace starts from the query's own matches.
static void follow_links(struct bound_selection *bound, struct arena *arena, struct bits matches) {
    const struct selection *parsed = bound->parsed;
    const struct model *model = bound->query->model;
    warn_of_starts_without_ports(model, matches, parsed->trace_option);
    struct trace trace = {ANY_DIRECTION, parsed->hops, query_run(bound->stop_at, arena),
                          bits_new(arena, model_size(model))};
    struct bits upstream = {0};
    if (parsed->upstream && parsed->downstream) {
        upstream = bits_copy(arena, matches);
        trace.direction = UPSTREAM;
        network_trace(model, upstream, &trace);
    }
    trace.direction = parsed->downstream ? DOWNSTREAM : parsed->upstream ? UPSTREAM : ANY_DIRECTION;
    network_trace(model, matches, &trace);
    bits_unite(matches, upstream);
    size_t undirected = bits_count(trace.undirected);
    if (undirected)
        warn_at(model->diag, 0,
                "%s followed %zu link%s of unknown direction, so it may select too much; "
                "'table -c ports.FlowDirection' shows what the ports state",
                parsed->trace_option, undirected, plural(undirected));
    bits_release(arena, &upstream);
    bits_release(arena, &trace.stops);
    bits_release(arena, &trace.undirected);
}

struct bits selection_run(struct bound_selection *bound, struct arena *arena) {
    struct bits matches = query_run(bound->query, arena);
    if (bound->stop_at)
        follow_links(bound, arena, matches);
    if (bound->parsed->has_region) {
        bound->found_outside = bits_next(matches, 0) < matches.size;
        region_narrow(&bound->parsed->region, bound->query->model, matches);
    }
    return matches;
}

void selection_report(const struct bound_selection *bound, bool matched) {
    if (failed(bound->query->model->diag))
        return;
    for (size_t i = 0; i < MAX_THREADS; i++)
        evaluator_hand_in(bound->evaluators[i], bound->query);
    warn_of_missed_records(bound->query);
    warn_of_untyped_records(bound->query);
    if (bound->stop_at) {
        warn_of_missed_records(bound->stop_at);
        warn_of_untyped_records(bound->stop_at);
        warn_of_other_letter_case(bound->stop_at);
    }
    warn_of_shapes(bound->query->model);
    if (matched || bound->found_outside) {
        warn_of_other_letter_case(bound->query);
        return;
    }
    warn_of_absent_classes(bound->query, !bound->parsed->expects_absence);
    warn_of_unused_query_names(bound->query);
}
