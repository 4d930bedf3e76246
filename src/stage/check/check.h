// The parts of the check stage: its report, and the list of rules.
#ifndef STAGE_CHECK_CHECK_H
#define STAGE_CHECK_CHECK_H

#include "rules/runner.h"
#include "stage/stage.h"

enum report_format { REPORT_TEXT, REPORT_JSONL, REPORT_CSV };

// How often one rule has fired.
struct tally {
    span rule;
    const char *group;
    enum severity severity;
    uint64_t count;
};

// What is written, over all the files of a job. Under --gate it goes to standard error.
struct report {
    struct invocation *invocation;
    enum report_format format;
    bool summary;
    bool color;
    bool folds;      // a person is reading, so a rule's findings stop after the first few
    bool headed;     // the CSV header has been written
    struct buf text; // whole lines that have yet to be sent
    struct buf cell; // room to work in

    // For the summary: by the rule's name, since each schema numbers its own.
    struct names rule_names;
    VEC(struct tally) tallies;
};

// check/report.c

// Runs an audit and reports what it finds. `counts` gets how many there were of each severity.
void report_audit(struct report *report, struct audit audit, struct arena *arena,
                  uint64_t counts[SEVERITY_NOTE + 1]);
// Writes the summary, or whatever an empty report needs.
void report_finish(struct report *report);

// check/rows.c

// A cell of CSV, or a member of JSON Lines. An empty one is null.
struct cell {
    const char *name;
    span text;
    bool literal; // a number, true or false
};

// These add to report->text. A row comes after the header, which is written once.
void report_header(struct report *report, const struct cell *cells, size_t count);
void report_row(struct report *report, const struct cell *cells, size_t count);
// The severity's word, in its colour.
void report_severity(struct report *report, enum severity severity, const char *after);
const char *severity_name(enum severity severity);
// Sends report->text. Under --gate, only the job's own thread may.
void report_send(struct report *report);

// check/list.c

// For one schema, or for all if it is NULL.
void list_rules(struct report *report, const struct rule_choice *choice,
                const struct schema *schema);

#endif
