// Reads the attributes of a record.
#include "model/model.h"

#include "step/lex/string_codec.h"
#include "step/scan/two_items.h"

// A kernel reads past the record's end, which it can do only in the source.
static inline void items_of_record(const struct model *model, const struct record *record, int a_at,
                                   value *a, int b_at, value *b) {
    bool in_source = (uintptr_t)record->args.at - (uintptr_t)model->bytes.at < model->bytes.len;
    if (!in_source ||
        !find_two_items(model->source->options.kernel,
                        span_between(record->args.at, span_end(model->bytes)), a_at, a, b_at, b))
        value_two_items(record->args, a_at, a, b_at, b);
}

// A list ends at its own bracket, so there is no need to find the record's end, or to read its
// head. `rest` is what model_refs gives.
static value list_in(const struct model *model, rec r, span rest) {
    const char *end = span_end(rest), *open = seek(rest.at, end, '(', '/', ';', ';');
    return open < end && *open == '(' ? span_between(open, end) : model_record(model, r).args;
}

__attribute__((always_inline)) static inline void
items_of_rec(const struct model *model, rec r, int a_at, value *a, int b_at, value *b) {
    span rest = r < model_size(model) ? model_refs(model, r) : NO_SPAN;
    if (!find_two_items(model->source->options.kernel, rest, a_at, a, b_at, b))
        value_two_items(list_in(model, r, rest), a_at, a, b_at, b);
}

void record_two_items(const struct model *model, const struct record *record, int a_at, value *a,
                      int b_at, value *b) {
    items_of_record(model, record, a_at, a, b_at, b);
}

void model_two_items(const struct model *model, rec r, int a_at, value *a, int b_at, value *b) {
    items_of_rec(model, r, a_at, a, b_at, b);
}

value record_attr(const struct model *model, const struct record *record, attr_id attr) {
    int position = schema_position(model->schema, record->cls, attr);
    value found = NO_VALUE, unused;
    if (position >= 0)
        items_of_record(model, record, position, &found, -1, &unused);
    return found;
}

value model_attr(const struct model *model, rec r, attr_id attr) {
    int position = schema_position(model->schema, model_class(model, r), attr);
    value found = NO_VALUE, unused;
    if (position >= 0)
        items_of_rec(model, r, position, &found, -1, &unused);
    return found;
}

bool record_has_all_attributes(const struct model *model, const struct record *record) {
    return schema_knows(model->schema, record->cls) &&
           value_count(record->args) == schema_attributes(model->schema, record->cls).count;
}

rec model_resolve(const struct model *model, value v) {
    uint64_t id;
    return value_ref(v, &id) ? model_find(model, id) : NO_REC;
}

rec model_ref(const struct model *model, rec r, attr_id attr) {
    return model_resolve(model, model_attr(model, r, attr));
}

span model_decode(const struct model *model, struct arena *arena, value v) {
    return string_decode(model->source->charsets, arena, value_unwrap(v));
}

span model_text(const struct model *model, struct arena *arena, rec r, attr_id attr) {
    return model_decode(model, arena, model_attr(model, r, attr));
}
