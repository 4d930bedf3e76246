// Finds the record of each row of an imported CSV file, by its GlobalId.
#include "stage/set/from/import.h"

#include <inttypes.h>

#include "base/number.h"
#include "base/utf8.h"
#include "format/locale_number.h"
#include "ifc/global_id.h"

static span global_id_in(const struct csv_import *imported, const struct csv_row *row) {
    return cell_trim(csv_cell_at(&imported->csv, row, imported->global_id_at));
}

static rec record_by_id(const struct csv_import *imported, const struct model *model,
                        const struct csv_row *row) {
    span cell = cell_trim(csv_cell_at(&imported->csv, row, imported->id_at));
    size_t mark = span_starts(cell, "#");
    uint64_t id;
    return parse_unsigned((span){cell.at + mark, cell.len - mark}, &id) ? model_find(model, id)
                                                                        : NO_REC;
}

// Ids change from one export to the next, so the column `id` is used only if no single record has
// the GlobalId.
static struct row_match match_row(const struct csv_import *imported, const struct edit_run *run,
                                  const struct csv_row *row, struct u32_slice records) {
    const struct model *model = run->model;
    if (records.count == 1)
        return (struct row_match){row, records.at[0]};
    rec r = record_by_id(imported, model, row);
    if (r != NO_REC &&
        span_equal(model_text(model, run->arena, r, A_GlobalId), global_id_in(imported, row)))
        return (struct row_match){row, r};
    return (struct row_match){row, records.count ? records.at[0] : NO_REC, records};
}

static void warn_of_unknown(const struct csv_import *imported, const struct edit_run *run,
                            const struct csv_row *row) {
    struct buf text = {run->arena};
    span global_id = global_id_in(imported, row);
    buf_format(&text, "%s:%" PRIu64 ": %s", imported->name, row->line,
               global_id.len ? "no record has the GlobalId " : "the row has no GlobalId");
    buf_printable(&text, global_id);
    warn_at(run->model->diag, 0, "%s", buf_string(&text));
}

static int by_record(const void *a, const void *b) {
    const struct row_match *x = a, *y = b;
    if (x->r != y->r)
        return x->r < y->r ? -1 : 1;
    return (x->row > y->row) - (x->row < y->row);
}

row_match_vec match_rows(const struct csv_import *imported, struct edit_run *run) {
    struct names global_ids = {0};
    EACH (const struct csv_row, row, imported->csv.rows)
        names_add(&global_ids, run->arena, global_id_in(imported, row));
    struct multimap records = global_id_holders(run->model, run->arena, &global_ids);
    row_match_vec matches = {0};
    size_t unknown = 0;
    EACH (const struct csv_row, row, imported->csv.rows) {
        struct row_match match =
            match_row(imported, run, row,
                      multimap_get(&records, names_find(&global_ids, global_id_in(imported, row))));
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
