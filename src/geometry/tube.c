#include "geometry/tube.h"

struct tube block_along(const struct tube *block, vec3 direction) {
    const vec3 halves[3] = {scaled(minus(block->to, block->from), 0.5), block->section.u,
                            block->section.v};
    size_t best = 0;
    for (size_t i = 1; i < 3; i++)
        if (fabs(dot(normalised(halves[i]), direction)) >
            fabs(dot(normalised(halves[best]), direction)))
            best = i;
    struct tube turned = *block;
    if (best) {
        vec3 centre = between(block->from, block->to, 0.5);
        turned.from = minus(centre, halves[best]);
        turned.to = plus(centre, halves[best]);
        turned.length = 2 * norm(halves[best]);
        turned.section.u = halves[3 - best];
        turned.section.v = halves[0];
        turned.extruded = false;
    }
    return turned;
}

struct tube block_along_longest(const struct tube *block) {
    vec3 side =
        norm(block->section.u) > norm(block->section.v) ? block->section.u : block->section.v;
    return 2 * norm(side) > block->length ? block_along(block, side) : *block;
}

static bool scales_evenly(const struct transform *t) {
    double square = dot(t->axes[0], t->axes[0]), error = 0;
    for (size_t i = 0; i < 3; i++)
        error += fabs(dot(t->axes[i], t->axes[i]) - square) +
                 fabs(dot(t->axes[i], t->axes[(i + 1) % 3]));
    return error <= 1e-6 * square;
}

// Uneven scaling may make a circle an ellipse, or a rectangle a parallelogram.
static void recheck_section(struct tube *tube) {
    struct section *section = &tube->section;
    vec3 axis = tube_axis(tube), u = across(section->u, axis), v = across(section->v, axis);
    if (tube->direction == DIRECTION_ANY &&
        distance(u, section->u) + distance(v, section->v) > 1e-4 * (norm(u) + norm(v)))
        tube->direction = DIRECTION_DOUBTFUL;
    bool skewed = fabs(dot(u, v)) > 1e-4 * norm(u) * norm(v);
    bool oval = section->kind == SECTION_ROUND && fabs(norm(u) - norm(v)) > 1e-4 * norm(u);
    if (section->kind && (skewed || oval))
        section->kind = SECTION_OTHER;
    section->u = u;
    section->v = v;
}

struct tube transform_tube(struct shape_input *in, const struct transform *t, struct tube tube) {
    tube.from = transform_point(t, tube.from);
    tube.to = transform_point(t, tube.to);
    tube.section.u = transform_vector(t, tube.section.u);
    tube.section.v = transform_vector(t, tube.section.v);
    tube.length = tube.bent ? tube.length * norm(t->axes[0]) : distance(tube.from, tube.to);
    if (scales_evenly(t))
        return tube;
    if (tube.bent)
        input_fail(in, FAULT_NO_CENTRE_LINE, tube.item);
    recheck_section(&tube);
    return tube;
}
