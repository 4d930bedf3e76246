// Compares two objects, aspect by aspect.
#include "ifc/classify.h"
#include "stage/diff/aspect.h"
#include "stage/diff/hashing.h"

static const struct aspect *const aspects[] = {&attributes_aspect, &relations_aspect,
                                               &properties_aspect, &placed_shape_aspect};

void add_change(struct object_pair *pair, const char *path, datum_vec before, datum_vec after) {
    if (!name_is_ignored(pair->worker->ignored, &pair->worker->matcher, path))
        PUSH(&pair->worker->scratch, &pair->changes,
             (struct object_change){span_of(path), {before, after}});
}

datum_vec text_data(struct arena *scratch, span text) {
    datum_vec data = {0};
    if (text.len)
        PUSH(scratch, &data, (struct datum){DATUM_TEXT, NO_REC, text});
    return data;
}

// Its name; or else all its texts, as the lines of an address. An id would mean nothing here.
static span record_text(const struct side_reader *reader, rec r) {
    const struct model *model = reader->model;
    span name = model_decode(model, reader->scratch, record_name(model, r));
    struct buf texts = {reader->scratch};
    value string;
    for (span rest = model_record(model, r).args; !name.len && next_string(&rest, &string);) {
        span text = model_decode(model, reader->scratch, string);
        buf_text(&texts, texts.count && text.len ? ", " : "");
        buf_add(&texts, text);
    }
    return name.len ? name : texts.count ? buf_span(&texts) : model_class_name(model, r);
}

datum_vec without_records(const struct side_reader *reader, datum_vec data) {
    EACH (struct datum, datum, data)
        if (datum->kind == DATUM_RECORD)
            *datum = (struct datum){DATUM_TEXT, NO_REC, record_text(reader, datum->r)};
    return data;
}

bool types_are_compared(const struct object_pair *pair) {
    uint32_t places[SIDES];
    bool selected = false;
    for (size_t i = 0; i < SIDES; i++) {
        const struct side_reader *reader = &pair->worker->readers[i];
        rec type = first_related(reader->model, REL_TYPE, pair->at[i]);
        if ((places[i] = side_place(reader->side, type)) == NOT_FOUND || type == pair->at[i])
            return false;
        selected |= side_selects(reader->side, type);
    }
    return selected &&
           pair->worker->readers[BEFORE].side->partners[places[BEFORE]] == places[AFTER];
}

object_change_vec compare_objects(struct diff_worker *worker, const rec objects[SIDES]) {
    struct object_pair pair = {worker, {objects[BEFORE], objects[AFTER]}};
    for (size_t i = 0; i < COUNT_OF(aspects); i++)
        aspects[i]->compare(&pair);
    return pair.changes;
}

uint64_t object_hash(struct diff_worker *worker, size_t side, rec object) {
    uint64_t hash = 0;
    for (size_t i = 0; i < COUNT_OF(aspects); i++)
        hash = hash_mix(hash, aspects[i]->hash(worker, side, object));
    return hash;
}
