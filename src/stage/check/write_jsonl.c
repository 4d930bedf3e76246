// Findings and tables as JSON Lines: one object on each line, with null for what does not apply.
#include "format/json_write.h"
#include "stage/check/columns.h"

static void write_row(struct check_report *report, const struct report_cell *cells, size_t count) {
    struct json json = {&report->text};
    json_open(&json, '{');
    cells_write_json(&json, cells, count);
    json_close(&json, '}');
    json_end_line(&json);
}

static void write_finding(struct check_report *report, struct checked_file *file,
                          const struct finding *finding) {
    struct report_row row = finding_row(report, file, finding, ALL_COLUMNS);
    write_row(report, row.at, row.count);
}

const struct finding_writer finding_writer_jsonl = {
    .format = "jsonl",
    .detail = DETAIL_FULL,
    .finding = write_finding,
    .table_row = write_row,
};
