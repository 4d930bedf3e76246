// What a shape's box is worked out from: points and arcs whose convex hull holds the shape.
//
// Unlike a box, these stay tight under any transform. A cylinder is the circles at its ends, a
// faceted solid is its vertices, and a revolved solid is the arcs that its profile's corners
// follow.
#ifndef GEOMETRY_EXTENT_H
#define GEOMETRY_EXTENT_H

#include "geometry/curve.h"

struct extent {
    point_vec points;
    VEC(struct arc) arcs; // their ends are among the points
};

// With its sides along the axes.
struct box {
    vec3 min, max;
};

#define EMPTY_BOX                                                                                  \
    ((struct box){{{INFINITY, INFINITY, INFINITY}}, {{-INFINITY, -INFINITY, -INFINITY}}})

static inline bool box_is_empty(const struct box *box) {
    return box->min.x > box->max.x;
}

static inline void box_add(struct box *box, vec3 point) {
    for (size_t i = 0; i < 3; i++) {
        box->min.at[i] = point.at[i] < box->min.at[i] ? point.at[i] : box->min.at[i];
        box->max.at[i] = point.at[i] > box->max.at[i] ? point.at[i] : box->max.at[i];
    }
}

// Grows a box to hold an extent after a transform.
void box_add_extent(struct box *box, const struct extent *extent, const struct transform *t);

void extent_add_curve(struct shape_input *in, struct extent *extent, const struct curve *curve,
                      const struct transform *t);
// Adds what points sweep as they turn about the z axis of a frame, from where they are.
void extent_add_revolved(struct shape_input *in, struct extent *extent, point_vec points,
                         const struct transform *axis, double angle);
// Adds the cube about a point that holds all within `reach` of it.
void extent_add_cube(struct shape_input *in, struct extent *extent, vec3 centre, double reach);
// Transforms all that was added since the extent was as `before`.
void extent_transform_since(struct extent *extent, const struct extent *before,
                            const struct transform *t);

// solid_extent.c: adds any item of a representation but those that a walk passes through.
void extent_add_item(struct shape_input *in, struct extent *extent, rec item);
// surface_extent.c: adds a B-rep, a surface model, a shell, a face or a surface. False, with
// nothing done, for any other class.
bool extent_add_surfaces(struct shape_input *in, struct extent *extent, rec item);
// Adds a sphere about the origin of a frame.
void extent_add_sphere(struct shape_input *in, struct extent *extent, const struct transform *frame,
                       double radius);

#endif
