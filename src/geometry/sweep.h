// A profile or a disk that is swept along a curve, its directrix.
#ifndef GEOMETRY_SWEEP_H
#define GEOMETRY_SWEEP_H

#include "geometry/profile.h"

// How the x axis of the profile is turned.
enum sweep_turn {
    TURN_ANY,       // it does not matter, as for a disk
    TURN_TOWARDS,   // as near to `reference` as it can be
    TURN_ACROSS,    // the tangent crossed with `reference`
    TURN_NOT_KNOWN, // by a surface that is not evaluated
};

struct sweep {
    struct profile profile;
    struct curve directrix; // between StartParam and EndParam
    struct curve enclosing; // the same; or all of it, where exporters disagree on parameters
    enum sweep_turn turn;
    vec3 reference;
};

bool is_sweep(const struct model *model, rec r);
struct sweep sweep_of(struct shape_input *in, rec r);

// Where the profile lies at some fraction of a piece of the directrix. The z axis is the tangent.
struct transform sweep_frame(const struct sweep *sweep, const struct curve_piece *piece,
                             double fraction);
// Whether the profile moves along a piece without twisting: in a straight line, or by revolving.
bool sweep_is_rigid(const struct sweep *sweep, const struct curve_piece *piece);

// The axis of an IfcRevolvedAreaSolid, as the z axis of a frame, and its angle, in radians and
// not negative.
struct transform read_revolution(struct shape_input *in, rec r, double *angle);
// The direction of an extrusion, times its depth.
vec3 read_extrusion(struct shape_input *in, rec r);

#endif
