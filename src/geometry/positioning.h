// Positions that are given by a grid, or by a distance along a curve.
#ifndef GEOMETRY_POSITIONING_H
#define GEOMETRY_POSITIONING_H

#include "geometry/profile.h"

// Where an IfcGridPlacement lies within its grid. The axes must be straight.
struct transform read_grid_placement(struct shape_input *in, rec placement);
// That IfcGrid; or NO_REC.
rec grid_of_placement(const struct model *model, rec placement);

// Where an IfcLinearPlacement lies in the frame of its curve. The curve must be one that
// geometry/curve.h reads.
struct transform read_linear_placement(struct shape_input *in, rec placement);

// An IfcSectionedSolidHorizontal.
struct sectioned_solid {
    struct curve directrix; // from its first section to its last
    VEC(struct profile) profiles;
    double largest_offset; // of a section from the directrix
};

struct sectioned_solid sectioned_solid_of(struct shape_input *in, rec r);

#endif
