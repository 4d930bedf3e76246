// Writes a table as CSV, TSV or JSON Lines, or in columns for a terminal.
#include "stage/table/table.h"

#include "base/utf8.h"
#include "format/csv_write.h"
#include "io/spool.h"

enum { HELD_IN_MEMORY = 8 << 20 };

// Aligned cells wait with tabs between them, which printable text never has.
static char separator(const struct sheet *sheet) {
    return sheet->format == SHEET_CSV || sheet->format == SHEET_JSONL ? ',' : '\t';
}

bool sheet_hold(struct sheet *sheet) {
    return sheet->format == SHEET_JSONL ||
           (sheet->held = spool_open(sheet->invocation->diag, HELD_IN_MEMORY));
}

static void add_text(const struct sheet *sheet, struct buf *row, struct arena *scratch, span text,
                     bool guard) {
    if (sheet->format == SHEET_ALIGNED) {
        buf_printable(row, text);
        return;
    }
    if (sheet->invocation->settings->terminal) {
        struct buf safe = {scratch};
        buf_printable(&safe, text);
        text = buf_span(&safe);
    }
    csv_cell(row, text, separator(sheet), guard && sheet->guard);
}

static void add_json(struct buf *row, struct arena *scratch, const struct model *model,
                     datum_vec data, bool si) {
    buf_text(row, !data.count ? "null" : data.count > 1 ? "[" : "");
    EACH (const struct datum, datum, data) {
        struct buf text = {scratch};
        if (datum > data.at)
            buf_char(row, ',');
        if (datum->kind == DATUM_BOOLEAN) {
            buf_text(row, datum->number != 0 ? "true" : "false");
        } else if (datum->kind == DATUM_NUMBER) {
            datum_format(row, model, datum, si);
        } else {
            datum_format(&text, model, datum, si);
            buf_json(row, buf_span(&text));
        }
    }
    buf_text(row, data.count > 1 ? "]" : "");
}

void sheet_cell(const struct sheet *sheet, struct buf *row, struct arena *scratch, size_t column,
                const struct model *model, datum_vec data) {
    bool si = sheet->columns.at[column].symbol != NULL;
    if (column)
        buf_char(row, separator(sheet));
    if (sheet->format == SHEET_JSONL) {
        if (!column)
            buf_char(row, '{');
        buf_add(row, sheet->columns.at[column].key);
        add_json(row, scratch, model, data, si);
    } else if (data.count == 1 && data.at->kind == DATUM_NUMBER) {
        datum_format(row, model, data.at, si);
    } else if (data.count == 1 && data.at->kind == DATUM_TEXT) {
        add_text(sheet, row, scratch, data.at->text, true);
    } else if (data.count) {
        struct buf text = {scratch};
        data_format(&text, model, data, si);
        add_text(sheet, row, scratch, buf_span(&text), true);
    }
}

void sheet_end_row(const struct sheet *sheet, struct buf *row) {
    // A reader would pass over an empty line.
    if (sheet->format <= SHEET_TSV && sheet->columns.count == 1 &&
        (!row->count || row->at[row->count - 1] == '\n'))
        buf_text(row, "\"\"");
    buf_text(row, sheet->format == SHEET_JSONL   ? "}\n"
                  : sheet->excel && !sheet->held ? "\r\n"
                                                 : "\n");
}

static span heading(struct arena *arena, const struct column *column) {
    struct buf text = {arena};
    buf_add(&text, column->name);
    if (column->symbol)
        buf_format(&text, " [%s]", column->symbol);
    return buf_span(&text);
}

static span heading_row(const struct sheet *sheet, struct arena *arena) {
    struct buf row = {arena};
    buf_text(&row, sheet->excel ? UTF8_BOM : "");
    EACH (const struct column, column, sheet->columns) {
        if (column > sheet->columns.at)
            buf_char(&row, separator(sheet));
        add_text(sheet, &row, arena, heading(arena, column), true);
    }
    sheet_end_row(sheet, &row);
    return buf_span(&row);
}

void sheet_start(struct sheet *sheet) {
    struct arena *arena = &sheet->invocation->arena;
    if (sheet->format == SHEET_JSONL) {
        EACH (struct column, column, sheet->columns) {
            struct buf key = {arena};
            buf_json(&key, heading(arena, column));
            buf_char(&key, ':');
            column->key = buf_span(&key);
        }
    } else if (!sheet->held && !sheet->started) {
        output_write(sheet->invocation->out, heading_row(sheet, arena));
    }
    sheet->started = true;
}

bool sheet_write(struct sheet *sheet, span rows) {
    if (!rows.len)
        return !failed(sheet->invocation->diag);
    return sheet->held ? spool_add(sheet->held, rows) : output_write(sheet->invocation->out, rows);
}

// Rows from earlier files lack the columns that later ones added.
static void write_padded(const struct sheet *sheet, struct buf *row, span rows) {
    size_t cells = 1;
    bool quoted = false;
    for (const char *at = rows.at; at < span_end(rows); at++) {
        quoted ^= *at == '"';
        cells += !quoted && *at == separator(sheet);
        if (quoted || *at != '\n') {
            buf_char(row, *at);
            continue;
        }
        for (; cells < sheet->columns.count; cells++)
            buf_char(row, separator(sheet));
        buf_text(row, sheet->excel ? "\r\n" : "\n");
        if (!output_write(sheet->invocation->out, buf_span(row)))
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

static void write_aligned(const struct sheet *sheet, struct buf *row, span rows,
                          const size_t *widths, bool bold) {
    for (span line; rows.len && span_split(&rows, '\n', &line); row->count = 0) {
        span cell;
        size_t gap = 0;
        buf_text(row, bold ? "\x1b[1m" : "");
        for (size_t i = 0; i < sheet->columns.count && span_split(&line, '\t', &cell); i++) {
            for (; cell.len && gap; gap--)
                buf_char(row, ' ');
            buf_add(row, cell);
            gap += 2 + widths[i] - size_min(widths[i], utf8_width(cell));
        }
        buf_text(row, bold ? "\x1b[0m\n" : "\n");
        if (!output_write(sheet->invocation->out, buf_span(row)))
            return;
    }
}

static void write_held(const struct sheet *sheet, struct arena *scratch) {
    span headings = heading_row(sheet, scratch);
    span rows = spool_size(sheet->held) ? spool_bytes(sheet->held) : NO_SPAN;
    size_t *widths = NEW_ARRAY(scratch, size_t, sheet->columns.count);
    struct buf row = {scratch};
    if (failed(scratch->diag))
        return;
    if (sheet->format != SHEET_ALIGNED) {
        write_padded(sheet, &row, headings);
        write_padded(sheet, &row, rows);
        return;
    }
    measure_cells(headings, widths, sheet->columns.count);
    measure_cells(rows, widths, sheet->columns.count);
    write_aligned(sheet, &row, headings, widths, sheet->invocation->settings->color);
    write_aligned(sheet, &row, rows, widths, false);
}

void sheet_close(struct sheet *sheet) {
    struct arena scratch = {sheet->invocation->diag};
    if (sheet->held && sheet->started && !failed(scratch.diag))
        write_held(sheet, &scratch);
    spool_close(sheet->held);
    arena_free(&scratch);
}
