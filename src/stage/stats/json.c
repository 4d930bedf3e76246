// A survey as one line of JSON. Every file gets every key, and scripts rely on them.
#include "base/number.h"
#include "format/json_write.h"
#include "ifc/classify.h"
#include "ifc/global_id.h"
#include "stage/stats/collect.h"

static void put_real(struct buf *out, const char *key, bool known, double number) {
    json_key(out, key, known ? "" : "null");
    if (known)
        buf_decimal(out, number, 15);
}

static void put_units(struct buf *out, const struct survey *survey) {
    json_key(out, "units", "[");
    EACH (const struct named_unit, each, survey->units) {
        json_item(out);
        json_text(out, "type", each->type);
        json_text(out, "name", each->name);
        json_text(out, "si", span_of(measure_symbol(each->unit.measure)));
        put_real(out, "scale", each->unit.measure != NO_MEASURE, each->unit.scale);
        put_real(out, "offset", each->unit.measure != NO_MEASURE, each->unit.offset);
        buf_char(out, '}');
    }
    buf_char(out, ']');
}

static void put_classes(struct buf *out, const char *key, entry_vec classes) {
    json_key(out, key, "[");
    EACH (const struct entry, entry, classes) {
        json_item(out);
        json_text(out, "class", entry->name);
        json_count(out, "count", entry->count);
        if (entry->bytes)
            json_count(out, "bytes", entry->bytes);
        buf_char(out, '}');
    }
    buf_char(out, ']');
}

static void put_holders(struct buf *out, const struct model *model, const char *key,
                        entry_vec holders) {
    json_key(out, key, "[");
    EACH (const struct entry, entry, holders) {
        struct record record = model_record(model, entry->at);
        json_item(out);
        json_count(out, "id", record.id);
        json_text(out, "guid", record_global_id(model, out->arena, &record));
        json_text(out, "name", entry->name);
        json_count(out, "elements", entry->count);
        buf_char(out, '}');
    }
    buf_char(out, ']');
}

static void put_file(struct buf *out, const struct survey *survey) {
    const struct model *model = survey->model;
    json_text(out, "file", span_of(model->name));
    json_count(out, "bytes", survey->size);
    json_count(out, "records", survey->records);
    json_text(out, "schema", model->source->schema);
    json_text(out, "read_as", span_of(schema_name(model->schema)));
    json_text(out, "description", survey->description);
    json_text(out, "time", survey->time);
    json_text(out, "preprocessor", survey->preprocessor);
    json_text(out, "originating_system", survey->originating_system);
    json_text(out, "application", survey->application);
    json_text(out, "project", survey->project);
    put_units(out, survey);
}

void survey_json(struct buf *out, const struct survey *survey) {
    buf_char(out, '{');
    put_file(out, survey);
    json_count(out, "matches", survey->matches);
    put_classes(out, "classes", survey->classes);
    json_count(out, "elements", survey->elements);
    put_classes(out, "flow", survey->flow);
    put_classes(out, "other_elements", survey->others);
    put_holders(out, survey->model, "systems", survey->systems);
    json_count(out, "no_system", survey->no_system);
    put_holders(out, survey->model, "storeys", survey->storeys);
    json_count(out, "no_storey", survey->no_storey);
    json_key(out, "ports", "{");
    json_count(out, "linked", survey->ports.linked);
    json_count(out, "open", survey->ports.open);
    json_count(out, "on_types", survey->ports.on_types);
    buf_char(out, '}');
    json_count(out, "gaps", survey->gaps);
    buf_text(out, "}\n");
}
