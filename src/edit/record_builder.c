#include "edit/record_builder.h"

#include <inttypes.h>

#include "model/parallel_filter.h"
#include "step/lex/string_codec.h"

bool builder_from_record(struct record_builder *builder, const struct schema *schema,
                         const struct record *record) {
    builder->schema = schema;
    builder->record = *record;
    builder->cls = builder->record.cls;
    size_t count = 0, wanted = schema_attributes(schema, builder->cls).count;
    EACH_ITEM (item, builder->record.args) {
        if (count < MAX_ATTRIBUTES)
            builder->values[count] = item;
        count++;
    }
    bool ok = schema_knows(schema, builder->cls) && count == wanted;
    if (!ok)
        builder->cls = NO_CLASS;
    return ok;
}

bool builder_read(struct record_builder *builder, const struct model *model, rec r) {
    struct record record = model_record(model, r);
    return builder_from_record(builder, model->schema, &record);
}

span builder_read_error(const struct model *model, struct arena *arena, rec r) {
    struct record record = model_record(model, r);
    span name = model_class_name(model, r);
    if (!schema_knows(model->schema, record.cls))
        return arena_format(arena, "#%" PRIu64 " %.*s has a class that %s does not define",
                            record.id, SPAN_ARG(name), schema_name(model->schema));
    return arena_format(arena, "#%" PRIu64 " %.*s has %zu attributes, not %zu", record.id,
                        SPAN_ARG(name), value_count(record.args),
                        schema_attributes(model->schema, record.cls).count);
}

static bool has_item(const struct schema *schema, type_id type, span item) {
    type = schema_underlying(schema, type);
    return schema_type(schema, type).kind == TYPE_ENUM && schema_find_item(schema, type, item) >= 0;
}

static value default_value(const struct schema *schema, const struct attribute *attribute) {
    if (attribute->derived)
        return SPAN("*");
    bool undefined = !attribute->optional && has_item(schema, attribute->type, SPAN("NOTDEFINED"));
    return undefined ? SPAN(".NOTDEFINED.") : SPAN("$");
}

void builder_start(struct record_builder *builder, const struct schema *schema, class_id cls) {
    *builder = (struct record_builder){schema, {NO_REC}, cls};
    struct attributes attributes = schema_attributes(schema, cls);
    for (size_t i = 0; i < attributes.count; i++)
        builder->values[i] = default_value(schema, &attributes.at[i]);
}

const struct attribute *builder_attribute(const struct record_builder *builder, attr_id attr) {
    int position = schema_position(builder->schema, builder->cls, attr);
    return position < 0 ? NULL : &schema_attributes(builder->schema, builder->cls).at[position];
}

value builder_get(const struct record_builder *builder, attr_id attr) {
    int position = schema_position(builder->schema, builder->cls, attr);
    return position < 0 ? NO_VALUE : builder->values[position];
}

void builder_set(struct record_builder *builder, attr_id attr, value new_value) {
    int position = schema_position(builder->schema, builder->cls, attr);
    if (position >= 0)
        builder->values[position] = new_value;
}

static bool can_hold(const struct schema *schema, const struct attribute *to,
                     const struct attribute *from, value v) {
    if (!to || to->derived)
        return false;
    struct value_word item = value_word(v);
    return schema_underlying(schema, to->type) == schema_underlying(schema, from->type) ||
           (value_kind(v) == VALUE_ENUM && has_item(schema, to->type, WORD_SPAN(item)));
}

size_t builder_reclassify(struct record_builder *builder, class_id cls) {
    struct record_builder old = *builder;
    struct attributes attributes = schema_attributes(old.schema, old.cls);
    builder_start(builder, old.schema, cls);
    builder->record = old.record;
    size_t lost = 0;
    for (size_t i = 0; i < attributes.count; i++) {
        const struct attribute *from = &attributes.at[i];
        if (!value_is_set(old.values[i]))
            continue;
        if (can_hold(old.schema, builder_attribute(builder, from->name), from, old.values[i]))
            builder_set(builder, from->name, old.values[i]);
        else
            lost += !value_is(old.values[i], "NOTDEFINED");
    }
    return lost;
}

