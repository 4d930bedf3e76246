#include "geometry/box.h"

#include "geometry/shape.h"
#include "model/relations.h"

// Of parts within parts. Without a limit, a long chain would take quadratic time.
enum { MAX_PART_DEPTH = 64 };

static void add_to_box(struct shape_input *in, void *box, const struct shape *shape,
                       const struct transform *t) {
    (void)in;
    box_add_extent(box, &shape->extent, t);
}

// False if the product has no representation of that role.
static bool add_own_shape(struct shape_input *in, struct placements *placements, rec product,
                          enum representation_role role, struct box *box) {
    struct arena scratch = {in->model->diag};
    struct shape_input own = {in->model, &scratch, in->units};
    rec_vec representations = representations_of(&own, product, role);
    if (representations.count) {
        struct transform world = IDENTITY;
        if (input_has(in, product, A_ObjectPlacement) &&
            !world_transform(placements, product, &world)) {
            rec placement = model_ref(in->model, product, A_ObjectPlacement);
            input_fail(&own, FAULT_PLACEMENT, placement == NO_REC ? product : placement);
        }
        struct shape shape = shape_read(&own, representations, ASPECT_EXTENT);
        shape_visit(&own, &shape, &world, add_to_box, box);
    }
    if (own.fault.kind)
        input_fail(in, own.fault.kind, own.fault.r);
    arena_free(&scratch);
    return representations.count > 0;
}

// `seen` has the parts that have been visited, since they may form a cycle.
static bool add_product(struct shape_input *in, struct placements *placements, rec product,
                        struct hash_table *seen, size_t depth, struct box *box) {
    if (add_own_shape(in, placements, product, ROLE_BODY, box))
        return true;
    struct u32_slice parts = related(in->model, REL_PARTS, product);
    if (parts.count && depth == MAX_PART_DEPTH)
        return input_fail(in, FAULT_NESTING, product);
    bool found = false;
    for (size_t i = 0; i < parts.count && input_ok(in); i++)
        if (hash_get(seen, parts.at[i]) == NOT_FOUND && hash_set(seen, in->arena, parts.at[i], 1))
            found |= add_product(in, placements, parts.at[i], seen, depth + 1, box);
    return found || add_own_shape(in, placements, product, ROLE_AXIS, box) ||
           add_own_shape(in, placements, product, ROLE_BOX, box);
}

struct fault product_box(struct placements *placements, rec product, struct box *box) {
    struct arena scratch = {placements->model->diag};
    struct shape_input in = shape_input_start(placements->model, &scratch);
    *box = EMPTY_BOX;
    add_product(&in, placements, product, &(struct hash_table){0}, 0, box);
    if (box_is_empty(box) || !isfinite(distance(box->min, box->max)))
        input_fail(&in, FAULT_NO_SHAPE, product);
    arena_free(&scratch);
    return in.fault;
}
