// Findings and tables as CSV. Control characters are always spelt out, since CSV has no escapes of
// its own, and a report is often shown on a terminal.
#include "format/csv_write.h"
#include "stage/check/columns.h"

struct findings_csv {
    bool has_header;
};

static struct csv_writer start_row(struct check_report *report) {
    return (struct csv_writer){&report->text, {',', .printable = true}};
}

static bool begin(struct check_report *report) {
    report->writer_state = NEW(&report->invocation->arena, struct findings_csv);
    return report->writer_state != NULL;
}

// Only the first call writes anything.
static void write_header(struct check_report *report, const struct report_cell *cells,
                         size_t count) {
    struct findings_csv *state = report->writer_state;
    if (state->has_header)
        return;
    state->has_header = true;
    struct csv_writer csv = start_row(report);
    for (size_t i = 0; i < count; i++)
        csv_text(&csv, span_of(cells[i].column));
    csv_end_row(&csv);
}

static void write_row(struct check_report *report, const struct report_cell *cells, size_t count) {
    struct csv_writer csv = start_row(report);
    for (const struct report_cell *cell = cells; cell < cells + count; cell++) {
        if (cell->literal)
            buf_add(csv_raw(&csv), cell->text);
        else
            csv_text(&csv, cell->text);
    }
    csv_end_row(&csv);
}

// Scripts rely on the columns of CSV, so it has only the basic ones, and those of -c.
static void write_finding(struct check_report *report, struct checked_file *file,
                          const struct finding *finding) {
    struct report_row row = finding_row(report, file, finding, BASIC_COLUMNS);
    write_header(report, row.at, row.count);
    write_row(report, row.at, row.count);
}

// A report with no findings still has its header.
static void end(struct check_report *report) {
    struct report_row row = finding_headings(report, &report->invocation->arena, BASIC_COLUMNS);
    write_header(report, row.at, row.count);
}

const struct finding_writer finding_writer_csv = {
    .format = "csv",
    .detail = DETAIL_MESSAGE,
    .begin = begin,
    .finding = write_finding,
    .end = end,
    .table_header = write_header,
    .table_row = write_row,
};
