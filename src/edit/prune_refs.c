#include "edit/prune_refs.h"

struct mending {
    const struct model *model;
    struct removed_refs loss;
    struct buf *text;
    const char *copied; // how much of the old text has been dealt with
};

static bool is_gone(const struct mending *mending, rec r) {
    return bits_has(mending->loss.records, r) != mending->loss.are_kept;
}

static bool names_gone(const struct mending *mending, value v) {
    EACH_REC (r, mending->model, v)
        if (is_gone(mending, r))
            return true;
    return false;
}

static void replace(struct mending *mending, span old, span fresh) {
    if (mending->text) {
        buf_add(mending->text, span_between(mending->copied, old.at));
        buf_add(mending->text, fresh);
    }
    mending->copied = span_end(old);
}

// Each survivor but the first keeps the comma and spaces that came before it. A reference that
// dangles goes too. Returns how many survive; none do if an inner list loses anything.
static size_t cut_list(struct mending *mending, value list) {
    size_t survivors = 0;
    const char *last_end = NULL;
    EACH_ITEM (item, list) {
        bool is_ref = value_kind(item) == VALUE_REF;
        if (!is_ref && names_gone(mending, item))
            return 0;
        rec r = model_resolve(mending->model, item);
        span lead = span_between(last_end ? last_end : item.at, item.at);
        last_end = span_end(item);
        if (is_ref && (r == NO_REC || is_gone(mending, r)))
            replace(mending, span_between(lead.at, last_end), NO_SPAN);
        else if (survivors++ == 0)
            replace(mending, lead, NO_SPAN);
    }
    return survivors;
}

static size_t fewest_items(const struct schema *schema, const struct attribute *attribute) {
    if (!attribute)
        return 1;
    struct type type = schema_type(schema, schema_underlying(schema, attribute->type));
    return type.kind >= TYPE_LIST ? size_max(type.min, 1) : 1;
}

// `attribute` is NULL where the schema has nothing to say.
static bool mend_value(struct mending *mending, value v, const struct attribute *attribute) {
    const char *copied = mending->copied;
    size_t written = mending->text ? mending->text->count : 0;
    if (cut_list(mending, value_unwrap(v)) >= fewest_items(mending->model->schema, attribute))
        return true;
    mending->copied = copied;
    if (mending->text)
        mending->text->count = written;
    replace(mending, v, SPAN("$"));
    return attribute && attribute->optional;
}

bool prune_refs(const struct model *model, const struct record *record, struct removed_refs loss,
                struct buf *text) {
    struct mending mending = {model, loss, text, record->text.at};
    struct attributes attributes = schema_attributes(model->schema, record->cls);
    size_t position = 0;
    EACH_ITEM (v, record->args) {
        const struct attribute *attribute =
            position < attributes.count ? &attributes.at[position] : NULL;
        if ((int)position++ == loss.blank_at && value_is_set(v))
            replace(&mending, v, SPAN("$"));
        else if (names_gone(&mending, v) && !mend_value(&mending, v, attribute))
            return false;
    }
    if (mending.copied != record->text.at)
        replace(&mending, (span){span_end(record->text), 0}, NO_SPAN);
    return true;
}
