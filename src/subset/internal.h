// The state that the files of src/subset share, and the steps of a round. See subset/subset.h.
#ifndef SUBSET_INTERNAL_H
#define SUBSET_INTERNAL_H

#include "subset/closure.h"
#include "subset/subset.h"

enum { MAX_ROUNDS = 64 }; // of any step that repeats, so that no file can make it quadratic

struct subset {
    // Fixed by subset_open.
    const struct model *model;
    struct arena *arena;
    struct keep_graph graph;
    unsigned drops;
    struct bits drop_records; // the records that `drops` leaves out; not allocated if it names none
    rec_vec projects, products, groups, placements;
    bool placements_need_products, groups_need_members; // rules that IFC2X3 has, and IFC4 lacks

    // Reused by each subset_compute.
    struct closure closure;
    struct bits with_parts;          // the matches and their parts, at any depth
    struct bits roots;               // what the closure grows from
    struct bits excluded, shapeless; // as in struct closure
    struct bits scratch_set;
};

static inline void add_records(struct bits set, rec_vec list) {
    EACH (const rec, r, list)
        bits_add(set, *r);
}

static inline void copy_into(struct bits set, struct bits other) {
    bits_clear(set);
    bits_unite(set, other);
}

// subset.c
// Keeps these records and all that they need. Overwrites the scratch set.
void subset_grow(struct subset *subset, rec_vec list);

// roots.c
// Before the first round: sets `with_parts`, `excluded` and `shapeless`, and, unless the subset is
// inverted, `roots`.
void subset_start(struct subset *subset, struct bits matches, bool inverted, struct arena *scratch);
// Before each round of an inverted subset: sets `roots`. Overwrites the closure.
void subset_find_inverted_roots(struct subset *subset);

// placement_owners.c
// False if an owner was excluded. It no longer is, and another round is needed.
bool subset_keep_placement_owners(struct subset *subset, struct subset_result *result);

// exclude_invalid.c
// False if that excluded a record, so that another round is needed.
bool subset_exclude_invalid(struct subset *subset, struct subset_result *result);
// A short cut between rounds: excludes the records that would be invalid without those just
// excluded, then those that would be invalid without them, and so on.
void subset_exclude_referrers(struct subset *subset);

// peers.c
void subset_keep_peer_relationships(struct subset *subset, bool inverted, struct arena *scratch);

#endif
