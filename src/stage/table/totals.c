#include "stage/table/totals.h"

#include <inttypes.h>
#include <math.h>

#include "base/number.h"
#include "base/utf8.h"
#include "stage/table/totals_read.h"

static void sum_add(struct compensated_sum *sum, double number) {
    double next = sum->high + number;
    sum->low +=
        fabs(sum->high) >= fabs(number) ? sum->high - next + number : number - next + sum->high;
    sum->high = next;
    sum->count++;
}

struct totals *totals_new(struct table_job *job) {
    struct arena *arena = &job->writer.invocation->arena;
    struct totals *totals = NEW(arena, struct totals);
    if (!totals)
        return NULL;
    totals->sum_count = job->paths.list.count - job->shown;
    totals->units = NEW_ARRAY(arena, struct unit, totals->sum_count);
    PUSH(arena, &job->writer.columns, (struct table_column){SPAN("count"), .keeps_name = true});
    for (size_t i = job->shown; i < job->paths.list.count; i++) {
        span name = arena_format(arena, "missing %.*s", SPAN_ARG(job->paths.list.at[i]->text));
        PUSH(arena, &job->writer.columns,
             (struct table_column){totals->sum_count > 1 ? name : SPAN("missing"),
                                   .keeps_name = true});
    }
    return totals->units ? totals : NULL;
}

// The elements that one warning is about: how many, and the first, with its numbers.
struct pending_warning {
    uint64_t count;
    rec first;
    double number, other;
};

// The first is about a path of --group-by, and the others about a path of --sum.
struct path_warnings {
    struct pending_warning in_several, disputed, not_numeric, unitless, own, inherited;
};

struct element_batch {
    struct arena arena;
    VEC(struct element_values) elements;
};

// The adding up of one model.
struct totals_run {
    struct table_run *run;
    struct totals *totals;
    struct path_warnings *warnings; // for each path
    struct element_batch batches[MAX_SLOTS];
};

static void read_batch(void *context, unsigned worker, size_t task, size_t slot) {
    struct totals_run *adding = context;
    struct table_run *run = adding->run;
    struct element_batch *batch = &adding->batches[slot];
    arena_reset(&batch->arena);
    *batch = (struct element_batch){batch->arena};
    size_t end = size_min(run->rows.count, (task + 1) * ROWS_PER_BATCH);
    for (size_t row = task * ROWS_PER_BATCH; row < end; row++) {
        struct element_values element;
        if (!element_values_read(run, worker, &batch->arena, run->rows.at[row], &element))
            return;
        PUSH(&batch->arena, &batch->elements, element);
    }
}

static void note_warning(struct pending_warning *warning, bool applies, rec r,
                         const struct amount *amount) {
    if (applies && !warning->count++)
        *warning = (struct pending_warning){1, r, amount->number, amount->other};
}

// Converts an amount to the unit of its total, and notes any warning about it. The first amount
// that has a unit decides the total's measure.
static bool convert_to_total_unit(struct totals_run *adding, size_t i,
                                  struct element_values *element) {
    struct table_job *job = adding->run->job;
    struct amount *amount = &element->amounts[i];
    struct unit *unit = &adding->totals->units[i];
    struct path_warnings *warnings = &adding->warnings[job->shown + i];
    measure_id measure = amount->unit.measure;
    note_warning(&warnings->disputed, amount->disputed, element->r, amount);
    note_warning(&warnings->not_numeric, amount->not_numeric, element->r, amount);
    note_warning(&warnings->unitless, amount->found && !measure, element->r, amount);
    note_warning(amount->inherited ? &warnings->inherited : &warnings->own, amount->found,
                 element->r, amount);
    if (!measure)
        return true;
    adding->totals->settled[measure] = true;
    if (!unit->measure)
        *unit = table_converts(job, job->shown + i) ? (struct unit){measure, 1, 0}
                                                    : adding->totals->common[measure];
    const struct model *model = adding->run->model;
    if (strcmp(measure_symbol(measure), measure_symbol(unit->measure)) != 0)
        return fail_at(model->diag, model_line(model, element->r),
                       "--sum %.*s would add %s to %s, at #%" PRIu64 "; name one measure",
                       SPAN_ARG(job->paths.list.at[job->shown + i]->text), measure_symbol(measure),
                       measure_symbol(unit->measure), model_id(model, element->r));
    amount->number = number_convert(amount->number, amount->unit, *unit);
    return true;
}

// An element counts under every combination of its values: with two systems and three materials,
// under six. Combinations are numbered like a number with one digit for each path. This takes the
// next digit off `combination`, and returns the value that it stands for.
static const struct datum *pick_value(const datum_vec *values, size_t *combination) {
    const struct datum *picked = &values->at[*combination % values->count];
    *combination /= values->count;
    return picked;
}

