// Finds the record of each row of a sheet, by its GlobalId.
#include "stage/set/from/import.h"

#include <inttypes.h>
#include <math.h>

#include "base/number.h"
#include "base/utf8.h"
#include "format/cell_text.h"
#include "format/locale_number.h"
#include "ifc/global_id.h"
#include "query/id_table.h"
#include "stage/set/from/spreadsheet_damage.h"

static span global_id_in(const struct sheet_import *imported, const struct sheet_row *row) {
    span cell = cell_trim(sheet_cell(&imported->sheet, row, imported->global_id_at));
    return looks_like_global_id(bare_cell(cell)) ? bare_cell(cell) : cell_unguarded(cell);
}

static rec record_by_id(const struct sheet_import *imported, const struct model *model,
                        const struct sheet_row *row) {
    span cell = cell_trim(sheet_cell(&imported->sheet, row, imported->id_at));
    size_t mark = span_starts(cell, "#");
    cell = (span){cell.at + mark, cell.len - mark};
    uint64_t id;
    if (parse_unsigned(cell, &id))
        return model_find(model, id);
    // It may have been formatted, as 1,234 or 257.0.
    struct locale_number readings[2];
    size_t count = locale_number_parse(cell, 0, readings);
    double number = count ? readings[count - 1].number : 0;
    return number >= 1 && number < 1e15 && number == floor(number)
               ? model_find(model, (uint64_t)number)
               : NO_REC;
}

// Ids change from one export to the next, so the column `id` is used only if no single record has
// the GlobalId. That includes one of only digits, which a spreadsheet has turned into a number.
static struct row_match match_row(const struct sheet_import *imported, const struct edit_run *run,
                                  const struct sheet_row *row, struct u32_slice records) {
    const struct model *model = run->model;
    if (records.count == 1)
        return (struct row_match){row, records.at[0]};
    rec r = record_by_id(imported, model, row);
    span own = model_text(model, run->arena, r, A_GlobalId), cell = global_id_in(imported, row);
    if (r != NO_REC &&
        (records.count ? span_equal(own, cell)
                       : classify_cell_change(own, cell, (struct damage_hints){0}) != CELL_EDITED))
        return (struct row_match){row, r};
    return (struct row_match){row, records.count ? records.at[0] : NO_REC, records};
}

// The records that have the new GlobalId of their row in a change list already. Their rows name
// them by the old one, which another record may still have.
static struct hash_table find_renamed(const struct sheet_import *imported,
                                      const struct edit_run *run) {
    const struct sheet *sheet = &imported->sheet;
    struct hash_table renamed = {0};
    for (size_t i = 0; is_change_list(imported) && i < sheet->rows.count; i++) {
        const struct sheet_row *row = &sheet->rows.at[i];
        if (!span_is(cell_trim(sheet_cell(sheet, row, imported->path_at)), "GlobalId"))
            continue;
        rec r = record_by_id(imported, run->model, row);
        if (r != NO_REC && span_equal(model_text(run->model, run->arena, r, A_GlobalId),
                                      cell_trim(sheet_cell(sheet, row, imported->new_at))))
            hash_set(&renamed, run->arena, r, 1);
    }
    return renamed;
}

static void warn_of_unknown(const struct sheet_import *imported, const struct edit_run *run,
                            const struct sheet_row *row) {
    struct buf text = {run->arena};
    span global_id = global_id_in(imported, row);
    buf_format(&text, "%s:%" PRIu64 ": %s", row->source, row->line,
               global_id.len ? "no record has the GlobalId " : "the row has no GlobalId");
    buf_printable(&text, global_id);
    struct locale_number readings[2];
    if (global_id.len < GLOBAL_ID_SIZE && locale_number_parse(global_id, 0, readings))
        buf_text(&text, "; if the spreadsheet made it a number, export the column id too");
    warn_at(run->model->diag, 0, "%s", buf_string(&text));
}

static int by_record(const void *a, const void *b) {
    const struct row_match *x = a, *y = b;
    if (x->r != y->r)
        return x->r < y->r ? -1 : 1;
    return (x->row > y->row) - (x->row < y->row);
}

row_match_vec match_rows(const struct sheet_import *imported, struct edit_run *run) {
    struct names global_ids = {0};
    EACH (const struct sheet_row, row, imported->sheet.rows)
        names_add(&global_ids, run->arena, global_id_in(imported, row));
    struct multimap records = global_id_holders(run->model, run->arena, &global_ids);
    row_match_vec matches = {0};
    size_t unknown = 0;
    struct hash_table renamed = find_renamed(imported, run);
    struct own_files own = find_own_files(imported, run);
    EACH (const struct sheet_row, row, imported->sheet.rows) {
        span file = own.all ? NO_SPAN : row_file(imported, row);
        if (file.len && names_find(&own.names, file) == NOT_FOUND)
            continue;
        struct row_match match =
            match_row(imported, run, row,
                      multimap_get(&records, names_find(&global_ids, global_id_in(imported, row))));
        if (renamed.count &&
            hash_get(&renamed, record_by_id(imported, run->model, row)) != NOT_FOUND)
            match = (struct row_match){row, record_by_id(imported, run->model, row)};
        if (match.r != NO_REC)
            PUSH(run->arena, &matches, match);
        else if (!failed(run->model->diag) && unknown++ < MOST_ROW_WARNINGS)
            warn_of_unknown(imported, run, row);
    }
    if (unknown > MOST_ROW_WARNINGS)
        warn_at(run->model->diag, 0, "%s: in total, %zu rows match no record", imported->name,
                unknown);
    SORT(&matches, by_record);
    return matches;
}
