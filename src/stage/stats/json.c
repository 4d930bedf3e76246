// A survey as one line of JSON. Every file gets every key, and scripts rely on them.
#include "base/number.h"
#include "format/json_write.h"
#include "ifc/classify.h"
#include "ifc/global_id.h"
#include "stage/stats/collect.h"

static void put_real(struct json *json, const char *key, bool known, double number) {
    json_key(json, key);
    if (known)
        json_real(json, number, 15);
    else
        json_null(json);
}

static void put_units(struct json *json, const struct survey *survey) {
    json_open(json_key(json, "units"), '[');
    EACH (const struct named_unit, each, survey->units) {
        json_open(json, '{');
        json_string_or_null(json_key(json, "type"), each->type);
        json_string_or_null(json_key(json, "name"), each->name);
        json_string_or_null(json_key(json, "si"), span_of(measure_symbol(each->unit.measure)));
        put_real(json, "scale", each->unit.measure != NO_MEASURE, each->unit.scale);
        put_real(json, "offset", each->unit.measure != NO_MEASURE, each->unit.offset);
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void put_classes(struct json *json, const char *key, entry_vec classes) {
    json_open(json_key(json, key), '[');
    EACH (const struct entry, entry, classes) {
        json_open(json, '{');
        json_string_or_null(json_key(json, "class"), entry->name);
        json_unsigned(json_key(json, "count"), entry->count);
        if (entry->bytes)
            json_unsigned(json_key(json, "bytes"), entry->bytes);
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void put_holders(struct json *json, const struct model *model, const char *key,
                        entry_vec holders) {
    json_open(json_key(json, key), '[');
    EACH (const struct entry, entry, holders) {
        struct record record = model_record(model, entry->at);
        json_open(json, '{');
        json_unsigned(json_key(json, "id"), record.id);
        json_string_or_null(json_key(json, "guid"),
                            record_global_id(model, json->buf->arena, &record));
        json_string_or_null(json_key(json, "name"), entry->name);
        json_unsigned(json_key(json, "elements"), entry->count);
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void put_file(struct json *json, const struct survey *survey) {
    const struct model *model = survey->model;
    json_string_or_null(json_key(json, "file"), span_of(model->name));
    json_unsigned(json_key(json, "bytes"), survey->size);
    json_unsigned(json_key(json, "records"), survey->records);
    json_string_or_null(json_key(json, "schema"), model->source->schema);
    json_string_or_null(json_key(json, "read_as"), span_of(schema_name(model->schema)));
    json_string_or_null(json_key(json, "description"), survey->description);
    json_string_or_null(json_key(json, "time"), survey->time);
    json_string_or_null(json_key(json, "preprocessor"), survey->preprocessor);
    json_string_or_null(json_key(json, "originating_system"), survey->originating_system);
    json_string_or_null(json_key(json, "application"), survey->application);
    json_string_or_null(json_key(json, "project"), survey->project);
    put_units(json, survey);
}

void survey_json(struct buf *out, const struct survey *survey) {
    struct json *json = &(struct json){out};
    json_open(json, '{');
    put_file(json, survey);
    json_unsigned(json_key(json, "matches"), survey->matches);
    put_classes(json, "classes", survey->classes);
    json_unsigned(json_key(json, "elements"), survey->elements);
    put_classes(json, "flow", survey->flow);
    put_classes(json, "other_elements", survey->others);
    put_holders(json, survey->model, "systems", survey->systems);
    json_unsigned(json_key(json, "no_system"), survey->no_system);
    put_holders(json, survey->model, "storeys", survey->storeys);
    json_unsigned(json_key(json, "no_storey"), survey->no_storey);
    json_open(json_key(json, "ports"), '{');
    json_unsigned(json_key(json, "linked"), survey->ports.linked);
    json_unsigned(json_key(json, "open"), survey->ports.open);
    json_unsigned(json_key(json, "on_types"), survey->ports.on_types);
    json_close(json, '}');
    json_unsigned(json_key(json, "gaps"), survey->gaps);
    json_close(json, '}');
    json_end_line(json);
}
