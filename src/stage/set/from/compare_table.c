// Compares the rows of an edited table with the model.
#include "stage/set/from/compare.h"

#include <inttypes.h>
#include <stdlib.h>

static bool is_key(const struct sheet_import *imported, size_t column) {
    return column == imported->global_id_at || column == imported->id_at;
}

static void take_change(struct import_comparison *comparison, struct import_column *column,
                        const struct sheet_row *row, span exported, span cell,
                        enum cell_change change) {
    struct ignored_cells *ignored = NULL;
    size_t at = (size_t)(column - comparison->columns.at);
    if (column->heading.target == TARGET_NONE)
        ignored = change == CELL_EDITED ? &column->read_only : NULL;
    else if (sheet_kind(&comparison->imported->sheet, row, at) == SHEET_FORMULA)
        sheet_refuse_formula(comparison->run->model->diag, row, at);
    else if (change == CELL_EDITED || (change == CELL_DAMAGED && comparison->imported->exact))
        request_cell(comparison, column, row, at);
    else
        ignored = change == CELL_ERROR ? &column->errors : &column->damaged;
    if (ignored)
        ignore_cell(comparison, ignored, &column->heading, row, exported, cell);
}

static int compare_to_match(const void *r, const void *match) {
    rec a = *(const rec *)r, b = ((const struct row_match *)match)->r;
    return (a > b) - (a < b);
}

// Whether a part's cell names another container than that of its whole does. The part's cell may
// only be out of date, as it is when the table is applied a second time, so it must not take the
// part out of its whole.
static bool contradicts_whole(struct import_comparison *comparison, rec r, size_t column,
                              span cell) {
    const struct model *model = comparison->run->model;
    if (comparison->columns.at[column].heading.target != TARGET_CONTAINER ||
        related(model, REL_CONTAINER, r).count)
        return false;
    rec whole = parent_of(&(struct ancestry){model}, r);
    const struct row_match *match = bsearch(&whole, comparison->rows.at, comparison->rows.count,
                                            sizeof *match, compare_to_match);
    span other = match ? sheet_cell(&comparison->imported->sheet, match->row, column) : NO_SPAN;
    return other.len && !span_equal(other, cell);
}

// Looks for a split cell from the column `*from` up to `last`, and moves `*from` past those.
static bool row_has_moved(struct import_comparison *comparison, const struct row_match *match,
                          size_t *from, size_t last) {
    for (; *from <= last; ++*from) {
        const struct column_heading *heading = &comparison->columns.at[*from].heading;
        struct current_cell current = current_cell_read(comparison, heading, match->r);
        if (cell_was_split(comparison, match, *from, current)) {
            ignore_cell(comparison, &comparison->split, heading, match->row, current.text,
                        sheet_cell(&comparison->imported->sheet, match->row, *from));
            return true;
        }
    }
    return false;
}

static void compare_cells(struct import_comparison *comparison, const struct row_match *match) {
    const struct sheet_import *imported = comparison->imported;
    const struct sheet_row *row = match->row;
    size_t unsplit = 0; // the cells before this one are in their own columns
    for (size_t i = 0; i < size_min(row->count, comparison->columns.count); i++) {
        struct import_column *column = &comparison->columns.at[i];
        span cell = sheet_cell(&imported->sheet, row, i);
        if (!cell.len || i == imported->global_id_at || i == imported->file_at)
            continue;
        struct current_cell current = current_cell_read(comparison, &column->heading, match->r);
        enum cell_change change = compare_sheet_cell(&imported->sheet, row, i, current);
        if (change != CELL_SAME && !imported->exact && !imported->sheet.began_as_own &&
            row_has_moved(comparison, match, &unsplit, i))
            return;
        note_clues(comparison, column, current, cell, change);
        note_filled_cell(comparison, &column->heading, match->r);
        if (change == CELL_EDITED && contradicts_whole(comparison, match->r, i, cell))
            ignore_cell(comparison, &column->parts, &column->heading, row, current.text, cell);
        else if (change != CELL_SAME)
            take_change(comparison, column, row, current.text, cell, change);
    }
}

static bool row_is_unchanged(struct import_comparison *comparison, const struct sheet_row *row,
                             rec r) {
    for (size_t i = 0; i < comparison->columns.count; i++) {
        const struct column_heading *heading = &comparison->columns.at[i].heading;
        if (heading->target != TARGET_NONE && !is_key(comparison->imported, i) &&
            compare_sheet_cell(&comparison->imported->sheet, row, i,
                               current_cell_read(comparison, heading, r)) == CELL_EDITED)
            return false;
    }
    return true;
}

void check_shared_global_id(struct import_comparison *comparison, const struct row_match *match) {
    const struct model *model = comparison->run->model;
    EACH (const rec, candidate, match->candidates)
        if (!is_change_list(comparison->imported) &&
            row_is_unchanged(comparison, match->row, *candidate))
            return;
    span global_id = model_text(model, &comparison->scratch, match->r, A_GlobalId);
    fail_in(model->diag, match->row->source, match->row->line,
            "%zu records have the GlobalId %.*s; add the column id to tell them apart",
            match->candidates.count, SPAN_ARG(global_id));
}

// Two rows for one record may fill different cells, but may not disagree.
static void check_repeat(struct import_comparison *comparison, const struct sheet_row *earlier,
                         const struct sheet_row *row) {
    const struct sheet_import *imported = comparison->imported;
    struct diag *diag = comparison->run->model->diag;
    span global_id =
        quote_cell(&comparison->scratch, sheet_cell(&imported->sheet, row, imported->global_id_at));
    for (size_t i = 0; i < comparison->columns.count; i++) {
        const struct column_heading *heading = &comparison->columns.at[i].heading;
        span a = sheet_cell(&imported->sheet, earlier, i), b = sheet_cell(&imported->sheet, row, i);
        if (heading->target != TARGET_NONE && !is_key(imported, i) && a.len && b.len &&
            !span_equal(a, b))
            fail_in(diag, row->source, row->line,
                    "the GlobalId %.*s is repeated from line %" PRIu64
                    ", with a different value for %.*s",
                    SPAN_ARG(global_id), earlier->line, SPAN_ARG(heading->text));
    }
    if (!failed(diag) && comparison->repeats++ < MOST_ROW_WARNINGS)
        warn_at(diag, 0, "%s:%" PRIu64 ": the GlobalId %.*s is repeated from line %" PRIu64,
                row->source, row->line, SPAN_ARG(global_id), earlier->line);
}

void compare_table_row(struct import_comparison *comparison, const struct row_match *match) {
    if (match > comparison->rows.at && match[-1].r == match->r && !match[-1].candidates.count)
        check_repeat(comparison, match[-1].row, match->row);
    compare_cells(comparison, match);
}
