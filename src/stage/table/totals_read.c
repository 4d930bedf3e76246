#include "stage/table/totals_read.h"

#include <math.h>

#include "stage/table/totals.h"

static bool is_blank(const struct datum *datum) {
    return datum->kind == DATUM_TEXT && !datum->text.len;
}

// Values are the same group if their key is the same. No value at all is a group too, with empty
// text. A type's values count only if the element has none of its own.
static datum_vec distinct_values(const struct table_run *run, struct arena *arena, size_t path,
                                 datum_vec data) {
    bool si = run->job->writer.columns.at[path].unit != NULL;
    datum_vec values = {0};
    struct names seen = {0};
    bool has_own = false;
    EACH (const struct datum, datum, data)
        has_own |= !datum->inherited && !is_blank(datum);
    EACH (const struct datum, datum, data) {
        if (has_own && datum->inherited)
            continue;
        measure_id measure = datum->unit.measure;
        struct unit unit = si ? (struct unit){measure, 1, 0} : run->job->totals->common[measure];
        struct buf text = {arena};
        datum_key(&text, run->model, datum, unit);
        struct datum shown = {datum->kind == DATUM_RECORD ? DATUM_TEXT : datum->kind,
                              NO_REC,
                              buf_span(&text),
                              number_convert(datum->number, datum->unit, unit),
                              {measure, 1, 0}};
        if (text.count && (data.count == 1 || names_add(&seen, arena, shown.text) == values.count))
            PUSH(arena, &values, shown);
    }
    if (!values.count)
        PUSH(arena, &values, (struct datum){DATUM_TEXT, NO_REC, NO_SPAN});
    return values;
}

// Ranks the values that one element gives, lowest first. Its own come before its type's, which may
// be a stock length. Then a quantity comes before a property, then with --si a number that has no
// unit, and last what is no number. Within those, the order is the file's. An empty text
// comes after all else.
static uint64_t rank(const struct table_run *run, size_t path, const struct datum *datum) {
    uint64_t tier = datum->kind != DATUM_NUMBER                              ? 3
                    : model_is_a(run->model, datum->r, IfcPhysicalQuantity)  ? 0
                    : table_converts(run->job, path) && !datum->unit.measure ? 2
                                                                             : 1;
    uint64_t holder = is_blank(datum) ? 2 : datum->inherited;
    return holder << 34 | tier << 32 | datum->r;
}

static struct amount choose_amount(const struct table_run *run, size_t path, datum_vec data) {
    const struct datum *best = NULL;
    EACH (const struct datum, datum, data)
        if (!best || rank(run, path, datum) < rank(run, path, best))
            best = datum;
    if (!best || best->kind != DATUM_NUMBER)
        return (struct amount){.not_numeric = data.count > 0};
    struct amount amount = {true, .inherited = best->inherited, .number = best->number,
                            .unit = best->unit};
    EACH (const struct datum, datum, data) {
        double other = number_convert(datum->number, datum->unit, best->unit);
        if (datum->kind == DATUM_NUMBER && fabs(other - best->number) > 1e-6 * fabs(best->number)) {
            amount.disputed = true;
            amount.other = other;
        }
    }
    return amount;
}

bool element_values_read(struct table_run *run, unsigned worker, struct arena *arena, rec r,
                         struct element_values *element) {
    struct table_worker *own = &run->workers[worker];
    size_t shown = run->job->shown, sums = run->job->paths.list.count - shown;
    *element = (struct element_values){r, NEW_ARRAY(arena, datum_vec, shown),
                                       NEW_ARRAY(arena, struct amount, sums)};
    if (!element->groups || !element->amounts)
        return false;
    for (size_t i = 0; i < shown; i++)
        element->groups[i] = distinct_values(run, arena, i, table_read(run, worker, i, r));
    for (size_t i = 0; i < sums; i++)
        element->amounts[i] = choose_amount(run, shown + i, table_read(run, worker, shown + i, r));
    arena_reset(&own->scratch);
    return true;
}
