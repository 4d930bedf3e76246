// Writes the differences for people: the counts, and then each object with its changes.
#include <inttypes.h>

#include "base/utf8.h"
#include "stage/diff/report.h"

// --summary lists all.
enum { MAX_COUNT_ROWS = 10 };

static bool has_same_unit(const struct datum *a, const struct datum *b) {
    return a->kind == b->kind && units_equal(a->unit, b->unit);
}

span change_text(struct arena *arena, datum_vec data, bool with_unit) {
    struct buf text = {arena};
    EACH (const struct datum, datum, data) {
        buf_text(&text, datum > data.at ? ", " : "");
        datum_format(&text, NULL, datum, false);
        if (with_unit && datum->kind == DATUM_NUMBER && datum->unit.measure &&
            !(datum + 1 < data.at + data.count && has_same_unit(datum, datum + 1))) {
            buf_char(&text, ' ');
            buf_unit_symbol(&text, datum->unit);
        }
    }
    return buf_span(&text);
}

span counts_line(struct arena *arena, const struct diff_counts *counts) {
    struct buf line = {arena};
    for (enum outcome outcome = 0; outcome < OUTCOMES; outcome++)
        buf_format(&line, "%s%" PRIu64 " %s", outcome ? ", " : "", counts->objects[outcome],
                   outcome_name(outcome));
    return arena_copy(arena, buf_span(&line));
}

static void put_styled(const struct diff_report *report, struct buf *out, const char *style,
                       span text) {
    bool color = report->invocation->settings->color;
    if (color)
        buf_format(out, "\033[%sm", style);
    buf_printable(out, text);
    buf_text(out, color ? "\033[0m" : "");
}

// Numbers lose their noise. Text is quoted where it could be taken for something else.
static span shown_value(struct arena *scratch, datum_vec data, bool quoted) {
    EACH (struct datum, datum, data)
        if (datum->kind == DATUM_NUMBER)
            datum->number = number_without_noise(datum->number, datum->unit.measure);
    span text = change_text(scratch, data, true);
    if (!data.count)
        return SPAN("(none)");
    if (data.at->kind != DATUM_TEXT || (!quoted && text.len && span_trim(text).len == text.len))
        return text;
    struct buf in_quotes = {scratch};
    buf_char(&in_quotes, '"');
    buf_add(&in_quotes, text);
    buf_char(&in_quotes, '"');
    return buf_span(&in_quotes);
}

static void put_change(const struct diff_report *report, struct buf *out, struct arena *scratch,
                       const struct object_change *change) {
    const datum_vec *values = change->values;
    bool kinds_differ = values[BEFORE].count && values[AFTER].count &&
                        values[BEFORE].at->kind != values[AFTER].at->kind;
    span before = shown_value(scratch, values[BEFORE], kinds_differ);
    span after = shown_value(scratch, values[AFTER], kinds_differ);
    buf_text(out, "    ");
    buf_printable(out, change->path);
    // A shape of the same size, say.
    if (span_equal(before, after)) {
        buf_text(out, values[AFTER].count ? ": differs, but is still " : ": differs");
        buf_printable(out, values[AFTER].count ? after : NO_SPAN);
    } else {
        // Values that would overrun a terminal's line are put one above the other.
        size_t room = report->invocation->settings->terminal_width;
        bool stacked = room && strlen("    :  -> ") + utf8_width(change->path) +
                                       utf8_width(before) + utf8_width(after) >
                                   room;
        buf_text(out, stacked ? ":\n         " : ": ");
        put_styled(report, out, "31", before);
        buf_text(out, stacked ? "\n      -> " : " -> ");
        put_styled(report, out, "32", after);
    }
    buf_char(out, '\n');
}

void diff_text_object(const struct diff_report *report, struct buf *out, struct arena *scratch,
                      const struct object_report *object) {
    static const char *const styles[] = {[ADDED] = "1;32", [REMOVED] = "1;31", [CHANGED] = "1;33"};
    span outcome = arena_format(scratch, "%-7s", outcome_name(object->outcome));
    put_styled(report, out, styles[object->outcome], outcome);
    const span words[] = {object->guid, object->class_name, object->name};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        buf_text(out, words[i].len ? " " : "");
        buf_printable(out, words[i]);
    }
    buf_text(out, object->type_name.len ? " of type " : "");
    buf_printable(out, object->type_name);
    buf_char(out, '\n');
    EACH (const struct object_change, change, object->changes)
        put_change(report, out, scratch, change);
}

// The counts come before the name, which may be of any length.
static void put_count_rows(const struct diff_report *report, struct buf *out, const char *heading,
                           counted_name_vec rows, enum outcome first_column) {
    size_t shown =
        report->only_counts || rows.count <= MAX_COUNT_ROWS + 1 ? rows.count : MAX_COUNT_ROWS;
    if (!shown)
        return;
    buf_char(out, '\n');
    put_styled(report, out, "1", span_of(heading));
    buf_char(out, '\n');
    for (size_t i = 0; i < shown; i++) {
        for (enum outcome outcome = first_column; outcome < UNCHANGED; outcome++)
            buf_format(out, "%7" PRIu64 "  ", rows.at[i].counts[outcome]);
        buf_printable(out, rows.at[i].name);
        buf_char(out, '\n');
    }
    if (shown < rows.count)
        buf_format(out, "and %zu more; --summary lists all\n", rows.count - shown);
}

void diff_text_counts(const struct diff_report *report, struct buf *out) {
    buf_add(out, counts_line(out->arena, &report->counts));
    buf_char(out, '\n');
    put_count_rows(report, out, "  Added  Removed  Changed  Class", report->counts.classes, ADDED);
    put_count_rows(report, out, "Changed  Path", report->counts.paths, CHANGED);
}
