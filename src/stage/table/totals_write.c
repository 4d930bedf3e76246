// Sorts the rows of a take-off, and writes them.
#include <math.h>

#include "base/number.h"
#include "stage/table/totals.h"

// Numbers by size, then texts by their bytes, then no value.
static int compare_cells(const struct datum *a, const struct datum *b) {
    int a_kind = !a->text.len ? 2 : a->kind != DATUM_NUMBER;
    int b_kind = !b->text.len ? 2 : b->kind != DATUM_NUMBER;
    if (a_kind != b_kind)
        return a_kind - b_kind;
    if (a_kind == 0 && a->number != b->number)
        return a->number < b->number ? -1 : 1;
    return span_compare(a->text, b->text);
}

static int compare_rows(const void *left, const void *right) {
    const struct total_row *a = left, *b = right;
    int order = 0;
    for (size_t i = 0; !order && i < a->cell_count; i++)
        order = compare_cells(&a->cells[i], &b->cells[i]);
    return order;
}

// Formats a total here, since its digits past the fifteenth are only rounding error.
static struct datum number_datum(struct arena *scratch, double number, bool present) {
    struct buf text = {scratch};
    if (present && isfinite(number))
        buf_decimal(&text, number, CONVERTED_DIGITS);
    return (struct datum){DATUM_NUMBER, NO_REC, buf_span(&text), number, NO_UNIT};
}

static void format_cells(struct table_job *job, struct buf *out, struct arena *scratch,
                         const datum_vec *cells) {
    const struct table_sort *sort = &job->sort;
    struct table_row row = {NULL, cells};
    datum_vec *values = NEW_ARRAY(scratch, datum_vec, sort->keys.count);
    for (size_t i = 0; values && i < sort->keys.count; i++)
        values[i] = cells[sort->columns[i]];
    if (!sort->rows)
        job->writer.format->format_row(&job->writer, out, scratch, row);
    else if (values)
        sort_format_row(sort, &job->writer, out, scratch, values, row);
}

static void write_row(struct table_job *job, struct arena *scratch, const struct total_row *row) {
    size_t sums = job->totals->sum_count, count_at = job->shown + sums;
    struct datum *data = NEW_ARRAY(scratch, struct datum, job->writer.columns.count);
    datum_vec *cells = NEW_ARRAY(scratch, datum_vec, job->writer.columns.count);
    if (!data || !cells)
        return;
    memcpy(data, row->cells, job->shown * sizeof *data);
    data[count_at] = number_datum(scratch, (double)row->count, true);
    for (size_t i = 0; i < sums; i++) {
        bool converted = job->writer.columns.at[job->shown + i].unit != NULL;
        const struct compensated_sum *sum =
            converted ? &row->totals[i].with_unit : &row->totals[i].all;
        data[job->shown + i] = number_datum(scratch, sum->high + sum->low, sum->count > 0);
        data[count_at + 1 + i] = number_datum(scratch, (double)(row->count - sum->count), true);
    }
    for (size_t i = 0; i < job->writer.columns.count; i++)
        cells[i] = (datum_vec){&data[i], data[i].text.len > 0};
    struct buf text = {scratch};
    format_cells(job, &text, scratch, cells);
    table_take_rows(job, buf_span(&text));
}

void totals_write(struct table_job *job) {
    struct totals *totals = job->totals;
    struct arena scratch = {job->writer.invocation->diag};
    if (totals->incomplete)
        return;
    for (size_t i = 0; job->si && i < totals->sum_count; i++)
        if (totals->units[i].measure && !job->requests.at[job->shown + i].is_known)
            job->writer.columns.at[job->shown + i].unit = measure_symbol(totals->units[i].measure);
    table_writer_start(&job->writer);
    SORT(&totals->rows, compare_rows);
    EACH (const struct total_row, row, totals->rows) {
        write_row(job, &scratch, row);
        arena_reset(&scratch);
    }
    arena_free(&scratch);
}
