// What to ask next: commands made from a file's own names, which a shell takes as they stand.
#include "base/utf8.h"
#include "stage/stats/collect.h"

enum { MOST_HINTS = 5, LONGEST_NAME = 60 };

struct hints {
    struct buf *out;
    struct arena *arena;
    span file;
    size_t count;
};

static bool is_printable(struct arena *arena, span text) {
    struct buf shown = {arena};
    buf_printable(&shown, text);
    return span_equal(buf_span(&shown), text);
}

static bool is_bare(span word) {
    for (const char *c = word.at; c < span_end(word); c++)
        if (!ascii_letter(*c) && !ascii_digit(*c) && !strchr("_-./", *c))
            return false;
    return true;
}

static span shell_word(struct arena *arena, span word) {
    if (is_bare(word))
        return word;
    struct buf quoted = {arena};
    buf_char(&quoted, '\'');
    for (const char *c = word.at; c < span_end(word); c++)
        buf_add(&quoted, *c == '\'' ? SPAN("'\\''") : (span){c, 1});
    buf_char(&quoted, '\'');
    return buf_span(&quoted);
}

static span file_word(struct arena *arena, const char *path) {
    if (!path || !is_printable(arena, span_of(path)))
        return SPAN("FILE");
    bool misleads = path[0] == '-' || strcmp(path, "then") == 0;
    return shell_word(arena, arena_format(arena, "%s%s", misleads ? "./" : "", path));
}

// The query for the largest system or storey whose name can be typed; or empty.
static span query_of_largest(struct arena *arena, const char *start, entry_vec entries) {
    const struct entry *best = NULL;
    EACH (const struct entry, entry, entries)
        if (entry->count > (best ? best->count : 0) && entry->name.len &&
            entry->name.len <= LONGEST_NAME && is_printable(arena, entry->name))
            best = entry;
    if (!best)
        return NO_SPAN;
    struct buf query = {arena};
    buf_format(&query, "%s=\"", start);
    for (const char *c = best->name.at; c < span_end(best->name); c++) {
        buf_text(&query, *c == '"' || *c == '\\' ? "\\" : "");
        buf_char(&query, *c);
    }
    buf_char(&query, '"');
    return buf_span(&query);
}

static void hint(struct hints *hints, const char *before, span query, const char *after) {
    if (hints->count++ >= MOST_HINTS)
        return;
    buf_format(hints->out, "ifcsift %s ", before);
    buf_add(hints->out, shell_word(hints->arena, query));
    buf_text(hints->out, query.len ? " " : "");
    buf_add(hints->out, hints->file);
    buf_format(hints->out, "%s\n", after);
}

static void hint_at_elements(struct hints *hints, const struct survey *survey) {
    entry_vec kinds = survey->flow.count ? survey->flow : survey->others;
    if (!kinds.count)
        return;
    hint(hints, "table", kinds.at[0].name, "");
    span system = query_of_largest(hints->arena, "system", survey->systems);
    span storey = query_of_largest(hints->arena, "IfcElement, location", survey->storeys);
    if (system.len || storey.len)
        hint(hints, "extract", system.len ? system : storey, " -o part.ifc");
    if (survey->ports.linked)
        hint(hints, system.len ? "graph -s" : "graph", system, " | dot -Tsvg >graph.svg");
}

static void hint_at_records(struct hints *hints, const struct survey *survey) {
    EACH (const struct entry, entry, survey->classes) {
        if (entry->name.len && is_bare(entry->name)) {
            hint(hints, "grep -m 10", entry->name, "");
            return;
        }
    }
}

void survey_hints(struct buf *out, const struct survey *survey, const char *path) {
    struct hints hints = {out, out->arena, file_word(out->arena, path)};
    hint_at_elements(&hints, survey);
    if (!hints.count)
        hint_at_records(&hints, survey);
    if (survey->gaps)
        hint(&hints, "fix --dry-run", NO_SPAN, "");
    if (survey->model->schema)
        hint(&hints, "check --summary", NO_SPAN, "");
    hint(&hints, "stats --json", NO_SPAN, "");
}
