// Writes statistics as text that fits one screen. A list that is too long ends in "and 5 more";
// --json has all of it.
#include <inttypes.h>

#include "base/utf8.h"
#include "stage/stats/write.h"

enum {
    LABEL_WIDTH = 10,
    VALUE_WIDTH = SCREEN_COLUMNS - LABEL_WIDTH,
    NAME_WIDTH = 38,
    CLASS_WIDTH = 44
};

struct stats_text {
    struct buf *out;
    struct arena *arena;
    bool color;
    size_t lines; // so far
};

// 1234567 is "1,234,567".
static span with_commas(struct arena *arena, uint64_t number) {
    span digits = arena_format(arena, "%" PRIu64, number);
    struct buf text = {arena};
    for (size_t i = 0; i < digits.len; i++) {
        buf_text(&text, i && (digits.len - i) % 3 == 0 ? "," : "");
        buf_char(&text, digits.at[i]);
    }
    return buf_span(&text);
}

static span count_of(struct arena *arena, uint64_t count, const char *noun) {
    span number = with_commas(arena, count);
    return arena_format(arena, "%.*s %s%s", SPAN_ARG(number), noun, plural(count));
}

static span size_text(struct arena *arena, uint64_t bytes) {
    if (bytes < 1000)
        return arena_format(arena, "%" PRIu64 " B", bytes);
    const char *prefix = "kMGTP";
    uint64_t tenth = 100;
    for (; prefix[1] && (bytes + tenth / 2) / tenth >= 10000; prefix++)
        tenth *= 1000;
    uint64_t tenths = (bytes + tenth / 2) / tenth;
    return arena_format(arena, "%" PRIu64 ".%" PRIu64 " %cB", tenths / 10, tenths % 10, *prefix);
}

// `heading` is bold, and `text` is printable already.
static void put_line(struct stats_text *report, span heading, span text) {
    bool bold = report->color && span_trim(heading).len;
    buf_text(report->out, bold ? "\033[1m" : "");
    buf_add(report->out, heading);
    buf_text(report->out, bold ? "\033[0m" : "");
    buf_add(report->out, text);
    buf_char(report->out, '\n');
    report->lines++;
}

static void put_labelled(struct stats_text *report, const char *label, span text) {
    if (span_trim(text).len)
        put_line(report, arena_format(report->arena, "%-*s", LABEL_WIDTH, label),
                 fit_to_width(report->arena, text, VALUE_WIDTH));
}

static span joined(struct arena *arena, span one, span other) {
    struct buf text = {arena};
    buf_add(&text, span_trim(one));
    buf_text(&text, text.count && span_trim(other).len ? ", " : "");
    buf_add(&text, span_trim(other));
    return buf_span(&text);
}

// A list that runs over a few lines, and ends by saying how many items it had no room for.
struct wrapped_list {
    struct stats_text *report;
    const char *label;
    size_t items, lines; // the items still to come, and the lines that may still be used
    struct buf line;
};

static void end_list_line(struct wrapped_list *list) {
    put_labelled(list->report, list->label, buf_span(&list->line));
    list->label = "";
    list->line.count = 0;
    list->lines--;
}

// False once the list is full.
static bool list_add(struct wrapped_list *list, span item) {
    span left = with_commas(list->line.arena, list->items);
    span rest = arena_format(list->line.arena, " and %.*s more", SPAN_ARG(left));
    size_t width = utf8_width(buf_span(&list->line)) + strlen(" ,") + utf8_width(item);
    if (width + (list->lines == 1 && list->items > 1 ? rest.len : 0) > VALUE_WIDTH) {
        buf_add(&list->line, list->lines == 1 ? rest : NO_SPAN);
        end_list_line(list);
        if (!list->lines)
            return false;
    }
    buf_text(&list->line, list->line.count ? " " : "");
    buf_add(&list->line, item);
    if (--list->items)
        buf_char(&list->line, ',');
    else
        end_list_line(list);
    return true;
}

