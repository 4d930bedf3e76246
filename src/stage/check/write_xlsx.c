// Findings and tables as an Excel workbook. The rows wait in a spool until the end.
#include "format/xlsx_write.h"
#include "stage/check/columns.h"

enum { HELD_IN_MEMORY = 8 << 20 };

struct findings_xlsx {
    struct buf header, row;
    struct spool *rows;
};

static bool begin(struct check_report *report) {
    struct arena *arena = &report->invocation->arena;
    struct findings_xlsx *state = report->writer_state = NEW(arena, struct findings_xlsx);
    if (state)
        *state = (struct findings_xlsx){{arena}, {arena}, spool_open(arena->diag, HELD_IN_MEMORY)};
    return state && state->rows;
}

static void close_rows(struct check_report *report) {
    struct findings_xlsx *state = report->writer_state;
    spool_close(state->rows);
}

static void set_header(struct check_report *report, const struct report_cell *cells, size_t count) {
    struct findings_xlsx *state = report->writer_state;
    state->header.count = 0;
    for (size_t i = 0; i < count; i++)
        pack_cell(&state->header, PACKED_TEXT, span_of(cells[i].column));
    pack_row_end(&state->header);
}

static enum packed_kind kind_of(const struct report_cell *cell) {
    if (cell->data.count == 1 && cell->data.at->kind == DATUM_BOOLEAN)
        return PACKED_BOOLEAN;
    if (!cell->literal)
        return PACKED_TEXT;
    return span_is(cell->text, "true") || span_is(cell->text, "false") ? PACKED_BOOLEAN
                                                                       : PACKED_NUMBER;
}

static void add_row(struct check_report *report, const struct report_cell *cells, size_t count) {
    struct findings_xlsx *state = report->writer_state;
    state->row.count = 0;
    for (const struct report_cell *cell = cells; cell < cells + count; cell++)
        pack_cell(&state->row, kind_of(cell), cell->text);
    pack_row_end(&state->row);
    if (!failed(report->invocation->diag)) // or the row may be incomplete
        spool_add(state->rows, buf_span(&state->row));
}

static void add_finding(struct check_report *report, struct checked_file *file,
                        const struct finding *finding) {
    struct report_row row = finding_row(report, file, finding, ALL_COLUMNS);
    add_row(report, row.at, row.count);
}

static void write_workbook(struct check_report *report, const char *name) {
    const struct invocation *invocation = report->invocation;
    const struct findings_xlsx *state = report->writer_state;
    xlsx_write(invocation->diag, invocation->out,
               &(struct xlsx_table){name, buf_span(&state->header), state->rows,
                                    invocation->settings->model.source.threads});
}

static void end_findings(struct check_report *report) {
    struct report_row row = finding_headings(report, &report->invocation->arena, ALL_COLUMNS);
    set_header(report, row.at, row.count);
    write_workbook(report, "Findings");
}

static void end_table(struct check_report *report) {
    write_workbook(report, report->summary ? "Summary" : "Rules");
}

const struct finding_writer finding_writer_xlsx = {
    .format = "xlsx",
    .detail = DETAIL_FULL,
    .is_binary = true,
    .begin = begin,
    .finding = add_finding,
    .end = end_findings,
    .close = close_rows,
    .table_header = set_header,
    .table_row = add_row,
    .table_end = end_table,
};
