// A take-off: --group-by and --sum.
//
// Threads read each element's groups and amounts. These are then added up in file order, on one
// thread at a time, so that not even the last digit of a total depends on the threads.
#include "stage/table/table.h"

#include <inttypes.h>
#include <math.h>

#include "base/number.h"
#include "base/utf8.h"

// A sum with what rounding has taken from it (Neumaier's method).
struct sum {
    double high, low;
    uint64_t count;
};

static void sum_add(struct sum *sum, double number) {
    double next = sum->high + number;
    sum->low +=
        fabs(sum->high) >= fabs(number) ? sum->high - next + number : number - next + sum->high;
    sum->high = next;
    sum->count++;
}

// Numbers with no unit are also kept apart, since --si cannot add them to those that have one.
struct total {
    struct sum all, measured;
};

struct total_row {
    size_t cell_count;
    struct datum *cells; // each has its text, which is empty for no value
    uint64_t count;
    struct total *totals;
};

struct totals {
    size_t sum_count;
    struct unit *units; // that each path is summed in, once a number has had one
    struct names keys;
    VEC(struct total_row) rows;
    bool poisoned;
};

struct totals *totals_new(struct table_job *job) {
    struct arena *arena = &job->writer.invocation->arena;
    struct totals *totals = NEW(arena, struct totals);
    if (!totals)
        return NULL;
    totals->sum_count = job->paths.list.count - job->shown;
    totals->units = NEW_ARRAY(arena, struct unit, totals->sum_count);
    PUSH(arena, &job->writer.columns, (struct column){SPAN("count")});
    for (size_t i = job->shown; i < job->paths.list.count; i++) {
        span name = arena_format(arena, "missing %.*s", SPAN_ARG(job->paths.list.at[i]->text));
        PUSH(arena, &job->writer.columns,
             (struct column){totals->sum_count > 1 ? name : SPAN("missing")});
    }
    return totals->units ? totals : NULL;
}

struct amount {
    bool found, disputed, textual;
    double number, other; // `other` is one that disagrees, in the same unit
    struct unit unit, project_unit;
};

struct element {
    rec r;
    datum_vec *values; // for each path to group by: at least one, and distinct
    struct amount *amounts;
};

// Elements that a warning is about.
struct cases {
    uint64_t count;
    rec first;
    double number, other;
};

enum { IN_SEVERAL, DISPUTED = IN_SEVERAL, TEXTUAL, PLAIN, CASE_KINDS };

struct adding {
    struct table_run *run;
    struct totals *totals;
    struct cases (*cases)[CASE_KINDS]; // by path
    struct batch {
        struct arena arena;
        VEC(struct element) elements;
    } batches[MAX_SLOTS];
};

static datum_vec distinct_values(const struct table_run *run, struct arena *arena, size_t path,
                                 datum_vec data) {
    datum_vec values = {0};
    struct names seen = {0};
    EACH (const struct datum, datum, data) {
        struct buf text = {arena};
        datum_format(&text, run->model, datum, run->job->writer.columns.at[path].symbol != NULL);
        struct datum shown = {datum->kind == DATUM_RECORD ? DATUM_TEXT : datum->kind, NO_REC,
                              buf_span(&text), unit_to_si(datum->unit, datum->number), NO_UNIT};
        if (datum->kind == DATUM_BOOLEAN)
            shown.number = datum->number;
        if (text.count && (data.count == 1 || names_add(&seen, arena, shown.text) == values.count))
            PUSH(arena, &values, shown);
    }
    if (!values.count)
        PUSH(arena, &values, (struct datum){DATUM_TEXT, NO_REC, NO_SPAN});
    return values;
}

// Lower is better: a quantity, then file order. With --si, a number that has no unit comes last.
static uint64_t rank(const struct table_run *run, const struct datum *datum) {
    uint64_t tier = model_is_a(run->model, datum->r, IfcPhysicalQuantity) ? 0
                    : run->job->si && !datum->unit.measure                ? 2
                                                                          : 1;
    return tier << 32 | datum->r;
}

