// The length and the cross-section of a pipe, a duct, a cable or a tray, from its shape.
#ifndef GEOMETRY_SEGMENT_H
#define GEOMETRY_SEGMENT_H

#include "geometry/input.h"
#include "geometry/placement.h"

// In the project's unit of length. What the segment does not have is 0.
struct segment_size {
    double length; // of its centre line
    double diameter;
    double width, height; // the width is the more level side
};

// From its body; or its length alone from its Axis, if the body is missing or has no centre line.
// The size is of use only if the fault is NO_FAULT.
struct fault segment_size(struct placements *placements, rec r, struct segment_size *size);

// The centre line and the cross-section of its body, in its own coordinates. Likewise of use only
// if there is no fault. The input is left without one.
struct tube;
struct fault segment_tube(struct shape_input *in, struct placements *placements, rec r,
                          struct tube *tube);

#endif
