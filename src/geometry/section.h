// Tells whether a cross-section is round or rectangular, from points on it.
#ifndef GEOMETRY_SECTION_H
#define GEOMETRY_SECTION_H

#include "geometry/input.h"

enum section_kind {
    NO_SECTION, // it has no area, or it is not the same all along
    SECTION_ROUND,
    SECTION_RECTANGLE,
    SECTION_OTHER,
};

// The outside of a cross-section: its convex hull. So a channel is a rectangle.
struct section {
    enum section_kind kind;
    // From its centre: two radii, or to the middles of two sides of the rectangle round it.
    vec3 u, v;
    bool faceted; // it is only as precise as the vertices that it was fitted to
    bool is_oval; // it is SECTION_OTHER, and two half circles joined by straight sides
};

// The outside of some points, as seen along an axis of length 1. A polygon of six or more even
// sides is round, with the diameter of its vertices. `centre` is put level with the first point.
struct section section_of_points(struct shape_input *in, point_vec points, vec3 axis, vec3 *centre);

static inline double section_reach(const struct section *section) {
    return section->kind == SECTION_ROUND ? norm(section->u) : norm(plus(section->u, section->v));
}

// Whether two are of one kind and one size, to within a fraction, however they are turned.
bool sections_match(const struct section *a, const struct section *b, double tolerance);

#endif
