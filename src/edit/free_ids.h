// Finds the ids that new records may take.
//
// They count up from the highest id in the model, but skip any that a dangling reference uses. If
// the last record is #900 and some record refers to #901, then a new #901 would silently become the
// target of that reference.
#ifndef EDIT_FREE_IDS_H
#define EDIT_FREE_IDS_H

#include "model/model.h"

// Zeroed to start with.
struct free_ids {
    uint64_t expected;            // how many ids will be asked for; a low guess costs only time
    uint64_t checked_up_to;       // `referenced` is complete up to this id
    struct hash_table referenced; // the dangling ids above the highest one in use
};

// The first id above `last` that no surviving record refers to; UINT64_MAX if there is none.
uint64_t free_id_after(struct free_ids *ids, const struct model *model, struct arena *arena,
                       uint64_t last);

#endif
