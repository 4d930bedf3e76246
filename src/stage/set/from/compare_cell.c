// Compares one cell with what `table` would show for it now.
#include "stage/set/from/compare.h"

#include <inttypes.h>

#include "base/utf8.h"
#include "edit/list_items.h"
#include "format/cell_text.h"
#include "format/locale_number.h"

enum { SHOWN_BYTES = 80 }; // of a cell that a message quotes

struct current_cell current_cell_of_text(const struct import_comparison *comparison, span text,
                                         bool is_set) {
    const struct sheet_import *imported = comparison->imported;
    char shown = (char)(imported->sheet.decimal_in_doubt ? 0 : imported->sheet.decimal);
    char decimal = (char)(imported->decimal ? imported->decimal : shown);
    return (struct current_cell){text, is_set, {decimal, imported->guessed_encoding}};
}

struct current_cell current_cell_read(struct import_comparison *comparison,
                                      const struct column_heading *heading, rec r) {
    datum_vec data = {0};
    if (heading->path)
        data = path_read(comparison->reader, &comparison->scratch, heading->path, r);
    struct unit unit = heading->unit;
    if (unit.measure)
        data_rebase(data, unit.scale, unit.offset);
    struct buf text = {&comparison->scratch};
    data_format(&text, comparison->run->model, data, unit.measure);
    struct current_cell current = current_cell_of_text(comparison, buf_span(&text), data.count);
    current.data = data;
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
    if (cell_is_error(cell))
        return CELL_ERROR;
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

static span row_location(const struct import_comparison *comparison, const struct sheet_row *row) {
    return arena_format(comparison->run->arena, "%s:%" PRIu64, row->source, row->line);
}

void ignore_cell(struct import_comparison *comparison, struct ignored_cells *ignored,
                 const struct column_heading *heading, const struct sheet_row *row, span exported,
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

void note_clues(struct import_comparison *comparison, struct import_column *column,
                struct current_cell current, span cell, enum cell_change change) {
    struct decimal_clues *clues = &comparison->clues;
    column->has_truths |= current.hints.is_truth;
    column->has_others |= current.is_set && !current.hints.is_truth;
    if (change == CELL_DAMAGED && current.hints.is_number)
        clues->lost_points += lost_decimal_mark(current.text, cell);
    if (change == CELL_EDITED && (current.hints.is_number || !current.is_set)) {
        char mark = cell_decimal(cell);
        clues->edited_points += mark == '.';
        clues->edited_commas += mark == ',' && current.is_set;
    }
    EACH (const struct datum, item, current.data)
        if (current.data.count > 1 && item->kind == DATUM_TEXT && holds_item_separator(item->text))
            names_add_copy(&column->whole_items, comparison->run->arena, item->text);
}

void note_filled_cell(struct import_comparison *comparison, const struct column_heading *heading,
                      rec r) {
    struct edit_run *run = comparison->run;
    if (heading->target != TARGET_SYSTEM)
        return;
    if (!run->given_system.size)
        run->given_system = bits_new(run->arena, model_size(run->model));
    bits_add(run->given_system, r);
}

struct edit_request *request_cell(struct import_comparison *comparison,
                                  struct import_column *column, const struct sheet_row *row,
                                  size_t at) {
    struct arena *arena = comparison->run->arena;
    const struct sheet *sheet = &comparison->imported->sheet;
    span cell = sheet_cell(sheet, row, at);
    const struct column_heading *heading = &column->heading;
    edit_request_vec *all = &comparison->requests->all;
    column->is_edited = true;
    if (is_relation(heading->target))
        comparison->run->assigns[RELATION_KIND(heading->target)] = true;
    for (size_t i = 0; i < cell.len; i++)
        comparison->applies_non_ascii |= (unsigned char)cell.at[i] > 0x7F;
    struct edit_request request = {heading->path,
                                   heading->target,
                                   {cell_unguarded(cell), typed_number(arena, sheet, row, at),
                                    .unit = heading->unit, .unset = cell_is_null(cell)},
                                   row_location(comparison, row),
                                   .from_row = true,
                                   .example = heading->example};
    bool added = PUSH(arena, all, request) && PUSH(arena, &comparison->request_columns,
                                                   (size_t)(column - comparison->columns.at));
    return added ? &all->at[all->count - 1] : NULL;
}
