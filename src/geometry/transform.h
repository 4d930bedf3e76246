// Vectors, and the one kind of transform that placements, mapped items and profiles share.
#ifndef GEOMETRY_TRANSFORM_H
#define GEOMETRY_TRANSFORM_H

#include <math.h>

#include "base/vec.h"

typedef union {
    struct {
        double x, y, z;
    };
    double at[3];
} vec3;
typedef VEC(vec3) point_vec;

#define VEC3(x, y, z) ((vec3){{(x), (y), (z)}})

static inline vec3 plus(vec3 a, vec3 b) {
    return VEC3(a.x + b.x, a.y + b.y, a.z + b.z);
}

static inline vec3 minus(vec3 a, vec3 b) {
    return VEC3(a.x - b.x, a.y - b.y, a.z - b.z);
}

static inline vec3 scaled(vec3 a, double factor) {
    return VEC3(a.x * factor, a.y * factor, a.z * factor);
}

// The point that lies `times` steps from `start`.
static inline vec3 moved(vec3 start, vec3 step, double times) {
    return plus(start, scaled(step, times));
}

static inline vec3 between(vec3 a, vec3 b, double fraction) {
    return moved(a, minus(b, a), fraction);
}

static inline double dot(vec3 a, vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline vec3 cross(vec3 a, vec3 b) {
    return VEC3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

static inline double norm(vec3 a) {
    return sqrt(dot(a, a));
}

static inline double distance(vec3 a, vec3 b) {
    return norm(minus(a, b));
}

// The same direction with length 1. A zero vector stays zero.
static inline vec3 normalised(vec3 a) {
    double length = norm(a);
    return length > 0 ? VEC3(a.x / length, a.y / length, a.z / length) : a;
}

// The part of a vector that is perpendicular to `axis`, which has length 1.
static inline vec3 across(vec3 a, vec3 axis) {
    return moved(a, axis, -dot(a, axis));
}

// Some direction that is perpendicular to `axis`. Both have length 1.
static inline vec3 any_perpendicular(vec3 axis) {
    return normalised(across(fabs(axis.x) < 0.9 ? VEC3(1, 0, 0) : VEC3(0, 1, 0), axis));
}

// Whether two vectors point the same way, or opposite ways, to about half a degree.
static inline bool parallel(vec3 a, vec3 b) {
    return fabs(dot(a, b)) > 0.99996 * norm(a) * norm(b);
}

// An affine transform. That of a placement has perpendicular axes of length 1; that of a mapped
// item or a derived profile may also scale and mirror.
struct transform {
    vec3 origin;
    vec3 axes[3]; // where the x, y and z axes go
};

#define IDENTITY ((struct transform){{{0, 0, 0}}, {{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}})

static inline vec3 transform_vector(const struct transform *t, vec3 v) {
    return moved(moved(scaled(t->axes[0], v.x), t->axes[1], v.y), t->axes[2], v.z);
}

static inline vec3 transform_point(const struct transform *t, vec3 point) {
    return plus(t->origin, transform_vector(t, point));
}

// The inverse of transform_point, for the transform of a placement.
static inline vec3 untransform_point(const struct transform *t, vec3 point) {
    vec3 offset = minus(point, t->origin);
    return VEC3(dot(offset, t->axes[0]), dot(offset, t->axes[1]), dot(offset, t->axes[2]));
}

// The transform that applies `inner`, and then `outer`.
static inline struct transform compose(const struct transform *outer,
                                       const struct transform *inner) {
    return (struct transform){transform_point(outer, inner->origin),
                              {transform_vector(outer, inner->axes[0]),
                               transform_vector(outer, inner->axes[1]),
                               transform_vector(outer, inner->axes[2])}};
}

// A right-handed frame with this z axis, whose x axis is as near to `x` as it can be.
static inline struct transform frame_of(vec3 origin, vec3 z, vec3 x) {
    z = normalised(z);
    x = across(normalised(x), z);
    x = norm(x) > 1e-12 ? normalised(x) : any_perpendicular(z);
    return (struct transform){origin, {x, cross(z, x), z}};
}

#endif
