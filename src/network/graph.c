#include "network/graph.h"

#include "ifc/classify.h"
#include "model/record_list.h"
#include "network/ports.h"

// The nodes that a port stands for. The result may point at `port`.
static struct numbers nodes_of(const struct model *model, const rec *port) {
    struct numbers owners = related(model, REL_PORT_OWNER, *port);
    return owners.count ? owners : (struct numbers){port, 1};
}

// A type's ports are only a pattern for those of its occurrences.
static void select_node(struct diagram *diagram, const struct bits *matches, rec r) {
    if ((!matches || bits_has(*matches, r)) && !model_is_a(diagram->model, r, IfcTypeObject))
        bits_add(diagram->selected, r);
}

static void select_nodes(struct diagram *diagram, struct arena *arena, const struct bits *matches) {
    const struct model *model = diagram->model;
    rec_vec elements = model_list(model, arena, IfcDistributionElement);
    EACH (const rec, r, elements)
        select_node(diagram, matches, *r);
    rec_vec ports = model_list(model, arena, IfcPort);
    EACH (const rec, port, ports) {
        struct numbers nodes = nodes_of(model, port);
        bool shown = false;
        EACH (const rec, r, nodes) {
            select_node(diagram, matches && bits_has(*matches, *port) ? NULL : matches, *r);
            shown |= bits_has(diagram->selected, *r);
        }
        diagram->open_ends += shown && port_is_open(model, *port);
    }
}

// 1 for a source, -1 for a sink, and 0 for a port that may be either.
static int outflow(const struct model *model, rec port) {
    value direction = model_attr(model, port, A_FlowDirection);
    return value_is(direction, "SOURCE") - value_is(direction, "SINK");
}

static void add_edge(struct diagram *diagram, struct arena *arena, struct edge edge) {
    if (!bits_has(diagram->selected, edge.from) && !bits_has(diagram->selected, edge.to))
        return;
    int flow = outflow(diagram->model, edge.from_port) - outflow(diagram->model, edge.to_port);
    if (flow < 0)
        edge = (struct edge){edge.to, edge.from, edge.to_port, edge.from_port};
    edge.directed = flow != 0;
    PUSH(arena, &diagram->edges, edge);
    bits_add(diagram->nodes, edge.from);
    bits_add(diagram->nodes, edge.to);
    diagram->leaving += edge_leaves(diagram, &edge);
}

static void add_link(struct diagram *diagram, struct arena *arena, rec port, rec far_port) {
    struct numbers near = nodes_of(diagram->model, &port),
                   far = nodes_of(diagram->model, &far_port);
    EACH (const rec, from, near)
        EACH (const rec, to, far)
            add_edge(diagram, arena, (struct edge){*from, *to, port, far_port});
}

struct diagram diagram_build(const struct model *model, struct arena *arena,
                             const struct bits *matches) {
    struct diagram diagram = {model, bits_new(arena, model_size(model))};
    select_nodes(&diagram, arena, matches);
    diagram.nodes = bits_copy(arena, diagram.selected);
    const struct multimap *links = relation_map(model, REL_LINKS);
    rec_vec far_ports = {0};
    EACH_BIT (port, links->keys) {
        far_ports.count = 0;
        recs_add_all(arena, &far_ports, multimap_values(links, (rec)port));
        recs_sort_unique(&far_ports, 0);
        EACH (const rec, far_port, far_ports)
            if (*far_port >= port)
                add_link(&diagram, arena, (rec)port, *far_port);
    }
    return diagram;
}

struct node diagram_node(const struct diagram *diagram, struct arena *scratch, rec r) {
    const struct model *model = diagram->model;
    struct record record = model_record(model, r);
    struct node node = {record.id, record_guid(model, scratch, &record),
                        model_decode(model, scratch, record_attr(model, &record, A_Name)),
                        meant_class(model, r), bits_has(diagram->selected, r)};
    systems_of(model, scratch, r, &node.systems);
    open_ports(model, scratch, r, &node.open_ports);
    if (model_is_a(model, r, IfcPort) && port_is_open(model, r))
        PUSH(scratch, &node.open_ports, r);
    return node;
}

void diagram_end_line(struct buf *line, struct output *output) {
    buf_char(line, '\n');
    output_write(output, buf_span(line));
    arena_reset(line->arena);
    *line = (struct buf){line->arena};
}
