// A diagram as JSON Lines: its nodes, then its edges.
#include "format/json_write.h"
#include "stage/graph/write.h"

static void put_node(struct buf *line, const struct network_graph *graph, struct ancestry *ancestry,
                     rec r) {
    const struct model *model = graph->model;
    struct node node = graph_node(graph, ancestry, line->arena, r);
    buf_text(line, "{\"kind\":\"node\"");
    json_count(line, "id", node.id);
    json_text(line, "guid", node.guid);
    json_text(line, "class", model_class_name(model, r));
    json_text(line, "means", span_of(class_name(node.effective_class)));
    json_text(line, "name", node.name);
    json_key(line, "systems", "[");
    EACH (const rec, system, node.systems) {
        json_item(line);
        json_count(line, "id", model_id(model, *system));
        json_text(line, "name", model_text(model, line->arena, *system, A_Name));
        buf_char(line, '}');
    }
    buf_char(line, ']');
    json_key(line, "open_ports", "[");
    EACH (const rec, port, node.open_ports) {
        json_next(line);
        buf_unsigned(line, model_id(model, *port));
    }
    buf_char(line, ']');
    json_flag(line, "selected", node.selected);
    buf_char(line, '}');
}

static void put_edge(struct buf *line, const struct network_graph *graph, const struct edge *edge) {
    const struct model *model = graph->model;
    buf_text(line, "{\"kind\":\"edge\"");
    json_count(line, "from", model_id(model, edge->from));
    json_count(line, "to", model_id(model, edge->to));
    json_count(line, "from_port", model_id(model, edge->from_port));
    json_count(line, "to_port", model_id(model, edge->to_port));
    json_flag(line, "directed", edge->directed);
    json_flag(line, "leaves", edge_leaves(graph, edge));
    buf_char(line, '}');
}

void graph_write_jsonl(const struct network_graph *graph, struct output *output) {
    struct arena scratch = {graph->model->diag}, lasting = {graph->model->diag};
    struct ancestry ancestry = {graph->model, &lasting};
    struct buf line = {&scratch};
    EACH_BIT (r, graph->nodes) {
        put_node(&line, graph, &ancestry, (rec)r);
        graph_end_line(&line, output);
    }
    EACH (const struct edge, edge, graph->edges) {
        put_edge(&line, graph, edge);
        graph_end_line(&line, output);
    }
    arena_free(&scratch);
    arena_free(&lasting);
}
