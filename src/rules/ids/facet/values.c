#include "rules/ids/facet/values.h"

#include <math.h>

#include "model/decoded_value.h"

static const struct ids_type unknown_type = {"", NO_MEASURE, TYPE_NUMBER};

struct ids_type ids_type_named(struct ids_worker *worker, span name) {
    uint32_t index = names_find(&worker->type_keywords, name);
    if (index != NOT_FOUND)
        return worker->types.at[index];
    const struct schema *schema = worker->model->schema;
    type_id id = schema_find_type(schema, name);
    span copy = arena_copy(&worker->arena, name);
    struct ids_type type = {copy.at, measure_of_type(name), TYPE_NUMBER};
    if (id != NO_TYPE)
        type = (struct ids_type){schema_type(schema, id).name, measure_of_attribute(schema, id),
                                 schema_type(schema, schema_underlying(schema, id)).kind};
    if (RESERVE(&worker->arena, &worker->types, 1) &&
        names_add(&worker->type_keywords, &worker->arena, copy) == worker->types.count)
        worker->types.at[worker->types.count++] = type;
    return type;
}

struct ids_type ids_type_of(struct ids_worker *worker, type_id type) {
    struct type facts = schema_type(worker->model->schema, type);
    return *facts.name ? ids_type_named(worker, span_of(facts.name))
                       : (struct ids_type){"", NO_MEASURE, facts.kind};
}

static void read_number(struct ids_worker *worker, struct ids_value *read,
                        const struct decoded_value *decoded, struct ids_type type, rec own_unit) {
    struct unit unit = NO_UNIT;
    if (type.measure || own_unit != NO_REC)
        unit = unit_of(worker->model, worker->units, type.measure, own_unit);
    read->number = unit_to_si(unit, decoded->number);
    read->measure = unit.measure;
    read->converted = read->number != decoded->number;
    read->kind = type.base == TYPE_INTEGER && !read->converted ? IDS_INTEGER : IDS_REAL;
    if (type.measure && !unit.measure)
        *read = (struct ids_value){IDS_OPAQUE, SPAN("in a unit that cannot be converted to SI")};
    else if (!isfinite(read->number))
        *read = (struct ids_value){IDS_OPAQUE, SPAN("a number that is too large")};
}

struct ids_value ids_value_read(struct ids_worker *worker, struct arena *arena, value v,
                                struct ids_type declared, rec own_unit) {
    struct decoded_value decoded = value_decode(worker->model, arena, v);
    struct ids_type type = declared;
    if (decoded.typed.len) {
        struct value_word keyword = value_word(decoded.typed);
        type = keyword.len ? ids_type_named(worker, WORD_SPAN(keyword)) : unknown_type;
    }
    struct ids_value read = {IDS_TEXT, decoded.text, decoded.number};
    switch (decoded.kind) {
    case DECODED_TEXT:
    case DECODED_BINARY:
    case DECODED_NULL:
        if (!decoded.text.len)
            read = (struct ids_value){IDS_EMPTY, SPAN("empty")};
        break;
    case DECODED_ITEM:
        if (value_is(decoded.written, "U"))
            read = (struct ids_value){IDS_EMPTY, SPAN("UNKNOWN")};
        break;
    case DECODED_BOOLEAN:
        read.kind = IDS_BOOLEAN;
        break;
    case DECODED_INTEGER:
    case DECODED_REAL:
        read_number(worker, &read, &decoded, type, own_unit);
        break;
    case DECODED_LIST:
        read = value_item(decoded.written, 0).len ? (struct ids_value){IDS_OPAQUE, SPAN("a list")}
                                                  : (struct ids_value){IDS_EMPTY, SPAN("empty")};
        break;
    case DECODED_REF:
        read = (struct ids_value){IDS_OPAQUE, SPAN("a reference to a record")};
        break;
    case DECODED_MALFORMED:
        read = (struct ids_value){IDS_EMPTY, SPAN("malformed")};
        break;
    }
    read.type = type.name;
    return read;
}

void ids_add_text(struct arena *arena, ids_value_vec *values, span text) {
    if (text.len)
        PUSH(arena, values, (struct ids_value){IDS_TEXT, text, .type = ""});
}

bool ids_any_allowed(struct ids_worker *worker, const struct restriction *restriction,
                     const struct ids_value *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (restriction_allows(restriction, &worker->matcher, &values[i]))
            return true;
    return false;
}
