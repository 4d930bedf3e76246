// graph: the port network, with elements as nodes and links as edges.
#include "ifc/classify.h"
#include "network/ports.h"
#include "network/systems.h"
#include "stage/graph/write.h"
#include "stage/report_format.h"

enum { FORMAT };

static const struct option options[] = {
    [FORMAT] = {"format", 0, "FORMAT", "dot (the default) or jsonl", "dot,jsonl"},
    {0},
};

static bool prepare(struct invocation *invocation) {
    invocation->options[FORMAT] = report_format(invocation, FORMAT);
    return true;
}

static bool needs(struct invocation *invocation, const struct model *model,
                  struct classes *classes) {
    (void)invocation;
    systems_needs(classes, model->schema);
    classify_needs(classes, model->schema);
    network_needs(classes, model->schema);
    return true;
}

static void report(struct invocation *invocation, const struct network_graph *graph,
                   struct arena *arena) {
    size_t nodes = bits_count(graph->selected), links = graph->edges.count - graph->leaving;
    struct buf text = {arena};
    buf_format(&text, "%zu element%s, %zu link%s and %zu open end%s", nodes, plural(nodes), links,
               plural(links), graph->open_ends, plural(graph->open_ends));
    if (graph->leaving)
        buf_format(&text, "; %zu more %s the selection", graph->leaving,
                   graph->leaving == 1 ? "link leaves" : "links leave");
    if (!nodes) {
        text.count = 0;
        buf_format(&text, "no %s is a distribution element or has a port, so the graph is empty",
                   invocation->selection ? "match" : "record");
    }
    if (output_flush(invocation->out))
        invocation_summarise(invocation, buf_string(&text));
}

static enum status run(struct invocation *invocation, struct model *model, struct arena *scratch) {
    if (!invocation_needs_ifc(invocation, model))
        return STATUS_ERROR;
    struct bits matches =
        invocation->selection ? invocation_select(invocation, model, scratch) : (struct bits){0};
    struct network_graph graph =
        network_graph_build(model, scratch, invocation->selection ? &matches : NULL);
    if (option_has(invocation->options[FORMAT], "jsonl"))
        graph_write_jsonl(&graph, invocation->out);
    else
        graph_write_dot(&graph, invocation->out);
    report(invocation, &graph, scratch);
    return bits_count(graph.selected) ? STATUS_OK : STATUS_NO;
}

const struct stage graph_stage = {
    .name = "graph",
    .operands = "",
    .summary = "write the port network, for Graphviz or as JSON Lines",
    .examples = "ifcsift graph plant.ifc | dot -Tsvg >network.svg\n"
                "ifcsift graph -s IfcPump --connected --hops 3 plant.ifc -o pump.dot\n"
                "ifcsift graph --format jsonl -s 'system=Heating' plant.ifc\n",
    .options = options,
    .query = QUERY_OPTION,
    .prepare = prepare,
    .needs = needs,
    .run = run,
};
