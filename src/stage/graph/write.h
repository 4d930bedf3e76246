// The two ways of writing a graph, and what they share.
#ifndef STAGE_GRAPH_WRITE_H
#define STAGE_GRAPH_WRITE_H

#include "ifc/spatial_tree.h"
#include "network/graph.h"

void graph_write_dot(const struct network_graph *graph, struct output *output);
void graph_write_jsonl(const struct network_graph *graph, struct output *output);

// What is shown of a node.
struct node {
    uint64_t id;
    span guid, name;
    class_id effective_class;
    bool selected;
    rec_vec systems, open_ports; // in file order
};

struct node graph_node(const struct network_graph *graph, struct ancestry *ancestry,
                       struct arena *scratch, rec r);

// Writes a line that lies in an arena of its own, and empties both.
void graph_end_line(struct buf *line, struct output *output);

#endif
