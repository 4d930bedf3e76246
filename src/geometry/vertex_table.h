// Numbers the vertices of a mesh. Points in the same cell of a grid of 0.01 mm are one vertex.
#ifndef GEOMETRY_VERTEX_TABLE_H
#define GEOMETRY_VERTEX_TABLE_H

#include "geometry/input.h"

// Zeroed to start with.
struct vertex_table {
    VEC(uint64_t) cells; // of each vertex
    uint32_t *slots;     // a vertex plus 1, or 0
    unsigned slot_bits;
    uint64_t multiplier;
    double cells_in_a_unit;
};

// Makes room for `more` vertices, which saves time but is not needed. False if memory has run out.
bool vertex_table_reserve(struct shape_input *in, struct vertex_table *table, size_t more);
// The point's vertex. A new one gets the next number. NOT_FOUND if memory has run out.
uint32_t vertex_table_add(struct shape_input *in, struct vertex_table *table, vec3 point);

#endif
