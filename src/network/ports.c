#include "network/ports.h"

#include "ifc/classify.h"
#include "model/record_list.h"

void open_ports(const struct model *model, struct arena *arena, rec element, rec_vec *ports) {
    struct u32_slice all = related(model, REL_PORTS, element);
    size_t first = ports->count;
    EACH (const rec, port, all)
        if (port_is_open(model, *port))
            PUSH(arena, ports, *port);
    rec_vec_sort_unique(ports, first);
}

// Appends the owners of the ports that are linked to one.
static void add_far_owners(const struct model *model, struct arena *arena, rec port, rec except,
                           rec_vec *elements) {
    struct u32_slice links = related(model, REL_LINKS, port);
    EACH (const rec, far, links) {
        struct u32_slice owners = related(model, REL_PORT_OWNER, *far);
        EACH (const rec, owner, owners)
            if (*owner != except)
                PUSH(arena, elements, *owner);
    }
}

void neighbours(const struct model *model, struct arena *arena, rec element, rec_vec *elements) {
    size_t first = elements->count;
    struct u32_slice ports = related(model, REL_PORTS, element);
    EACH (const rec, port, ports)
        add_far_owners(model, arena, *port, element, elements);
    struct u32_slice links = related(model, REL_LINKS, element);
    EACH (const rec, far, links)
        PUSH(arena, elements, *far);
    rec_vec_sort_unique(elements, first);
}

// A breadth-first walk. Each port is left once and reached once, however many share it.
struct flood {
    const struct model *model;
    struct arena arena;
    struct bits set, stops, left, reached;
    rec_vec queue;
};

static void reach_port(struct flood *flood, rec port) {
    if (!bits_claim(flood->reached, port))
        return;
    struct u32_slice owners = related(flood->model, REL_PORT_OWNER, port);
    EACH (const rec, owner, owners)
        if (bits_claim(flood->set, *owner) && !bits_has(flood->stops, *owner))
            PUSH(&flood->arena, &flood->queue, *owner);
}

static void leave_element(struct flood *flood, rec element) {
    struct u32_slice ports = related(flood->model, REL_PORTS, element);
    EACH (const rec, port, ports) {
        if (!bits_claim(flood->left, *port))
            continue;
        struct u32_slice links = related(flood->model, REL_LINKS, *port);
        EACH (const rec, far, links)
            reach_port(flood, *far);
    }
}

void network_grow(const struct model *model, struct bits set, struct bits stops, size_t hops) {
    struct flood flood = {model, {model->diag}, set, stops};
    flood.left = bits_new(&flood.arena, model_size(model));
    flood.reached = bits_new(&flood.arena, model_size(model));
    EACH_BIT (r, set)
        PUSH(&flood.arena, &flood.queue, (rec)r);
    for (size_t i = 0, starts = flood.queue.count; i < starts; i++) {
        struct u32_slice owners = related(model, REL_PORT_OWNER, flood.queue.at[i]);
        EACH (const rec, owner, owners)
            if (bits_claim(set, *owner))
                PUSH(&flood.arena, &flood.queue, *owner);
    }
    for (size_t next = 0; hops > 0 && next < flood.queue.count; hops--)
        for (size_t end = flood.queue.count; next < end; next++)
            leave_element(&flood, flood.queue.at[next]);
    arena_free(&flood.arena);
}

void network_needs(struct classes *classes, const struct schema *schema) {
    classes_add_named(classes, schema, IfcProduct);
    classes_add_named(classes, schema, IfcTypeProduct);
    relation_needs(classes, schema, REL_PORTS);
    relation_needs(classes, schema, REL_LINKS);
}
