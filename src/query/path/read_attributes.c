// Turns the values of attributes into data.
#include "query/path/read_internal.h"

#include <math.h>

#include "base/utf8.h"
#include "ifc/classify.h"
#include "ifc/global_id.h"

void give_record(struct reading *reading, rec r) {
    if (r != NO_REC)
        PUSH(reading->scratch, &reading->out, (struct datum){DATUM_RECORD, r, NO_SPAN});
}

void give_text(struct reading *reading, rec holder, span text) {
    PUSH(reading->scratch, &reading->out, (struct datum){DATUM_TEXT, holder, text});
}

void give_number(struct reading *reading, rec holder, double number, struct unit unit) {
    if (isfinite(unit_to_si(unit, number)))
        PUSH(reading->scratch, &reading->out,
             (struct datum){DATUM_NUMBER, holder, NO_SPAN, number, unit});
}

static void give_item(struct reading *reading, rec holder, value v) {
    struct word word = value_word(v);
    span item = WORD_SPAN(word);
    if (span_is(item, "T") || span_is(item, "F"))
        PUSH(reading->scratch, &reading->out,
             (struct datum){DATUM_BOOLEAN, holder, NO_SPAN, span_is(item, "T"), NO_UNIT});
    else if (span_is(item, "U"))
        give_text(reading, holder, SPAN("UNKNOWN"));
    else if (item.len)
        give_text(reading, holder, arena_copy(reading->scratch, item));
}

static void give_written_number(struct reading *reading, rec holder, value v, measure_id measure,
                                rec own_unit) {
    double number;
    if (!value_number(v, &number))
        return;
    // A stream has no units to hand, and its plan does not compare by them.
    struct unit unit = own_unit != NO_REC  ? unit_read(reading->model, own_unit, measure)
                       : reading->streamed ? NO_UNIT
                                           : reader_unit(reading->reader, measure);
    size_t place = reading->out.count;
    give_number(reading, holder, number, unit);
    if (place < reading->out.count && fabs(number) >= 1e15 && value_is_integer(v)) {
        struct buf digits = {reading->scratch};
        buf_one_line(&digits, v.at[0] == '+' ? (span){v.at + 1, v.len - 1} : v);
        reading->out.at[place].text = buf_span(&digits);
    }
}

static void give_simple(struct reading *reading, rec holder, value v, measure_id measure,
                        rec own_unit) {
    switch (value_kind(v)) {
    case VALUE_STRING:
        give_text(reading, holder, model_decode(reading->model, reading->scratch, v));
        break;
    case VALUE_NUMBER:
        give_written_number(reading, holder, v, measure, own_unit);
        break;
    case VALUE_ENUM:
        give_item(reading, holder, v);
        break;
    case VALUE_REF:
        if (!reading->streamed)
            give_record(reading, model_resolve(reading->model, v));
        break;
    case VALUE_BINARY:
        if (v.len >= 2 && utf8_valid(v))
            give_text(reading, holder, (span){v.at + 1, v.len - 2});
        break;
    default:
        break;
    }
}

void give_value(struct reading *reading, rec holder, value v, measure_id measure, rec own_unit) {
    enum { MAX_NESTING = 8 }; // the schemas go no deeper than four
    struct items open[MAX_NESTING];
    size_t depth = 0;
    do {
        measure_id stated = measure;
        if (value_kind(v) == VALUE_TYPED) {
            struct word type = value_word(v);
            stated = measure_of_type(WORD_SPAN(type));
            v = value_unwrap(v);
        }
        if (value_kind(v) != VALUE_LIST)
            give_simple(reading, holder, v, stated, own_unit);
        else if (depth < MAX_NESTING)
            open[depth++] = value_items(v);
        while (depth && !items_next(&open[depth - 1], &v))
            depth--;
    } while (depth);
}

static struct u32_slice inverse_records(struct reader *reader, const struct inverse *inverse,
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

bool give_attribute(struct reading *reading, rec r, attr_id attr) {
    const struct model *model = reading->model;
    class_id cls = reading->streamed ? reading->streamed->cls : model_class(model, r);
    const struct schema *schema = model->schema;
    if (attr == A_GlobalId && !schema_knows(schema, cls)) {
        struct record record = reading_record(reading, r);
        span guid = record_global_id(model, reading->scratch, &record);
        if (guid.len)
            give_text(reading, r, guid);
        return guid.len > 0;
    }
    if (attr == A_Name && cls == IfcMaterialLayerSet)
        attr = A_LayerSetName;

    int position = schema_position(schema, cls, attr);
    if (position >= 0) {
        value v = value_item(reading_record(reading, r).args, (size_t)position);
        bool may_be_numbers = value_kind(v) == VALUE_NUMBER || value_kind(v) == VALUE_LIST;
        type_id type = schema_attributes(schema, cls).at[position].type;
        give_value(reading, r, v, may_be_numbers ? measure_of_attribute(schema, type) : NO_MEASURE,
                   NO_REC);
        return true;
    }
    struct inverses inverses = schema_inverses(schema, cls);
    EACH (const struct inverse, inverse, inverses) {
        if (inverse->name != attr || reading->streamed)
            continue;
        struct u32_slice sources = inverse_records(reading->reader, inverse, r);
        EACH (const rec, source, sources)
            give_record(reading, *source);
        return true;
    }
    return false;
}