static double convert(double number, struct unit from, struct unit to) {
    bool same =
        !from.measure || !to.measure || (from.scale == to.scale && from.offset == to.offset);
    return same ? number : unit_from_si(to, unit_to_si(from, number));
}

static struct amount choose_amount(const struct table_run *run, struct reader *reader,
                                   datum_vec data) {
    const struct datum *best = NULL;
    EACH (const struct datum, datum, data)
        if (datum->kind == DATUM_NUMBER && (!best || rank(run, datum) < rank(run, best)))
            best = datum;
    if (!best)
        return (struct amount){.textual = data.count > 0};
    struct amount amount = {true, .number = best->number, .unit = best->unit,
                            .project_unit = reader_unit(reader, best->unit.measure)};
    EACH (const struct datum, datum, data) {
        double other = convert(datum->number, datum->unit, best->unit);
        if (datum->kind == DATUM_NUMBER && fabs(other - best->number) > 1e-6 * fabs(best->number)) {
            amount.disputed = true;
            amount.other = other;
        }
    }
    return amount;
}

static void read_batch(void *context, unsigned worker, size_t task, size_t slot) {
    struct adding *adding = context;
    struct table_run *run = adding->run;
    struct table_worker *own = &run->workers[worker];
    struct batch *batch = &adding->batches[slot];
    size_t shown = run->job->shown, sums = adding->totals->sum_count;
    arena_reset(&batch->arena);
    *batch = (struct batch){batch->arena};
    size_t end = size_min(run->rows.count, (task + 1) * ROWS_AT_A_TIME);
    for (size_t row = task * ROWS_AT_A_TIME; row < end; row++) {
        struct element element = {run->rows.at[row], NEW_ARRAY(&batch->arena, datum_vec, shown),
                                  NEW_ARRAY(&batch->arena, struct amount, sums)};
        if (!element.values || !element.amounts)
            return;
        for (size_t i = 0; i < shown; i++)
            element.values[i] =
                distinct_values(run, &batch->arena, i, table_read(run, worker, i, element.r));
        for (size_t i = 0; i < sums; i++)
            element.amounts[i] =
                choose_amount(run, own->reader, table_read(run, worker, shown + i, element.r));
        PUSH(&batch->arena, &batch->elements, element);
        arena_reset(&own->scratch);
    }
}

static void note(struct cases *cases, bool holds, rec r, const struct amount *amount) {
    if (holds && !cases->count++)
        *cases = (struct cases){1, r, amount->number, amount->other};
}

// Brings an amount into the unit of its total, which the first amount that has a unit decides.
static bool settle_amount(struct adding *adding, size_t i, struct element *element) {
    struct table_job *job = adding->run->job;
    struct amount *amount = &element->amounts[i];
    struct unit *unit = &adding->totals->units[i];
    struct cases *cases = adding->cases[job->shown + i];
    measure_id measure = amount->unit.measure;
    note(&cases[DISPUTED], amount->disputed, element->r, amount);
    note(&cases[TEXTUAL], amount->textual, element->r, amount);
    note(&cases[PLAIN], amount->found && !measure, element->r, amount);
    if (!measure)
        return true;
    if (!unit->measure)
        *unit = job->si || !amount->project_unit.measure ? (struct unit){measure, 1, 0}
                                                         : amount->project_unit;
    const struct model *model = adding->run->model;
    if (strcmp(measure_symbol(measure), measure_symbol(unit->measure)) != 0)
        return fail_at(model->diag, model_line(model, element->r),
                       "--sum %.*s would add %s to %s, at #%" PRIu64 "; name one measure",
                       SPAN_ARG(job->paths.list.at[job->shown + i]->text), measure_symbol(measure),
                       measure_symbol(unit->measure), model_id(model, element->r));
    amount->number = convert(amount->number, amount->unit, *unit);
    return true;
}

