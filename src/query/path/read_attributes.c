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

static void give_decoded_number(struct reading *reading, rec holder,
                                const struct decoded_value *decoded, measure_id measure,
                                rec own_unit) {
    // A stream has no units to hand, and its plan does not compare by them.
    struct unit unit = own_unit != NO_REC  ? unit_read(reading->model, own_unit, measure)
                       : reading->streamed ? NO_UNIT
                                           : reader_unit(reading->reader, measure);
    size_t place = reading->out.count;
    give_number(reading, holder, decoded->number, unit);
    if (place < reading->out.count && fabs(decoded->number) >= 1e15)
        reading->out.at[place].text = decoded->text;
}

static void give_simple(struct reading *reading, rec holder, value v, measure_id measure,
                        rec own_unit) {
    struct decoded_value decoded = value_decode(reading->model, reading->scratch, v);
    switch (decoded.kind) {
    case DECODED_TEXT:
    case DECODED_ITEM:
    case DECODED_BINARY:
        give_text(reading, holder, decoded.text);
        break;
    case DECODED_INTEGER:
    case DECODED_REAL:
        give_decoded_number(reading, holder, &decoded, measure, own_unit);
        break;
    case DECODED_BOOLEAN:
        PUSH(reading->scratch, &reading->out,
             (struct datum){DATUM_BOOLEAN, holder, NO_SPAN, decoded.number, NO_UNIT});
        break;
    case DECODED_REF:
        if (!reading->streamed)
            give_record(reading, model_find(reading->model, decoded.id));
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
