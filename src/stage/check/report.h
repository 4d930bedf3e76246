// The report of a check job, over all its files. It counts the findings, hands them to the writer
// of its format, and sends the writer's text on: to the output, or under --gate to standard error.
#ifndef STAGE_CHECK_REPORT_H
#define STAGE_CHECK_REPORT_H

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
};

// Sets the report up for a format, or for text if that is NULL. False on failure.
bool report_begin(struct check_report *report, struct invocation *invocation, const char *format,
                  bool summary);

// Runs the rules on one model and reports what they find. `run` needs no `detail`, `tallies`,
// `take` or `context`. `totals` gets the number of findings of each severity.
void report_model(struct check_report *report, struct rule_run run, struct arena *arena,
                  uint64_t totals[SEVERITY_COUNT]);

// After the last model: writes the summary, or lets the writer end.
void report_end(struct check_report *report);

// Sends report->text, and empties it. Under --gate, only the job's own thread may call this.
void report_send(struct check_report *report);

#endif
