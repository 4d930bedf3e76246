// `fix --guids`: replaces each GlobalId that is malformed, or that an earlier record has.
#ifndef STAGE_FIX_GLOBAL_IDS_H
#define STAGE_FIX_GLOBAL_IDS_H

#include "stage/change_list.h"

struct global_id_totals {
    size_t malformed, repeated;
};

// If the set `only` is allocated, other records keep theirs. No new GlobalId is one that any record
// has, or had.
struct global_id_totals renew_global_ids(struct change_list *changes, struct model *model,
                                         struct arena *arena, struct bits only);

#endif
