// A survey as one screen for people. What does not fit is counted, and left to --json.
#include <inttypes.h>

#include "base/utf8.h"
#include "stage/stats/collect.h"

enum { LABEL_WIDTH = 10, ROOM = SCREEN_COLUMNS - LABEL_WIDTH, NAME_WIDTH = 38, CLASS_WIDTH = 44 };

struct screen {
    struct buf *out;
    struct arena *arena;
    bool color;
    size_t lines; // so far
};

// Printable text, cut to a width.
static span fit(struct arena *arena, span text, size_t width) {
    struct buf shown = {arena};
    buf_printable(&shown, span_trim(text));
    span all = buf_span(&shown), rest = all;
    if (utf8_width(all) <= width)
        return all;
    for (size_t used = strlen("..."); rest.len && used <= width;) {
        const char *from = rest.at;
        uint32_t character;
        shown.count = (size_t)(from - all.at);
        utf8_next(&rest, &character);
        used += utf8_width(span_between(from, rest.at));
    }
    buf_text(&shown, "...");
    return buf_span(&shown);
}

// 1234567 is "1,234,567".
static span grouped(struct arena *arena, uint64_t number) {
    span digits = arena_format(arena, "%" PRIu64, number);
    struct buf text = {arena};
    for (size_t i = 0; i < digits.len; i++) {
        buf_text(&text, i && (digits.len - i) % 3 == 0 ? "," : "");
        buf_char(&text, digits.at[i]);
    }
    return buf_span(&text);
}

