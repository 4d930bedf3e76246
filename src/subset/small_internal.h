// What subset/small_subset.c and subset/small_write.c share.
#ifndef SUBSET_SMALL_INTERNAL_H
#define SUBSET_SMALL_INTERNAL_H

#include "subset/long_lists.h"
#include "subset/small_subset.h"

// What is worked out once, for all threads.
struct small_index {
    struct long_lists long_lists;
    struct multimap peers_of; // from one side of a peer relationship to its place in the graph
    rec_vec sideless_peers;   // the places of those that have no single record on either side
    struct bits shapeless;    // before any match is known
};

struct small_subset {
    const struct small_index *index;
    struct subset subset; // a copy, with its own closure, `roots`, `excluded` and `shapeless`
    struct bits claimed;  // the placements of kept products
    // Which words of all those sets are in use: bit n stands for the records from 64 * n on.
    struct bits used_words;
    struct arena *scratch;
    rec_vec roots; // those of `subset.roots`
    rec_vec kept;  // in no order; it includes the orphaned records, which `closure.kept` has lost
};

#endif
