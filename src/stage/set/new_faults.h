// Warns when an edit of `set` makes a record break a rule of the standard that it kept before: for
// example, when it leaves USERDEFINED with no label. The edit is still made.
#ifndef STAGE_SET_NEW_FAULTS_H
#define STAGE_SET_NEW_FAULTS_H

#include "model/model.h"

// Starts as {model, arena}.
struct fault_snapshot {
    struct model *model;
    struct arena *arena;
    struct bits seen; // the records in `before`
    pair_vec before;  // each record, with a bit for each fault that it had
};

// Before the edits: remembers the faults of a record, and for a type, of its occurrences too.
void snapshot_faults(struct fault_snapshot *watch, rec r);
// After the edits: gives one warning for each kind of fault that is new.
void warn_of_new_faults(struct fault_snapshot *watch);

#endif
