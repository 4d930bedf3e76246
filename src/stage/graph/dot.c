// A diagram in Graphviz's DOT.
//
// Most of a network is segments and fittings, so they are drawn small, and the equipment between
// them stands out. DOT lets a node be in one cluster only: that of its first system. Graphviz
// lays the unconnected pieces of a cluster in one row, and real exports have hundreds; so a system
// gets a cluster for each row of a few pieces, and Graphviz packs those.
#include <inttypes.h>

#include "base/utf8.h"
#include "ifc/classify.h"
#include "model/record_list.h"
#include "network/systems.h"
#include "stage/graph/write.h"

// In characters.
enum { LINE_WIDTH = 22, NAME_LINES = 3, TITLE_WIDTH = 60, TOOLTIP_WIDTH = 200 };

enum { ROW_OF_PIECES = 8 };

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
        put_wrapped(line, node->name, LINE_WIDTH, NAME_LINES - is_run(model, r));
        buf_text(line, "\\n");
    }
    const char *cls =
        node->effective_class ? class_name(node->effective_class) + strlen("Ifc") : "";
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

static void put_node(struct buf *line, const struct network_graph *graph, struct ancestry *ancestry,
                     rec r) {
    const struct model *model = graph->model;
    struct node node = graph_node(graph, ancestry, line->arena, r);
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

// A node, and where it is drawn.
struct seat {
    rec node, system;
    uint32_t piece; // at first, a seat nearer to the one that stands for the piece; at last, that
    uint32_t size;  // of the piece
};
typedef VEC(struct seat) seat_vec;

static uint32_t piece_of(seat_vec seats, uint32_t seat) {
    while (seats.at[seat].piece != seat) {
        seats.at[seat].piece = seats.at[seats.at[seat].piece].piece;
        seat = seats.at[seat].piece;
    }
    return seat;
}

// By system; and pieces of a size go together, so that a row wastes little room.
static int compare_seats(const void *a, const void *b) {
    const struct seat *one = a, *other = b;
    const uint32_t keys[][2] = {{one->system, other->system},
                                {other->size, one->size},
                                {one->piece, other->piece},
                                {one->node, other->node}};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    return 0;
}

static seat_vec seat_nodes(const struct network_graph *graph, struct ancestry *ancestry) {
    struct arena *arena = ancestry->arena;
    seat_vec seats = {0};
    struct hash_table places = {0};
    rec_vec systems = {0};
    EACH_BIT (r, graph->nodes) {
        systems.count = 0;
        systems_of(ancestry, arena, bits_has(graph->selected, r) ? (rec)r : NO_REC, &systems);
        rec_vec_sort_unique(&systems, 0);
        uint32_t place = (uint32_t)seats.count;
        PUSH(arena, &seats, (struct seat){(rec)r, systems.count ? systems.at[0] : NO_REC, place});
        hash_set(&places, arena, r, place);
    }
    if (failed(arena->diag) || !seats.count)
        return (seat_vec){0};
    EACH (const struct edge, edge, graph->edges) {
        uint32_t piece = piece_of(seats, hash_get(&places, edge->from));
        seats.at[piece_of(seats, hash_get(&places, edge->to))].piece = piece;
    }
    for (uint32_t i = 0; i < seats.count; i++) {
        seats.at[i].piece = piece_of(seats, i);
        seats.at[seats.at[i].piece].size++;
    }
    EACH (struct seat, seat, seats)
        seat->size = seats.at[seat->piece].size;
    SORT(&seats, compare_seats);
    return seats;
}

// How many seats, from `first` on, share its cluster.
static size_t row_length(seat_vec seats, size_t first) {
    size_t end = first + 1;
    for (size_t pieces = 1; end < seats.count && seats.at[end].system == seats.at[first].system;
         end++)
        if (seats.at[end].piece != seats.at[end - 1].piece && ++pieces > ROW_OF_PIECES)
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
    seat_vec seats = seat_nodes(graph, ancestry);
    size_t clusters = 0, color = 0;
    for (size_t i = 0; i < seats.count;) {
        rec system = seats.at[i].system;
        color += i && system != seats.at[i - 1].system;
        if (system != NO_REC) {
            put_cluster(line, graph->model, system, ++clusters, color);
            graph_end_line(line, output);
        }
        for (size_t end = i + row_length(seats, i); i < end; i++) {
            buf_text(line, system == NO_REC ? "" : "  ");
            put_node(line, graph, ancestry, seats.at[i].node);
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
