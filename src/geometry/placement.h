// Where things are in the world, in the project's unit of length.
#ifndef GEOMETRY_PLACEMENT_H
#define GEOMETRY_PLACEMENT_H

#include "model/model.h"

struct pose {
    double origin[3];
    double axes[3][3]; // the x, y and z axes, each of length 1
};

// Caches the placements that others are relative to, so that no chain is followed twice. It belongs
// to one thread: `struct placements placements = {model, arena};`.
struct placements {
    const struct model *model;
    struct arena *arena;
    struct hash_table known; // indexes into `poses`
    VEC(struct pose) poses;
    rec_vec chain;
};

// The pose of a product, or of an IfcLocalPlacement. False if it has none, or if its chain is
// broken, has a cycle, or holds a grid or linear placement with no Cartesian position.
bool world_pose(struct placements *placements, rec r, struct pose *pose);

// The pose of an IfcAxis2Placement, relative to whatever holds it.
bool axes_pose(const struct model *model, rec axes, struct pose *pose);

// The rotations about x, y and z, in that order and in degrees, that give a pose its axes.
void pose_rotation(const struct pose *pose, double degrees[3]);

#endif
