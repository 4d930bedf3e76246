// The box of a product in the world, in the project's unit of length. It may be too large, as for a
// clipped solid, but it is never too small.
#ifndef GEOMETRY_BOX_H
#define GEOMETRY_BOX_H

#include "geometry/extent.h"
#include "geometry/placement.h"

// That of its body; with no body, that of its parts; with none of those either, that of its Axis or
// its Box representation. The box is of use only if the fault is NO_FAULT.
struct fault product_box(struct placements *placements, rec product, struct box *box);

#endif
