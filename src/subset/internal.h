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
    struct bits orphaned;            // by any round: see struct subset_result
    struct bits spared;              // the drop_records that stay, because an object needs them
    struct bits scratch_set;
    bool is_whole; // the project is a match, so every rooted record is wanted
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
// Allocates the sets that only exclusions need, here and in the closure. Most subsets have none.
void subset_allow_exclusions(struct subset *subset);
// Keeps these records and all that they need. Overwrites the scratch set.
void subset_grow(struct subset *subset, rec_vec list);

// roots.c
// Before the first round: sets `with_parts`, `excluded` and `shapeless`, and, unless the subset is
// inverted, `roots`.
void subset_start(struct subset *subset, struct bits matches, bool inverted, struct arena *scratch);
// Before each round of an inverted subset: sets `roots`. Overwrites the closure.
void subset_find_inverted_roots(struct subset *subset);
// Before each round of a subset that is whole: adds to `roots`. Overwrites the closure.
void subset_add_rooted_records(struct subset *subset, struct arena *scratch);

// placement_owners.c
// False if an owner was excluded. It no longer is, and another round is needed.
bool subset_keep_placement_owners(struct subset *subset, struct subset_result *result);

// exclude_invalid.c
// False if that excluded a record, so that another round is needed.
bool subset_exclude_invalid(struct subset *subset, struct subset_result *result);
// A short cut between rounds: excludes the records that would be invalid without those just
// excluded, then those that would be invalid without them, and so on.
void subset_exclude_referrers(struct subset *subset);

// Whether an orphaned record can simply be left out, with no further round and no loss.
bool subset_can_leave_out(const struct subset *subset, rec orphaned);
// Whether a group is kept as context, but none of its own members is.
bool subset_group_is_invalid(const struct subset *subset, rec group);

// The excluded record that an orphaned one cannot do without; or NO_REC.
rec subset_missing_need(const struct subset *subset, rec orphaned);

// losses.c
// Whether a record of a class that no schema has seems to be an object.
bool subset_is_unknown_object(const struct subset *subset, rec r);
// If --drop has orphaned an object, a type or a match, spares all that those refer to. Returns how
// many more records are spared; if any are, the subset must be computed again.
size_t subset_spare_needed(struct subset *subset, struct arena *scratch);
// For an inverted subset, after subset_start. Fails if the project is a match or a part of one.
bool subset_check_project_stays(const struct subset *subset);
// After the last round. Fails if the project, a product or a match is orphaned.
void subset_check_losses(const struct subset *subset, bool inverted, struct arena *scratch);

// peers.c
void subset_keep_peer_relationships(struct subset *subset, bool inverted, struct arena *scratch);
// Whether that would keep the relationship at a place in the graph's list, if not inverted.
bool subset_peer_survives(const struct subset *subset, size_t place);

// apply.c
// Appends a kept record without its references to those that are not; or nothing, if it has none.
void subset_prune(const struct subset *subset, const struct record *record, struct buf *text);

#endif
