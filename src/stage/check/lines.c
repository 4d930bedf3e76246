// Lines of the report, and where they go.
#include "base/utf8.h"
#include "format/csv_write.h"
#include "format/json_write.h"
#include "stage/check/check.h"

static const struct {
    const char *name, *color;
} severities[] = {
    [SEVERITY_ERROR] = {"error", "\033[1;31m"},
    [SEVERITY_WARNING] = {"warning", "\033[1;33m"},
    [SEVERITY_NOTE] = {"note", "\033[1;36m"},
};

const char *severity_name(enum severity severity) {
    return severities[severity].name;
}

void report_severity(struct report *report, enum severity severity, const char *after) {
    buf_text(&report->text, report->color ? severities[severity].color : "");
    buf_text(&report->text, severities[severity].name);
    buf_text(&report->text, after);
    buf_text(&report->text, report->color ? "\033[0m" : "");
}

void report_header(struct report *report, const struct cell *cells, size_t count) {
    if (report->format != REPORT_CSV || report->headed)
        return;
    report->headed = true;
    struct csv_writer csv = {&report->text, {','}};
    for (size_t i = 0; i < count; i++)
        csv_text(&csv, span_of(cells[i].name));
    csv_end_row(&csv);
}

static void add_json_row(struct report *report, const struct cell *cells, size_t count) {
    struct json json = {&report->text};
    json_open(&json, '{');
    for (const struct cell *cell = cells; cell < cells + count; cell++) {
        json_key(&json, cell->name);
        if (cell->literal && cell->text.len)
            buf_add(json_raw(&json), cell->text);
        else
            json_string_or_null(&json, cell->text);
    }
    json_close(&json, '}');
    json_end_line(&json);
}

// CSV has no escapes of its own, and it too may be shown on a terminal.
static void add_csv_row(struct report *report, const struct cell *cells, size_t count) {
    struct csv_writer csv = {&report->text, {',', .printable = true}};
    for (const struct cell *cell = cells; cell < cells + count; cell++) {
        if (cell->literal)
            buf_add(csv_raw(&csv), cell->text);
        else
            csv_text(&csv, cell->text);
    }
    csv_end_row(&csv);
}

void report_row(struct report *report, const struct cell *cells, size_t count) {
    report_header(report, cells, count);
    if (report->format == REPORT_JSONL)
        add_json_row(report, cells, count);
    else
        add_csv_row(report, cells, count);
}

void report_send(struct report *report) {
    struct invocation *invocation = report->invocation;
    struct buf *text = &report->text;
    if (!invocation->writes_model) {
        output_write(invocation->out, buf_span(text));
    } else {
        for (size_t at = 0; at < text->count && !failed(invocation->diag);) {
            char *line = text->at + at, *end = memchr(line, '\n', text->count - at);
            if (!end)
                break;
            *end = '\0';
            say(invocation->diag, MESSAGE_FINDING, line);
            at += (size_t)(end - line) + 1;
        }
    }
    text->count = 0;
}
