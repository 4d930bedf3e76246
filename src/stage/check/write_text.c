// Findings as lines of text, in the manner of a compiler:
//
//     plant.ifc:140: error: #133 IfcValveType 2JrXBm$TBhGQuC5tfiHmUi: message [rule]
#include "base/utf8.h"
#include "stage/check/columns.h"

static void write_field(struct buf *text, const char *prefix, span field) {
    if (field.len) {
        buf_text(text, prefix);
        buf_printable(text, field);
    }
}

static void write_finding(struct check_report *report, struct checked_file *file,
                          const struct finding *finding) {
    const struct rule *rule = &finding_rule(file, finding)->rule;
    struct finding_location location = finding_locate(file, finding);
    struct buf *text = &report->text;
    write_field(text, report->color ? "\033[1m" : "", span_of(file->model->name));
    if (location.line) {
        buf_char(text, ':');
        buf_unsigned(text, location.line);
    }
    buf_text(text, report->color ? ":\033[0m " : ": ");
    write_severity(report, rule->severity, ":");
    if (location.has_record) {
        buf_text(text, " #");
        buf_unsigned(text, location.id);
        write_field(text, " ", location.class_name);
        write_field(text, " ", location.global_id);
    }
    write_field(text, location.has_record ? ": " : " ", finding->message);
    if (report->paths.list.count) {
        struct buf cells = {&file->scratch};
        cells_write_text(&cells, finding_row(report, file, finding, NO_COLUMNS));
        buf_printable(text, buf_span(&cells));
    }
    write_field(text, report->color ? " \033[2m[" : " [", span_of(rule->name));
    buf_text(text, report->color ? "]\033[0m\n" : "]\n");
}

const struct finding_writer finding_writer_text = {
    .format = "text",
    .detail = DETAIL_MESSAGE,
    .finding = write_finding,
};
