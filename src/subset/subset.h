// Reduces a model to some of its records and all that they need, for `extract` and `split`.
//
// Following references is not enough, because in IFC most of what describes an object points at it.
// A pipe refers to its shape and its placement, but not to its type, property sets or storey:
// relationships refer to the pipe. Nor can those be followed blindly, since the
// IfcRelContainedInSpatialStructure that leads to the storey also lists every other element on it.
// So keep_rules.c says, for each class of relationship, which side brings in which.
//
// To extract one pipe:
//
// 1. Go down from the matches to their parts: the pipe's ports and insulation. These are the roots
//    (roots.c).
// 2. Keep all that the roots refer to, and the relationships that describe them, and so on from
//    those (closure.c). That brings the pipe's shape, type, property sets, system and storey, but
//    not the other members of the system or the storey. This step never goes down to parts.
// 3. Keep each relationship between peers, such as IfcRelConnectsPorts, whose two sides are both
//    kept (peers.c).
// 4. Remove the references to all other records from those that are kept, so that the storey's
//    relationship lists only the pipe (apply.c).
//
// Some records are excluded: they are never kept, whatever refers to them, as with `--drop ports`.
// A record with a mandatory reference to an excluded one is orphaned. It is then excluded too, and
// steps 2 and 3 run again, in rounds, until nothing more is (exclude_invalid.c).
// But no product is lost in that way: --drop gives way, and a removal is refused (losses.c).
//
// An inverted subset, for `extract -v`, excludes the matches and their parts, and runs step 2
// twice. From the excluded records, it finds all that they use. From every other record, it finds
// what is still needed. So a type or a shape goes only if nothing but the removed records used it.
#ifndef SUBSET_SUBSET_H
#define SUBSET_SUBSET_H

#include "model/model.h"

// The choices of --drop, but for `people`, which blanks records: see people/people.h.
enum {
    DROP_GEOMETRY = 1,
    DROP_PORTS = 2,
    DROP_PROPERTIES = 4,
    DROP_COVERINGS = 8,
    DROP_CONTEXT_GEOMETRY = 16,
};

struct subset;

// Reads the model's relationships, once for any number of calls to subset_compute. The kinds of
// record in `drops` are left out of each result, unless they are themselves matches. NULL on
// failure.
struct subset *subset_open(const struct model *model, struct arena *arena, unsigned drops);

struct subset_result {
    struct bits kept;
    struct bits to_prune, shapeless; // as in struct closure
    struct bits with_parts;          // the matches and their parts
    // The records that go because they are invalid without an excluded one. A relationship that has
    // merely lost one of its sides is not among them.
    struct bits orphaned;
    size_t spared; // records that stay in spite of `drops`
    size_t
        placement_owners; // products kept only because they own a placement: see placement_owners.c
    size_t empty_groups;  // groups left out because the schema allows none without members
    uint64_t dangling;    // the lowest dangling id that a kept record refers to; or UINT64_MAX
    bool inverted;
};

// Works out which records to keep, without changing the model. With `inverted`, the matches are the
// ones to remove, and it fails if that would take the project or any other product. The result is
// valid until the next call.
struct subset_result subset_compute(struct subset *subset, struct bits matches, bool inverted);

// Warns of relationships that could not be followed. Call it once for a model.
void subset_warn_of_malformed(const struct subset *subset);

// The products that are not in a set, other than those that `drops` leaves out and the ports of
// types. Objects of classes that no schema has count as products.
rec_vec subset_products_outside(const struct subset *subset, struct bits records,
                                struct arena *arena);

// For each port link of which only one port is kept: the element of the other port, or NO_REC if it
// has none.
rec_vec subset_cut_links(const struct subset *subset, const struct subset_result *result,
                         struct arena *arena);

// For each link between a flow element and a sensor or actuator of which only one is kept: the
// other.
rec_vec subset_cut_controls(const struct subset *subset, const struct subset_result *result,
                            struct arena *arena);

// Drops the records that are not kept, and prunes the references to them. `target` is a fork of the
// subset's model; or that model itself, and then the subset cannot be used again.
void subset_apply(const struct subset *subset, const struct subset_result *result,
                  struct model *target);

#endif
