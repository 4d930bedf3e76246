// The one walk down the records of a shape: from a product or a representation to its items, and
// through mapped items, sets and Boolean results. It is breadth first, and has no recursion.
#ifndef GEOMETRY_WALK_H
#define GEOMETRY_WALK_H

#include "geometry/input.h"

struct shape_part {
    rec r;
    uint32_t parent; // its index among the parts; NOT_FOUND for a start
    uint32_t depth;
};

// It starts as `{model, arena}` and some options.
struct shape_walk {
    const struct model *model;
    struct arena *arena;
    bool body_only; // skip representations such as Axis
    bool with_cuts; // take in what a Boolean result cuts away
    // For measuring. The walk then finds every solid, surface and curve that adds to the shape,
    // once for each way that leads to it, and it fails on a dangling reference or a cycle. It stops
    // at mapped items, which geometry/shape.h places. Without this, it finds each record once.
    struct shape_input *measured;

    VEC(struct shape_part) parts;
    struct hash_table seen;
};

// Adds a record to start from.
void walk_add(struct shape_walk *walk, rec r);
// Adds everything below the parts from index `first` on.
void walk_descend(struct shape_walk *walk, size_t first);

// Whether a measuring walk goes on below a record.
bool walk_passes_through(const struct model *model, rec r);

// The IfcRepresentationMap of an IfcMappedItem, and the transform that places its items.
struct transform read_mapping(struct shape_input *in, rec item, rec *map);

#endif
