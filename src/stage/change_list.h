// The change list of fix and set: CSV with the columns GlobalId,id,class,path,old,new,source.
#ifndef STAGE_CHANGE_LIST_H
#define STAGE_CHANGE_LIST_H

#include "stage/stage.h"

// Values are decoded text, as `table` would show them. An unset one is NULL.
struct change {
    rec r;
    span path, old, fresh;
    span source;  // where the new value came from
    bool numeric; // the values are numbers, so a leading minus is no formula
};

struct change_list {
    struct invocation *invocation;
    bool dry_run;
    bool started; // the header row has been written
    struct buf row;
};

// For `prepare`. With `dry_run` the list is the call's report, and the call writes no model.
bool change_list_open(struct change_list *changes, struct invocation *invocation, bool dry_run,
                      const char *log_path);

// Whether anyone will see the list. If not, a stage need not work out its rows.
static inline bool change_list_wanted(const struct change_list *changes) {
    return changes->dry_run || changes->invocation->side_out;
}

void change_list_add(struct change_list *changes, const struct model *model, struct arena *scratch,
                     const struct change *change);

// A value in STEP's spelling as the list shows it: decoded text, a bare item, a number, or NULL.
span change_value(const struct model *model, struct arena *scratch, value v);

// For `finish`.
void change_list_close(struct change_list *changes);

#endif
