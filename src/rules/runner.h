// Shows the records of a model to the groups, in one pass on all threads.
#ifndef RULES_RUNNER_H
#define RULES_RUNNER_H

#include "rules/catalogue.h"
#include "rules/findings.h"

struct audit {
    const struct model *model;
    const struct rule_catalogue *catalogue;
    const bool *on; // for each rule of the catalogue
    struct requirements requirements;
    const struct bits *scope; // or NULL for all records
    bool count_only;          // findings need no messages

    // Gets the findings in file order, a few at a time, on one thread at a time. They are valid
    // during the call. If it returns false, the next call is on the job's own thread, as the last
    // always is.
    bool (*take)(void *context, const struct findings *findings, bool own_thread);
    void *context;
};

// What the groups prepare is put in the arena.
void audit_run(const struct audit *audit, struct arena *arena);

#endif
