// The change list of fix and set: CSV with the columns GlobalId,id,class,path,old,new,source. A job
// with several inputs adds the column file.
#ifndef STAGE_CHANGE_LIST_H
#define STAGE_CHANGE_LIST_H

#include "stage/stage.h"

// One row. The values are decoded text, as `table` would show them; an unset one is "NULL".
struct change {
    rec r;
    span path, old_value, new_value;
    span source;  // where the new value came from
    bool numeric; // the values are numbers, so -5 needs no guard against being run as a formula
};

struct change_list {
    struct invocation *invocation;
    bool dry_run;
    bool started; // the header row has been written
    struct buf row;
};

// For a stage's `prepare`. With `dry_run`, the stage writes the list in place of a model.
// `log_path` may be NULL. False on failure.
bool change_list_open(struct change_list *changes, struct invocation *invocation, bool dry_run,
                      const char *log_path);

// Whether anyone will see the list. If not, a stage need not work out its rows.
static inline bool change_list_wanted(const struct change_list *changes) {
    return changes->dry_run || changes->invocation->side_out;
}

void change_list_add(struct change_list *changes, const struct model *model, struct arena *scratch,
                     const struct change *change);

// A STEP value as the list shows it: decoded text, an enumeration's item without its dots, a
// number, or "NULL".
span change_value(const struct model *model, struct arena *scratch, value v);

// For a stage's `finish`. A list with no rows still gets its header row.
void change_list_close(struct change_list *changes);

#endif