// The value that one path has in a combination, which counts through those of all paths.
static const struct datum *pick(const datum_vec *values, size_t *combination) {
    const struct datum *picked = &values->at[*combination % values->count];
    *combination /= values->count;
    return picked;
}

static struct total_row *find_row(struct adding *adding, struct buf *key,
                                  const struct element *element, size_t combination) {
    struct totals *totals = adding->totals;
    struct arena *arena = &adding->run->job->writer.invocation->arena;
    size_t shown = adding->run->job->shown;
    key->count = 0;
    for (size_t i = 0, rest = combination; i < shown; i++) {
        span text = pick(&element->values[i], &rest)->text;
        buf_add(key, text);
        buf_char(key, '\xFF'); // which UTF-8 never has
    }
    uint32_t place = names_find(&totals->keys, buf_span(key));
    if (place != NOT_FOUND)
        return &totals->rows.at[place];
    struct total_row row = {shown, NEW_ARRAY(arena, struct datum, shown), 0,
                            NEW_ARRAY(arena, struct total, totals->sum_count)};
    if (!row.cells || !row.totals || !RESERVE(arena, &totals->rows, 1) ||
        names_add_copy(&totals->keys, arena, buf_span(key)) == NOT_FOUND)
        return NULL;
    for (size_t i = 0; i < shown; i++) {
        row.cells[i] = *pick(&element->values[i], &combination);
        row.cells[i].text = arena_copy(arena, row.cells[i].text);
    }
    totals->rows.at[totals->rows.count] = row;
    return &totals->rows.at[totals->rows.count++];
}

static bool add_element(struct adding *adding, struct buf *key, struct element *element) {
    enum { MOST_COMBINATIONS = 1 << 20 };
    const struct model *model = adding->run->model;
    size_t combinations = 1;
    for (size_t i = 0; i < adding->run->job->shown; i++) {
        size_t count = element->values[i].count;
        note(&adding->cases[i][IN_SEVERAL], count > 1, element->r, &(struct amount){0});
        if ((combinations *= count) > MOST_COMBINATIONS)
            return fail_at(model->diag, model_line(model, element->r),
                           "#%" PRIu64 " would count under more than a million groups",
                           model_id(model, element->r));
    }
    for (size_t i = 0; i < adding->totals->sum_count; i++)
        if (!settle_amount(adding, i, element))
            return false;
    while (combinations-- > 0) {
        struct total_row *row = find_row(adding, key, element, combinations);
        if (!row)
            return false;
        row->count++;
        for (size_t i = 0; i < adding->totals->sum_count; i++) {
            const struct amount *amount = &element->amounts[i];
            if (amount->found)
                sum_add(&row->totals[i].all, amount->number);
            if (amount->unit.measure)
                sum_add(&row->totals[i].measured, amount->number);
        }
    }
    return true;
}

static bool add_batch(void *context, unsigned worker, size_t task, size_t slot) {
    (void)worker;
    (void)task;
    struct adding *adding = context;
    struct batch *batch = &adding->batches[slot];
    struct buf key = {&batch->arena};
    EACH (struct element, element, batch->elements)
        if (failed(batch->arena.diag) || !add_element(adding, &key, element))
            return false;
    return true;
}

static void warn_of(const struct table_run *run, struct arena *scratch, size_t path,
                    const struct cases *cases, const char *what) {
    struct buf name = {scratch};
    buf_printable(&name, run->job->paths.list.at[path]->text);
    if (cases->count)
        warn_at(run->model->diag, model_line(run->model, cases->first),
                "%s: %" PRIu64 " element%s, the first #%" PRIu64 ", with %s", buf_string(&name),
                cases->count, plural(cases->count), model_id(run->model, cases->first), what);
}