attr_id builder_missing_attr(const struct record_builder *builder) {
    struct attributes now = schema_attributes(builder->schema, builder->cls);
    struct attributes before = schema_attributes(builder->schema, builder->record.cls);
    for (size_t i = 0; i < now.count; i++) {
        const struct attribute *own = &now.at[i];
        int at = schema_position(builder->schema, builder->record.cls, own->name);
        bool was_required = at >= 0 && !before.at[at].optional && before.at[at].type == own->type;
        if (!own->optional && !own->derived && !value_is_set(builder->values[i]) && !was_required)
            return own->name;
    }
    return NO_ATTR;
}

// Values that come from the file may have line breaks and comments, but seldom do. So all are
// copied first, and then searched for those at once.
void buf_builder_args(struct buf *text, const struct record_builder *builder) {
    size_t count = schema_attributes(builder->schema, builder->cls).count, size = count + 2;
    for (size_t i = 0; i < count; i++)
        size += builder->values[i].len;
    if (!RESERVE(text->arena, text, size) || !text->at)
        return;
    char *start = text->at + text->count, *at = start;
    *at++ = '(';
    for (const value *v = builder->values; v < builder->values + count; v++) {
        if (v->len == 1)
            *at = *v->at;
        else if (v->len)
            memcpy(at, v->at, v->len);
        at += v->len;
        *at++ = ',';
    }
    at -= count > 0;
    *at++ = ')';
    if (seek(start, at, '\n', '\r', '/', '/') == at) {
        text->count += (size_t)(at - start);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        buf_char(text, i ? ',' : '(');
        buf_one_line(text, builder->values[i]);
    }
    buf_char(text, ')');
}

void buf_keyword(struct buf *text, class_id cls) {
    span name = span_of(class_name(cls));
    if (!RESERVE(text->arena, text, name.len) || !text->at)
        return;
    char *keyword = text->at + text->count;
    for (size_t i = 0; i < name.len; i++)
        keyword[i] = ascii_upper(name.at[i]);
    text->count += name.len;
}

span builder_args(const struct record_builder *builder, struct arena *arena) {
    struct buf text = {arena};
    buf_builder_args(&text, builder);
    return buf_span(&text);
}

span builder_text(const struct record_builder *builder, struct arena *arena) {
    const struct record *record = &builder->record;
    struct buf text = {arena};
    const char *copied = record->text.at;
    if (builder->cls != record->cls) {
        buf_add(&text, span_between(copied, record->keyword.at));
        buf_keyword(&text, builder->cls);
        buf_builder_args(&text, builder);
        copied = span_end(record->args);
    } else {
        const value *next = builder->values;
        enum { ROOM_TO_GROW = 64 };
        if (!RESERVE(arena, &text, record->text.len + ROOM_TO_GROW))
            return NO_SPAN;
        EACH_ITEM (old, record->args) {
            value v = *next++;
            if (v.at == old.at && v.len == old.len) // it is copied with the text around it
                continue;
            buf_add(&text, span_between(copied, old.at));
            buf_add(&text, v);
            copied = span_end(old);
        }
    }
    buf_add(&text, span_between(copied, span_end(record->text)));
    return buf_span(&text);
}

value ref_to_id(struct arena *arena, uint64_t id) {
    enum { LONGEST_REF = 21 };
    struct buf text = {arena};
    if (!RESERVE(arena, &text, LONGEST_REF))
        return NO_VALUE;
    buf_char(&text, '#');
    buf_unsigned(&text, id);
    return buf_span(&text);
}

value ref_to(const struct model *model, struct arena *arena, rec r) {
    return ref_to_id(arena, model_id(model, r));
}

value list_with(const struct model *model, struct arena *arena, value list, struct u32_slice more) {
    const char *end = NULL;
    EACH_ITEM (item, list)
        end = span_end(item);
    struct buf text = {arena};
    buf_add(&text, end ? span_between(list.at, end) : SPAN("("));
    EACH (const rec, r, more) {
        model_prefetch(model, more.at, (size_t)(r - more.at), more.count);
        buf_text(&text, end || r > more.at ? ",#" : "#");
        buf_unsigned(&text, model_id(model, *r));
    }
    buf_add(&text, end ? span_between(end, span_end(list)) : SPAN(")"));
    return buf_span(&text);
}

value string_of(struct arena *arena, span text) {
    struct buf string = {arena};
    string_encode(&string, text);
    return buf_span(&string);
}
