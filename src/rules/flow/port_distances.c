// Finds the linked ports that lie apart. This is a pass of its own, before the records are checked,
// so that each worker can cache the placements that it has resolved. Without the cache, a deep
// chain of placements would be walked again for each port.
#include <math.h>

#include "rules/flow/group.h"

#include "base/threads.h"
#include "geometry/placement.h"
#include "model/parallel_filter.h"

// In metres: more than a gasket or an exporter's rounding, and less than any missing piece.
static const double tolerance = 0.01;

// A resolved placement is large, so a worker empties its cache when it has many. It stops doing so
// once it has met a deep chain, which would be slow to walk again.
enum { MANY_PLACEMENTS = 4096, DEEP_CHAIN = 64 };

struct distant_link {
    uint64_t link;
    double metres;
};

struct distance_worker {
    struct arena arena, placement_arena;
    struct placements placements; // in `placement_arena`
    bool met_deep_chain;
    VEC(struct distant_link) found; // in `arena`
    char padding[64];               // keeps the next worker off this one's cache line
};

struct distance_search {
    const struct check *check;
    double unit; // the project's unit of length, in metres
    rec_vec ports;
    struct distance_worker *workers;
};

static bool locate(struct distance_worker *worker, rec port, struct transform *transform) {
    struct placements *placements = &worker->placements;
    if (placements->known.count > MANY_PLACEMENTS && !worker->met_deep_chain) {
        arena_reset(&worker->placement_arena);
        *placements = (struct placements){placements->model, &worker->placement_arena};
    }
    size_t before = placements->known.count;
    bool found = world_transform(placements, port, transform);
    worker->met_deep_chain |= placements->known.count - before > DEEP_CHAIN;
    return found;
}

static void measure_link(const struct distance_search *search, struct distance_worker *worker,
                         rec port, rec other) {
    struct transform a, b;
    if (!locate(worker, port, &a) || !locate(worker, other, &b))
        return;
    double metres = distance(a.origin, b.origin) * search->unit;
    if (metres > tolerance && isfinite(metres))
        PUSH(&worker->arena, &worker->found, (struct distant_link){link_key(port, other), metres});
}

static void measure_range(void *context, unsigned number, size_t from, size_t to) {
    const struct distance_search *search = context;
    const struct check *check = search->check;
    for (size_t i = from; i < to; i++) {
        rec port = search->ports.at[i];
        model_prefetch(check->model, search->ports.at, i, to);
        struct u32_slice others = related(check->model, REL_LINKS, port);
        EACH (const rec, other, others)
            if (port < *other && (check_covers(check, port) || check_covers(check, *other)))
                measure_link(search, &search->workers[number], port, *other);
    }
}

// A link with a RealizingElement, such as a cable between two devices, is meant to span a distance,
// so it is left out.
static void keep_distant_links(struct check *check, struct flow_state *flow,
                               const struct distance_worker *worker) {
    if (!worker->found.count)
        return;
    const struct multimap *realized =
        relation_spec_map(check->model, (struct relation_spec){IfcRelConnectsPorts, A_RelatingPort,
                                                               A_RealizingElement});
    EACH (const struct distant_link, distant, worker->found) {
        if (bits_has(realized->keys, distant->link >> 32) ||
            bits_has(realized->keys, distant->link & UINT32_MAX))
            continue;
        if (PUSH(check->arena, &flow->distances, distant->metres))
            hash_set(&flow->apart, check->arena, distant->link,
                     (uint32_t)flow->distances.count - 1);
    }
}

void find_ports_apart(struct check *check, struct flow_state *flow) {
    const struct model *model = check->model;
    struct distance_search search = {
        check, flow->units.of[measure_of_type(SPAN("IfcLengthMeasure"))].scale,
        model_list(model, check->scratch, IfcPort),
        NEW_ARRAY(check->scratch, struct distance_worker, model->threads)};
    if (!search.workers)
        return;
    for (unsigned i = 0; i < model->threads; i++)
        search.workers[i] = (struct distance_worker){
            {model->diag}, {model->diag}, {model, &search.workers[i].placement_arena}};
    parallel_for(model->threads, search.ports.count, 1024, measure_range, &search);
    for (unsigned i = 0; i < model->threads; i++) {
        arena_free(&search.workers[i].placement_arena);
        keep_distant_links(check, flow, &search.workers[i]);
        arena_free(&search.workers[i].arena);
    }
}
