// Writes statistics as one line of JSON. Every file gets every key, and scripts rely on that.
#include "format/json_write.h"
#include "ifc/global_id.h"
#include "model/decoded_value.h"
#include "stage/stats/write.h"

static void put_real(struct json *json, const char *key, bool known, double number) {
    json_key(json, key);
    if (known)
        json_real(json, number, CONVERTED_DIGITS);
    else
        json_null(json);
}

static void put_units(struct json *json, const struct stats *stats) {
    json_open(json_key(json, "units"), '[');
    EACH (const struct named_unit, each, stats->units) {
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

static void put_classes(struct json *json, const char *key, stats_entry_vec classes) {
    json_open(json_key(json, key), '[');
    EACH (const struct stats_entry, entry, classes) {
        json_open(json, '{');
        json_string_or_null(json_key(json, "class"), entry->name);
        json_unsigned(json_key(json, "count"), entry->count);
        if (entry->bytes)
            json_unsigned(json_key(json, "bytes"), entry->bytes);
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void put_element_counts(struct json *json, const struct model *model, const char *key,
                               stats_entry_vec entries) {
    json_open(json_key(json, key), '[');
    EACH (const struct stats_entry, entry, entries) {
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

static void put_file(struct json *json, const struct stats *stats) {
    const struct model *model = stats->model;
    json_string_or_null(json_key(json, "file"), span_of(model->name));
    json_unsigned(json_key(json, "bytes"), stats->size);
    json_unsigned(json_key(json, "records"), stats->records);
    json_string_or_null(json_key(json, "schema"), model->source->schema);
    json_string_or_null(json_key(json, "read_as"), span_of(schema_name(model->schema)));
    json_string_or_null(json_key(json, "description"), stats->description);
    json_string_or_null(json_key(json, "time"), stats->time);
    json_string_or_null(json_key(json, "preprocessor"), stats->preprocessor);
    json_string_or_null(json_key(json, "originating_system"), stats->originating_system);
    json_string_or_null(json_key(json, "application"), stats->application);
    json_string_or_null(json_key(json, "project"), stats->project);
    put_units(json, stats);
}

void stats_write_json(struct buf *out, const struct stats *stats) {
    struct json *json = &(struct json){out};
    json_open(json, '{');
    put_file(json, stats);
    json_unsigned(json_key(json, "matches"), stats->matches);
    put_classes(json, "classes", stats->classes);
    json_unsigned(json_key(json, "elements"), stats->elements);
    put_classes(json, "flow", stats->flow);
    put_classes(json, "other_elements", stats->others);
    put_element_counts(json, stats->model, "systems", stats->systems);
    json_unsigned(json_key(json, "no_system"), stats->no_system);
    put_element_counts(json, stats->model, "storeys", stats->storeys);
    json_unsigned(json_key(json, "no_storey"), stats->no_storey);
    json_unsigned(json_key(json, "networks"), stats->networks);
    json_unsigned(json_key(json, "no_ports"), stats->no_ports);
    json_open(json_key(json, "ports"), '{');
    json_unsigned(json_key(json, "linked"), stats->ports.linked);
    json_unsigned(json_key(json, "open"), stats->ports.open);
    json_unsigned(json_key(json, "on_types"), stats->ports.on_types);
    json_close(json, '}');
    json_unsigned(json_key(json, "gaps"), stats->gaps);
    json_close(json, '}');
    json_end_line(json);
}
