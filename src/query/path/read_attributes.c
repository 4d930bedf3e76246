// Turns the values of attributes into data.
#include "query/path/read_internal.h"

#include <math.h>

#include "ifc/global_id.h"

void emit_record(struct path_context *context, rec r) {
    if (r != NO_REC)
        PUSH(context->scratch, &context->out, (struct datum){DATUM_RECORD, r, NO_SPAN});
}

void emit_text(struct path_context *context, rec holder, span text) {
    PUSH(context->scratch, &context->out, (struct datum){DATUM_TEXT, holder, text});
}

void emit_number(struct path_context *context, rec holder, double number, struct unit unit) {
    if (isfinite(unit_to_si(unit, number)))
        PUSH(context->scratch, &context->out,
             (struct datum){DATUM_NUMBER, holder, NO_SPAN, number, unit});
}

struct datum_type path_reader_type(struct path_reader *reader, span name) {
    uint32_t number = names_find(&reader->type_names, name);
    if (number != NOT_FOUND)
        return reader->types.at[number];
    struct datum_type type = {schema_find_type(reader->model->schema, name), measure_of_type(name)};
    if (RESERVE(&reader->arena, &reader->types, 1) &&
        names_add_copy(&reader->type_names, &reader->arena, name) != NOT_FOUND)
        reader->types.at[reader->types.count++] = type;
    return type;
}

static void emit_decoded_number(struct path_context *context, rec holder,
                                const struct decoded_value *decoded, struct datum_type type,
                                rec own_unit) {
    // The units are not loaded while streaming, but a query that compares by unit never streams.
    struct unit unit = own_unit != NO_REC && !context->streamed
                           ? unit_read(context->model, own_unit, type.measure)
                       : context->streamed ? (struct unit){type.measure, 1, 0}
                                           : path_reader_unit(context->reader, type.measure);
    span digits = fabs(decoded->number) >= 1e15 ? decoded->text : NO_SPAN;
    if (isfinite(unit_to_si(unit, decoded->number)))
        PUSH(context->scratch, &context->out,
             (struct datum){DATUM_NUMBER, holder, digits, decoded->number, unit, type.id});
}

static void emit_scalar(struct path_context *context, rec holder, value v, struct datum_type type,
                        rec own_unit) {
    struct decoded_value decoded = value_decode(context->model, context->scratch, v);
    switch (decoded.kind) {
    case DECODED_TEXT:
    case DECODED_ITEM:
    case DECODED_BINARY:
        PUSH(context->scratch, &context->out,
             (struct datum){DATUM_TEXT, holder, decoded.text, .type = type.id});
        break;
    case DECODED_INTEGER:
    case DECODED_REAL:
        emit_decoded_number(context, holder, &decoded, type, own_unit);
        break;
    case DECODED_BOOLEAN:
        PUSH(context->scratch, &context->out,
             (struct datum){DATUM_BOOLEAN, holder, NO_SPAN, decoded.number, NO_UNIT, type.id});
        break;
    case DECODED_REF:
        if (!context->streamed)
            emit_record(context, model_find(context->model, decoded.id));
        break;
    default:
        break;
    }
}

// If a value is typed, as IFCLABEL('x') is, gives its type and replaces it by what it holds.
static void take_type(struct path_reader *reader, value *v, struct datum_type *type) {
    if (!v->len || v->at[0] == '\'' || v->at[0] == '(' || span_end(*v)[-1] != ')')
        return;
    span keyword = span_between(v->at, seek(v->at, span_end(*v), '(', '(', '/', '/'));
    size_t slot = keyword.len * 7 + (uint8_t)v->at[size_min(strlen("IFC"), keyword.len / 2)];
    struct cached_type *cached = &reader->keywords[slot % KEYWORD_SLOTS];
    bool is_plain =
        keyword.len < size_min(v->len, sizeof cached->keyword) && *span_end(keyword) == '(';
    if (is_plain && span_equal(keyword, (span){cached->keyword, cached->len})) {
        *type = cached->type;
        *v = value_unwrap(value_item(span_between(span_end(keyword), span_end(*v)), 0));
    } else if (value_kind(*v) == VALUE_TYPED) {
        struct value_word word = value_word(*v);
        *type = path_reader_type(reader, WORD_SPAN(word));
        *v = value_unwrap(*v);
        if (is_plain) {
            *cached = (struct cached_type){.len = (uint8_t)keyword.len, .type = *type};
            memcpy(cached->keyword, keyword.at, keyword.len);
        }
    }
}

