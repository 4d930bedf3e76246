// Writes a table as CSV, TSV or JSON Lines, or in columns for a terminal.
#include "stage/table/table.h"

#include "base/utf8.h"
#include "format/csv_write.h"
#include "io/spool.h"

enum { HELD_IN_MEMORY = 8 << 20 };

// Aligned cells wait with tabs between them, which printable text never has.
static char separator(const struct table_writer *writer) {
    return writer->format == TABLE_CSV || writer->format == TABLE_JSONL ? ',' : '\t';
}

bool table_writer_hold(struct table_writer *writer) {
    return writer->format == TABLE_JSONL ||
           (writer->held = spool_open(writer->invocation->diag, HELD_IN_MEMORY));
}

struct row_writer table_writer_rows(const struct table_writer *writer, struct buf *text) {
    struct csv_style style = {separator(writer), writer->invocation->settings->terminal,
                              !writer->guard, writer->excel && !writer->held};
    return (struct row_writer){writer, {text, style}, {text}};
}

static void add_text(struct row_writer *rows, span text) {
    if (rows->writer->format == TABLE_ALIGNED)
        buf_printable(csv_raw(&rows->csv), text);
    else
        csv_text(&rows->csv, text);
}

static void add_json(struct json *json, struct arena *scratch, const struct model *model,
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

void row_add_cell(struct row_writer *rows, struct arena *scratch, size_t column,
                  const struct model *model, datum_vec data) {
    const struct column *about = &rows->writer->columns.at[column];
    bool si = about->symbol != NULL;
    if (rows->writer->format == TABLE_JSONL) {
        if (!column)
            json_open(&rows->json, '{');
        add_json(json_any_key(&rows->json, about->key), scratch, model, data, si);
    } else if (!data.count) {
        csv_raw(&rows->csv);
    } else if (data.count == 1 && data.at->kind == DATUM_NUMBER) {
        datum_format(csv_raw(&rows->csv), model, data.at, si);
    } else if (data.count == 1 && data.at->kind == DATUM_TEXT) {
        add_text(rows, data.at->text);
    } else {
        struct buf text = {scratch};
        data_format(&text, model, data, si);
        add_text(rows, buf_span(&text));
    }
}

void row_end(struct row_writer *rows) {
    if (rows->writer->format == TABLE_JSONL) {
        json_close(&rows->json, '}');
        json_end_line(&rows->json);
    } else if (rows->writer->format == TABLE_ALIGNED) {
        buf_char(rows->csv.buf, '\n');
        rows->csv.cells = 0;
    } else {
        csv_end_row(&rows->csv);
    }
}

static span heading(struct arena *arena, const struct column *column) {
    struct buf text = {arena};
    buf_add(&text, column->name);
    if (column->symbol)
        buf_format(&text, " [%s]", column->symbol);
    return buf_span(&text);
}

static span heading_row(const struct table_writer *writer, struct arena *arena) {
    struct buf row = {arena};
    buf_text(&row, writer->excel ? UTF8_BOM : "");
    struct row_writer rows = table_writer_rows(writer, &row);
    EACH (const struct column, column, writer->columns)
        add_text(&rows, heading(arena, column));
    row_end(&rows);
    return buf_span(&row);
}

void table_writer_start(struct table_writer *writer) {
    struct arena *arena = &writer->invocation->arena;
    if (writer->format == TABLE_JSONL) {
        EACH (struct column, column, writer->columns)
            column->key = heading(arena, column);
    } else if (!writer->held && !writer->started) {
        output_write(writer->invocation->out, heading_row(writer, arena));
    }
    writer->started = true;
}

bool table_writer_write(struct table_writer *writer, span rows) {
    if (!rows.len)
        return !failed(writer->invocation->diag);
    return writer->held ? spool_add(writer->held, rows)
                        : output_write(writer->invocation->out, rows);
}

// Rows from earlier files lack the columns that later ones added.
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

static void measure_cells(span rows, size_t *widths, size_t count) {
    enum { WIDEST = 60 }; // a longer cell pushes its row along, and no other
    for (span line; span_split(&rows, '\n', &line);) {
        span cell;
        for (size_t i = 0; i < count && span_split(&line, '\t', &cell); i++)
            widths[i] = size_max(widths[i], size_min(utf8_width(cell), WIDEST));
    }
}

static void write_aligned(const struct table_writer *writer, struct buf *row, span rows,
                          const size_t *widths, bool bold) {
    for (span line; rows.len && span_split(&rows, '\n', &line); row->count = 0) {
        span cell;
        size_t gap = 0;
        buf_text(row, bold ? "\x1b[1m" : "");
        for (size_t i = 0; i < writer->columns.count && span_split(&line, '\t', &cell); i++) {
            for (; cell.len && gap; gap--)
                buf_char(row, ' ');
            buf_add(row, cell);
            gap += 2 + widths[i] - size_min(widths[i], utf8_width(cell));
        }
        buf_text(row, bold ? "\x1b[0m\n" : "\n");
        if (!output_write(writer->invocation->out, buf_span(row)))
            return;
    }
}

static void write_held(const struct table_writer *writer, struct arena *scratch) {
    span headings = heading_row(writer, scratch);
    span rows = spool_size(writer->held) ? spool_bytes(writer->held) : NO_SPAN;
    size_t *widths = NEW_ARRAY(scratch, size_t, writer->columns.count);
    struct buf row = {scratch};
    if (failed(scratch->diag))
        return;
    if (writer->format != TABLE_ALIGNED) {
        write_padded(writer, &row, headings);
        write_padded(writer, &row, rows);
        return;
    }
    measure_cells(headings, widths, writer->columns.count);
    measure_cells(rows, widths, writer->columns.count);
    write_aligned(writer, &row, headings, widths, writer->invocation->settings->color);
    write_aligned(writer, &row, rows, widths, false);
}

void table_writer_close(struct table_writer *writer) {
    struct arena scratch = {writer->invocation->diag};
    if (writer->held && writer->started && !failed(scratch.diag))
        write_held(writer, &scratch);
    spool_close(writer->held);
    arena_free(&scratch);
}
