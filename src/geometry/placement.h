// Where things are in the world, in the project's unit of length.
#ifndef GEOMETRY_PLACEMENT_H
#define GEOMETRY_PLACEMENT_H

#include "geometry/transform.h"
#include "model/model.h"

struct placement_step {
    rec placement;
    rec axes; // those of a plain IfcLocalPlacement; else NO_REC
};

// Caches the placements that others are relative to, so that no chain is followed twice. It belongs
// to one thread: `struct placements placements = {model, arena};`.
struct placements {
    const struct model *model;
    struct arena *arena;
    struct hash_table known; // indexes into `transforms`
    VEC(struct transform) transforms;
    VEC(struct placement_step) chain;
};

// The transform of a product, or of an IfcObjectPlacement. False if it has none, or if its chain is
// broken, has a cycle, or holds a placement that geometry/positioning.h cannot work out.
bool world_transform(struct placements *placements, rec r, struct transform *transform);

// The rotations about x, y and z, in that order and in degrees, that give a placement its axes.
vec3 transform_rotation(const struct transform *transform);

#endif
