// What subset.c, which works out a cut, shares with cut.c, which makes it.
#ifndef IFC_SUBSET_STATE_H
#define IFC_SUBSET_STATE_H

#include "ifc/closure.h"
#include "ifc/subset.h"

struct subset {
    const struct model *model;
    struct web web;
    struct closure closure;
    unsigned drops;
    struct bits dropped; // what `drops` names; with no room if that is nothing
    rec_vec projects, products, groups, placements;
    bool placements_need_products, groups_need_members;
    // For each cut.
    struct arena *arena;
    struct bits full; // the matches, their parts, and what they own
    struct bits roots, banned, shapeless, spare;
};

#endif
