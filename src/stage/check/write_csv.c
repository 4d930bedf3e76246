// Findings and tables as CSV. Control characters are always spelt out, since CSV has no escapes of
// its own, and a report is often shown on a terminal.
#include "format/csv_write.h"
#include "stage/check/writer.h"

struct findings_csv {
    bool has_header;
};

static const struct report_cell finding_columns[] = {
    {"file"}, {"line"}, {"id"}, {"class"}, {"guid"}, {"severity"}, {"group"}, {"rule"}, {"message"},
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

static void write_finding_header(struct check_report *report) {
    write_header(report, finding_columns, COUNT_OF(finding_columns));
}

static void write_number(struct csv_writer *csv, bool known, uint64_t number) {
    struct buf *cell = csv_raw(csv);
    if (known)
        buf_unsigned(cell, number);
}

static void write_finding(struct check_report *report, struct checked_file *file,
                          const struct finding *finding) {
    const struct listed_rule *listed = &file->catalogue->rules.at[finding->rule];
    struct finding_location location = finding_locate(file, finding);
    write_finding_header(report);
    struct csv_writer csv = start_row(report);
    csv_text(&csv, span_of(file->model->name));
    write_number(&csv, location.line != 0, location.line);
    write_number(&csv, location.has_record, location.id);
    csv_text(&csv, location.class_name);
    csv_text(&csv, location.global_id);
    csv_text(&csv, span_of(severity_name(listed->rule.severity)));
    csv_text(&csv, span_of(listed->group->kind->name));
    csv_text(&csv, span_of(listed->rule.name));
    csv_text(&csv, finding->message);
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

const struct finding_writer finding_writer_csv = {
    .format = "csv",
    .detail = DETAIL_MESSAGE,
    .begin = begin,
    .finding = write_finding,
    .end = write_finding_header, // a report with no findings still has its header
    .table_header = write_header,
    .table_row = write_row,
};
