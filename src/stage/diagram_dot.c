// A diagram in Graphviz's DOT.
//
// Most of a network is segments and fittings, so they are drawn small, and the equipment between
// them stands out. DOT lets a node be in one cluster only: that of its first system.
#include <inttypes.h>

#include "base/utf8.h"
#include "ifc/meaning.h"
#include "stage/diagram.h"

// In characters.
enum { LINE_WIDTH = 22, NAME_LINES = 3, TITLE_WIDTH = 60, TOOLTIP_WIDTH = 200 };

#define OPEN_COLOR "\"#c62828\""
#define FAINT_COLOR "\"#808080\""

static const char preamble[] =
    "digraph network {\n"
    "  graph [rankdir=LR, ranksep=0.25, nodesep=0.15, bgcolor=white, fontname=Helvetica,"
    " fontsize=14, labeljust=l];\n"
    "  node [shape=box, style=filled, fillcolor=white, color=\"#555555\", fontname=Helvetica,"
    " fontsize=9, margin=\"0.07,0.04\", width=0, height=0];\n"
    "  edge [color=\"#555555\", arrowsize=0.6];\n";

static const char *const system_colors[] = {"#fbe9e0", "#e1eefa", "#e6f4e1",
                                            "#f0e6f6", "#e0f3f1", "#f1efe4"};

// Appends text inside a quoted string, where Graphviz reads both \N and &lt; as escapes.
static void put_escaped(struct buf *line, span text) {
    struct buf printable = {line->arena};
    buf_printable(&printable, text);
    EACH (const char, c, printable) {
        buf_text(line, *c == '"' || *c == '\\' ? "\\" : "");
        buf_char(line, *c);
        buf_text(line, *c == '&' ? "amp;" : "");
    }
}

// Takes a line off the front of the text, ending it between words if `tidy` and it can.
static span take_line(span *text, size_t width, bool tidy) {
    span rest = *text;
    const char *word_end = NULL;
    for (size_t used = 0; rest.len && used < width; used++) {
        uint32_t character;
        utf8_next(&rest, &character);
        if (used >= width / 3 && (character == ' ' || character == ':' || character == '_'))
            word_end = rest.at;
    }
    bool in_word = rest.len && rest.at[0] != ' ';
    span line = span_between(text->at, tidy && in_word && word_end ? word_end : rest.at);
    *text = span_trim(span_between(span_end(line), span_end(*text)));
    return span_trim(line);
}

static void put_wrapped(struct buf *line, span text, size_t width, size_t lines) {
    text = span_trim(text);
    for (size_t i = 0; i < lines && text.len; i++) {
        buf_text(line, i ? "\\n" : "");
        put_escaped(line, take_line(&text, width, i + 1 < lines));
    }
    buf_text(line, text.len ? "..." : "");
}

static void put_system(struct buf *line, const struct model *model, rec system, size_t width) {
    span name = span_trim(model_text(model, line->arena, system, A_Name));
    if (name.len)
        put_wrapped(line, name, width, 1);
    else
        buf_format(line, "system #%" PRIu64, model_id(model, system));
}

static bool is_run(const struct model *model, rec r) {
    return model_is_a(model, r, IfcFlowSegment) || model_is_a(model, r, IfcFlowFitting);
}

static void put_label(struct buf *line, const struct model *model, rec r, const struct node *node) {
    buf_text(line, "label=\"");
    if (span_trim(node->name).len) {
        put_wrapped(line, node->name, LINE_WIDTH, is_run(model, r) ? 1 : NAME_LINES);
        buf_text(line, "\\n");
    }
    const char *cls = node->meant ? class_name(node->meant) + strlen("Ifc") : "";
    buf_format(line, "%s #%" PRIu64, cls, node->id);
    size_t named = node->selected; // by its cluster
    if (node->systems.count > named) {
        buf_text(line, node->selected ? "\\nalso in " : "\\nin ");
        put_system(line, model, node->systems.at[named], LINE_WIDTH);
        if (node->systems.count > named + 1)
            buf_format(line, " and %zu more", node->systems.count - named - 1);
    }
    size_t open = node->open_ports.count;
    if (node->selected && open)
        buf_format(line, "\\n%zu open end%s", open, plural(open));
    buf_text(line, "\", tooltip=\"");
    put_wrapped(line, node->guid, TOOLTIP_WIDTH, 1);
    buf_char(line, ' ');
    put_wrapped(line, node->name, TOOLTIP_WIDTH, 1);
    buf_char(line, '"');
}

