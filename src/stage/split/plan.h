// Decides which files `split` writes, and which matches go in each.
#ifndef STAGE_SPLIT_PLAN_H
#define STAGE_SPLIT_PLAN_H

#include "query/path/read.h"

// The matches that have one value.
struct split_file {
    bool has_value;
    span value; // as text; for a record, its name
    rec record; // if the value is a record; else NO_REC
    // If other records have the same name, what tells this one apart: the name of its parent, or
    // else its GlobalId or its #id. Otherwise empty.
    span detail;
    span name; // of the file, without a folder or an extension
    rec_vec matches;
};

struct split_plan {
    // Sorted by value. The first is for the matches with no value. It is there even if there are
    // none, so that no other file can take the name no-value.
    VEC(struct split_file) files;
    size_t repeated; // matches that are in more than one file
};

// The plan lies in the arena. It is incomplete if the diag has failed.
struct split_plan split_plan_make(const struct model *model, struct arena *arena,
                                  const struct path *by, struct bits matches);

#endif
