// Writes the graph as JSON Lines: the nodes, then the edges.
#include "format/json_write.h"
#include "stage/graph/write.h"

static void put_node(struct json *json, const struct network_graph *graph,
                     struct ancestry *ancestry, rec r) {
    const struct model *model = graph->model;
    struct graph_node node = graph_node_read(graph, ancestry, json->buf->arena, r);
    json_open(json, '{');
    json_string(json_key(json, "kind"), SPAN("node"));
    json_unsigned(json_key(json, "id"), node.id);
    json_string_or_null(json_key(json, "guid"), node.guid);
    json_string_or_null(json_key(json, "class"), model_class_name(model, r));
    json_string_or_null(json_key(json, "means"), span_of(class_name(node.effective_class)));
    json_string_or_null(json_key(json, "name"), node.name);
    json_open(json_key(json, "systems"), '[');
    EACH (const rec, system, node.systems) {
        json_open(json, '{');
        json_unsigned(json_key(json, "id"), model_id(model, *system));
        json_string_or_null(json_key(json, "name"),
                            model_text(model, json->buf->arena, *system, A_Name));
        json_close(json, '}');
    }
    json_close(json, ']');
    json_open(json_key(json, "open_ports"), '[');
    EACH (const rec, port, node.open_ports)
        json_unsigned(json, model_id(model, *port));
    json_close(json, ']');
    json_bool(json_key(json, "selected"), node.selected);
    json_close(json, '}');
}

static void put_edge(struct json *json, const struct network_graph *graph,
                     const struct edge *edge) {
    const struct model *model = graph->model;
    json_open(json, '{');
    json_string(json_key(json, "kind"), SPAN("edge"));
    json_unsigned(json_key(json, "from"), model_id(model, edge->from));
    json_unsigned(json_key(json, "to"), model_id(model, edge->to));
    json_unsigned(json_key(json, "from_port"), model_id(model, edge->from_port));
    json_unsigned(json_key(json, "to_port"), model_id(model, edge->to_port));
    json_bool(json_key(json, "directed"), edge->directed);
    json_bool(json_key(json, "leaves"), edge_leaves(graph, edge));
    json_close(json, '}');
}

void graph_write_jsonl(const struct network_graph *graph, struct output *output) {
    struct arena scratch = {graph->model->diag}, lasting = {graph->model->diag};
    struct ancestry ancestry = {graph->model, &lasting};
    struct buf line = {&scratch};
    EACH_BIT (r, graph->nodes) {
        put_node(&(struct json){&line}, graph, &ancestry, (rec)r);
        graph_end_line(&line, output);
    }
    EACH (const struct edge, edge, graph->edges) {
        put_edge(&(struct json){&line}, graph, edge);
        graph_end_line(&line, output);
    }
    arena_free(&scratch);
    arena_free(&lasting);
}
