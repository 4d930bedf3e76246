// Takes a list of data along a path, a step at a time.
#include "query/path/read_internal.h"

#include <stdlib.h>

#include "query/plan.h"

struct reader *reader_open(const struct model *model) {
    struct reader *reader = calloc(1, sizeof *reader);
    if (!reader) {
        fail_memory(model->diag);
        return NULL;
    }
    reader->model = model;
    reader->arena.diag = reader->matcher.diag = model->diag;
    reader->ancestry = (struct ancestry){model, &reader->arena};
    reader->placements = (struct placements){model, &reader->arena};
    reader->shapes = (struct shapes){model};
    return reader;
}

void reader_close(struct reader *reader) {
    if (!reader)
        return;
    matcher_free(&reader->matcher);
    arena_free(&reader->arena);
    free(reader);
}

struct unit reader_unit(struct reader *reader, measure_id measure) {
    if (!measure)
        return NO_UNIT;
    if (!reader->has_units)
        units_read(reader->model, &reader->arena, &reader->units);
    reader->has_units = true;
    return reader->units.of[measure];
}

struct record reading_record(const struct reading *reading, rec r) {
    return reading->streamed ? *reading->streamed : model_record(reading->model, r);
}

// A name is an attribute where the record has one that fits the rest of the path, and else a set.
static void give_named(struct reading *reading, rec r) {
    const struct step *step = reading->step, *next = reading->next;
    if (step->kind == STEP_PROPERTY) {
        if (!give_members(reading, r))
            give_attribute(reading, r, step->attr);
        return;
    }
    if (step->kind == STEP_ATTRIBUTE &&
        (!next || step_is_listwise(next) ||
         attribute_leads_on(reading->model->schema, model_class(reading->model, r), step->attr))) {
        give_attribute(reading, r, step->attr);
    } else if (next) {
        PUSH(reading->scratch, &reading->out, (struct datum){DATUM_SETS, r});
    } else {
        give_sets(reading, r);
    }
}

static datum_vec take_step(struct reading *reading, datum_vec data) {
    const struct step *step = reading->step;
    reading->out = (datum_vec){0};
    if (step->kind == STEP_INDEX)
        return step->detail < data.count ? (datum_vec){data.at + step->detail, 1, 1} : reading->out;
    if (step->kind == STEP_COUNT) {
        give_number(reading, NO_REC, (double)data.count, NO_UNIT);
        return reading->out;
    }
    EACH (const struct datum, datum, data) {
        if (datum->kind == DATUM_SETS)
            give_properties(reading, datum->r);
        else if (datum->kind == DATUM_RECORD && step->kind <= STEP_PROPERTY)
            give_named(reading, datum->r);
        else if (datum->kind == DATUM_RECORD)
            give_word(reading, datum->r);
    }
    return reading->out;
}

static datum_vec one_datum(struct arena *scratch, struct datum datum) {
    struct datum *copy = NEW(scratch, struct datum);
    if (!copy)
        return (datum_vec){0};
    *copy = datum;
    return (datum_vec){copy, 1, 1};
}

// Text that was decoded lies in the scratch arena, and so cannot be kept.
static void remember(const struct model *model, struct known_rest *known, struct known_rest fresh,
                     datum_vec data) {
    if (data.count > 1)
        return;
    if (data.count) {
        uintptr_t offset = (uintptr_t)data.at->text.at - (uintptr_t)model->bytes.at;
        if (data.at->text.len && offset >= model->bytes.len)
            return;
        fresh.datum = *data.at;
    }
    fresh.empty = !data.count;
    *known = fresh;
}

static datum_vec follow(struct reading *reading, const struct path *path, rec r) {
    datum_vec data = one_datum(reading->scratch, (struct datum){DATUM_RECORD, r});
    struct known_rest *known = NULL, fresh = {0};
    for (const struct step *step = path->at, *end = step + path->count; step < end; step++) {
        if (!known && step > path->at && step_is_shared(step - 1) && data.count == 1) {
            fresh = (struct known_rest){step, data.at->r};
            known = &reading->reader->rests[cache_slot(step, fresh.r)];
            if (known->step == step && known->r == fresh.r)
                return known->empty ? (datum_vec){0} : one_datum(reading->scratch, known->datum);
        }
        reading->step = step;
        reading->next = step + 1 < end ? step + 1 : NULL;
        data = take_step(reading, data);
    }
    if (known)
        remember(reading->model, known, fresh, data);
    return data;
}

datum_vec path_read(struct reader *reader, struct arena *scratch, const struct path *path, rec r) {
    if (!reader || r == NO_REC)
        return (datum_vec){0};
    return follow(&(struct reading){reader, reader->model, scratch}, path, r);
}

datum_vec path_read_streamed(struct reader *reader, struct arena *scratch, const struct path *path,
                             const struct record *record) {
    return follow(&(struct reading){reader, reader->model, scratch, record}, path, NO_REC);
}

span path_cell(struct reader *reader, struct arena *scratch, const struct path *path, rec r,
               bool si) {
    struct buf cell = {scratch};
    if (reader)
        data_format(&cell, reader->model, path_read(reader, scratch, path, r), si);
    return buf_span(&cell);
}
