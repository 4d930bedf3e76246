#include "geometry/placement.h"

#include <math.h>

static const struct pose world = {{0, 0, 0}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

// What `known` holds for a placement that has no pose.
enum { BROKEN = INT32_MAX };

// Two or three numbers. The vector is left alone if there are none.
static bool read_vector(value list, double vector[3]) {
    double read[3] = {0};
    size_t count = 0;
    EACH_ITEM (item, list)
        if (count == 3 || !value_number(item, &read[count++]))
            return false;
    if (count)
        memcpy(vector, read, sizeof read);
    return count > 0;
}

static double dot(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static bool normalise(double vector[3]) {
    double length = sqrt(dot(vector, vector));
    if (!(length > 1e-12) || !isfinite(length))
        return false;
    for (size_t i = 0; i < 3; i++)
        vector[i] /= length;
    return true;
}

// Turns `x` until it is perpendicular to `z`. False if the two are parallel.
static bool make_perpendicular(double x[3], const double z[3]) {
    double along = dot(x, z);
    for (size_t i = 0; i < 3; i++)
        x[i] -= along * z[i];
    return normalise(x);
}

bool axes_pose(const struct model *model, rec axes, struct pose *pose) {
    *pose = world;
    double *x = pose->axes[0], *y = pose->axes[1], *z = pose->axes[2];
    if (!read_vector(model_attr(model, model_ref(model, axes, A_Location), A_Coordinates),
                     pose->origin))
        return false;
    read_vector(model_attr(model, model_ref(model, axes, A_Axis), A_DirectionRatios), z);
    read_vector(model_attr(model, model_ref(model, axes, A_RefDirection), A_DirectionRatios), x);
    if (!normalise(z))
        return false;
    for (size_t fallback = 0; fallback < 2 && !make_perpendicular(x, z); fallback++)
        memcpy(x, world.axes[fallback], sizeof world.axes[0]);
    for (size_t i = 0; i < 3; i++)
        y[i] = z[(i + 1) % 3] * x[(i + 2) % 3] - z[(i + 2) % 3] * x[(i + 1) % 3];
    return true;
}

// Turns the pose of a placement's parent into the pose of the placement.
static bool apply_placement(const struct model *model, rec placement, struct pose *pose) {
    attr_id axes =
        model_is_a(model, placement, IfcLocalPlacement) ? A_RelativePlacement : A_CartesianPosition;
    struct pose local, above = *pose;
    if (!axes_pose(model, model_ref(model, placement, axes), &local))
        return false;
    for (size_t i = 0; i < 3; i++) {
        const double row[3] = {above.axes[0][i], above.axes[1][i], above.axes[2][i]};
        pose->origin[i] += dot(row, local.origin);
        for (size_t axis = 0; axis < 3; axis++)
            pose->axes[axis][i] = dot(row, local.axes[axis]);
    }
    return true;
}

// The first two placements of a chain, such as those of a port and its pipe, are rarely shared, and
// are not cached.
enum { CACHED_FROM = 2 };

// Follows PlacementRelTo up to the world or to a cached placement, lists the placements on the way
// in `chain`, and gives the pose at the top. Those that will be cached are marked BROKEN until
// their pose is known, so a cycle ends when it meets its own mark.
static bool collect_chain(struct placements *placements, rec placement, struct pose *pose) {
    const struct model *model = placements->model;
    *pose = world;
    placements->chain.count = 0;
    while (placement != NO_REC) {
        uint32_t known = hash_get(&placements->known, placement);
        if (known == BROKEN)
            return false;
        if (known != NOT_FOUND) {
            *pose = placements->poses.at[known];
            return true;
        }
        if ((placements->chain.count >= CACHED_FROM &&
             !hash_set(&placements->known, placements->arena, placement, BROKEN)) ||
            !PUSH(placements->arena, &placements->chain, placement))
            return false;
        value above = model_attr(model, placement, A_PlacementRelTo);
        placement = model_resolve(model, above);
        if (placement == NO_REC && value_is_set(above))
            return false;
    }
    return true;
}

bool world_pose(struct placements *placements, rec r, struct pose *pose) {
    const struct model *model = placements->model;
    if (!model_is_a(model, r, IfcObjectPlacement))
        r = model_ref(model, r, A_ObjectPlacement);
    if (r == NO_REC || !collect_chain(placements, r, pose))
        return false;
    for (size_t i = placements->chain.count; i-- > 0;) {
        rec placement = placements->chain.at[i];
        if (!apply_placement(model, placement, pose))
            return false;
        if (i >= CACHED_FROM && PUSH(placements->arena, &placements->poses, *pose))
            hash_set(&placements->known, placements->arena, placement,
                     (uint32_t)placements->poses.count - 1);
    }
    return true;
}

void pose_rotation(const struct pose *pose, double degrees[3]) {
    const double *x = pose->axes[0], *y = pose->axes[1], *z = pose->axes[2];
    double level = hypot(x[0], x[1]);
    // Gimbal lock: if x is vertical, the first and last rotations share an axis, so the last is 0.
    bool upright = level < 1e-9;
    degrees[0] = (upright ? atan2(-z[1], y[1]) : atan2(y[2], z[2])) * 180 / M_PI;
    degrees[1] = atan2(-x[2], level) * 180 / M_PI;
    degrees[2] = upright ? 0 : atan2(x[1], x[0]) * 180 / M_PI;
}
