// The two ways of writing a graph, and what they share.
#ifndef STAGE_GRAPH_WRITE_H
#define STAGE_GRAPH_WRITE_H

#include "ifc/spatial_tree.h"
#include "network/graph.h"

void graph_write_dot(const struct network_graph *graph, struct output *output);
void graph_write_jsonl(const struct network_graph *graph, struct output *output);

// What is shown of a node.
struct graph_node {
    uint64_t id;
    span guid, name;
    class_id effective_class;
    bool selected;
    rec_vec systems, open_ports; // in file order
};

struct graph_node graph_node_read(const struct network_graph *graph, struct ancestry *ancestry,
                                  struct arena *scratch, rec r);

// Ends the line and writes it. Then resets the line's arena, which must hold nothing that is still
// needed, and empties the line.
void graph_end_line(struct buf *line, struct output *output);

#endif
