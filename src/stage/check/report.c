// Findings and their summary, in each format.
#include <inttypes.h>

#include "base/utf8.h"
#include "stage/check/check.h"

enum {
    SHOWN_BEFORE_FOLD = 20,
    SEND_SIZE = 64 << 10,
    MOST_WAITING = 4 << 20, // bytes held back for the job's own thread
};

// The work on one file.
struct sheet {
    struct report *report;
    const struct model *model;
    const struct rule_catalogue *catalogue;
    uint64_t *counts; // by rule
    span file;
    struct arena scratch;
};

enum { FILE_CELL, LINE, ID, CLASS, GUID, SEVERITY, GROUP_CELL, RULE, MESSAGE, CELL_COUNT };

struct cells {
    struct cell at[CELL_COUNT];
};

static const struct cells no_finding = {{
    {"file"},
    {"line", .literal = true},
    {"id", .literal = true},
    {"class"},
    {"guid"},
    {"severity"},
    {"group"},
    {"rule"},
    {"message"},
}};

static span digits(struct arena *arena, uint64_t number) {
    struct buf text = {arena};
    buf_unsigned(&text, number);
    return buf_span(&text);
}

static struct cells cells_of(struct sheet *sheet, const struct finding *finding) {
    const struct model *model = sheet->model;
    const struct listed_rule *listed = &sheet->catalogue->rules.at[finding->rule];
    struct cells cells = no_finding;
    uint64_t line = 0;
    if (finding->subject != NO_REC) {
        struct record record = model_record(model, finding->subject);
        line = model_line(model, record.at);
        cells.at[ID].text = digits(&sheet->scratch, record.id);
        cells.at[CLASS].text = model_class_name(model, record.at);
        cells.at[GUID].text =
            model_decode(model, &sheet->scratch, record_attr(model, &record, A_GlobalId));
    } else if (finding->at) {
        line = lines_at(&model->source->lines, (size_t)(finding->at - model->bytes.at));
    }
    cells.at[FILE_CELL].text = sheet->file;
    cells.at[LINE].text = line ? digits(&sheet->scratch, line) : NO_SPAN;
    cells.at[SEVERITY].text = span_of(severity_name(listed->rule.severity));
    cells.at[GROUP_CELL].text = span_of(listed->group->name);
    cells.at[RULE].text = span_of(listed->rule.name);
    cells.at[MESSAGE].text = finding->message;
    return cells;
}

static void add_part(struct buf *text, const char *before, span role) {
    if (role.len) {
        buf_text(text, before);
        buf_printable(text, role);
    }
}

// file:line: error: #12 IfcPipeFitting 0Bx...: message [rule]
static void add_line(struct report *report, const struct cell *cells, enum severity severity) {
    struct buf *text = &report->text;
    add_part(text, report->color ? "\033[1m" : "", cells[FILE_CELL].text);
    add_part(text, ":", cells[LINE].text);
    buf_text(text, report->color ? ":\033[0m " : ": ");
    report_severity(report, severity, ":");
    add_part(text, " #", cells[ID].text);
    add_part(text, " ", cells[CLASS].text);
    add_part(text, " ", cells[GUID].text);
    add_part(text, cells[ID].text.len ? ": " : " ", cells[MESSAGE].text);
    add_part(text, report->color ? " \033[2m[" : " [", cells[RULE].text);
    buf_text(text, report->color ? "]\033[0m\n" : "]\n");
}

static void add_finding(struct sheet *sheet, const struct finding *finding) {
    struct cells cells = cells_of(sheet, finding);
    if (sheet->report->format == REPORT_TEXT)
        add_line(sheet->report, cells.at, sheet->catalogue->rules.at[finding->rule].rule.severity);
    else
        report_row(sheet->report, cells.at, CELL_COUNT);
    arena_reset(&sheet->scratch);
}

