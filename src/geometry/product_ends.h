// The ends of a flow element, in the world.
#ifndef GEOMETRY_PRODUCT_ENDS_H
#define GEOMETRY_PRODUCT_ENDS_H

#include "geometry/end_face.h"
#include "geometry/placement.h"

// The faces that look the same way along one axis, such as a spigot and the flange behind it, are
// one end.
struct product_face {
    struct end_face face;
    double depth;    // how far the product reaches behind it, as far as its other faces show
    bool starts_end; // it is the outermost face of its end, and the others follow it
    bool inner;      // another face of the product lies before it or covers it
};
typedef VEC(struct product_face) product_face_vec;

// The ends of the types that one thread has met, since a model has many fittings of each:
// `{{diag}}`. Free its arena at the end.
struct type_ends {
    struct arena arena;
    struct hash_table by_key; // indexes into `lists`
    VEC(product_face_vec) lists;
    size_t face_count;
};

// Appends them. A segment with a centre line has two. With `round_only`, the faces of anything else
// are taken only if they are round. A fault gives none.
struct fault product_ends(struct placements *placements, struct type_ends *types,
                          struct arena *arena, rec product, bool round_only,
                          product_face_vec *faces);

#endif
