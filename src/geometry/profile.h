// The outer edge of any IfcProfileDef, in the xy plane.
#ifndef GEOMETRY_PROFILE_H
#define GEOMETRY_PROFILE_H

#include "geometry/curve.h"

struct profile {
    struct curve outline;
    // It is a wall round a hole, a channel or a beam: a cross-section, and never a plan.
    bool is_section;
    // The outline is the rectangle round an L, a T or the like, and not the profile's own hull.
    bool loose;
};

// The profile in an attribute.
struct profile read_profile(struct shape_input *in, rec r, attr_id attr);
struct profile profile_of(struct shape_input *in, rec r);
struct profile round_profile(struct shape_input *in, double radius);

// How far the profile reaches from its origin.
double profile_reach(struct shape_input *in, const struct profile *profile);

#endif
