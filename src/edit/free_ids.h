// Finds the ids that new records may take. A reference that dangles just above the highest id must
// not come to mean a new record, so such ids are passed over.
#ifndef EDIT_FREE_IDS_H
#define EDIT_FREE_IDS_H

#include "model/model.h"

// Zeroed to start with.
struct free_ids {
    uint64_t expected;      // how many may be asked for; a low guess costs only time
    uint64_t checked_up_to; // `named` is complete up to here
    struct hash_table named;
};

// The first id above `last` that no surviving record refers to; UINT64_MAX if there is none.
uint64_t free_id_after(struct free_ids *ids, const struct model *model, struct arena *arena,
                       uint64_t last);

#endif
