// Suggests commands to run next. They use the file's own class, system and storey names, quoted so
// that they can be pasted into a shell.
#include "base/utf8.h"
#include "stage/stats/write.h"

enum { MAX_HINTS = 5, MAX_NAME_LENGTH = 60 };

struct hint_writer {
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

static bool needs_no_quotes(span word) {
    for (const char *c = word.at; c < span_end(word); c++)
        if (!ascii_letter(*c) && !ascii_digit(*c) && !strchr("_-./", *c))
            return false;
    return true;
}

static span shell_word(struct arena *arena, span word) {
    if (needs_no_quotes(word))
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
    bool ambiguous = path[0] == '-' || strcmp(path, "then") == 0;
    return shell_word(arena, arena_format(arena, "%s%s", ambiguous ? "./" : "", path));
}

// The query for the largest system or storey whose name can be typed; or empty.
static span query_of_largest(struct arena *arena, const char *start, stats_entry_vec entries) {
    const struct stats_entry *best = NULL;
    EACH (const struct stats_entry, entry, entries)
        if (entry->count > (best ? best->count : 0) && entry->name.len &&
            entry->name.len <= MAX_NAME_LENGTH && is_printable(arena, entry->name))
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

static void put_hint(struct hint_writer *hints, const char *before, span query, const char *after) {
    if (hints->count++ >= MAX_HINTS)
        return;
    buf_format(hints->out, "ifcsift %s ", before);
    buf_add(hints->out, shell_word(hints->arena, query));
    buf_text(hints->out, query.len ? " " : "");
    buf_add(hints->out, hints->file);
    buf_format(hints->out, "%s\n", after);
}

static void hint_at_elements(struct hint_writer *hints, const struct stats *stats) {
    stats_entry_vec classes = stats->flow.count ? stats->flow : stats->others;
    if (!classes.count)
        return;
    put_hint(hints, "table", classes.at[0].name, "");
    span system = query_of_largest(hints->arena, "system", stats->systems);
    span storey = query_of_largest(hints->arena, "IfcElement, location", stats->storeys);
    if (system.len || storey.len)
        put_hint(hints, "extract", system.len ? system : storey, " -o part.ifc");
    if (stats->ports.linked)
        put_hint(hints, system.len ? "graph -s" : "graph", system, " | dot -Tsvg >graph.svg");
}

static void hint_at_records(struct hint_writer *hints, const struct stats *stats) {
    EACH (const struct stats_entry, entry, stats->classes) {
        if (entry->name.len && needs_no_quotes(entry->name)) {
            put_hint(hints, "grep -m 10", entry->name, "");
            return;
        }
    }
}

void stats_write_hints(struct buf *out, const struct stats *stats, const char *path) {
    struct hint_writer hints = {out, out->arena, file_word(out->arena, path)};
    hint_at_elements(&hints, stats);
    if (!hints.count)
        hint_at_records(&hints, stats);
    if (stats->no_ports && schema_has(stats->model->schema, IfcDistributionPort))
        put_hint(&hints, "link --dry-run", NO_SPAN, "");
    if (stats->gaps)
        put_hint(&hints, "fix --dry-run", NO_SPAN, "");
    if (stats->model->schema)
        put_hint(&hints, "check --summary", NO_SPAN, "");
    put_hint(&hints, "stats --json", NO_SPAN, "");
}
