#include "edit/prune_refs.h"

#include "ifc/global_id.h"

struct ref_pruner {
    const struct model *model;
    struct removed_refs removed;
    struct buf *text;
    const char *copied; // the old text has been copied or replaced up to here
};

static bool is_removed(const struct ref_pruner *pruner, rec r) {
    return bits_has(pruner->removed.records, r) != pruner->removed.lists_survivors;
}

static bool refers_to_removed(const struct ref_pruner *pruner, value v) {
    EACH_REC (r, pruner->model, v)
        if (is_removed(pruner, r))
            return true;
    return false;
}

static void replace(struct ref_pruner *pruner, span old, span new_value) {
    if (pruner->text) {
        buf_add(pruner->text, span_between(pruner->copied, old.at));
        buf_add(pruner->text, new_value);
    }
    pruner->copied = span_end(old);
}

// Removes the references to removed records from a list, and any that dangle. Each item that stays
// keeps the comma and spaces before it, except the first. Returns how many items stay; or 0 if a
// nested list refers to a removed record, since the rows of a matrix cannot be shortened. Nor can a
// reference be removed that comes after the list, in a damaged value such as (#1,#2)#3.
static size_t prune_list(struct ref_pruner *pruner, value v) {
    size_t survivors = 0;
    const char *last_end = NULL;
    EACH_ITEM (item, value_unwrap(v)) {
        bool is_ref = value_kind(item) == VALUE_REF;
        if (!is_ref && refers_to_removed(pruner, item))
            return 0;
        rec r = model_resolve(pruner->model, item);
        span separator = span_between(last_end ? last_end : item.at, item.at);
        last_end = span_end(item);
        if (is_ref && (r == NO_REC || is_removed(pruner, r)))
            replace(pruner, span_between(separator.at, last_end), NO_SPAN);
        else if (survivors++ == 0)
            replace(pruner, separator, NO_SPAN);
    }
    return survivors && refers_to_removed(pruner, span_between(last_end, span_end(v))) ? 0
                                                                                       : survivors;
}

static size_t min_items(const struct schema *schema, const struct attribute *attribute) {
    if (!attribute)
        return 1;
    struct type type = schema_type(schema, schema_underlying(schema, attribute->type));
    return type.kind >= TYPE_LIST ? size_max(type.min, 1) : 1;
}

// False if a mandatory attribute would lose its value. `attribute` is NULL if the schema does not
// know the class or this position, and then counts as mandatory.
static bool prune_value(struct ref_pruner *pruner, value v, const struct attribute *attribute) {
    const char *copied = pruner->copied;
    size_t written = pruner->text ? pruner->text->count : 0;
    if (prune_list(pruner, v) >= min_items(pruner->model->schema, attribute))
        return true;
    // Too few items are left: undo the pruning, and unset the attribute.
    pruner->copied = copied;
    if (pruner->text)
        pruner->text->count = written;
    replace(pruner, v, SPAN("$"));
    return attribute && attribute->optional;
}

static bool is_undescribed_object(const struct model *model, const struct record *record) {
    if (!model->schema)
        return false;
    if (!schema_knows(model->schema, record->cls))
        return !span_starts(model_class_name(model, record->at), "IFCREL") &&
               is_rooted(model, record->at);
    return (model_is_a(model, record->at, IfcObject) || model_is_a(model, record->at, IfcContext) ||
            model_is_a(model, record->at, IfcTypeObject)) &&
           !record_has_all_attributes(model, record);
}

bool prune_refs(const struct model *model, const struct record *record, struct removed_refs removed,
                struct buf *text) {
    struct ref_pruner pruner = {model, removed, text, record->text.at};
    struct attributes attributes = schema_attributes(model->schema, record->cls);
    size_t position = 0;
    bool lost_mandatory = false;
    const char *last_end = record->args.len ? record->args.at : span_end(record->text);
    EACH_ITEM (v, record->args) {
        last_end = span_end(v);
        const struct attribute *attribute =
            position < attributes.count ? &attributes.at[position] : NULL;
        if ((int)position++ == removed.unset_at && value_is_set(v))
            replace(&pruner, v, SPAN("$"));
        else if (refers_to_removed(&pruner, v) && !prune_value(&pruner, v, attribute))
            lost_mandatory = true;
    }
    // A damaged record may go on after its list, as in #1=A(#2)B(#3);
    if (refers_to_removed(&pruner, span_between(last_end, span_end(record->text))))
        return false;
    if (lost_mandatory && !is_undescribed_object(model, record))
        return false;
    if (pruner.copied != record->text.at)
        replace(&pruner, (span){span_end(record->text), 0}, NO_SPAN);
    return true;
}
