// Writes a table in aligned columns, for a terminal.
//
// The widths depend on every row, so the rows are held until the end. They are held as lines with
// tabs between the cells, which is safe because tabs and line breaks inside a cell are escaped.
#include "base/utf8.h"
#include "stage/table/writer.h"

// A cell that is wider than this pushes the rest of its own row along, and does not widen its
// column.
enum { MAX_COLUMN_WIDTH = 60 };

static void put_cell(struct buf *out, size_t column, span text) {
    buf_text(out, column ? "\t" : "");
    buf_printable(out, text);
}

static void format_row(const struct table_writer *writer, struct buf *out, struct arena *scratch,
                       struct table_row row) {
    struct buf text = {scratch};
    for (size_t i = 0; i < writer->columns.count; i++) {
        text.count = 0;
        data_format(&text, row.model, row.cells[i], writer->columns.at[i].si_unit != NULL);
        put_cell(out, i, buf_span(&text));
    }
    buf_char(out, '\n');
}

static void measure_cells(span rows, size_t *widths, size_t count) {
    for (span line; span_split(&rows, '\n', &line);) {
        span cell;
        for (size_t i = 0; i < count && span_split(&line, '\t', &cell); i++)
            widths[i] = size_max(widths[i], size_min(utf8_width(cell), MAX_COLUMN_WIDTH));
    }
}

static void write_aligned(const struct table_writer *writer, struct buf *row, span rows,
                          const size_t *widths, bool bold) {
    for (span line; rows.len && span_split(&rows, '\n', &line); row->count = 0) {
        span cell;
        size_t padding = 0;
        buf_text(row, bold ? "\x1b[1m" : "");
        for (size_t i = 0; i < writer->columns.count && span_split(&line, '\t', &cell); i++) {
            for (; cell.len && padding; padding--)
                buf_char(row, ' ');
            buf_add(row, cell);
            padding += 2 + widths[i] - size_min(widths[i], utf8_width(cell));
        }
        buf_text(row, bold ? "\x1b[0m\n" : "\n");
        if (!output_write(writer->invocation->out, buf_span(row)))
            return;
    }
}

static void write_held(const struct table_writer *writer, struct arena *scratch, span rows) {
    struct buf header = {scratch}, row = {scratch};
    for (size_t i = 0; i < writer->columns.count; i++)
        put_cell(&header, i, writer->columns.at[i].heading);
    buf_char(&header, '\n');
    size_t *widths = NEW_ARRAY(scratch, size_t, writer->columns.count);
    if (!widths)
        return;
    measure_cells(buf_span(&header), widths, writer->columns.count);
    measure_cells(rows, widths, writer->columns.count);
    write_aligned(writer, &row, buf_span(&header), widths, writer->invocation->settings->color);
    write_aligned(writer, &row, rows, widths, false);
}

const struct table_format table_aligned = {format_row, NULL, write_held, .always_holds = true};