static span counted(struct arena *arena, uint64_t count, const char *noun) {
    span number = grouped(arena, count);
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
static void put_line(struct screen *screen, span heading, span text) {
    bool bold = screen->color && span_trim(heading).len;
    buf_text(screen->out, bold ? "\033[1m" : "");
    buf_add(screen->out, heading);
    buf_text(screen->out, bold ? "\033[0m" : "");
    buf_add(screen->out, text);
    buf_char(screen->out, '\n');
    screen->lines++;
}

static void put_fact(struct screen *screen, const char *label, span text) {
    if (span_trim(text).len)
        put_line(screen, arena_format(screen->arena, "%-*s", LABEL_WIDTH, label),
                 fit(screen->arena, text, ROOM));
}

static span joined(struct arena *arena, span one, span other) {
    struct buf text = {arena};
    buf_add(&text, span_trim(one));
    buf_text(&text, text.count && span_trim(other).len ? ", " : "");
    buf_add(&text, span_trim(other));
    return buf_span(&text);
}

// A list that runs over a few lines, and ends by saying how many items it had no room for.
struct list {
    struct screen *screen;
    const char *label;
    size_t items, lines; // that are left
    struct buf line;
};

static void end_list_line(struct list *list) {
    put_fact(list->screen, list->label, buf_span(&list->line));
    list->label = "";
    list->line.count = 0;
    list->lines--;
}

// False once the list is full.
static bool list_add(struct list *list, span item) {
    span left = grouped(list->line.arena, list->items);
    span rest = arena_format(list->line.arena, " and %.*s more", SPAN_ARG(left));
    size_t width = utf8_width(buf_span(&list->line)) + strlen(" ,") + utf8_width(item);
    if (width + (list->lines == 1 && list->items > 1 ? rest.len : 0) > ROOM) {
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
static void put_entries(struct screen *screen, const char *label, uint64_t total, entry_vec entries,
                        size_t lines) {
    struct arena *arena = screen->arena;
    if (!entries.count) {
        put_fact(screen, label, SPAN("none"));
        return;
    }
    entry_vec sorted = {0};
    EACH (const struct entry, entry, entries)
        PUSH(arena, &sorted, *entry);
    SORT(&sorted, entry_compare);
    struct list list = {screen, label, sorted.count, lines, {arena}};
    buf_add(&list.line, grouped(arena, total));
    buf_char(&list.line, ':');
    EACH (const struct entry, entry, sorted) {
        span name = fit(arena, entry->name.len ? entry->name : SPAN("(no name)"), NAME_WIDTH);
        span count = grouped(arena, entry->count);
        if (!list_add(&list, arena_format(arena, "%.*s (%.*s)", SPAN_ARG(name), SPAN_ARG(count))))
            break;
    }
}

static void put_units(struct screen *screen, const struct survey *survey) {
    struct list list = {screen, "Units", survey->units.count, 1, {screen->arena}};
    if (!survey->units.count)
        put_fact(screen, "Units", SPAN("none stated"));
    EACH (const struct named_unit, unit, survey->units)
        if (!list_add(&list,
                      fit(screen->arena, unit->name.len ? unit->name : unit->type, NAME_WIDTH)))
            break;
}

static void put_file(struct screen *screen, const struct survey *survey) {
    struct arena *arena = screen->arena;
    const struct model *model = survey->model;
    struct buf name = {arena};
    buf_printable(&name, span_of(model->diag->file ? model->diag->file : "(model)"));
    put_line(screen, arena_format(arena, "%-*s", LABEL_WIDTH, "File"), buf_span(&name));
    span records = counted(arena, survey->records, "record");
    span matches = grouped(arena, survey->matches);
    if (survey->selected)
        records = arena_format(arena, "%.*s; the query matches %.*s", SPAN_ARG(records),
                               SPAN_ARG(matches));
    put_fact(screen, "Size", joined(arena, size_text(arena, survey->size), records));

    span schema = model->source->schema;
    if (model->schema && !span_is_nocase(schema, schema_name(model->schema)))
        schema =
            joined(arena, schema, arena_format(arena, "read as %s", schema_name(model->schema)));
    put_fact(screen, "Schema", joined(arena, schema, survey->description));
    span exporter = span_trim(survey->application).len          ? survey->application
                    : span_trim(survey->originating_system).len ? survey->originating_system
                                                                : survey->preprocessor;
    put_fact(screen, "Exporter", joined(arena, exporter, survey->time));
    put_fact(screen, "Project", survey->project);
}

static void put_ports(struct screen *screen, const struct survey *survey) {
    struct arena *arena = screen->arena;
    uint64_t count = survey->ports.linked + survey->ports.open + survey->ports.on_types;
    span all = grouped(arena, count), linked = grouped(arena, survey->ports.linked);
    span open = grouped(arena, survey->ports.open), typed = grouped(arena, survey->ports.on_types);
    span text = arena_format(arena, "%.*s: %.*s linked, %.*s open", SPAN_ARG(all), SPAN_ARG(linked),
                             SPAN_ARG(open));
    if (survey->ports.on_types)
        text = joined(arena, text, arena_format(arena, "%.*s on types", SPAN_ARG(typed)));
    put_fact(screen, "Ports", count ? text : SPAN("none"));
}

static void put_count(struct screen *screen, const char *label, uint64_t count, const char *noun,
                      const char *rest) {
    span text = counted(screen->arena, count, noun);
    put_fact(screen, label, arena_format(screen->arena, "%.*s %s", SPAN_ARG(text), rest));
}

static void put_contents(struct screen *screen, const struct survey *survey) {
    uint64_t flow = 0;
    EACH (const struct entry, entry, survey->flow)
        flow += entry->count;
    put_entries(screen, "Flow", flow, survey->flow, 3);
    put_entries(screen, "Others", survey->elements - flow, survey->others, flow ? 1 : 4);
    put_entries(screen, "Systems", survey->systems.count, survey->systems, 2);
    if (survey->systems.count && survey->no_system)
        put_count(screen, "", survey->no_system, "flow element", "in no system");
    put_entries(screen, "Storeys", survey->storeys.count, survey->storeys, 1);
    if (survey->storeys.count && survey->no_storey)
        put_count(screen, "", survey->no_storey, "element", "on no storey");
    put_ports(screen, survey);
    if (survey->gaps)
        put_count(screen, "Gaps", survey->gaps, "record", "with USERDEFINED and no label");
    else
        put_fact(screen, "Gaps", SPAN("none"));
}

static span class_row(struct arena *arena, span name, span count, span bytes, span share) {
    return arena_format(arena, "%-*.*s %13.*s %10.*s %6.*s", CLASS_WIDTH, SPAN_ARG(name),
                        SPAN_ARG(count), SPAN_ARG(bytes), SPAN_ARG(share));
}

static void put_class(struct screen *screen, struct entry entry, uint64_t all_bytes) {
    struct arena *arena = screen->arena;
    span name = fit(arena, entry.name.len ? entry.name : SPAN("(complex instances)"), CLASS_WIDTH);
    uint64_t percent = all_bytes ? (100 * entry.bytes + all_bytes / 2) / all_bytes : 0;
    put_line(screen, NO_SPAN,
             class_row(arena, name, grouped(arena, entry.count), size_text(arena, entry.bytes),
                       arena_format(arena, "%" PRIu64 "%%", percent)));
}

// Takes the lines that are left.
static void put_classes(struct screen *screen, entry_vec classes, size_t lines) {
    put_line(screen, NO_SPAN, NO_SPAN);
    put_line(screen,
             class_row(screen->arena, SPAN("Class"), SPAN("Count"), SPAN("Bytes"), SPAN("Share")),
             NO_SPAN);
    size_t rows = size_max(lines, screen->lines + 2) - screen->lines;
    size_t shown = classes.count <= rows ? classes.count : rows - 1;
    struct entry rest = {arena_format(screen->arena, "%zu more", classes.count - shown)};
    uint64_t all_bytes = 0;
    for (size_t i = 0; i < classes.count; i++) {
        all_bytes += classes.at[i].bytes;
        rest.count += i < shown ? 0 : classes.at[i].count;
        rest.bytes += i < shown ? 0 : classes.at[i].bytes;
    }
    for (size_t i = 0; i < shown; i++)
        put_class(screen, classes.at[i], all_bytes);
    if (rest.count)
        put_class(screen, rest, all_bytes);
}

void survey_screen(struct buf *out, const struct survey *survey, size_t lines, bool color) {
    struct screen screen = {out, out->arena, color};
    put_file(&screen, survey);
    if (survey->model->schema) {
        put_units(&screen, survey);
        put_contents(&screen, survey);
    }
    if (survey->classes.count)
        put_classes(&screen, survey->classes, lines);
}
