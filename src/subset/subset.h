// Cuts a model down to some of its records and all that they need, or takes some out.
//
// A subset grows in three steps. The matches bring their parts and what they own, and so on down.
// All of those then bring what they refer to and what points back at them: their context,
// properties and appearance, but no context's other members. Last, each link whose two sides are
// there is kept. Then lists are cut to the survivors. What brings what is the table in ties.c.
//
// To take records out, the same is done twice: once from them, to learn what they use, and once
// from everything else, with them banned. What only the first reaches is what only they used.
#ifndef SUBSET_SUBSET_H
#define SUBSET_SUBSET_H

#include "model/model.h"

enum {
    DROP_GEOMETRY = 1,
    DROP_PORTS = 2,
    DROP_PROPERTIES = 4,
    DROP_COVERINGS = 8,
    DROP_CONTEXT_GEOMETRY = 16,
};

struct subset;

// Reads the model's ties, once for any number of cuts. `drops` are left out of each, unless they
// are themselves matches. NULL on failure.
struct subset *subset_open(const struct model *model, struct arena *arena, unsigned drops);

struct subset_result {
    struct bits kept;
    struct bits to_prune, shapeless;
    size_t holders;      // products that stay, without their shape, for the sake of their placement
    size_t empty_groups; // groups that went, since the schema allows none without members
    uint64_t dangling;   // an id that is kept in a reference, but has no record; or UINT64_MAX
    bool inverted;
};

// Works out a cut, which is valid until the subset's next. With `inverted`, the matches are what
// goes.
struct subset_result subset_compute(struct subset *subset, struct bits matches, bool inverted);

// The elements, if known, on the far side of the port links that the cut severs: one entry, perhaps
// NO_REC, for each link. For an inverted cut, these are the ones that go.
rec_vec subset_cut_links(const struct subset *subset, const struct subset_result *cut,
                         struct arena *arena);

// Makes the cut in the subset's model, which ends the subset's use, or in a fork of it.
void subset_apply(const struct subset *subset, const struct subset_result *cut,
                  struct model *target);

#endif
