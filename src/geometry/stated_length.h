// The lengths that a segment's properties and quantities state.
#ifndef GEOMETRY_STATED_LENGTH_H
#define GEOMETRY_STATED_LENGTH_H

#include "geometry/input.h"

struct stated_length {
    rec set, property;
    double length; // in the project's unit
};
typedef VEC(struct stated_length) stated_length_vec;

// Each single value or quantity that is named Length and is typed as a length, in the segment's own
// sets and in those of its type that it does not override.
stated_length_vec stated_lengths(struct shape_input *in, rec segment);

#endif
