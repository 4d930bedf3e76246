// The network as nodes and edges: elements, and the links between their ports.
#ifndef NETWORK_GRAPH_H
#define NETWORK_GRAPH_H

#include "model/model.h"

// A link, however many relationships state it. A port that has no owner is its own node.
struct edge {
    rec from, to;
    rec from_port, to_port;
    bool directed; // the ports say that the flow goes this way; else `from_port` is the earlier
};

struct network_graph {
    const struct model *model;
    struct bits selected;
    struct bits nodes;      // those, and the far ends of the links that leave them
    VEC(struct edge) edges; // in the file order of their ports
    size_t leaving, open_ends;
};

// Of the matches that are distribution elements or have ports; of all such if `matches` is NULL.
struct network_graph network_graph_build(const struct model *model, struct arena *arena,
                                         const struct bits *matches);

static inline bool edge_leaves(const struct network_graph *graph, const struct edge *edge) {
    return !bits_has(graph->selected, edge->from) || !bits_has(graph->selected, edge->to);
}

#endif
