#include "edit/record_builder.h"

#include <inttypes.h>

#include "step/lex/string_codec.h"

bool draft_read(struct draft *draft, const struct model *model, rec r) {
    draft->schema = model->schema;
    draft->record = model_record(model, r);
    draft->cls = draft->record.cls;
    size_t count = 0, wanted = schema_attributes(model->schema, draft->cls).count;
    EACH_ITEM (item, draft->record.args) {
        if (count < MAX_ATTRIBUTES)
            draft->values[count] = item;
        count++;
    }
    bool whole = schema_has(model->schema, draft->cls) && count == wanted;
    if (!whole)
        draft->cls = NO_CLASS;
    return whole;
}

span draft_refusal(const struct model *model, struct arena *arena, rec r) {
    struct record record = model_record(model, r);
    span name = model_class_name(model, r);
    if (!schema_has(model->schema, record.cls))
        return arena_format(arena, "#%" PRIu64 " %.*s is of no class of %s", record.id,
                            SPAN_ARG(name), schema_name(model->schema));
    return arena_format(arena, "#%" PRIu64 " %.*s has %zu attributes, not %zu", record.id,
                        SPAN_ARG(name), value_count(record.args),
                        schema_attributes(model->schema, record.cls).count);
}

static bool has_item(const struct schema *schema, type_id type, span item) {
    type = schema_underlying(schema, type);
    return schema_type(schema, type).kind == TYPE_ENUM && schema_find_item(schema, type, item) >= 0;
}

static value blank_value(const struct schema *schema, const struct attribute *attribute) {
    if (attribute->derived)
        return SPAN("*");
    bool undefined = !attribute->optional && has_item(schema, attribute->type, SPAN("NOTDEFINED"));
    return undefined ? SPAN(".NOTDEFINED.") : SPAN("$");
}

void draft_start(struct draft *draft, const struct schema *schema, class_id cls) {
    *draft = (struct draft){schema, {NO_REC}, cls};
    struct attributes attributes = schema_attributes(schema, cls);
    for (size_t i = 0; i < attributes.count; i++)
        draft->values[i] = blank_value(schema, &attributes.at[i]);
}

const struct attribute *draft_attribute(const struct draft *draft, attr_id attr) {
    int position = schema_position(draft->schema, draft->cls, attr);
    return position < 0 ? NULL : &schema_attributes(draft->schema, draft->cls).at[position];
}

value draft_get(const struct draft *draft, attr_id attr) {
    int position = schema_position(draft->schema, draft->cls, attr);
    return position < 0 ? NO_VALUE : draft->values[position];
}

void draft_set(struct draft *draft, attr_id attr, value fresh) {
    int position = schema_position(draft->schema, draft->cls, attr);
    if (position >= 0)
        draft->values[position] = fresh;
}

static bool can_hold(const struct schema *schema, const struct attribute *to,
                     const struct attribute *from, value v) {
    if (!to || to->derived)
        return false;
    struct word item = value_word(v);
    return schema_underlying(schema, to->type) == schema_underlying(schema, from->type) ||
           (value_kind(v) == VALUE_ENUM && has_item(schema, to->type, WORD_SPAN(item)));
}

size_t draft_reclassify(struct draft *draft, class_id cls) {
    struct draft old = *draft;
    struct attributes attributes = schema_attributes(old.schema, old.cls);
    draft_start(draft, old.schema, cls);
    draft->record = old.record;
    size_t lost = 0;
    for (size_t i = 0; i < attributes.count; i++) {
        const struct attribute *from = &attributes.at[i];
        if (!value_is_set(old.values[i]))
            continue;
        if (can_hold(old.schema, draft_attribute(draft, from->name), from, old.values[i]))
            draft_set(draft, from->name, old.values[i]);
        else
            lost += !value_is(old.values[i], "NOTDEFINED");
    }
    return lost;
}

attr_id draft_lacks(const struct draft *draft) {
    struct attributes now = schema_attributes(draft->schema, draft->cls);
    struct attributes before = schema_attributes(draft->schema, draft->record.cls);
    for (size_t i = 0; i < now.count; i++) {
        const struct attribute *own = &now.at[i];
        int at = schema_position(draft->schema, draft->record.cls, own->name);
        bool was_due = at >= 0 && !before.at[at].optional && before.at[at].type == own->type;
        if (!own->optional && !own->derived && !value_is_set(draft->values[i]) && !was_due)
            return own->name;
    }
    return NO_ATTR;
}

static void add_args(struct buf *text, const struct draft *draft) {
    buf_char(text, '(');
    for (size_t i = 0; i < schema_attributes(draft->schema, draft->cls).count; i++) {
        if (i)
            buf_char(text, ',');
        buf_one_line(text, draft->values[i]);
    }
    buf_char(text, ')');
}

span draft_args(const struct draft *draft, struct arena *arena) {
    struct buf text = {arena};
    add_args(&text, draft);
    return buf_span(&text);
}

span draft_text(const struct draft *draft, struct arena *arena) {
    const struct record *record = &draft->record;
    struct buf text = {arena};
    const char *copied = record->text.at;
    if (draft->cls != record->cls) {
        buf_add(&text, span_between(copied, record->keyword.at));
        for (const char *c = class_name(draft->cls); *c; c++)
            buf_char(&text, ascii_upper(*c));
        add_args(&text, draft);
        copied = span_end(record->args);
    } else {
        const value *fresh = draft->values;
        EACH_ITEM (old, record->args) {
            buf_add(&text, span_between(copied, old.at));
            buf_add(&text, *fresh++);
            copied = span_end(old);
        }
    }
    buf_add(&text, span_between(copied, span_end(record->text)));
    return buf_span(&text);
}

value ref_to(const struct model *model, struct arena *arena, rec r) {
    struct buf text = {arena};
    buf_char(&text, '#');
    buf_unsigned(&text, model_id(model, r));
    return buf_span(&text);
}

value list_with(const struct model *model, struct arena *arena, value list, struct numbers more) {
    const char *end = NULL;
    EACH_ITEM (item, list)
        end = span_end(item);
    struct buf text = {arena};
    buf_add(&text, end ? span_between(list.at, end) : SPAN("("));
    EACH (const rec, r, more) {
        buf_text(&text, end || r > more.at ? ",#" : "#");
        buf_unsigned(&text, model_id(model, *r));
    }
    buf_add(&text, end ? span_between(end, span_end(list)) : SPAN(")"));
    return buf_span(&text);
}

value string_of(struct arena *arena, span text) {
    struct buf string = {arena};
    text_encode(&string, text);
    return buf_span(&string);
}
