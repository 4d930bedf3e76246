#include "stage/graph/write.h"

#include "ifc/classify.h"
#include "ifc/global_id.h"
#include "model/record_list.h"
#include "network/ports.h"
#include "network/systems.h"

struct graph_node graph_node_read(const struct network_graph *graph, struct ancestry *ancestry,
                                  struct arena *scratch, rec r) {
    const struct model *model = graph->model;
    struct record record = model_record(model, r);
    struct graph_node node = {record.id, record_global_id(model, scratch, &record),
                              model_decode(model, scratch, record_attr(model, &record, A_Name)),
                              effective_class(model, r), bits_has(graph->selected, r)};
    systems_of(ancestry, scratch, r, &node.systems);
    rec_vec_sort_unique(&node.systems, 0);
    open_ports(model, scratch, r, &node.open_ports);
    if (model_is_a(model, r, IfcPort) && port_state(model, r) == PORT_OPEN)
        PUSH(scratch, &node.open_ports, r);
    return node;
}

void graph_end_line(struct buf *line, struct output *output) {
    buf_char(line, '\n');
    output_write(output, buf_span(line));
    arena_reset(line->arena);
    *line = (struct buf){line->arena};
}