// "4: Heating (17), Power (3), ...", largest first.
static void put_entries(struct stats_text *report, const char *label, uint64_t total,
                        stats_entry_vec entries, size_t lines) {
    struct arena *arena = report->arena;
    if (!entries.count) {
        put_labelled(report, label, SPAN("none"));
        return;
    }
    stats_entry_vec sorted = {0};
    EACH (const struct stats_entry, entry, entries)
        PUSH(arena, &sorted, *entry);
    SORT(&sorted, stats_entry_compare);
    struct wrapped_list list = {report, label, sorted.count, lines, {arena}};
    buf_add(&list.line, with_commas(arena, total));
    buf_char(&list.line, ':');
    EACH (const struct stats_entry, entry, sorted) {
        span name =
            fit_to_width(arena, entry->name.len ? entry->name : SPAN("(no name)"), NAME_WIDTH);
        span count = with_commas(arena, entry->count);
        if (!list_add(&list, arena_format(arena, "%.*s (%.*s)", SPAN_ARG(name), SPAN_ARG(count))))
            break;
    }
}

static void put_units(struct stats_text *report, const struct stats *stats) {
    struct wrapped_list list = {report, "Units", stats->units.count, 1, {report->arena}};
    if (!stats->units.count)
        put_labelled(report, "Units", SPAN("none stated"));
    EACH (const struct named_unit, unit, stats->units)
        if (!list_add(&list, fit_to_width(report->arena, unit->name.len ? unit->name : unit->type,
                                          NAME_WIDTH)))
            break;
}

static void put_file(struct stats_text *report, const struct stats *stats) {
    struct arena *arena = report->arena;
    const struct model *model = stats->model;
    struct buf name = {arena};
    buf_printable(&name, span_of(model->name));
    put_line(report, arena_format(arena, "%-*s", LABEL_WIDTH, "File"), buf_span(&name));
    span records = count_of(arena, stats->records, "record");
    span matches = with_commas(arena, stats->matches);
    if (stats->selected)
        records = arena_format(arena, "%.*s; the query matches %.*s", SPAN_ARG(records),
                               SPAN_ARG(matches));
    put_labelled(report, "Size", joined(arena, size_text(arena, stats->size), records));

    span schema = model->source->schema;
    if (model->schema && !span_is_nocase(schema, schema_name(model->schema)))
        schema =
            joined(arena, schema, arena_format(arena, "read as %s", schema_name(model->schema)));
    put_labelled(report, "Schema", joined(arena, schema, stats->description));
    span exporter = span_trim(stats->application).len          ? stats->application
                    : span_trim(stats->originating_system).len ? stats->originating_system
                                                               : stats->preprocessor;
    put_labelled(report, "Exporter", joined(arena, exporter, stats->time));
    put_labelled(report, "Project", stats->project);
}

static void put_ports(struct stats_text *report, const struct stats *stats) {
    struct arena *arena = report->arena;
    uint64_t count = stats->ports.linked + stats->ports.open + stats->ports.on_types;
    span all = with_commas(arena, count), linked = with_commas(arena, stats->ports.linked);
    span open = with_commas(arena, stats->ports.open),
         typed = with_commas(arena, stats->ports.on_types);
    span text = arena_format(arena, "%.*s: %.*s linked, %.*s open", SPAN_ARG(all), SPAN_ARG(linked),
                             SPAN_ARG(open));
    if (stats->ports.on_types)
        text = joined(arena, text, arena_format(arena, "%.*s on types", SPAN_ARG(typed)));
    put_labelled(report, "Ports", count ? text : SPAN("none"));
}

static void put_count(struct stats_text *report, const char *label, uint64_t count,
                      const char *noun, const char *rest) {
    span text = count_of(report->arena, count, noun);
    put_labelled(report, label, arena_format(report->arena, "%.*s %s", SPAN_ARG(text), rest));
}

