// Writes a table as JSON Lines. Each row names its own columns, so there is no header to wait for.
#include "query/path/datum_json.h"
#include "stage/table/writer.h"

static void format_row(const struct table_writer *writer, struct buf *out, struct arena *scratch,
                       struct table_row row) {
    struct json json = {out};
    json_open(&json, '{');
    for (size_t i = 0; i < writer->columns.count; i++) {
        const struct table_column *column = &writer->columns.at[i];
        json_data(json_any_key(&json, column->key), scratch, row.model, row.cells[i],
                  column->unit != NULL);
    }
    json_close(&json, '}');
    json_end_line(&json);
}

const struct table_format table_jsonl = {format_row};
