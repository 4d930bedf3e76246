// Compares the rows of an edited table with the model.
#include "stage/set/from/compare.h"

#include <inttypes.h>

static bool is_key(const struct csv_import *imported, size_t column) {
    return column == imported->global_id_at || column == imported->id_at;
}

static void compare_cells(struct import_comparison *comparison, const struct csv_row *row, rec r) {
    const struct csv_import *imported = comparison->imported;
    for (size_t i = 0; i < size_min(row->count, comparison->columns.count); i++) {
        struct import_column *column = &comparison->columns.at[i];
        span cell = csv_cell_at(&imported->csv, row, i);
        if (!cell.len || i == imported->global_id_at)
            continue;
        struct current_cell current = current_cell_read(comparison, &column->heading, r);
        enum cell_change damage = compare_cell(current, cell);
        bool settable = column->heading.target != TARGET_NONE;
        if (settable && (damage == CELL_EDITED || (damage == CELL_DAMAGED && imported->exact)))
            request_cell(comparison, &column->heading, row, cell, false);
        else if (settable ? damage == CELL_DAMAGED : damage == CELL_EDITED)
            ignore_cell(comparison, settable ? &column->damaged : &column->read_only,
                        &column->heading, row, current.text, cell);
    }
}

static bool row_is_unchanged(struct import_comparison *comparison, const struct csv_row *row,
                             rec r) {
    for (size_t i = 0; i < comparison->columns.count; i++) {
        const struct column_heading *heading = &comparison->columns.at[i].heading;
        if (heading->target != TARGET_NONE && !is_key(comparison->imported, i) &&
            compare_cell(current_cell_read(comparison, heading, r),
                         csv_cell_at(&comparison->imported->csv, row, i)) == CELL_EDITED)
            return false;
    }
    return true;
}

void check_shared_global_id(struct import_comparison *comparison, const struct row_match *match) {
    const struct model *model = comparison->run->model;
    EACH (const rec, candidate, match->candidates)
        if (comparison->imported->path_at == NO_COLUMN &&
            row_is_unchanged(comparison, match->row, *candidate))
            return;
    span global_id = model_text(model, &comparison->scratch, match->r, A_GlobalId);
    fail(model->diag,
         "%s:%" PRIu64 ": %zu records have the GlobalId %.*s; add the column id to tell them apart",
         comparison->imported->name, match->row->line, match->candidates.count,
         SPAN_ARG(global_id));
}

// Two rows for one record may fill different cells, but may not disagree.
static void check_repeat(struct import_comparison *comparison, const struct csv_row *earlier,
                         const struct csv_row *row) {
    const struct csv_import *imported = comparison->imported;
    struct diag *diag = comparison->run->model->diag;
    span global_id =
        quote_cell(&comparison->scratch, csv_cell_at(&imported->csv, row, imported->global_id_at));
    for (size_t i = 0; i < comparison->columns.count; i++) {
        const struct column_heading *heading = &comparison->columns.at[i].heading;
        span a = csv_cell_at(&imported->csv, earlier, i), b = csv_cell_at(&imported->csv, row, i);
        if (heading->target != TARGET_NONE && !is_key(imported, i) && a.len && b.len &&
            !span_equal(a, b))
            fail(diag,
                 "%s:%" PRIu64 ": the GlobalId %.*s is repeated from line %" PRIu64
                 ", with a different value for %.*s",
                 imported->name, row->line, SPAN_ARG(global_id), earlier->line,
                 SPAN_ARG(heading->text));
    }
    if (!failed(diag) && comparison->repeats++ < MOST_ROW_WARNINGS)
        warn_at(diag, 0, "%s:%" PRIu64 ": the GlobalId %.*s is repeated from line %" PRIu64,
                imported->name, row->line, SPAN_ARG(global_id), earlier->line);
}

void compare_table_row(struct import_comparison *comparison, const struct row_match *match) {
    if (match > comparison->rows.at && match[-1].r == match->r && !match[-1].candidates.count)
        check_repeat(comparison, match[-1].row, match->row);
    compare_cells(comparison, match->row, match->r);
}