static void put_network(struct stats_text *report, const struct stats *stats) {
    struct arena *arena = report->arena;
    span pieces = count_of(arena, stats->networks, "piece");
    span largest = count_of(arena, stats->largest_network, "element");
    if (stats->networks)
        put_labelled(report, "Network",
                     arena_format(arena, "%.*s%s of %.*s", SPAN_ARG(pieces),
                                  stats->networks > 1 ? ", the largest" : "", SPAN_ARG(largest)));
    if (stats->no_ports)
        put_count(report, stats->networks ? "" : "Network", stats->no_ports, "flow element",
                  "with no port");
}

static void put_contents(struct stats_text *report, const struct stats *stats) {
    uint64_t flow = 0;
    EACH (const struct stats_entry, entry, stats->flow)
        flow += entry->count;
    put_entries(report, "Flow", flow, stats->flow, 3);
    put_entries(report, "Others", stats->elements - flow, stats->others, flow ? 1 : 4);
    put_entries(report, "Systems", stats->systems.count, stats->systems, 2);
    if (stats->systems.count && stats->no_system)
        put_count(report, "", stats->no_system, "flow element", "in no system");
    put_entries(report, "Storeys", stats->storeys.count, stats->storeys, 1);
    if (stats->storeys.count && stats->no_storey)
        put_count(report, "", stats->no_storey, "element", "on no storey");
    put_ports(report, stats);
    put_network(report, stats);
    if (stats->gaps)
        put_count(report, "Gaps", stats->gaps, "record", "with USERDEFINED and no label");
    else
        put_labelled(report, "Gaps", SPAN("none"));
}

static span class_row(struct arena *arena, span name, span count, span bytes, span share) {
    return arena_format(arena, "%-*.*s %13.*s %10.*s %6.*s", CLASS_WIDTH, SPAN_ARG(name),
                        SPAN_ARG(count), SPAN_ARG(bytes), SPAN_ARG(share));
}

static void put_class(struct stats_text *report, struct stats_entry entry, uint64_t all_bytes) {
    struct arena *arena = report->arena;
    span name =
        fit_to_width(arena, entry.name.len ? entry.name : SPAN("(complex instances)"), CLASS_WIDTH);
    uint64_t percent = all_bytes ? (100 * entry.bytes + all_bytes / 2) / all_bytes : 0;
    put_line(report, NO_SPAN,
             class_row(arena, name, with_commas(arena, entry.count), size_text(arena, entry.bytes),
                       arena_format(arena, "%" PRIu64 "%%", percent)));
}

// The table of classes gets whatever the text so far has left of `lines`.
static void put_classes(struct stats_text *report, stats_entry_vec classes, size_t lines) {
    put_line(report, NO_SPAN, NO_SPAN);
    put_line(report,
             class_row(report->arena, SPAN("Class"), SPAN("Count"), SPAN("Bytes"), SPAN("Share")),
             NO_SPAN);
    size_t rows = size_max(lines, report->lines + 2) - report->lines;
    size_t shown = classes.count <= rows ? classes.count : rows - 1;
    struct stats_entry rest = {arena_format(report->arena, "%zu more", classes.count - shown)};
    uint64_t all_bytes = 0;
    for (size_t i = 0; i < classes.count; i++) {
        all_bytes += classes.at[i].bytes;
        rest.count += i < shown ? 0 : classes.at[i].count;
        rest.bytes += i < shown ? 0 : classes.at[i].bytes;
    }
    for (size_t i = 0; i < shown; i++)
        put_class(report, classes.at[i], all_bytes);
    if (rest.count)
        put_class(report, rest, all_bytes);
}

void stats_write_text(struct buf *out, const struct stats *stats, size_t lines, bool color) {
    struct stats_text report = {out, out->arena, color};
    put_file(&report, stats);
    if (stats->model->schema) {
        put_units(&report, stats);
        put_contents(&report, stats);
    }
    if (stats->classes.count)
        put_classes(&report, stats->classes, lines);
}
