// Writes a table as JSON Lines. Each row names its own columns, so there is no header to wait for.
#include "format/json_write.h"
#include "stage/table/writer.h"

// No value is null, and several are an array.
static void put_cell(struct json *json, struct arena *scratch, const struct model *model,
                     datum_vec data, bool si) {
    if (!data.count)
        json_null(json);
    if (data.count > 1)
        json_open(json, '[');
    EACH (const struct datum, datum, data) {
        struct buf text = {scratch};
        if (datum->kind == DATUM_BOOLEAN) {
            json_bool(json, datum->number != 0);
        } else if (datum->kind == DATUM_NUMBER) {
            datum_format(json_raw(json), model, datum, si);
        } else {
            datum_format(&text, model, datum, si);
            json_string(json, buf_span(&text));
        }
    }
    if (data.count > 1)
        json_close(json, ']');
}

static void format_row(const struct table_writer *writer, struct buf *out, struct arena *scratch,
                       struct table_row row) {
    struct json json = {out};
    json_open(&json, '{');
    for (size_t i = 0; i < writer->columns.count; i++) {
        const struct table_column *column = &writer->columns.at[i];
        put_cell(json_any_key(&json, column->key), scratch, row.model, row.cells[i],
                 column->si_unit != NULL);
    }
    json_close(&json, '}');
    json_end_line(&json);
}

const struct table_format table_jsonl = {format_row};
