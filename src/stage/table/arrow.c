// Builds a table in memory, for the library. The rows are held as typed_cells.h has them, and are
// then read twice: to choose each column's type, and to fill the columns.
#include "base/utf8.h"
#include "format/arrow_table.h"
#include "stage/table/totals.h"
#include "stage/table/typed_cells.h"

static void format_row(const struct table_writer *writer, struct buf *out, struct arena *scratch,
                       struct table_row row) {
    for (size_t i = 0; i < writer->columns.count; i++)
        typed_cell_pack(out, scratch, row.model, row.cells[i], writer->columns.at[i].unit != NULL);
}

// What a column's cells hold.
struct column_survey {
    bool has[TYPED_TEXT + 1];
    size_t values, text_bytes;
};

static void survey_cell(struct column_survey *survey, const char **at) {
    for (int64_t left = 1; left; left--) {
        struct typed_value next = typed_value_unpack(at);
        survey->has[next.kind] = true;
        survey->values += next.kind > TYPED_LIST;
        survey->text_bytes += next.text.len;
        left += next.kind == TYPED_LIST ? next.integer : 0;
    }
}

// Returns the number of rows.
static size_t survey_rows(const struct table_writer *writer, struct column_survey *surveys,
                          span rows) {
    size_t count = 0;
    for (const char *at = rows.at; at < span_end(rows) && !failed(writer->invocation->diag);
         count++)
        for (size_t i = 0; i < writer->columns.count; i++)
            survey_cell(&surveys[i], &at);
    return count;
}

static bool is_total(const struct table_job *job, size_t column) {
    return job->totals && column >= job->shown && column < job->paths.list.count;
}

// Exporters write '' for a value that is not filled in, so that alone makes no column text.
static enum arrow_type choose_type(const struct table_job *job, size_t i,
                                   const struct column_survey *survey) {
    const struct table_column *column = &job->writer.columns.at[i];
    bool numbers = survey->has[TYPED_INTEGER] || survey->has[TYPED_REAL];
    if (survey->text_bytes || (numbers && survey->has[TYPED_BOOLEAN]))
        return ARROW_TEXT;
    if (survey->has[TYPED_BOOLEAN])
        return ARROW_BOOLEAN;
    if (survey->has[TYPED_REAL] || column->unit || is_total(job, i))
        return ARROW_REAL;
    if (numbers || column->keeps_name)
        return ARROW_INTEGER;
    return survey->has[TYPED_TEXT] ? ARROW_TEXT : ARROW_NULL;
}

// The unit of a column's numbers, where they are not converted to one that its heading names.
static struct units_seen own_units(const struct table_job *job, size_t i) {
    if (!job->totals)
        return job->writer.columns.at[i].units;
    struct units_seen seen = {0};
    if (is_total(job, i))
        units_seen_add(&seen, job->totals->units[i - job->shown]);
    EACH (const struct total_row, row, job->totals->rows)
        if (i < job->shown && row->cells[i].unit.measure)
            units_seen_add(&seen, job->totals->common[row->cells[i].unit.measure]);
    return seen;
}

static span unit_of(const struct table_job *job, struct arena *scratch, size_t i) {
    if (job->writer.columns.at[i].unit)
        return span_of(job->writer.columns.at[i].unit);
    struct units_seen seen = own_units(job, i);
    struct buf symbol = {scratch};
    if (seen.unit.measure && !seen.other_units && !seen.other_measures)
        buf_unit_symbol(&symbol, seen.unit);
    return buf_span(&symbol);
}

static void open_column(const struct table_job *job, struct arena *scratch,
                        struct arrow_table *table, size_t i, const struct column_survey *survey) {
    struct arrow_array *column = &table->root.children[i], *values = column;
    span name = job->writer.columns.at[i].key, unit = unit_of(job, scratch, i);
    enum arrow_type type = choose_type(job, i, survey);
    if (!arrow_array_open(table, column, survey->has[TYPED_LIST] ? ARROW_LIST : type, name,
                          table->root.length))
        return;
    if (column->type == ARROW_LIST) {
        values = column->children;
        arrow_array_open(table, values, type, SPAN("item"), survey->values);
    }
    if (unit.len)
        arrow_array_set_unit(table, column, unit);
    if (type != ARROW_TEXT || !RESERVE(&table->arena, &values->text, survey->text_bytes))
        return;
    if (survey->has[TYPED_INTEGER] || survey->has[TYPED_REAL]) {
        struct buf shown = {scratch};
        buf_printable(&shown, name);
        warn_at(scratch->diag, 0, "%s holds both numbers and other values, so all are text",
                buf_string(&shown));
    }
}

static void format_value(struct buf *text, struct typed_value next) {
    if (next.kind == TYPED_TEXT) {
        buf_add(text, next.text);
    } else if (next.kind == TYPED_INTEGER) {
        buf_text(text, next.integer < 0 ? "-" : "");
        buf_unsigned(text, next.integer < 0 ? -(uint64_t)next.integer : (uint64_t)next.integer);
    } else {
        struct datum datum = next.kind == TYPED_REAL
                                 ? (struct datum){DATUM_NUMBER, .number = next.real}
                                 : (struct datum){DATUM_BOOLEAN, .number = (double)next.integer};
        datum_format(text, NULL, &datum, false);
    }
}

static inline void add_value(struct arrow_array *array, struct typed_value next) {
    if (next.kind == TYPED_NOTHING || (next.kind == TYPED_TEXT && array->type != ARROW_TEXT)) {
        arrow_add_null(array);
    } else if (array->type == ARROW_TEXT) {
        format_value(&array->text, next);
        arrow_end_text(array);
    } else if (array->type == ARROW_REAL) {
        arrow_add_real(array, next.kind == TYPED_REAL ? next.real : (double)next.integer);
    } else if (array->type == ARROW_INTEGER) {
        arrow_add_integer(array, next.integer);
    } else {
        arrow_add_boolean(array, next.integer != 0);
    }
}

static void add_cell(struct arrow_array *column, const char **at) {
    struct typed_value first = typed_value_unpack(at);
    if (column->type != ARROW_LIST || first.kind == TYPED_NOTHING) {
        add_value(column, first);
        return;
    }
    if (first.kind != TYPED_LIST)
        add_value(column->children, first);
    for (int64_t i = 0; first.kind == TYPED_LIST && i < first.integer; i++)
        add_value(column->children, typed_value_unpack(at));
    arrow_end_list(column);
}

static void write_held(const struct table_writer *writer, struct arena *scratch, span rows) {
    struct diag *diag = scratch->diag;
    size_t count = writer->columns.count;
    struct column_survey *surveys = NEW_ARRAY(scratch, struct column_survey, count);
    struct arrow_table *table =
        surveys ? arrow_table_new(diag, count, survey_rows(writer, surveys, rows)) : NULL;
    if (!table)
        return;
    *writer->invocation->table_result = table;
    for (size_t i = 0; i < count; i++)
        open_column(writer->invocation->state, scratch, table, i, &surveys[i]);
    const char *at = rows.at;
    for (size_t row = 0; row < table->root.length && !failed(diag); row++) {
        for (size_t i = 0; i < count; i++)
            add_cell(&table->root.children[i], &at);
        spool_done_with(writer->held, at);
    }
}

const struct table_format table_arrow = {format_row, NULL, write_held, .always_holds = true};
