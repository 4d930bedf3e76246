// Writes the list of stats --properties, as text or as JSON.
#include <inttypes.h>

#include "base/utf8.h"
#include "format/json_write.h"
#include "stage/stats/write.h"

enum { GAP = 2, LONGEST_VALUE = 32, LONGEST_TYPE = 28, LEAST_FOR_VALUES = 24, INDENT = 4 };

// A path is never shortened, since it is there to be pasted. Where the columns do not fit a
// terminal side by side, each path has a line to itself.
struct property_layout {
    size_t path, count, type, unit; // the widths of the columns
    size_t width;                   // of a line; SIZE_MAX if it is not a terminal
    bool two_lines;
};

struct property_row {
    span path, count, type, unit;
};

static struct property_row row_of(struct arena *arena, const struct property_stats *property) {
    return (struct property_row){
        fit_to_width(arena, property->path, SIZE_MAX),
        arena_format(arena, "%" PRIu64, property->count),
        fit_to_width(arena, property->type, LONGEST_TYPE),
        fit_to_width(arena, property->unit, LONGEST_TYPE),
    };
}

static void widen(struct property_layout *layout, struct property_row row) {
    layout->path = size_max(layout->path, utf8_width(row.path));
    layout->count = size_max(layout->count, row.count.len);
    layout->type = size_max(layout->type, utf8_width(row.type));
    layout->unit = size_max(layout->unit, utf8_width(row.unit));
}

static size_t width_before_values(const struct property_layout *layout) {
    return (layout->two_lines ? INDENT : layout->path + GAP) + layout->count + GAP + layout->type +
           GAP + layout->unit + GAP;
}

static void put_padded(struct buf *out, span text, size_t width) {
    buf_add(out, text);
    buf_format(out, "%*s", (int)(width + GAP - utf8_width(text)), "");
}

static void put_row(struct buf *out, const struct property_layout *layout, struct property_row row,
                    span values) {
    if (layout->two_lines) {
        buf_add(out, row.path);
        buf_format(out, "\n%*s", INDENT, "");
    } else {
        put_padded(out, row.path, layout->path);
    }
    buf_format(out, "%*s%.*s%*s", (int)(layout->count - row.count.len), "", SPAN_ARG(row.count),
               GAP, "");
    put_padded(out, row.type, layout->type);
    put_padded(out, row.unit, layout->unit);
    buf_add(out, values);
    buf_char(out, '\n');
}

// "32 (6), 20 (3), +4": as many values as fit, and then how many others there are.
static span values_text(struct arena *arena, const struct property_stats *property, size_t room) {
    if (!property->distinct)
        return SPAN("(no value)");
    struct buf text = {arena};
    size_t shown = 0;
    for (; shown < size_min(property->distinct, COMMONEST_VALUES); shown++) {
        struct value_count each = property->commonest[shown];
        span count = arena_format(arena, " (%" PRIu64 ")", each.count);
        size_t left = property->distinct - shown - 1;
        size_t used = utf8_width(buf_span(&text)) + (shown ? strlen(", ") : 0) + count.len +
                      (left ? arena_format(arena, ", +%zu", left).len : 0);
        size_t longest = shown ? LONGEST_VALUE : size_max(room, used + 8) - used;
        span name = span_trim(each.text).len
                        ? fit_to_width(arena, each.text, size_min(longest, LONGEST_VALUE))
                        : SPAN("\"\"");
        if (shown && used + utf8_width(name) > room)
            break;
        buf_format(&text, "%s%.*s%s", shown ? ", " : "", SPAN_ARG(name), count.at);
    }
    if (shown < property->distinct)
        buf_format(&text, ", +%zu", property->distinct - shown);
    return buf_span(&text);
}

void property_stats_write_text(struct buf *out, property_stats_vec properties, size_t width) {
    struct arena *arena = out->arena;
    struct property_row heading = {SPAN("Path"), SPAN("Count"), SPAN("Type"), SPAN("Unit")};
    struct property_layout layout = {.width = width ? width : SIZE_MAX};
    widen(&layout, heading);
    EACH (const struct property_stats, property, properties)
        widen(&layout, row_of(arena, property));
    layout.two_lines = width_before_values(&layout) + LEAST_FOR_VALUES > layout.width;
    size_t room = layout.width - size_min(layout.width, width_before_values(&layout));
    put_row(out, &layout, heading, SPAN("Commonest values"));
    EACH (const struct property_stats, property, properties)
        put_row(out, &layout, row_of(arena, property), values_text(arena, property, room));
}

static void put_value(struct json *json, struct value_count each) {
    json_open(json, '{');
    json_key(json, "value");
    if (each.kind == DATUM_NUMBER)
        buf_add(json_raw(json), each.text);
    else if (each.kind == DATUM_BOOLEAN)
        json_bool(json, span_is(each.text, "TRUE"));
    else
        json_string(json, each.text);
    json_unsigned(json_key(json, "count"), each.count);
    json_close(json, '}');
}

void property_stats_write_json(struct buf *out, const struct model *model, size_t matches,
                               property_stats_vec properties) {
    struct json *json = &(struct json){out};
    json_open(json, '{');
    json_string(json_key(json, "file"), span_of(model->name));
    json_unsigned(json_key(json, "matches"), matches);
    json_open(json_key(json, "properties"), '[');
    EACH (const struct property_stats, property, properties) {
        json_open(json, '{');
        json_string(json_key(json, "path"), property->path);
        json_string_or_null(json_key(json, "type"), property->type);
        json_string_or_null(json_key(json, "unit"), property->unit);
        json_unsigned(json_key(json, "count"), property->count);
        json_unsigned(json_key(json, "distinct"), property->distinct);
        json_open(json_key(json, "values"), '[');
        for (size_t i = 0; i < size_min(property->distinct, COMMONEST_VALUES); i++)
            put_value(json, property->commonest[i]);
        json_close(json, ']');
        json_close(json, '}');
    }
    json_close(json, ']');
    json_close(json, '}');
    json_end_line(json);
}