static void put_node(struct buf *line, const struct diagram *diagram, rec r) {
    const struct model *model = diagram->model;
    struct node node = diagram_node(diagram, line->arena, r);
    buf_format(line, "  n%" PRIu64 " [", node.id);
    put_label(line, model, r, &node);
    if (!node.selected)
        buf_text(line, ", style=dashed, color=" FAINT_COLOR ", fontcolor=" FAINT_COLOR);
    else if (model_is_a(model, r, IfcFlowFitting))
        buf_text(line, ", style=\"filled,rounded\", fillcolor=\"#eeeeee\"");
    else if (!is_run(model, r))
        buf_text(line, ", fillcolor=\"#ffe08a\", fontsize=11");
    if (node.selected && node.open_ports.count)
        buf_text(line, ", color=" OPEN_COLOR ", penwidth=2");
    buf_text(line, "];");
}

static void put_edge(struct buf *line, const struct diagram *diagram, const struct edge *edge) {
    buf_format(line, "  n%" PRIu64 " -> n%" PRIu64, model_id(diagram->model, edge->from),
               model_id(diagram->model, edge->to));
    if (edge_leaves(diagram, edge))
        buf_format(line, " [%sstyle=dashed, color=" FAINT_COLOR "]",
                   edge->directed ? "" : "dir=none, ");
    else if (!edge->directed)
        buf_text(line, " [dir=none]");
    buf_char(line, ';');
}

static void put_cluster(struct buf *line, const struct model *model, rec system, size_t number) {
    buf_format(line, "  subgraph cluster_%" PRIu64 " {\n    graph [label=\"",
               model_id(model, system));
    put_system(line, model, system, TITLE_WIDTH);
    buf_format(line, "\", style=\"filled,rounded\", color=\"%s\"];",
               system_colors[number % COUNT_OF(system_colors)]);
}

// From each system to the nodes that are drawn in it. Those are taken out of `loose`.
static struct multimap find_clusters(const struct diagram *diagram, struct arena *arena,
                                     struct bits loose) {
    pair_vec pairs = {0};
    rec_vec systems = {0};
    EACH_BIT (r, diagram->selected) {
        systems.count = 0;
        systems_of(diagram->model, arena, (rec)r, &systems);
        if (systems.count && PUSH(arena, &pairs, (struct pair){systems.at[0], (rec)r}))
            bits_remove(loose, r);
    }
    return multimap_build(arena, model_size(diagram->model), &pairs, 1);
}

void diagram_write_dot(const struct diagram *diagram, struct output *output) {
    struct arena arena = {diagram->model->diag}, scratch = {arena.diag};
    struct buf line = {&scratch};
    struct bits loose = bits_copy(&arena, diagram->nodes);
    struct multimap clusters = find_clusters(diagram, &arena, loose);
    size_t number = 0;
    output_write(output, span_of(preamble));
    EACH_BIT (system, clusters.keys) {
        put_cluster(&line, diagram->model, (rec)system, number++);
        diagram_end_line(&line, output);
        struct numbers members = multimap_values(&clusters, (rec)system);
        EACH (const rec, r, members) {
            buf_text(&line, "  ");
            put_node(&line, diagram, *r);
            diagram_end_line(&line, output);
        }
        output_write(output, SPAN("  }\n"));
    }
    EACH_BIT (r, loose) {
        put_node(&line, diagram, (rec)r);
        diagram_end_line(&line, output);
    }
    EACH (const struct edge, edge, diagram->edges) {
        put_edge(&line, diagram, edge);
        diagram_end_line(&line, output);
    }
    output_write(output, SPAN("}\n"));
    arena_free(&scratch);
    arena_free(&arena);
}
