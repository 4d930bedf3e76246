// Finds the record that each row of an edited table means.
#include "stage/set/from/import.h"

#include <inttypes.h>

#include "base/number.h"
#include "base/utf8.h"
#include "format/locale_number.h"
#include "ifc/global_id.h"

enum { MOST_NAMED = 10 };

static span guid_in(const struct edited_table *table, const struct csv_row *row) {
    return cell_trim(csv_cell_at(&table->sheet, row, table->guid_at));
}

static rec record_by_id(const struct edited_table *table, const struct model *model,
                        const struct csv_row *row) {
    span cell = cell_trim(csv_cell_at(&table->sheet, row, table->id_at));
    size_t mark = span_starts(cell, "#");
    uint64_t id;
    return parse_unsigned((span){cell.at + mark, cell.len - mark}, &id) ? model_find(model, id)
                                                                        : NO_REC;
}

// Ids change from one export to the next, so an id only decides where a GlobalId cannot.
static struct row_match match_row(const struct edited_table *table, const struct set_run *run,
                                  const struct csv_row *row, struct u32_slice holders) {
    const struct model *model = run->model;
    if (holders.count == 1)
        return (struct row_match){row, holders.at[0]};
    rec r = record_by_id(table, model, row);
    if (r != NO_REC &&
        span_equal(model_text(model, run->arena, r, A_GlobalId), guid_in(table, row)))
        return (struct row_match){row, r};
    return (struct row_match){row, holders.count ? holders.at[0] : NO_REC, holders};
}

static void warn_of_unknown(const struct edited_table *table, const struct set_run *run,
                            const struct csv_row *row) {
    struct buf text = {run->arena};
    span guid = guid_in(table, row);
    buf_format(&text, "%s:%" PRIu64 ": %s", table->name, row->line,
               guid.len ? "no record has the GlobalId " : "the row has no GlobalId");
    buf_printable(&text, guid);
    warn_at(run->model->diag, 0, "%s", buf_string(&text));
}

static int by_record(const void *a, const void *b) {
    const struct row_match *x = a, *y = b;
    if (x->r != y->r)
        return x->r < y->r ? -1 : 1;
    return (x->row > y->row) - (x->row < y->row);
}

row_match_vec match_rows(const struct edited_table *table, struct set_run *run) {
    struct names guids = {0};
    EACH (const struct csv_row, row, table->sheet.rows)
        names_add(&guids, run->arena, guid_in(table, row));
    struct multimap holders = global_id_holders(run->model, run->arena, &guids);
    row_match_vec matches = {0};
    size_t unknown = 0;
    EACH (const struct csv_row, row, table->sheet.rows) {
        struct row_match match = match_row(
            table, run, row, multimap_get(&holders, names_find(&guids, guid_in(table, row))));
        if (match.r != NO_REC)
            PUSH(run->arena, &matches, match);
        else if (!failed(run->model->diag) && unknown++ < MOST_NAMED)
            warn_of_unknown(table, run, row);
    }
    if (unknown > MOST_NAMED)
        warn_at(run->model->diag, 0, "%s: %zu rows in all fit no record", table->name, unknown);
    SORT(&matches, by_record);
    return matches;
}
