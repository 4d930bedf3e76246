#include "network/trace.h"

#include "network/links.h"

// A breadth-first search. Each end is left once and reached once, however many elements share it.
struct network_search {
    const struct model *model;
    struct arena arena;
    const struct trace *trace;
    struct bits set, left, reached;
    rec_vec queue, ends;
};

static void reach_end(struct network_search *search, const rec *end) {
    if (!bits_add_atomic(search->reached, *end))
        return;
    struct u32_slice elements = end_elements(search->model, end);
    EACH (const rec, element, elements)
        if (bits_add_atomic(search->set, *element) && !bits_has(search->trace->stops, *element))
            PUSH(&search->arena, &search->queue, *element);
}

static bool may_follow(const struct network_search *search, rec end, rec far_end) {
    const struct trace *trace = search->trace;
    if (trace->direction == ANY_DIRECTION)
        return true;
    int flow = link_flow(search->model, end, far_end);
    if (!flow)
        bits_add(trace->undirected, end < far_end ? end : far_end);
    return !flow || flow == (int)trace->direction;
}

static void leave_element(struct network_search *search, rec element) {
    search->ends.count = 0;
    link_ends(search->model, &search->arena, element, &search->ends);
    EACH (const rec, end, search->ends) {
        if (!bits_add_atomic(search->left, *end))
            continue;
        struct u32_slice far_ends = related(search->model, REL_LINKS, *end);
        EACH (const rec, far_end, far_ends)
            if (may_follow(search, *end, *far_end))
                reach_end(search, far_end);
    }
}

// Queues the members of the set. A port is replaced by its elements, which join the set.
static void queue_starts(struct network_search *search) {
    rec_vec ports = {0};
    EACH_BIT (r, search->set) {
        rec_vec *list = model_is_a(search->model, (rec)r, IfcPort) ? &ports : &search->queue;
        PUSH(&search->arena, list, (rec)r);
    }
    EACH (const rec, port, ports) {
        struct u32_slice elements = port_elements(search->model, *port);
        EACH (const rec, element, elements)
            if (bits_add_atomic(search->set, *element))
                PUSH(&search->arena, &search->queue, *element);
    }
}

void network_trace(const struct model *model, struct bits set, const struct trace *trace) {
    struct network_search search = {model, {model->diag}, trace, set};
    search.left = bits_new(&search.arena, model_size(model));
    search.reached = bits_new(&search.arena, model_size(model));
    queue_starts(&search);
    for (size_t next = 0, hops = trace->hops; hops > 0 && next < search.queue.count; hops--)
        for (size_t end = search.queue.count; next < end; next++)
            leave_element(&search, search.queue.at[next]);
    arena_free(&search.arena);
}
