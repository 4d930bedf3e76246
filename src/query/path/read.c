// Reads a path a step at a time: each step turns a list of data into the next list.
#include "query/path/read_internal.h"

#include <stdlib.h>

#include "query/path/plan.h"
#include "query/path/shadowed_words.h"
#include "query/path/words.h"

struct path_reader *path_reader_open(const struct model *model) {
    struct path_reader *reader = calloc(1, sizeof *reader);
    if (!reader) {
        fail_memory(model->diag);
        return NULL;
    }
    reader->model = model;
    reader->arena.diag = reader->matcher.diag = model->diag;
    reader->ancestry = (struct ancestry){model, &reader->arena};
    if ((reader->word_caches = word_caches_new(model, &reader->arena)))
        return reader;
    path_reader_close(reader);
    return NULL;
}

void path_reader_close(struct path_reader *reader) {
    if (!reader)
        return;
    matcher_free(&reader->matcher);
    arena_free(&reader->arena);
    free(reader);
}

struct unit path_reader_unit(struct path_reader *reader, measure_id measure) {
    if (!measure)
        return NO_UNIT;
    if (!reader->has_units)
        units_read(reader->model, &reader->arena, &reader->units);
    reader->has_units = true;
    return reader->units.of[measure];
}

struct record context_record(const struct path_context *context, rec r) {
    return context->streamed ? *context->streamed : model_record(context->model, r);
}

static void read_set_name(struct path_context *context, rec r) {
    if (context->next)
        PUSH(context->scratch, &context->out, (struct datum){DATUM_SETS, r});
    else
        emit_sets(context, r);
}

// A name that the schema has for an attribute may also be the name of a set. In Dimensions.Size it
// is the attribute if the record has one that refers to other records, and else the set.
static void read_name(struct path_context *context, rec r) {
    const struct path_step *step = context->step, *next = context->next;
    if (step->kind == PATH_STEP_PROPERTY) {
        if (!emit_members(context, r))
            emit_attribute(context, r, step->attr);
        return;
    }
    if (step->kind == PATH_STEP_ATTRIBUTE &&
        (!next || step_takes_list(next) ||
         attribute_holds_records(context->model->schema, model_class(context->model, r),
                                 step->attr))) {
        emit_attribute(context, r, step->attr);
    } else {
        read_set_name(context, r);
    }
}

static void read_item(struct path_context *context, const struct datum *datum) {
    const struct path_word *word = context->step->word;
    if (datum->kind == DATUM_SETS)
        emit_properties(context, datum->r);
    else if (datum->kind == DATUM_RECORD && !word)
        read_name(context, datum->r);
    else if (datum->kind == DATUM_RECORD && word_is_shadowed(context->model, word))
        read_set_name(context, datum->r);
    else if (datum->kind == DATUM_RECORD && word->read)
        word->read(context, datum->r);
}

static datum_vec read_step(struct path_context *context, datum_vec data) {
    const struct path_step *step = context->step;
    context->out = (datum_vec){0};
    if (step->kind == PATH_STEP_INDEX)
        return step->index < data.count ? (datum_vec){data.at + step->index, 1, 1} : context->out;
    if (step->word && step->word->read_list)
        step->word->read_list(context, data);
    else
        EACH (const struct datum, datum, data)
            read_item(context, datum);
    return context->out;
}

static datum_vec one_datum(struct arena *scratch, struct datum datum) {
    struct datum *copy = NEW(scratch, struct datum);
    if (!copy)
        return (datum_vec){0};
    *copy = datum;
    return (datum_vec){copy, 1, 1};
}

// Only a result of one datum or none is cached. Text that was decoded into the scratch arena will
// not last, and so must fit in the entry.
static void cache_tail(const struct model *model, struct cached_tail *cached,
                       const struct path_step *step, rec r, datum_vec data) {
    if (data.count > 1)
        return;
    span text = data.count ? data.at->text : (span){0};
    bool is_decoded =
        text.len && (uintptr_t)text.at - (uintptr_t)model->bytes.at >= model->bytes.len;
    if (is_decoded && text.len > sizeof cached->text)
        return;
    *cached = (struct cached_tail){step, r, !data.count, is_decoded};
    if (data.count)
        cached->datum = *data.at;
    if (is_decoded)
        memcpy(cached->text, text.at, text.len);
}

static datum_vec read_cached_tail(struct arena *scratch, const struct cached_tail *cached) {
    if (cached->empty)
        return (datum_vec){0};
    struct datum datum = cached->datum;
    if (cached->holds_text)
        datum.text = arena_copy(scratch, (span){cached->text, datum.text.len});
    return one_datum(scratch, datum);
}

static datum_vec read_steps(struct path_context *context, const struct path *path, rec r) {
    datum_vec data = one_datum(context->scratch, (struct datum){DATUM_RECORD, r});
    struct cached_tail *cached = NULL;
    const struct path_step *tail = NULL;
    rec shared = NO_REC;
    for (const struct path_step *step = path->at, *end = step + path->count; step < end; step++) {
        if (!cached && step > path->at && step_is_shared(step - 1) && data.count == 1 &&
            data.at->kind == DATUM_RECORD) {
            tail = step;
            shared = data.at->r;
            cached = &context->reader->tails[cache_slot(step, shared)];
            if (cached->step == step && cached->r == shared)
                return read_cached_tail(context->scratch, cached);
        }
        context->step = step;
        context->next = step + 1 < end ? step + 1 : NULL;
        data = read_step(context, data);
    }
    if (cached && !(context->repeats && context->repeats->count))
        cache_tail(context->model, cached, tail, shared, data);
    return data;
}

datum_vec path_read(struct path_reader *reader, struct arena *scratch, const struct path *path,
                    rec r) {
    return path_read_repeats(reader, scratch, path, r, NULL);
}

datum_vec path_read_repeats(struct path_reader *reader, struct arena *scratch,
                            const struct path *path, rec r, datum_vec *repeats) {
    if (!reader || r == NO_REC)
        return (datum_vec){0};
    struct path_context context = {reader, reader->model, scratch, .start = r, .repeats = repeats};
    return read_steps(&context, path, r);
}

datum_vec path_read_streamed(struct path_reader *reader, struct arena *scratch,
                             const struct path *path, const struct record *record) {
    return read_steps(&(struct path_context){reader, reader->model, scratch, record}, path, NO_REC);
}

span path_cell(struct path_reader *reader, struct arena *scratch, const struct path *path, rec r,
               bool si) {
    struct buf cell = {scratch};
    if (reader)
        data_format(&cell, reader->model, path_read(reader, scratch, path, r), si);
    return buf_span(&cell);
}
