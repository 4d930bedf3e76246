// Grows a set of records until it holds all that they bring: what they refer to, and the ties and
// resources that point back at them. Runs on all threads; the result does not depend on their
// order.
#ifndef SUBSET_CLOSURE_H
#define SUBSET_CLOSURE_H

#include "subset/keep_graph.h"

struct closure {
    const struct keep_graph *graph;
    // What the caller lays down. Each may be an empty set with no room.
    struct bits excluded;  // never kept; a record that names one is mended, or falls
    struct bits chosen;    // ties that bring all that they name, since they were asked for
    struct bits shapeless; // products that leave their shape behind

    struct bits kept;
    struct bits to_prune; // those of `kept` that may name a record that is not
    struct bits
        orphaned; // those of `kept` that cannot stand without a banned one, and brought nothing
    _Atomic uint64_t *dangling; // the lowest id that a kept record names in vain, or UINT64_MAX
    struct bits named_ties;     // the ties that a kept record names, if any record is banned
};

// Starts with nothing kept. False on failure.
bool closure_init(struct closure *closure, const struct keep_graph *graph, struct arena *arena);
void closure_clear(struct closure *closure);

// Keeps the roots and all that they bring.
void closure_grow(struct closure *closure, struct bits roots);

#endif
