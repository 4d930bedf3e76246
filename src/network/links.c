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

bool has_ends(const struct model *model, rec element) {
    return has_ports(model, element) || related(model, REL_LINKS, element).count;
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
