// Any bounded curve, as a list of straight lines and arcs.
#ifndef GEOMETRY_CURVE_H
#define GEOMETRY_CURVE_H

#include "geometry/input.h"

// The points centre + u cos t + v sin t, for t from 0 to `sweep`. That is part of a circle or of an
// ellipse, and stays one under any transform.
struct arc {
    vec3 centre, u, v;
    double sweep; // in radians, up to a full turn
};

#define FULL_TURN (2 * M_PI)

static inline vec3 arc_point(const struct arc *arc, double t) {
    return moved(moved(arc->centre, arc->u, cos(t)), arc->v, sin(t));
}

static inline struct arc transform_arc(const struct transform *t, const struct arc *arc) {
    return (struct arc){transform_point(t, arc->centre), transform_vector(t, arc->u),
                        transform_vector(t, arc->v), arc->sweep};
}

// The part from t = `start`, which runs backwards if `sweep` is negative.
struct arc arc_part(const struct arc *arc, double start, double sweep);
// The t, from 0 to a full turn, at which the arc's conic faces a point. u and v must be
// perpendicular.
double arc_angle_of(const struct arc *arc, vec3 point);
bool arc_is_circular(const struct arc *arc);

struct curve_piece {
    vec3 from, to;
    struct arc arc;    // its sweep is 0 for a straight line
    double parameters; // how much of the curve's range of parameters it takes up
};

// `fraction` runs from 0 to 1.
vec3 piece_point(const struct curve_piece *piece, double fraction);
vec3 piece_tangent(const struct curve_piece *piece, double fraction); // of length 1
double piece_length(const struct curve_piece *piece);

struct curve {
    VEC(struct curve_piece) pieces;
    // A spline's pieces are short chords. They give its length, but may miss its outermost points,
    // so its control points, which enclose it, are kept too.
    point_vec controls;
    double first_parameter;
    bool too_long; // its trims made no sense, so the pieces enclose it, but do not give its length
};

// Appends an IfcCurve or an IfcEdge.
void curve_read(struct shape_input *in, rec r, struct curve *curve);
// The same, between two parameters. It may be unbounded, as an IfcLine is.
void curve_read_between(struct shape_input *in, rec r, double start, double end,
                        struct curve *curve);
// For curve_read: an IfcBSplineCurve.
void spline_read(struct shape_input *in, rec r, struct curve *curve);

void curve_add_line(struct shape_input *in, struct curve *curve, vec3 from, vec3 to);
void curve_add_arc(struct shape_input *in, struct curve *curve, struct arc arc);
// Appends `part`, after a transform and perhaps backwards.
void curve_append(struct shape_input *in, struct curve *curve, const struct curve *part,
                  const struct transform *t, bool backwards);
// Keeps what lies between two parameters.
void curve_cut(struct curve *curve, double start, double end);
// The same between two distances from its start.
void curve_cut_by_length(struct curve *curve, double start, double end);

double curve_length(const struct curve *curve);
double curve_parameters(const struct curve *curve);
// The parameter of the curve's nearest point to a given one, and the tangent there.
double curve_nearest(const struct curve *curve, vec3 point, vec3 *tangent);
double curve_distance_to(const struct curve *curve, vec3 point);

// Appends points on the curve, in order, about 64 to a full turn.
void curve_sample(struct shape_input *in, const struct curve *curve, point_vec *points);
// The same, but the points lie just outside each arc, so that their convex hull holds the curve.
void curve_enclose(struct shape_input *in, const struct curve *curve, point_vec *points);

#endif
