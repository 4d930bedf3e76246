#include "stage/table/writer.h"

#include "format/packed_rows.h"
#include "io/spool.h"

enum { HELD_IN_MEMORY = 8 << 20 };

const struct table_format *table_format_named(const char *name) {
    return option_has(name, "csv")     ? &table_csv
           : option_has(name, "tsv")   ? &table_tsv
           : option_has(name, "jsonl") ? &table_jsonl
           : option_has(name, "xlsx")  ? &table_xlsx
                                       : NULL;
}

static enum packed_kind kind_of_cell(datum_vec cell) {
    if (!cell.count)
        return PACKED_TEXT;
    if (cell.at->kind == DATUM_NUMBER)
        return cell.count == 1 ? PACKED_NUMBER : PACKED_NUMBERS;
    return cell.count == 1 && cell.at->kind == DATUM_BOOLEAN ? PACKED_BOOLEAN : PACKED_TEXT;
}

void table_pack_row(const struct table_writer *writer, struct buf *out, struct arena *scratch,
                    struct table_row row) {
    struct buf text = {scratch};
    for (size_t i = 0; i < writer->columns.count; i++) {
        text.count = 0;
        data_format(&text, row.model, row.cells[i], writer->columns.at[i].unit != NULL);
        pack_cell(out, kind_of_cell(row.cells[i]), buf_span(&text));
    }
    pack_row_end(out);
}

span table_pack_header(const struct table_writer *writer, struct arena *scratch) {
    struct buf header = {scratch};
    EACH (const struct table_column, column, writer->columns)
        pack_cell(&header, PACKED_TEXT, column->heading);
    pack_row_end(&header);
    return buf_span(&header);
}

bool table_writer_open(struct table_writer *writer, bool columns_may_change) {
    const struct table_format *format = writer->format;
    if (format == &table_xlsx && writer->invocation->settings->terminal)
        return fail(writer->invocation->diag,
                    "xlsx is not written to a terminal: give -o FILE.xlsx");
    if (!format->always_holds && !(columns_may_change && format->write_held))
        return true;
    writer->held = spool_open(writer->invocation->diag, HELD_IN_MEMORY);
    return writer->held != NULL;
}

static span heading_of(struct arena *arena, const struct table_column *column) {
    if (!column->unit)
        return column->name;
    struct buf text = {arena};
    buf_add(&text, column->name);
    buf_format(&text, " [%s]", column->unit);
    return buf_span(&text);
}

static span unique_key(struct names *taken, struct arena *scratch, span heading) {
    span key = heading;
    for (size_t use = 2; names_find(taken, key) != NOT_FOUND && !failed(scratch->diag); use++)
        key = arena_format(scratch, "%.*s (%zu)", SPAN_ARG(heading), use);
    names_add(taken, scratch, key);
    return key;
}

static void update_headings(struct table_writer *writer) {
    struct arena *arena = &writer->invocation->arena, scratch = {arena->diag};
    struct names taken = {0};
    EACH (struct table_column, column, writer->columns) {
        column->heading = heading_of(arena, column);
        if (column->keeps_name)
            column->key = arena_copy(arena, unique_key(&taken, &scratch, column->heading));
    }
    EACH (struct table_column, column, writer->columns)
        if (!column->keeps_name)
            column->key = arena_copy(arena, unique_key(&taken, &scratch, column->heading));
    arena_free(&scratch);
}

void table_writer_start(struct table_writer *writer) {
    update_headings(writer);
    if (!writer->started && !writer->held && writer->format->write_header) {
        struct arena scratch = {writer->invocation->diag};
        writer->format->write_header(writer, &scratch);
        arena_free(&scratch);
    }
    writer->started = true;
}

bool table_writer_write(struct table_writer *writer, span rows) {
    if (!rows.len)
        return !failed(writer->invocation->diag);
    return writer->held ? spool_add(writer->held, rows)
                        : output_write(writer->invocation->out, rows);
}

void table_writer_close(struct table_writer *writer) {
    struct arena scratch = {writer->invocation->diag};
    if (writer->held && writer->started && !failed(scratch.diag)) {
        // The last file may have changed the columns, and then failed before its first row.
        update_headings(writer);
        span rows = spool_bytes(writer->held);
        if (!failed(scratch.diag))
            writer->format->write_held(writer, &scratch, rows);
    }
    spool_close(writer->held);
    arena_free(&scratch);
}