static bool take(void *context, const struct findings *findings, bool own_thread) {
    struct sheet *sheet = context;
    struct report *report = sheet->report;
    bool may_send = own_thread || !report->invocation->writes_model;
    EACH (const struct finding, finding, findings->list) {
        uint64_t count = ++sheet->counts[finding->rule];
        if (!report->summary && !(report->folds && count > SHOWN_BEFORE_FOLD))
            add_finding(sheet, finding);
    }
    if (may_send && report->text.count >= SEND_SIZE)
        report_send(report);
    return report->text.count < MOST_WAITING;
}

static void add_fold(struct sheet *sheet, const struct rule *rule, uint64_t count) {
    struct cells cells = no_finding;
    cells.at[FILE_CELL].text = sheet->file;
    cells.at[RULE].text = span_of(rule->name);
    cells.at[MESSAGE].text = arena_format(&sheet->scratch,
                                          "%" PRIu64 " in all, of which %" PRIu64
                                          " are not shown; a pipe or a file gets every one",
                                          count, count - SHOWN_BEFORE_FOLD);
    add_line(sheet->report, cells.at, rule->severity);
}

static void add_tally(struct report *report, const struct listed_rule *listed, uint64_t count) {
    struct arena *arena = &report->invocation->arena;
    uint32_t place = names_add_copy(&report->rule_names, arena, span_of(listed->rule.name));
    if (place == report->tallies.count)
        PUSH(arena, &report->tallies,
             (struct tally){report->rule_names.texts.at[place], listed->group->name,
                            listed->rule.severity});
    if (place < report->tallies.count)
        report->tallies.at[place].count += count;
}

void report_audit(struct report *report, struct audit audit, struct arena *arena,
                  uint64_t counts[SEVERITY_NOTE + 1]) {
    struct diag *diag = arena->diag;
    size_t rule_count = audit.catalogue->rules.count;
    struct sheet sheet = {report,
                          audit.model,
                          audit.catalogue,
                          NEW_ARRAY(arena, uint64_t, rule_count),
                          span_of(audit.model->name),
                          {diag}};
    if (!sheet.counts)
        return;
    audit.count_only = report->summary;
    audit.take = take;
    audit.context = &sheet;
    audit_run(&audit, arena);
    for (size_t i = 0; i < rule_count && !failed(diag); i++) {
        const struct listed_rule *listed = &audit.catalogue->rules.at[i];
        counts[listed->rule.severity] += sheet.counts[i];
        if (report->summary && sheet.counts[i])
            add_tally(report, listed, sheet.counts[i]);
        else if (report->folds && sheet.counts[i] > SHOWN_BEFORE_FOLD)
            add_fold(&sheet, &listed->rule, sheet.counts[i]);
    }
    report_send(report);
    arena_free(&sheet.scratch);
}

// The gravest first, then the most frequent.
static int compare_tallies(const void *a, const void *b) {
    const struct tally *x = a, *y = b;
    if (x->severity != y->severity)
        return x->severity < y->severity ? -1 : 1;
    return x->count != y->count ? (x->count > y->count ? -1 : 1) : span_compare(x->rule, y->rule);
}

static void add_summary(struct report *report) {
    struct cell cells[] = {{"count", .literal = true}, {"severity"}, {"group"}, {"rule"}};
    report_header(report, cells, COUNT_OF(cells));
    SORT(&report->tallies, compare_tallies);
    EACH (const struct tally, tally, report->tallies) {
        const char *severity = severity_name(tally->severity);
        if (report->format == REPORT_TEXT) {
            buf_format(&report->text, "%8" PRIu64 "  ", tally->count);
            report_severity(report, tally->severity, "");
            buf_format(&report->text, "%*s  %-7s  %.*s\n",
                       (int)(strlen("warning") - strlen(severity)), "", tally->group,
                       SPAN_ARG(tally->rule));
            continue;
        }
        const span texts[] = {digits(&report->invocation->arena, tally->count), span_of(severity),
                              span_of(tally->group), tally->rule};
        for (size_t i = 0; i < COUNT_OF(cells); i++)
            cells[i].text = texts[i];
        report_row(report, cells, COUNT_OF(cells));
    }
}

void report_finish(struct report *report) {
    if (report->summary)
        add_summary(report);
    else
        report_header(report, no_finding.at, CELL_COUNT);
    report_send(report);
}
