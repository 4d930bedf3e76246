#include "geometry/placement.h"

#include "geometry/positioning.h"
#include "geometry/store.h"

// What `known` holds for a placement that has no transform.
enum { BROKEN = INT32_MAX };

// A grid placement is relative to its grid. In IFC4X1, what a linear one is relative to is a curve.
static bool find_parent(const struct model *model, rec placement, rec *parent) {
    if (model_class(model, placement) == IfcGridPlacement) {
        *parent = model_ref(model, grid_of_placement(model, placement), A_ObjectPlacement);
        return *parent != NO_REC;
    }
    value above = model_attr(model, placement, A_PlacementRelTo);
    *parent = model_resolve(model, above);
    bool dangles = *parent == NO_REC && value_is_set(above);
    if (model_class(model, placement) == IfcLinearPlacement && model_is_a(model, *parent, IfcCurve))
        *parent = NO_REC;
    return !dangles;
}

// Adds a placement to the chain, and changes it to its parent.
static bool step_up(struct placements *placements, rec *placement) {
    const struct model *model = placements->model;
    struct placement_step step = {*placement, NO_REC};
    struct plain_refs refs;
    if (model_class(model, *placement) == IfcLocalPlacement &&
        read_plain_refs(model, *placement, &refs)) {
        step.axes = plain_ref(model, &refs, A_RelativePlacement);
        *placement = plain_ref(model, &refs, A_PlacementRelTo);
    } else if (!find_parent(model, *placement, placement)) {
        return false;
    }
    return PUSH(placements->arena, &placements->chain, step);
}

// Turns the transform of a placement's parent into that of the placement.
static bool apply_placement(const struct model *model, struct placement_step step,
                            struct transform *transform) {
    rec placement = step.placement;
    class_id cls = model_class(model, placement);
    attr_id axes = cls == IfcLocalPlacement ? A_RelativePlacement : A_CartesianPosition;
    struct arena scratch = {model->diag};
    struct shape_input in = {model, &scratch};
    struct transform local = IDENTITY;
    if (step.axes != NO_REC) {
        local = axes_of(&in, step.axes);
    } else if (input_has(&in, placement, axes)) {
        local = read_axes(&in, placement, axes);
    } else if (cls == IfcGridPlacement || cls == IfcLinearPlacement) {
        in = shape_input_start(model, &scratch);
        local = cls == IfcGridPlacement ? read_grid_placement(&in, placement)
                                        : read_linear_placement(&in, placement);
        arena_free(&scratch);
    } else {
        return false;
    }
    *transform = compose(transform, &local);
    return input_ok(&in);
}

// The first two placements of a chain, such as those of a port and its pipe, are rarely shared, and
// are not cached.
enum { CACHED_FROM = 2 };

// Follows PlacementRelTo up to the world or to a cached placement, lists the placements on the way
// in `chain`, and gives the transform at the top. Those that will be cached are marked BROKEN until
// their transform is known, so a cycle ends when it meets its own mark.
static bool collect_chain(struct placements *placements, rec placement,
                          struct transform *transform) {
    *transform = IDENTITY;
    placements->chain.count = 0;
    while (placement != NO_REC) {
        uint32_t known = hash_get(&placements->known, placement);
        if (known == BROKEN)
            return false;
        if (known != NOT_FOUND) {
            *transform = placements->transforms.at[known];
            return true;
        }
        if ((placements->chain.count >= CACHED_FROM &&
             !hash_set(&placements->known, placements->arena, placement, BROKEN)) ||
            !step_up(placements, &placement))
            return false;
    }
    return true;
}

bool world_transform(struct placements *placements, rec r, struct transform *transform) {
    const struct model *model = placements->model;
    if (!model_is_a(model, r, IfcObjectPlacement))
        r = model_ref(model, r, A_ObjectPlacement);
    if (r == NO_REC || !collect_chain(placements, r, transform))
        return false;
    for (size_t i = placements->chain.count; i-- > 0;) {
        struct placement_step step = placements->chain.at[i];
        if (!apply_placement(model, step, transform))
            return false;
        if (i >= CACHED_FROM && PUSH(placements->arena, &placements->transforms, *transform))
            hash_set(&placements->known, placements->arena, step.placement,
                     (uint32_t)placements->transforms.count - 1);
    }
    return true;
}

vec3 transform_rotation(const struct transform *transform) {
    vec3 x = transform->axes[0], y = transform->axes[1], z = transform->axes[2];
    double level = hypot(x.x, x.y);
    // Gimbal lock: if x is vertical, the first and last rotations share an axis, so the last is 0.
    bool upright = level < 1e-9;
    return VEC3((upright ? atan2(-z.y, y.y) : atan2(y.z, z.z)) * 180 / M_PI,
                atan2(-x.z, level) * 180 / M_PI, upright ? 0 : atan2(x.y, x.x) * 180 / M_PI);
}
