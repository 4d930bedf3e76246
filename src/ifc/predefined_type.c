#include "ifc/predefined_type.h"

#include "model/parallel_filter.h"
#include "step/lex/string_codec.h"

struct predefined record_predefined(const struct model *model, const struct record *record) {
    attr_id label = schema_label(model->schema, record->cls);
    struct predefined predefined;
    record_two_items(model, record, schema_position(model->schema, record->cls, A_PredefinedType),
                     &predefined.item, schema_position(model->schema, record->cls, label),
                     &predefined.label);
    return predefined;
}

bool item_decides(value item) {
    return value_kind(item) == VALUE_ENUM && !value_is(item, "NOTDEFINED");
}

bool label_is_blank(const struct model *model, struct arena *scratch, value label) {
    if (!value_is_set(label))
        return true;
    return value_kind(value_unwrap(label)) == VALUE_STRING &&
           text_is_blank(model_decode(model, scratch, label));
}

static bool can_have_gap(const struct schema *schema, class_id cls) {
    return schema_label(schema, cls) && schema_position(schema, cls, A_PredefinedType) >= 0;
}

// A quick test that rules out most records without parsing them. A line break may follow the dot.
static bool may_say_userdefined(span text) {
    const char *last = span_end(text) - 1;
    for (const char *at = text.at; at < last && (at = memchr(at, '.', (size_t)(last - at)));)
        if (ascii_upper(*++at) == 'U' || ascii_space(*at))
            return true;
    return false;
}

// Looks at every attribute, since in a record with too few or too many, PredefinedType is not at
// the position that the schema gives.
static bool says_userdefined(const struct record *record) {
    if (!record->args.len || !may_say_userdefined(record->args))
        return false;
    EACH_ITEM (item, record->args)
        if (value_is(item, "USERDEFINED"))
            return true;
    return false;
}

bool record_has_gap(const struct model *model, struct arena *scratch, const struct record *record) {
    if (!can_have_gap(model->schema, record->cls) || !says_userdefined(record))
        return false;
    struct predefined own = record_predefined(model, record);
    if (!record_has_all_attributes(model, record))
        return value_kind(own.label) != VALUE_STRING || label_is_blank(model, scratch, own.label);
    return value_is(own.item, "USERDEFINED") && label_is_blank(model, scratch, own.label);
}

void gap_classes(struct classes *classes, const struct schema *schema) {
    EACH_CLASS (cls)
        classes->has[cls] |= can_have_gap(schema, cls);
}

static bool has_gap(const void *model, struct arena *scratch, const struct record *record) {
    return record_has_gap(model, scratch, record);
}

void keep_gaps(const struct model *model, rec_vec *list) {
    parallel_filter(model, list, has_gap, model);
}
