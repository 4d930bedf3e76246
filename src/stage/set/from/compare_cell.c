// Compares one cell with what `table` would show for it now.
#include "stage/set/from/compare.h"

#include <inttypes.h>

#include "base/utf8.h"
#include "format/locale_number.h"

enum { SHOWN_BYTES = 80 }; // of a cell that a message quotes

struct current_cell current_cell_of_text(const struct import_comparison *comparison, span text,
                                         bool is_set) {
    const struct csv_import *imported = comparison->imported;
    const struct csv_table *csv = &imported->csv;
    bool may_drop_points = csv->separator != ',' && csv->decimal != ',';
    return (struct current_cell){
        text, is_set, {csv->decimal, imported->guessed_encoding, may_drop_points}};
}

struct current_cell current_cell_read(struct import_comparison *comparison,
                                      const struct column_heading *heading, rec r) {
    datum_vec data = {0};
    if (heading->path)
        data = path_read(comparison->reader, &comparison->scratch, heading->path, r);
    struct unit unit = heading->unit;
    EACH (struct datum, datum, data) { // from the file's unit to the column's
        if (unit.measure && datum->kind == DATUM_NUMBER && datum->unit.measure) {
            datum->unit.offset = (datum->unit.offset - unit.offset) / unit.scale;
            datum->unit.scale /= unit.scale;
        }
    }
    struct buf text = {&comparison->scratch};
    data_format(&text, comparison->run->model, data, unit.measure);
    struct current_cell current = current_cell_of_text(comparison, buf_span(&text), data.count);
    current.hints.is_number = data.count == 1 && data.at[0].kind == DATUM_NUMBER;
    current.hints.is_truth = data.count == 1 && data.at[0].kind == DATUM_BOOLEAN;
    return current;
}

bool cell_is_null(span cell) {
    return span_is(cell_trim(cell), "NULL");
}

enum cell_change compare_cell(struct current_cell current, span cell) {
    if (!cell_trim(cell).len || span_equal(cell, current.text))
        return CELL_SAME;
    if (cell_is_null(cell))
        return current.is_set ? CELL_EDITED : CELL_SAME;
    return current.is_set ? classify_cell_change(current.text, cell_unguarded(cell), current.hints)
                          : CELL_EDITED;
}

span quote_cell(struct arena *arena, span text) {
    struct buf shown = {arena};
    span rest = text;
    for (uint32_t character; rest.len && text.len - rest.len < SHOWN_BYTES;)
        utf8_next(&rest, &character);
    buf_char(&shown, '\'');
    buf_printable(&shown, (span){text.at, text.len - rest.len});
    buf_text(&shown, rest.len ? "...'" : "'");
    return buf_span(&shown);
}

static span row_location(const struct import_comparison *comparison, const struct csv_row *row) {
    return arena_format(comparison->run->arena, "%s:%" PRIu64, comparison->imported->name,
                        row->line);
}

void ignore_cell(struct import_comparison *comparison, struct ignored_cells *ignored,
                 const struct column_heading *heading, const struct csv_row *row, span exported,
                 span saved) {
    if (ignored->count++)
        return;
    struct arena *arena = comparison->run->arena;
    span location = row_location(comparison, row), name = quote_cell(arena, heading->text);
    exported = quote_cell(arena, exported);
    saved = quote_cell(arena, saved);
    ignored->first =
        arena_format(arena, "%.*s: in the column %.*s, %.*s became %.*s", SPAN_ARG(location),
                     SPAN_ARG(name), SPAN_ARG(exported), SPAN_ARG(saved));
}

void request_cell(struct import_comparison *comparison, const struct column_heading *heading,
                  const struct csv_row *row, span cell, bool bypass_type) {
    struct arena *arena = comparison->run->arena;
    struct user_value input = {cell_unguarded(cell), .unit = heading->unit,
                               .unset = cell_is_null(cell)};
    struct locale_number readings[2];
    size_t count = locale_number_parse(input.text, comparison->imported->csv.decimal, readings);
    span normalised = count ? (span){readings[0].text, readings[0].len} : cell_truth(input.text);
    input.normalised = arena_copy(arena, normalised);
    input.ambiguous = count > 1;
    // For a new property, whose type is inferred, `1,5` is a number only if the file is known to
    // use decimal commas.
    input.force_text =
        input.ambiguous || (count && !span_equal(normalised, cell_trim(input.text)) &&
                            comparison->imported->csv.decimal != ',');
    for (size_t i = 0; i < cell.len; i++)
        comparison->applies_non_ascii |= (unsigned char)cell.at[i] > 0x7F;
    struct edit_request request = {heading->path,
                                   heading->target,
                                   input,
                                   row_location(comparison, row),
                                   .from_row = true,
                                   .bypass_type = bypass_type,
                                   .example = heading->example};
    PUSH(arena, &comparison->requests->all, request);
}