static struct total_row *find_row(struct totals_run *adding, struct buf *key,
                                  const struct element_values *element, size_t combination) {
    struct totals *totals = adding->totals;
    struct arena *arena = &adding->run->job->writer.invocation->arena;
    size_t shown = adding->run->job->shown;
    key->count = 0;
    for (size_t i = 0, rest = combination; i < shown; i++) {
        span text = pick_value(&element->groups[i], &rest)->text;
        buf_add(key, text);
        buf_char(key, '\xFF'); // a separator that no UTF-8 text holds
    }
    uint32_t number = names_find(&totals->keys, buf_span(key));
    if (number != NOT_FOUND)
        return &totals->rows.at[number];
    struct total_row row = {shown, NEW_ARRAY(arena, struct datum, shown), 0,
                            NEW_ARRAY(arena, struct total, totals->sum_count)};
    if (!row.cells || !row.totals || !RESERVE(arena, &totals->rows, 1) ||
        names_add_copy(&totals->keys, arena, buf_span(key)) == NOT_FOUND)
        return NULL;
    for (size_t i = 0; i < shown; i++) {
        row.cells[i] = *pick_value(&element->groups[i], &combination);
        row.cells[i].text = arena_copy(arena, row.cells[i].text);
        totals->settled[row.cells[i].unit.measure] = true;
    }
    totals->rows.at[totals->rows.count] = row;
    return &totals->rows.at[totals->rows.count++];
}

static bool add_element(struct totals_run *adding, struct buf *key,
                        struct element_values *element) {
    enum { MAX_COMBINATIONS = 1 << 20 };
    const struct model *model = adding->run->model;
    size_t combinations = 1;
    for (size_t i = 0; i < adding->run->job->shown; i++) {
        size_t count = element->groups[i].count;
        note_warning(&adding->warnings[i].in_several, count > 1, element->r, &(struct amount){0});
        if ((combinations *= count) > MAX_COMBINATIONS)
            return fail_at(model->diag, model_line(model, element->r),
                           "#%" PRIu64 " would count under more than a million groups",
                           model_id(model, element->r));
    }
    for (size_t i = 0; i < adding->totals->sum_count; i++)
        if (!convert_to_total_unit(adding, i, element))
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
                sum_add(&row->totals[i].with_unit, amount->number);
        }
    }
    return true;
}

static bool add_batch(void *context, unsigned worker, size_t task, size_t slot) {
    (void)worker;
    (void)task;
    struct totals_run *adding = context;
    struct element_batch *batch = &adding->batches[slot];
    struct buf key = {&batch->arena};
    EACH (struct element_values, element, batch->elements)
        if (failed(batch->arena.diag) || !add_element(adding, &key, element))
            return false;
    return true;
}

static void warn_of(const struct table_run *run, struct arena *scratch, size_t path,
                    const struct pending_warning *warning, const char *what) {
    struct buf name = {scratch};
    buf_printable(&name, run->job->paths.list.at[path]->text);
    if (warning->count)
        warn_at(run->model->diag, model_line(run->model, warning->first),
                "%s: %" PRIu64 " element%s, the first #%" PRIu64 ", with %s", buf_string(&name),
                warning->count, plural(warning->count), model_id(run->model, warning->first), what);
}

static bool has_pattern(const struct path *path) {
    EACH (const struct path_step, step, *path)
        if (step->pattern)
            return true;
    return false;
}

static void give_warnings(const struct totals_run *adding, struct arena *scratch) {
    const struct table_run *run = adding->run;
    const struct table_job *job = run->job;
    for (size_t i = 0; i < job->shown; i++)
        warn_of(run, scratch, i, &adding->warnings[i].in_several,
                "several values; counted under each, so the rows add up to more than the whole");
    for (size_t i = job->shown; i < job->paths.list.count; i++) {
        const struct path_warnings *warnings = &adding->warnings[i];
        struct buf dispute = {scratch};
        buf_text(&dispute, "values that disagree; used ");
        buf_decimal(&dispute, warnings->disputed.number, CONVERTED_DIGITS);
        buf_text(&dispute, ", not ");
        buf_decimal(&dispute, warnings->disputed.other, CONVERTED_DIGITS);
        buf_text(&dispute, "; name the set to choose");
        warn_of(run, scratch, i, &warnings->disputed, buf_string(&dispute));
        warn_of(run, scratch, i, &warnings->not_numeric,
                "a value that is no number; counted as missing");
        if (warnings->own.count && has_pattern(job->paths.list.at[i]))
            warn_of(run, scratch, i, &warnings->inherited,
                    "no value but its type's, which was added; name the set to leave that out");
        if (adding->totals->units[i - job->shown].measure)
            warn_of(run, scratch, i, &warnings->unitless,
                    table_converts(job, i) ? "a number that has no unit; counted as missing"
                                           : "a number that has no unit; added as it is");
    }
}

static void choose_common_units(struct totals *totals, struct path_reader *reader) {
    for (measure_id measure = 0; measure < (measure_id)measure_count(); measure++) {
        struct unit unit = path_reader_unit(reader, measure);
        if (!totals->settled[measure])
            totals->common[measure] = unit.measure ? unit : (struct unit){measure, 1, 0};
    }
}

void totals_add(struct table_run *run) {
    choose_common_units(run->job->totals, run->workers[0].reader);
    struct arena scratch = {run->model->diag};
    struct totals_run adding = {run, run->job->totals};
    adding.warnings = NEW_ARRAY(&scratch, struct path_warnings, run->job->paths.list.count);
    for (size_t i = 0; i < MAX_SLOTS; i++)
        adding.batches[i].arena.diag = scratch.diag;
    struct pipeline pipeline = {read_batch, add_batch, &adding};
    if (adding.warnings && pipeline_run(&pipeline, run->model->threads, table_batch_count(run)))
        give_warnings(&adding, &scratch);
    // After a failure, part of this file may be in the totals, so they are wrong even if the other
    // files are fine.
    run->job->totals->incomplete |= failed(scratch.diag);
    for (size_t i = 0; i < MAX_SLOTS; i++)
        arena_free(&adding.batches[i].arena);
    arena_free(&scratch);
}
