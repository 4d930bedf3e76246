#include "stage/check/report.h"

#include "io/file.h"
#include "stage/check/baseline/match.h"
#include "stage/check/columns.h"
#include "stage/check/summary.h"

enum {
    SEND_SIZE = 64 << 10,
    MAX_UNSENT = 4 << 20, // under --gate, the bytes that may wait for the job's own thread
};

// Under --gate, the stage writes the model, so its report goes to standard error.
static bool is_gate(const struct check_report *report) {
    return report->invocation->writes_model;
}

static bool check_options(const struct check_report *report, const struct report_options *options) {
    const struct finding_writer *writer = report->writer;
    struct diag *diag = report->invocation->diag;
    const char *table = options->lists_rules ? "--list-rules"
                        : options->summary   ? "--summary"
                                             : NULL;
    if (table && writer->is_document)
        return fail(diag, "%s writes a table, as text, jsonl, csv or xlsx, and not as %s", table,
                    writer->format);
    if (table && options->columns)
        return fail(diag, "-c adds columns to findings, and %s writes none", table);
    if (writer->is_binary && is_gate(report))
        return fail(diag, "--gate writes findings to standard error, where %s cannot go",
                    writer->format);
    if (writer->is_binary && report->terminal && !report->invocation->settings->output)
        return fail(diag, "%s is not written to a terminal: give -o FILE.%s", writer->format,
                    writer->format);
    return true;
}

static bool read_baseline(struct check_report *report, const char *path) {
    struct invocation *invocation = report->invocation;
    const struct settings *settings = invocation->settings;
    if (strcmp(path, "-") == 0 && model_is_piped(settings))
        return fail(invocation->diag,
                    "the baseline and the model cannot both come from standard input");
    if (output_replaces(settings->output, path))
        return fail(invocation->diag,
                    "-o would replace the baseline, %s; to renew it, leave out --baseline", path);
    report->baseline_name = input_name(path);
    report->baseline = baseline_read(&invocation->arena, path, &settings->model.source);
    return report->baseline != NULL;
}

bool report_begin(struct check_report *report, struct invocation *invocation,
                  const struct report_options *options) {
    const struct settings *settings = invocation->settings;
    *report = (struct check_report){invocation, .text = {&invocation->arena},
                                    .strict = options->strict, .paths = {{invocation->diag}}};
    report->terminal = is_gate(report) ? settings->terminal_messages : settings->terminal;
    report->color = is_gate(report) ? settings->color_messages : settings->color;
    report->writer = finding_writer_for(options->format, report->terminal);
    if (!check_options(report, options) ||
        (options->columns && !columns_add_paths(report, options->columns)) ||
        (options->baseline && !read_baseline(report, options->baseline)) ||
        (options->summary && !(report->summary = summary_new(&invocation->arena))))
        return false;
    return !report->writer->begin || report->writer->begin(report);
}

void report_free(struct check_report *report) {
    if (report->writer_state && report->writer->close)
        report->writer->close(report);
    paths_free(&report->paths);
}

struct file_report {
    struct check_report *report;
    struct checked_file file;
    struct baseline_match *baseline; // or NULL
};

static void write_finding(void *context, const struct finding *finding) {
    struct file_report *current = context;
    struct check_report *report = current->report;
    current->file.counts[finding->rule]++;
    if (!report->summary)
        report->writer->finding(report, &current->file, finding);
    if (current->file.scratch.blocks)
        arena_reset(&current->file.scratch);
}

static bool take_findings(void *context, const struct findings *findings, bool own_thread) {
    struct file_report *current = context;
    struct check_report *report = current->report;
    EACH (const struct finding, finding, findings->list) {
        if (!current->baseline) {
            write_finding(current, finding);
            continue;
        }
        baseline_match_add(current->baseline, finding);
        arena_reset(&current->file.scratch);
    }
    if ((own_thread || !is_gate(report)) && report->text.count >= SEND_SIZE)
        report_send(report);
    return report->text.count < MAX_UNSENT;
}

static void end_file(struct check_report *report, struct checked_file *file,
                     struct check_outcome *outcome) {
    for (size_t i = 0; i < file->catalogue->rules.count; i++) {
        outcome->totals[file->catalogue->rules.at[i].rule.severity] += file->counts[i];
        outcome->known += file->known[i];
    }
    outcome->passes = outcome->had_something_to_check && !outcome->totals[SEVERITY_ERROR] &&
                      !(report->strict && outcome->totals[SEVERITY_WARNING]);
    columns_warn_of_typos(report, file);
    if (report->summary)
        summary_add(report->summary, file);
    else if (report->writer->end_file)
        report->writer->end_file(report, file);
}

static enum finding_detail detail_needed(const struct check_report *report) {
    if (report->baseline || report->paths.list.count)
        return DETAIL_FULL;
    return report->summary ? DETAIL_COUNT : report->writer->detail;
}

static void run_and_report(struct file_report *current, struct rule_run run, struct arena *arena,
                           struct check_outcome *outcome) {
    struct check_report *report = current->report;
    struct checked_file *file = &current->file;
    file->elements = (struct element_finder){run.model, &file->arena};
    columns_begin_file(report, file);
    if (report->baseline)
        current->baseline = baseline_match_open(report->baseline, file, write_finding, current);
    if (report->writer->begin_file && !report->summary)
        report->writer->begin_file(report, file);
    if (failed(arena->diag))
        return;
    run.detail = detail_needed(report);
    run.take = take_findings;
    run.context = current;
    run_rules(&run, arena);
    baseline_match_close(current->baseline);
    if (!failed(arena->diag))
        end_file(report, file, outcome);
}

void report_model(struct check_report *report, struct rule_run run, struct arena *arena,
                  struct check_outcome *outcome) {
    size_t rules = run.catalogue->rules.count;
    run.tallies = NEW_ARRAY(arena, struct rule_tally, rules);
    struct file_report current = {report,
                                  {.model = run.model,
                                   .catalogue = run.catalogue,
                                   .counts = NEW_ARRAY(arena, uint64_t, rules),
                                   .scratch = {arena->diag},
                                   .tallies = run.tallies,
                                   .on = run.on,
                                   .known = NEW_ARRAY(arena, uint64_t, rules),
                                   .arena = {arena->diag},
                                   .outcome = outcome}};
    run_and_report(&current, run, arena, outcome);
    report_send(report);
    path_reader_close(current.file.reader);
    arena_free(&current.file.scratch);
    arena_free(&current.file.arena);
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
