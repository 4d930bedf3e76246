// Writes a table as an Excel workbook. The widths of its columns come before its rows, so the rows
// are held until the end.
#include "format/xlsx_write.h"
#include "stage/table/writer.h"

static void write_held(const struct table_writer *writer, struct arena *scratch, span rows) {
    (void)rows;
    const struct invocation *invocation = writer->invocation;
    struct xlsx_table table = {writer->title ? writer->title : "Table",
                               table_pack_header(writer, scratch), writer->held,
                               invocation->settings->model.source.threads};
    xlsx_write(invocation->diag, invocation->out, &table);
}

const struct table_format table_xlsx = {table_pack_row, NULL, write_held, .always_holds = true};