static void give_warnings(const struct adding *adding, struct arena *scratch) {
    const struct table_run *run = adding->run;
    const struct table_job *job = run->job;
    for (size_t i = 0; i < job->shown; i++)
        warn_of(run, scratch, i, &adding->cases[i][IN_SEVERAL],
                "several values; counted under each, so the rows add up to more than the whole");
    for (size_t i = job->shown; i < job->paths.list.count; i++) {
        const struct cases *cases = adding->cases[i];
        struct buf dispute = {scratch};
        buf_text(&dispute, "values that disagree; used ");
        buf_decimal(&dispute, cases[DISPUTED].number, CONVERTED_DIGITS);
        buf_text(&dispute, ", not ");
        buf_decimal(&dispute, cases[DISPUTED].other, CONVERTED_DIGITS);
        warn_of(run, scratch, i, &cases[DISPUTED], buf_string(&dispute));
        warn_of(run, scratch, i, &cases[TEXTUAL], "a value that is no number; counted as missing");
        if (adding->totals->units[i - job->shown].measure)
            warn_of(run, scratch, i, &cases[PLAIN],
                    job->si ? "a number that has no unit; counted as missing"
                            : "a number that has no unit; added as it is");
    }
}

void totals_add(struct table_run *run) {
    struct arena scratch = {run->model->diag};
    struct adding adding = {run, run->job->totals};
    adding.cases = arena_array(&scratch, run->job->paths.list.count, sizeof *adding.cases);
    for (size_t i = 0; i < MAX_SLOTS; i++)
        adding.batches[i].arena.diag = scratch.diag;
    struct pipeline pipeline = {read_batch, add_batch, &adding};
    if (adding.cases && pipeline_run(&pipeline, run->model->threads, table_tasks(run)))
        give_warnings(&adding, &scratch);
    // Part of this file may be in the totals, so they are of no use even if other files are read.
    run->job->totals->poisoned |= failed(scratch.diag);
    for (size_t i = 0; i < MAX_SLOTS; i++)
        arena_free(&adding.batches[i].arena);
    arena_free(&scratch);
}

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

static struct datum number_cell(struct arena *scratch, double number, bool present) {
    struct buf text = {scratch};
    if (present && isfinite(number))
        buf_decimal(&text, number, CONVERTED_DIGITS);
    return (struct datum){DATUM_NUMBER, NO_REC, buf_span(&text), number, NO_UNIT};
}

static void write_row(struct table_job *job, struct arena *scratch, const struct total_row *row) {
    size_t sums = job->totals->sum_count, count_at = job->shown + sums;
    struct datum *cells = NEW_ARRAY(scratch, struct datum, job->writer.columns.count);
    if (!cells)
        return;
    memcpy(cells, row->cells, job->shown * sizeof *cells);
    cells[count_at] = number_cell(scratch, (double)row->count, true);
    for (size_t i = 0; i < sums; i++) {
        bool converted = job->writer.columns.at[job->shown + i].symbol != NULL;
        const struct sum *sum = converted ? &row->totals[i].measured : &row->totals[i].all;
        cells[job->shown + i] = number_cell(scratch, sum->high + sum->low, sum->count > 0);
        cells[count_at + 1 + i] = number_cell(scratch, (double)(row->count - sum->count), true);
    }
    struct buf text = {scratch};
    struct row_writer rows = table_writer_rows(&job->writer, &text);
    for (size_t i = 0; i < job->writer.columns.count; i++)
        row_add_cell(&rows, scratch, i, NULL, (datum_vec){&cells[i], cells[i].text.len > 0});
    row_end(&rows);
    table_writer_write(&job->writer, buf_span(&text));
}

void totals_write(struct table_job *job) {
    struct totals *totals = job->totals;
    struct arena scratch = {job->writer.invocation->diag};
    if (totals->poisoned)
        return;
    for (size_t i = 0; job->si && i < totals->sum_count; i++)
        if (totals->units[i].measure)
            job->writer.columns.at[job->shown + i].symbol =
                measure_symbol(totals->units[i].measure);
    table_writer_start(&job->writer);
    SORT(&totals->rows, compare_rows);
    EACH (const struct total_row, row, totals->rows) {
        write_row(job, &scratch, row);
        arena_reset(&scratch);
    }
    arena_free(&scratch);
}
