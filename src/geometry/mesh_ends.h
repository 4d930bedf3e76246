// The places where a tube might end: a mesh's open borders, and its flat patches with sharp edges.
#ifndef GEOMETRY_MESH_ENDS_H
#define GEOMETRY_MESH_ENDS_H

#include "geometry/mesh.h"

struct mesh_end {
    uint32_t piece; // a number that the ends of one connected piece of the mesh share
    bool open;
    uint32_t number; // unique in the mesh
    size_t sides;
    double area;               // of a patch
    struct u32_slice vertices; // some may be repeated
};

struct mesh_ends {
    VEC(struct mesh_end) list;
    size_t piece_count; // with or without ends
    size_t open_edges;
};

// Only `by_piece` are the pieces found. Then the ends of one piece come together, the likeliest
// first: open ones, then those with the most sides, then the smallest.
struct mesh_ends mesh_ends_of(struct shape_input *in, const struct mesh *mesh, bool by_piece);

#endif
