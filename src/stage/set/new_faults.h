// Warns of what `set` was told to do, and did, but what the standard's rules frown on.
#ifndef STAGE_SET_NEW_FAULTS_H
#define STAGE_SET_NEW_FAULTS_H

#include "model/model.h"

// Starts as {model, arena}.
struct watch {
    struct model *model;
    struct arena *arena;
    struct bits seen;
    pair_vec before; // a record, and its faults
};

// Before the edits: notes the state of a record, and of a type's occurrences.
void watch_add(struct watch *watch, rec r);
// After them: gives one warning for each kind of fault that is new.
void watch_report(struct watch *watch);

#endif
