// What subset.c, which works out a cut, shares with cut.c, which makes it.
#ifndef SUBSET_INTERNAL_H
#define SUBSET_INTERNAL_H

#include "subset/closure.h"
#include "subset/subset.h"

struct subset {
    const struct model *model;
    struct keep_graph graph;
    struct closure closure;
    unsigned drops;
    struct bits dropped; // what `drops` names; with no room if that is nothing
    rec_vec projects, products, groups, placements;
    bool placements_need_products, groups_need_members;
    // For each cut.
    struct arena *arena;
    struct bits full; // the matches, their parts, and what they own
    struct bits roots, excluded, shapeless, spare;
};

#endif