void emit_value(struct path_context *context, rec holder, value v, struct datum_type declared,
                rec own_unit) {
    enum { MAX_NESTING = 8 }; // the schemas go no deeper than four
    struct items open[MAX_NESTING];
    type_id list_types[MAX_NESTING]; // the items of IFCCOMPLEXNUMBER((1.,2.)) have that type
    size_t depth = 0;
    do {
        struct datum_type type = {depth ? list_types[depth - 1] : declared.id, declared.measure};
        take_type(context->reader, &v, &type);
        if (!v.len || v.at[0] != '(') {
            emit_scalar(context, holder, v, type, own_unit);
        } else if (depth < MAX_NESTING) {
            list_types[depth] = type.id;
            open[depth++] = value_items(v);
        }
        while (depth && !items_next(&open[depth - 1], &v))
            depth--;
    } while (depth);
}

// The type that an attribute gives its value, or the items of its list: IfcLengthMeasure for
// Coordinates.
static struct datum_type declared_type(const struct schema *schema, type_id type, value v) {
    enum value_kind kind = value_kind(v);
    while (kind == VALUE_LIST) {
        struct type facts = schema_type(schema, type);
        bool is_list =
            facts.kind == TYPE_LIST || facts.kind == TYPE_SET || facts.kind == TYPE_ARRAY;
        if (!is_list || *facts.name)
            break;
        type = facts.of;
    }
    bool may_be_numbers = kind == VALUE_NUMBER || kind == VALUE_LIST;
    return (struct datum_type){type,
                               may_be_numbers ? measure_of_attribute(schema, type) : NO_MEASURE};
}

static struct u32_slice inverse_records(struct path_reader *reader, const struct inverse *inverse,
                                        rec r) {
    uint64_t key = (uint64_t)inverse->source << 16 | inverse->via;
    uint32_t place = hash_get(&reader->inverses, key);
    if (place == NOT_FOUND) {
        const struct multimap *map =
            relation_spec_map(reader->model, (struct relation_spec){inverse->source, inverse->via});
        place = (uint32_t)reader->inverse_maps.count;
        if (!PUSH(&reader->arena, &reader->inverse_maps, map))
            return (struct u32_slice){0};
        hash_set(&reader->inverses, &reader->arena, key, place);
    }
    return multimap_get(reader->inverse_maps.at[place], r);
}

bool emit_attribute(struct path_context *context, rec r, attr_id attr) {
    const struct model *model = context->model;
    class_id cls = context->streamed ? context->streamed->cls : model_class(model, r);
    const struct schema *schema = model->schema;
    if (attr == A_GlobalId && !schema_knows(schema, cls)) {
        struct record record = context_record(context, r);
        span guid = record_global_id(model, context->scratch, &record);
        if (guid.len)
            emit_text(context, r, guid);
        return guid.len > 0;
    }
    if (attr == A_Name && cls == IfcMaterialLayerSet)
        attr = A_LayerSetName;

    int position = schema_position(schema, cls, attr);
    if (position >= 0) {
        value v = value_item(context_record(context, r).args, (size_t)position);
        type_id type = schema_attributes(schema, cls).at[position].type;
        emit_value(context, r, v, declared_type(schema, type, v), NO_REC);
        return true;
    }
    struct inverses inverses = schema_inverses(schema, cls);
    EACH (const struct inverse, inverse, inverses) {
        if (inverse->name != attr || context->streamed)
            continue;
        struct u32_slice sources = inverse_records(context->reader, inverse, r);
        EACH (const rec, source, sources)
            emit_record(context, *source);
        return true;
    }
    return false;
}
