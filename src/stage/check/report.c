#include "stage/check/report.h"

#include "stage/check/summary.h"

enum {
    SEND_SIZE = 64 << 10,
    MAX_UNSENT = 4 << 20, // under --gate, the bytes that may wait for the job's own thread
};

// Under --gate, the stage writes the model, so its report goes to standard error.
static bool is_gate(const struct check_report *report) {
    return report->invocation->writes_model;
}

bool report_begin(struct check_report *report, struct invocation *invocation, const char *format,
                  bool summary) {
    const struct settings *settings = invocation->settings;
    *report =
        (struct check_report){invocation, finding_writer_for(format), .text = {&invocation->arena}};
    report->terminal = is_gate(report) ? settings->terminal_messages : settings->terminal;
    report->color = is_gate(report) ? settings->color_messages : settings->color;
    if (summary && !(report->summary = summary_new(&invocation->arena)))
        return false;
    return !report->writer->begin || report->writer->begin(report);
}

struct file_report {
    struct check_report *report;
    struct checked_file file;
};

static bool take_findings(void *context, const struct findings *findings, bool own_thread) {
    struct file_report *current = context;
    struct check_report *report = current->report;
    EACH (const struct finding, finding, findings->list) {
        current->file.counts[finding->rule]++;
        if (report->summary)
            continue;
        report->writer->finding(report, &current->file, finding);
        if (current->file.scratch.blocks)
            arena_reset(&current->file.scratch);
    }
    if ((own_thread || !is_gate(report)) && report->text.count >= SEND_SIZE)
        report_send(report);
    return report->text.count < MAX_UNSENT;
}

static void end_file(struct check_report *report, struct checked_file *file,
                     uint64_t totals[SEVERITY_COUNT]) {
    for (size_t i = 0; i < file->catalogue->rules.count; i++)
        totals[file->catalogue->rules.at[i].rule.severity] += file->counts[i];
    if (report->summary)
        summary_add(report->summary, file);
    else if (report->writer->end_file)
        report->writer->end_file(report, file);
}

void report_model(struct check_report *report, struct rule_run run, struct arena *arena,
                  uint64_t totals[SEVERITY_COUNT]) {
    uint64_t *counts = NEW_ARRAY(arena, uint64_t, run.catalogue->rules.count);
    run.tallies = NEW_ARRAY(arena, struct rule_tally, run.catalogue->rules.count);
    if (!counts || !run.tallies)
        return;
    struct file_report current = {report,
                                  {run.model, run.catalogue, counts, {arena->diag}, run.tallies}};
    run.detail = report->summary ? DETAIL_COUNT : report->writer->detail;
    run.take = take_findings;
    run.context = &current;
    run_rules(&run, arena);
    if (!failed(arena->diag))
        end_file(report, &current.file, totals);
    report_send(report);
    arena_free(&current.file.scratch);
}

void report_end(struct check_report *report) {
    if (report->summary)
        summary_write(report->summary, report);
    else if (report->writer->end)
        report->writer->end(report);
    report_send(report);
}

void report_send(struct check_report *report) {
    struct invocation *invocation = report->invocation;
    struct buf *text = &report->text;
    if (!is_gate(report)) {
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
