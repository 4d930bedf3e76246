#include "network/links.h"

#include "model/record_list.h"

static void add_if_linked(const struct model *model, struct arena *arena, rec end, rec_vec *ends) {
    if (related(model, REL_LINKS, end).count)
        PUSH(arena, ends, end);
}

void link_ends(const struct model *model, struct arena *arena, rec element, rec_vec *ends) {
    add_if_linked(model, arena, element, ends);
    struct u32_slice ports = related(model, REL_PORTS, element);
    EACH (const rec, port, ports) {
        add_if_linked(model, arena, *port, ends);
        struct u32_slice inner = inner_ports(model, *port);
        EACH (const rec, each, inner)
            add_if_linked(model, arena, *each, ends);
    }
}

struct u32_slice end_elements(const struct model *model, const rec *end) {
    struct u32_slice owners = port_elements(model, *end);
    return owners.count || model_is_a(model, *end, IfcPort) ? owners : (struct u32_slice){end, 1};
}

static int outflow(const struct model *model, rec end) {
    enum direction direction = port_direction(model, end);
    return (direction == OUTLET) - (direction == INLET);
}

int link_flow(const struct model *model, rec end, rec far_end) {
    int flow = outflow(model, end) - outflow(model, far_end);
    return (flow > 0) - (flow < 0);
}

void neighbours(const struct model *model, struct arena *arena, rec element, rec_vec *elements) {
    size_t first = elements->count;
    bool is_port = model_is_a(model, element, IfcPort);
    rec_vec ends = {0};
    link_ends(model, arena, element, &ends);
    EACH (const rec, end, ends) {
        struct u32_slice far_ends = related(model, REL_LINKS, *end);
        EACH (const rec, far_end, far_ends) {
            struct u32_slice found =
                is_port ? (struct u32_slice){far_end, 1} : end_elements(model, far_end);
            EACH (const rec, r, found)
                if (*r != element)
                    PUSH(arena, elements, *r);
        }
    }
    rec_vec_sort_unique(elements, first);
}

// A breadth-first search. Each end is left once and reached once, however many elements share it.
struct network_search {
    const struct model *model;
    struct arena arena;
    struct bits set, stops, left, reached;
    rec_vec queue, ends;
};

static void reach_end(struct network_search *search, const rec *end) {
    if (!bits_add_atomic(search->reached, *end))
        return;
    struct u32_slice elements = end_elements(search->model, end);
    EACH (const rec, element, elements)
        if (bits_add_atomic(search->set, *element) && !bits_has(search->stops, *element))
            PUSH(&search->arena, &search->queue, *element);
}

static void leave_element(struct network_search *search, rec element) {
    search->ends.count = 0;
    link_ends(search->model, &search->arena, element, &search->ends);
    EACH (const rec, end, search->ends) {
        if (!bits_add_atomic(search->left, *end))
            continue;
        struct u32_slice far_ends = related(search->model, REL_LINKS, *end);
        EACH (const rec, far_end, far_ends)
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

void network_grow(const struct model *model, struct bits set, struct bits stops, size_t hops) {
    struct network_search search = {model, {model->diag}, set, stops};
    search.left = bits_new(&search.arena, model_size(model));
    search.reached = bits_new(&search.arena, model_size(model));
    queue_starts(&search);
    for (size_t next = 0; hops > 0 && next < search.queue.count; hops--)
        for (size_t end = search.queue.count; next < end; next++)
            leave_element(&search, search.queue.at[next]);
    arena_free(&search.arena);
}
