// Grows a set of records until it holds all that they need: the records that they refer to, and the
// relationships that the keep graph says they bring. It runs on all threads, and the result does
// not depend on which thread gets to a record first.
#ifndef SUBSET_CLOSURE_H
#define SUBSET_CLOSURE_H

#include "subset/keep_graph.h"

struct closure {
    const struct keep_graph *graph;

    // Inputs. A set that is not allocated counts as empty.

    // Never kept. A record that refers to one loses that reference, or is orphaned if it is
    // mandatory.
    struct bits excluded;
    // The query's matches. A relationship among them was asked for, so it brings all that it refers
    // to, whatever its keep rule says.
    struct bits matched;
    // Products that are kept without their Representation.
    struct bits shapeless;

    // Results.

    struct bits kept;
    // The kept records that may refer to one that is not kept.
    struct bits to_prune;
    // The kept records that are invalid without an excluded one. Their references were not
    // followed, and the caller must take them out.
    struct bits orphaned;
    // The relationships that a kept record refers to. Filled only if something is excluded.
    struct bits referenced_relationships;
    // The lowest dangling id that a kept record refers to, or UINT64_MAX.
    _Atomic uint64_t *dangling;
};

// Allocates the results, but for the two that only a caller with exclusions needs. False on
// failure.
bool closure_init(struct closure *closure, const struct keep_graph *graph, struct arena *arena);
// Empties them. Call this before the first closure_grow too.
void closure_clear(struct closure *closure);

// Keeps the roots and all that they need, in addition to what is kept already.
void closure_grow(struct closure *closure, struct bits roots);
// The same on one thread, from a list. The records that it keeps are also appended to `kept`.
void closure_grow_listed(struct closure *closure, rec_vec roots, struct arena *arena,
                         rec_vec *kept);

#endif
