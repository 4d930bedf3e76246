// Relationships with many members, for taking many small subsets of one model.
//
// One IfcPresentationLayerAssignment may list a million shapes, and every subset keeps a few of
// them. Reading it whole for each would take longer than all the rest. So such lists are read once,
// and each subset gets a copy that is cut down to the part that concerns it.
#ifndef SUBSET_LONG_LISTS_H
#define SUBSET_LONG_LISTS_H

#include "subset/internal.h"

struct long_list {
    struct record record;
    value members;
    uint32_t first_item, end_item;
};

// The items of all the lists are numbered together, in file order.
struct long_lists {
    const struct model *model;
    // The model with only two members in each of the lists. A closure finds the same records in it,
    // since it does not follow the members of a relationship, unless that is a match.
    struct model shortened;
    struct hash_table list_of; // from a relationship to its place in `lists`
    VEC(struct long_list) lists;
    VEC(uint32_t) item_ends;  // where each ends, counted from the start of its `members`
    struct multimap items_of; // from a member
};

void long_lists_read(struct long_lists *lists, const struct subset *subset, struct arena *arena);

// A record of the model, from which prune_refs makes the same text as from the whole one. `items`
// are those of all the kept records, sorted. The text may lie in `scratch`.
struct record long_lists_cut(const struct long_lists *lists, rec r, struct bits kept, rec_vec items,
                             struct arena *scratch);

#endif
