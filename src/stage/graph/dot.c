// Writes the graph in Graphviz's DOT.
//
// Most of a network is segments and fittings, so they are drawn small, and the equipment between
// them stands out.
//
// A system is drawn as a cluster. DOT allows a node in only one cluster, so it goes in that of its
// first system. Graphviz lays out the connected components of a cluster in a single row, and a
// system in a real export may have hundreds, which makes a very wide picture. So a system is split
// into clusters of at most eight components, which Graphviz then packs in both directions.
#include <inttypes.h>

#include "base/utf8.h"
#include "model/record_list.h"
#include "network/systems.h"
#include "stage/graph/write.h"

// In characters.
enum { LINE_WIDTH = 22, NAME_LINES = 3, TITLE_WIDTH = 60, TOOLTIP_WIDTH = 200 };

enum { COMPONENTS_PER_CLUSTER = 8 };

#define OPEN_COLOR "\"#c62828\""
#define FAINT_COLOR "\"#808080\""

static const char preamble[] =
    "digraph network {\n"
    "  graph [pack=12, ranksep=0.2, nodesep=0.2, bgcolor=white, fontname=Helvetica,"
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

// Takes one line of at most `width` characters from the front of the text. With `between_words`, it
// ends after a space, colon or underscore if there is a suitable one.
static span take_line(span *text, size_t width, bool between_words) {
    span rest = *text;
    const char *word_end = NULL;
    for (size_t used = 0; rest.len && used < width; used++) {
        uint32_t character;
        utf8_next(&rest, &character);
        if (used >= width / 3 && (character == ' ' || character == ':' || character == '_'))
            word_end = rest.at;
    }
    bool in_word = rest.len && rest.at[0] != ' ';
    span line = span_between(text->at, between_words && in_word && word_end ? word_end : rest.at);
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

// Graphviz reads the backslashes of a tooltip twice over, so they are doubled once more.
static void put_tooltip(struct buf *line, span text) {
    struct buf printable = {line->arena}, doubled = {line->arena};
    text = span_trim(text);
    buf_printable(&printable, take_line(&text, TOOLTIP_WIDTH, false));
    EACH (const char, c, printable) {
        buf_text(&doubled, *c == '\\' ? "\\" : "");
        buf_char(&doubled, *c);
    }
    put_escaped(line, buf_span(&doubled));
    buf_text(line, text.len ? "..." : "");
}

static void put_system(struct buf *line, const struct model *model, rec system, size_t width) {
    span name = span_trim(model_text(model, line->arena, system, A_Name));
    if (name.len)
        put_wrapped(line, name, width, 1);
    else
        buf_format(line, "system #%" PRIu64, model_id(model, system));
}

static bool is_segment_or_fitting(const struct model *model, rec r) {
    return model_is_a(model, r, IfcFlowSegment) || model_is_a(model, r, IfcFlowFitting);
}

static void put_label(struct buf *line, const struct model *model, rec r,
                      const struct graph_node *node) {
    buf_text(line, "label=\"");
    if (span_trim(node->name).len) {
        put_wrapped(line, node->name, LINE_WIDTH, NAME_LINES - is_segment_or_fitting(model, r));
        buf_text(line, "\\n");
    }
    const char *cls =
        node->effective_class ? class_name(node->effective_class) + strlen("Ifc") : "";
    buf_format(line, "%s #%" PRIu64, cls, node->id);
    size_t named = node->selected; // a selected node's cluster already names its first system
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
    put_tooltip(line, node->guid);
    buf_char(line, ' ');
    put_tooltip(line, node->name);
    buf_char(line, '"');
}

static void put_node(struct buf *line, const struct network_graph *graph, struct ancestry *ancestry,
                     rec r) {
    const struct model *model = graph->model;
    struct graph_node node = graph_node_read(graph, ancestry, line->arena, r);
    buf_format(line, "  n%" PRIu64 " [", node.id);
    put_label(line, model, r, &node);
    if (!node.selected)
        buf_text(line, ", style=dashed, color=" FAINT_COLOR ", fontcolor=" FAINT_COLOR);
    else if (model_is_a(model, r, IfcFlowFitting))
        buf_text(line, ", style=\"filled,rounded\", fillcolor=\"#eeeeee\"");
    else if (!is_segment_or_fitting(model, r))
        buf_text(line, ", fillcolor=\"#ffe08a\", fontsize=11");
    if (node.selected && node.open_ports.count)
        buf_text(line, ", color=" OPEN_COLOR ", penwidth=2");
    buf_text(line, "];");
}

static void put_edge(struct buf *line, const struct network_graph *graph, const struct edge *edge) {
    buf_format(line, "  n%" PRIu64 " -> n%" PRIu64, model_id(graph->model, edge->from),
               model_id(graph->model, edge->to));
    if (edge_leaves(graph, edge))
        buf_format(line, " [%sstyle=dashed, color=" FAINT_COLOR "]",
                   edge->directed ? "" : "dir=none, ");
    else if (!edge->directed)
        buf_text(line, " [dir=none]");
    buf_char(line, ';');
}

// A node, with what decides the cluster that it is drawn in.
struct placed_node {
    rec node, system;
    // Components are found by union-find, and this is the index of the node's parent. When that is
    // done, it is the index of the root, which identifies the component.
    uint32_t component;
    uint32_t size; // the number of nodes in the component
};
typedef VEC(struct placed_node) placed_node_vec;

static uint32_t find_component(placed_node_vec placed, uint32_t item) {
    while (placed.at[item].component != item) {
        placed.at[item].component = placed.at[placed.at[item].component].component;
        item = placed.at[item].component;
    }
    return item;
}

// Orders by system, and then puts components of similar size together, so that a cluster wastes
// little space.
static int compare_placed(const void *a, const void *b) {
    const struct placed_node *one = a, *other = b;
    const uint32_t keys[][2] = {{one->system, other->system},
                                {other->size, one->size},
                                {one->component, other->component},
                                {one->node, other->node}};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    return 0;
}

static placed_node_vec place_nodes(const struct network_graph *graph, struct ancestry *ancestry) {
    struct arena *arena = ancestry->arena;
    placed_node_vec placed = {0};
    struct hash_table index_of_node = {0};
    rec_vec systems = {0};
    EACH_BIT (r, graph->nodes) {
        systems.count = 0;
        systems_of(ancestry, arena, bits_has(graph->selected, r) ? (rec)r : NO_REC, &systems);
        rec_vec_sort_unique(&systems, 0);
        uint32_t index = (uint32_t)placed.count;
        PUSH(arena, &placed,
             (struct placed_node){(rec)r, systems.count ? systems.at[0] : NO_REC, index});
        hash_set(&index_of_node, arena, r, index);
    }
    if (failed(arena->diag) || !placed.count)
        return (placed_node_vec){0};
    EACH (const struct edge, edge, graph->edges) {
        uint32_t component = find_component(placed, hash_get(&index_of_node, edge->from));
        placed.at[find_component(placed, hash_get(&index_of_node, edge->to))].component = component;
    }
    for (uint32_t i = 0; i < placed.count; i++) {
        placed.at[i].component = find_component(placed, i);
        placed.at[placed.at[i].component].size++;
    }
    EACH (struct placed_node, item, placed)
        item->size = placed.at[item->component].size;
    SORT(&placed, compare_placed);
    return placed;
}

// How many nodes, from `first` on, go in the same cluster.
static size_t cluster_length(placed_node_vec placed, size_t first) {
    size_t end = first + 1;
    for (size_t components = 1;
         end < placed.count && placed.at[end].system == placed.at[first].system; end++)
        if (placed.at[end].component != placed.at[end - 1].component &&
            ++components > COMPONENTS_PER_CLUSTER)
            break;
    return end - first;
}

static void put_cluster(struct buf *line, const struct model *model, rec system, size_t number,
                        size_t color) {
    buf_format(line, "  subgraph cluster_%zu {\n    graph [label=\"", number);
    put_system(line, model, system, TITLE_WIDTH);
    buf_format(line, "\", style=\"filled,rounded\", color=\"%s\"];",
               system_colors[color % COUNT_OF(system_colors)]);
}

static void write_nodes(const struct network_graph *graph, struct ancestry *ancestry,
                        struct buf *line, struct output *output) {
    placed_node_vec placed = place_nodes(graph, ancestry);
    size_t clusters = 0, color = 0;
    for (size_t i = 0; i < placed.count;) {
        rec system = placed.at[i].system;
        color += i && system != placed.at[i - 1].system;
        if (system != NO_REC) {
            put_cluster(line, graph->model, system, ++clusters, color);
            graph_end_line(line, output);
        }
        for (size_t end = i + cluster_length(placed, i); i < end; i++) {
            buf_text(line, system == NO_REC ? "" : "  ");
            put_node(line, graph, ancestry, placed.at[i].node);
            graph_end_line(line, output);
        }
        output_write(output, system == NO_REC ? NO_SPAN : SPAN("  }\n"));
    }
}

void graph_write_dot(const struct network_graph *graph, struct output *output) {
    struct arena arena = {graph->model->diag}, scratch = {arena.diag};
    struct buf line = {&scratch};
    output_write(output, span_of(preamble));
    write_nodes(graph, &(struct ancestry){graph->model, &arena}, &line, output);
    EACH (const struct edge, edge, graph->edges) {
        put_edge(&line, graph, edge);
        graph_end_line(&line, output);
    }
    output_write(output, SPAN("}\n"));
    arena_free(&scratch);
    arena_free(&arena);
}
