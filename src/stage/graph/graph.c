// graph: the port network, with elements as nodes and links as edges.
#include "network/graph.h"
#include "ifc/classify.h"
#include "network/ports.h"
#include "stage/stage.h"

enum { FORMAT };

static const struct option options[] = {
    [FORMAT] = {"format", 0, "FORMAT", "dot (the default) or jsonl", "dot,jsonl"},
    {0},
};

static bool needs(struct call *call, const struct model *model, struct classes *classes) {
    (void)call;
    classes_add_meant(classes, model->schema, IfcSystem);
    relation_needs(classes, model->schema, REL_GROUPS);
    meaning_needs(classes, model->schema);
    ports_need(classes, model->schema);
    return true;
}

static void report(struct call *call, const struct diagram *diagram, struct arena *arena) {
    size_t nodes = bits_count(diagram->selected), links = diagram->edges.count - diagram->leaving;
    struct buf text = {arena};
    buf_format(&text, "%zu element%s, %zu link%s and %zu open end%s", nodes, plural(nodes), links,
               plural(links), diagram->open_ends, plural(diagram->open_ends));
    if (diagram->leaving)
        buf_format(&text, "; %zu more %s the selection", diagram->leaving,
                   diagram->leaving == 1 ? "link leaves" : "links leave");
    if (!nodes) {
        text.count = 0;
        buf_format(&text, "no %s is a distribution element or has a port, so the graph is empty",
                   call->selection ? "match" : "record");
    }
    if (output_flush(call->out))
        call_summarise(call, buf_string(&text));
}

static enum status run(struct call *call, struct model *model, struct arena *scratch) {
    if (!call_needs_ifc(call, model))
        return STATUS_ERROR;
    struct bits matches = call->selection ? call_select(call, model, scratch) : (struct bits){0};
    struct diagram diagram = diagram_build(model, scratch, call->selection ? &matches : NULL);
    if (option_has(call->options[FORMAT], "jsonl"))
        diagram_write_jsonl(&diagram, call->out);
    else
        diagram_write_dot(&diagram, call->out);
    report(call, &diagram, scratch);
    return bits_count(diagram.selected) ? STATUS_OK : STATUS_NO;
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
    .needs = needs,
    .run = run,
};
