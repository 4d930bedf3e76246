// The attribute facet. Attributes are the record's own: they never come from its type.
#include "rules/ids/facet/facet.h"
#include "rules/ids/wording.h"

static struct ids_value read_attribute(struct ids_element *element,
                                       const struct attribute *attribute, value v) {
    struct ids_worker *worker = element->worker;
    enum value_kind kind = value_kind(v);
    struct ids_type type = {""};
    if (kind == VALUE_NUMBER)
        type = ids_type_of(worker, attribute->type);
    struct ids_value read = ids_value_read(worker, element->scratch, v, type, NO_REC);
    if (kind == VALUE_TYPED && read.kind != IDS_EMPTY)
        return (struct ids_value){IDS_OPAQUE, SPAN("a select, which IDS cannot compare")};
    return read;
}

// Where a name matches several attributes, at least one must have a value, and all that have one
// must match. An empty value is not absent, so it fails an optional facet, where null passes.
static struct facet_result test(struct ids_element *element, const struct ids_facet *facet) {
    const struct record *record = element->record;
    struct attributes all = schema_attributes(element->worker->model->schema, record->cls);
    struct facet_result result = {FACET_ABSENT, NO_REC};
    for (size_t i = 0; i < all.count; i++) {
        if (!bits_has(facet->named, all.at[i].name) || all.at[i].derived)
            continue;
        value v = value_item(record->args, i);
        struct ids_value *read = value_is_set(v) ? NEW(element->scratch, struct ids_value) : NULL;
        if (!read)
            continue;
        *read = read_attribute(element, &all.at[i], v);
        bool is_empty = read->kind == IDS_EMPTY;
        if (is_empty && result.outcome != FACET_ABSENT)
            continue;
        bool matches =
            !is_empty && restriction_allows(facet->value, &element->worker->matcher, read);
        result = (struct facet_result){matches ? FACET_MATCHES : FACET_DIFFERS, NO_REC,
                                       .name = span_of(attr_name(all.at[i].name)), read, 1};
        if (!matches && !is_empty)
            break;
    }
    return result;
}

static bool suits(const struct schema *schema, const struct ids_facet *facet, class_id cls) {
    struct attributes all = schema_attributes(schema, cls);
    EACH (const struct attribute, attribute, all)
        if (bits_has(facet->named, attribute->name) && !attribute->derived)
            return true;
    return false;
}

static void describe(struct buf *out, struct ids_element *element, const struct ids_facet *facet,
                     const struct facet_result *result) {
    if (result->value_count) {
        buf_add(out, result->name);
        buf_text(out, " is ");
        word_values(out, result->values, result->value_count);
        return;
    }
    word_names(out, facet->name);
    if (suits(element->worker->model->schema, facet, element->record->cls)) {
        buf_text(out, " is not set");
    } else {
        buf_text(out, " is no attribute that is written for ");
        word_class(out, class_name(element->record->cls));
    }
}

const struct facet_kind attribute_facet = {test, describe, suits};
