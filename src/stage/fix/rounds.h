// Repairs a list of records: types first, since occurrences take their labels from them.
#ifndef STAGE_FIX_ROUNDS_H
#define STAGE_FIX_ROUNDS_H

#include "stage/change_list.h"
#include "stage/fix/repair.h"

struct fix_totals {
    size_t types, occurrences; // whose gaps were closed
    size_t other_changes;      // records with no gap that --promote or --conflicts changed
    rec_vec remaining;         // the records that still have a gap
};

// Edits the model, and adds each change to the change list.
struct fix_totals repair_all(const struct repair_options *options, struct change_list *changes,
                             struct model *model, struct arena *arena, rec_vec records);

#endif
