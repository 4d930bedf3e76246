#include "network/graph.h"

#include "model/record_list.h"
#include "network/links.h"

// The nodes that the end of a link stands for. The result may point at `end`.
static struct u32_slice nodes_of(const struct model *model, const rec *end) {
    struct u32_slice elements = end_elements(model, end);
    return elements.count ? elements : (struct u32_slice){end, 1};
}

// A type's ports are only a pattern for those of its occurrences.
static void select_node(struct network_graph *graph, const struct bits *matches, rec r) {
    if ((!matches || bits_has(*matches, r)) && !model_is_a(graph->model, r, IfcTypeObject))
        bits_add(graph->selected, r);
}

static void select_nodes(struct network_graph *graph, struct arena *arena,
                         const struct bits *matches) {
    const struct model *model = graph->model;
    rec_vec elements = model_list(model, arena, IfcDistributionElement);
    EACH (const rec, r, elements)
        select_node(graph, matches, *r);
    rec_vec ports = model_list(model, arena, IfcPort);
    EACH (const rec, port, ports) {
        struct u32_slice nodes = nodes_of(model, port);
        bool shown = false;
        EACH (const rec, r, nodes) {
            select_node(graph, matches && bits_has(*matches, *port) ? NULL : matches, *r);
            shown |= bits_has(graph->selected, *r);
        }
        graph->open_ends += shown && port_state(model, *port) == PORT_OPEN;
    }
}

static void add_edge(struct network_graph *graph, struct arena *arena, struct edge edge) {
    if (!bits_has(graph->selected, edge.from) && !bits_has(graph->selected, edge.to))
        return;
    int flow = link_flow(graph->model, edge.from_port, edge.to_port);
    if (flow < 0)
        edge = (struct edge){edge.to, edge.from, edge.to_port, edge.from_port};
    edge.directed = flow != 0;
    PUSH(arena, &graph->edges, edge);
    bits_add(graph->nodes, edge.from);
    bits_add(graph->nodes, edge.to);
    graph->leaving += edge_leaves(graph, &edge);
}

static void add_link(struct network_graph *graph, struct arena *arena, rec port, rec far_port) {
    struct u32_slice near = nodes_of(graph->model, &port), far = nodes_of(graph->model, &far_port);
    EACH (const rec, from, near)
        EACH (const rec, to, far)
            add_edge(graph, arena, (struct edge){*from, *to, port, far_port});
}

struct network_graph network_graph_build(const struct model *model, struct arena *arena,
                                         const struct bits *matches) {
    struct network_graph graph = {model, bits_new(arena, model_size(model))};
    select_nodes(&graph, arena, matches);
    graph.nodes = bits_copy(arena, graph.selected);
    const struct multimap *links = relation_map(model, REL_LINKS);
    rec_vec far_ports = {0};
    EACH_BIT (port, links->keys) {
        far_ports.count = 0;
        rec_vec_add_all(arena, &far_ports, multimap_values(links, (rec)port));
        rec_vec_sort_unique(&far_ports, 0);
        EACH (const rec, far_port, far_ports)
            if (*far_port >= port)
                add_link(&graph, arena, (rec)port, *far_port);
    }
    return graph;
}
