// Writes a table as CSV or TSV.
#include "base/utf8.h"
#include "format/csv_write.h"
#include "stage/table/writer.h"

static char separator(const struct table_writer *writer) {
    return writer->format == &table_tsv ? '\t' : ',';
}

// Rows that are held end in LF, and write_padded gives them their real line ends.
static struct csv_writer start_row(const struct table_writer *writer, struct buf *out) {
    return (struct csv_writer){out,
                               {.separator = separator(writer),
                                .printable = writer->invocation->settings->terminal,
                                .unguarded = writer->raw,
                                .crlf = writer->excel && !writer->held,
                                .for_spreadsheet = writer->excel}};
}

static void format_row(const struct table_writer *writer, struct buf *out, struct arena *scratch,
                       struct table_row row) {
    struct csv_writer csv = start_row(writer, out);
    for (size_t i = 0; i < writer->columns.count; i++) {
        datum_vec cell = row.cells[i];
        bool si = writer->columns.at[i].unit != NULL;
        if (!cell.count) {
            csv_raw(&csv);
        } else if (cell.count == 1 && cell.at->kind == DATUM_NUMBER) {
            datum_format(csv_raw(&csv), row.model, cell.at, si);
        } else if (cell.count == 1 && cell.at->kind == DATUM_TEXT) {
            csv_text(&csv, cell.at->text);
        } else {
            struct buf text = {scratch};
            data_format(&text, row.model, cell, si);
            csv_text(&csv, buf_span(&text));
        }
    }
    csv_end_row(&csv);
}

static span format_header(const struct table_writer *writer, struct arena *scratch) {
    struct buf row = {scratch};
    buf_text(&row, writer->excel ? UTF8_BOM : "");
    struct csv_writer csv = start_row(writer, &row);
    EACH (const struct table_column, column, writer->columns)
        csv_text(&csv, column->heading);
    csv_end_row(&csv);
    return buf_span(&row);
}

static void write_header(const struct table_writer *writer, struct arena *scratch) {
    output_write(writer->invocation->out, format_header(writer, scratch));
}

// Rows from earlier files lack the columns that later files added, so they get empty cells there.
static void write_padded(const struct table_writer *writer, struct buf *row, span rows) {
    size_t cells = 1;
    bool quoted = false;
    for (const char *at = rows.at; at < span_end(rows); at++) {
        quoted ^= *at == '"';
        cells += !quoted && *at == separator(writer);
        if (quoted || *at != '\n') {
            buf_char(row, *at);
            continue;
        }
        for (; cells < writer->columns.count; cells++)
            buf_char(row, separator(writer));
        buf_text(row, writer->excel ? "\r\n" : "\n");
        if (!output_write(writer->invocation->out, buf_span(row)))
            return;
        row->count = 0;
        cells = 1;
    }
}

static void write_held(const struct table_writer *writer, struct arena *scratch, span rows) {
    struct buf row = {scratch};
    write_padded(writer, &row, format_header(writer, scratch));
    write_padded(writer, &row, rows);
}

const struct table_format table_csv = {format_row, write_header, write_held};
const struct table_format table_tsv = {format_row, write_header, write_held};
