// Lines of the report, and where they go.
#include "base/utf8.h"
#include "format/csv_write.h"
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
    for (size_t i = 0; i < count; i++) {
        buf_text(&report->text, cells[i].name);
        buf_char(&report->text, i + 1 < count ? ',' : '\n');
    }
}

static void add_member(struct buf *text, const struct cell *cell) {
    buf_json(text, span_of(cell->name));
    buf_char(text, ':');
    if (!cell->text.len)
        buf_text(text, "null");
    else if (cell->literal)
        buf_add(text, cell->text);
    else
        buf_json(text, cell->text);
}

// CSV has no escapes of its own, and it too may be shown on a terminal.
static void add_cell(struct report *report, const struct cell *cell) {
    report->cell.count = 0;
    buf_printable(&report->cell, cell->text);
    csv_cell(&report->text, buf_span(&report->cell), ',', !cell->literal);
}

void report_row(struct report *report, const struct cell *cells, size_t count) {
    bool json = report->format == REPORT_JSONL;
    report_header(report, cells, count);
    for (size_t i = 0; i < count; i++) {
        if (i || json)
            buf_char(&report->text, i ? ',' : '{');
        if (json)
            add_member(&report->text, &cells[i]);
        else
            add_cell(report, &cells[i]);
    }
    buf_text(&report->text, json ? "}\n" : "\n");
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
