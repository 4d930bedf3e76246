// Runs the groups of rules over a model, in one pass over its records, on all threads.
#ifndef RULES_RUNNER_H
#define RULES_RUNNER_H

#include "rules/catalogue.h"
#include "rules/findings.h"

// What to check, and where the findings go.
struct rule_run {
    const struct model *model;
    const struct rule_catalogue *catalogue;
    const bool *on;           // for each rule of the catalogue
    const struct bits *scope; // or NULL for all records
    enum finding_detail detail;
    struct rule_tally *tallies; // zeroed, for each rule; NULL will do if none is a specification

    // Gets the findings in file order, a batch at a time, on one thread at a time. They are valid
    // during the call. It may return false to have its next call on the job's own thread, which is
    // the only one that may write to standard error. The last call is always on that thread.
    bool (*take)(void *context, const struct findings *findings, bool own_thread);
    void *context;
};

// What the groups prepare is put in the arena.
void run_rules(const struct rule_run *run, struct arena *arena);

#endif
