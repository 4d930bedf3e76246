// The report of a check job, over all its files. It counts the findings, hands them to the writer
// of its format, and sends the writer's text on: to the output, or under --gate to standard error.
#ifndef STAGE_CHECK_REPORT_H
#define STAGE_CHECK_REPORT_H

#include "query/path/path.h"
#include "rules/runner.h"
#include "stage/stage.h"

struct check_report {
    struct invocation *invocation;
    const struct finding_writer *writer;
    void *writer_state;
    struct check_summary *summary; // with --summary, which takes the place of the findings
    bool terminal;                 // the report goes to one
    bool color;
    struct buf text; // what has been written but not yet sent, in whole lines
    bool strict;
    struct paths paths;              // of -c
    VEC(const char *) headings;      // for those, made to differ from all other columns
    const struct baseline *baseline; // or NULL
    const char *baseline_name;
};

// The options of check that shape its report. The texts may be NULL.
struct report_options {
    const char *format, *columns, *baseline;
    bool summary, lists_rules, strict;
};

// What the check of one model came to.
struct check_outcome {
    bool had_something_to_check; // set by the caller of report_model
    bool passes;
    uint64_t totals[SEVERITY_COUNT]; // of the findings that were reported
    uint64_t known;                  // how many more --baseline left out
};

// False on failure. Either way, call report_free at the end of the job.
bool report_begin(struct check_report *report, struct invocation *invocation,
                  const struct report_options *options);
void report_free(struct check_report *report);

// Runs the rules on one model and reports what they find. `run` needs no `detail`, `tallies`,
// `take` or `context`.
void report_model(struct check_report *report, struct rule_run run, struct arena *arena,
                  struct check_outcome *outcome);

// After the last model: writes the summary, or lets the writer end.
void report_end(struct check_report *report);

// Sends report->text, and empties it. Under --gate, only the job's own thread may call this.
void report_send(struct check_report *report);

#endif
