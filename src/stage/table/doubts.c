#include "stage/table/doubts.h"

#include <inttypes.h>

#include "base/utf8.h"
#include "stage/table/job.h"

static span shown_data(struct table_worker *own, const struct model *model, datum_vec data) {
    struct buf text = {&own->scratch}, shown = {&own->arena};
    data_format(&text, model, data, false);
    buf_printable(&shown, buf_span(&text));
    return buf_span(&shown);
}

void note_repeat(struct table_run *run, unsigned worker, size_t column, rec r, datum_vec used,
                 datum_vec repeats) {
    struct table_worker *own = &run->workers[worker];
    struct column_doubts *doubts = &own->doubts[column];
    datum_vec other = data_not_among(&own->scratch, run->model, repeats, used);
    if (!other.count || (doubts->repeats && doubts->last == r))
        return;
    bool is_first = !doubts->repeats || r < doubts->first;
    doubts->last = r;
    doubts->repeats++;
    if (is_first) {
        doubts->first = r;
        doubts->used = shown_data(own, run->model, used);
        doubts->other = shown_data(own, run->model, other);
    }
}

// `units` starts as what earlier files had.
static struct column_doubts merge_workers(const struct table_run *run, size_t column,
                                          struct units_seen units) {
    struct column_doubts all = {units};
    for (size_t i = 0; i < run->model->threads; i++) {
        const struct column_doubts *more = &run->workers[i].doubts[column];
        if (more->repeats && (!all.repeats || more->first < all.first))
            all = (struct column_doubts){all.units, all.repeats, more->first, more->used,
                                         more->other};
        all.repeats += more->repeats;
        units_seen_add(&all.units, more->units.unit);
        all.units.other_units |= more->units.other_units;
        all.units.other_measures |= more->units.other_measures;
    }
    return all;
}

// The columns that one warning is about. Only the first is named, since --all-properties may have
// hundreds.
struct doubtful_columns {
    size_t count;
    span name;
    struct column_doubts doubts;
};

static void add_column(struct doubtful_columns *columns, span name, struct column_doubts doubts) {
    if (!columns->count++)
        *columns = (struct doubtful_columns){1, name, doubts};
}

static const char *describe(struct arena *scratch, const struct doubtful_columns *columns) {
    struct buf text = {scratch};
    buf_printable(&text, columns->name);
    if (columns->count > 1)
        buf_format(&text, " (and %zu more column%s)", columns->count - 1,
                   plural(columns->count - 1));
    return buf_string(&text);
}

void warn_of_doubts(struct table_run *run) {
    const struct model *model = run->model;
    struct doubtful_columns repeated = {0}, mixed = {0};
    for (size_t i = 0; i < run->job->writer.columns.count; i++) {
        struct table_column *column = &run->job->writer.columns.at[i];
        struct column_doubts doubts = merge_workers(run, i, column->units);
        if (doubts.repeats)
            add_column(&repeated, column->name, doubts);
        if (doubts.units.other_units && !doubts.units.other_measures && !column->units.other_units)
            add_column(&mixed, column->name, doubts);
        column->units = doubts.units;
    }
    struct arena scratch = {model->diag};
    const struct column_doubts *first = &repeated.doubts;
    if (repeated.count)
        warn_at(model->diag, model_line(model, first->first),
                "%s: %" PRIu64 " element%s, the first #%" PRIu64 ", with this property twice and "
                "values that differ; used \"%.*s\", not \"%.*s\"; a query matches either",
                describe(&scratch, &repeated), first->repeats, plural(first->repeats),
                model_id(model, first->first), SPAN_ARG(first->used), SPAN_ARG(first->other));
    if (mixed.count)
        warn_at(model->diag, 0, "%s: the numbers are in different units; --si converts them",
                describe(&scratch, &mixed));
    arena_free(&scratch);
}
