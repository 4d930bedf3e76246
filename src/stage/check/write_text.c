// Findings as lines of text, in the manner of a compiler:
//
//     plant.ifc:140: error: #133 IfcValveType 2JrXBm$TBhGQuC5tfiHmUi: message [rule]
#include <inttypes.h>

#include "base/utf8.h"
#include "stage/check/writer.h"

enum { MAX_SHOWN = 20 }; // on a terminal, of one rule's findings in one file

static void write_field(struct buf *text, const char *prefix, span field) {
    if (field.len) {
        buf_text(text, prefix);
        buf_printable(text, field);
    }
}

static void write_line(struct check_report *report, const struct checked_file *file,
                       const struct finding_location *location, const struct rule *rule,
                       span message) {
    struct buf *text = &report->text;
    write_field(text, report->color ? "\033[1m" : "", span_of(file->model->name));
    if (location->line) {
        buf_char(text, ':');
        buf_unsigned(text, location->line);
    }
    buf_text(text, report->color ? ":\033[0m " : ": ");
    write_severity(report, rule->severity, ":");
    if (location->has_record) {
        buf_text(text, " #");
        buf_unsigned(text, location->id);
        write_field(text, " ", location->class_name);
        write_field(text, " ", location->global_id);
    }
    write_field(text, location->has_record ? ": " : " ", message);
    write_field(text, report->color ? " \033[2m[" : " [", span_of(rule->name));
    buf_text(text, report->color ? "]\033[0m\n" : "]\n");
}

static bool is_past_limit(const struct check_report *report, uint64_t count) {
    return report->terminal && count > MAX_SHOWN;
}

static void write_finding(struct check_report *report, struct checked_file *file,
                          const struct finding *finding) {
    if (is_past_limit(report, file->counts[finding->rule]))
        return;
    struct finding_location location = finding_locate(file, finding);
    write_line(report, file, &location, &file->catalogue->rules.at[finding->rule].rule,
               finding->message);
}

static void write_hidden_counts(struct check_report *report, struct checked_file *file) {
    for (size_t i = 0; i < file->catalogue->rules.count; i++) {
        uint64_t count = file->counts[i];
        if (!is_past_limit(report, count))
            continue;
        span message = arena_format(&file->scratch,
                                    "%" PRIu64 " in all, of which %" PRIu64
                                    " are not shown; a pipe or a file gets every one",
                                    count, count - MAX_SHOWN);
        write_line(report, file, &(struct finding_location){0}, &file->catalogue->rules.at[i].rule,
                   message);
    }
}

const struct finding_writer finding_writer_text = {
    .format = "text",
    .detail = DETAIL_MESSAGE,
    .finding = write_finding,
    .end_file = write_hidden_counts,
};
