#include "geometry/extent.h"

// Along each axis, a whole conic reaches hypot(u, v) from its centre, at t = atan2(v, u).
static void box_add_arc(struct box *box, const struct arc *arc) {
    for (size_t i = 0; i < 3; i++) {
        double u = arc->u.at[i], v = arc->v.at[i], reach = sqrt(u * u + v * v);
        double low = arc->centre.at[i] - reach, high = arc->centre.at[i] + reach;
        if (low >= box->min.at[i] && high <= box->max.at[i])
            continue;
        double top = arc->sweep < FULL_TURN ? atan2(v, u) : 0;
        if (high > box->max.at[i] && (top < 0 ? top + FULL_TURN : top) <= arc->sweep)
            box->max.at[i] = high;
        if (low < box->min.at[i] && top + M_PI <= arc->sweep)
            box->min.at[i] = low;
    }
}

void box_add_extent(struct box *box, const struct extent *extent, const struct transform *t) {
    struct box grown = *box; // a copy can stay in registers
    EACH (const vec3, point, extent->points)
        box_add(&grown, transform_point(t, *point));
    *box = grown;
    EACH (const struct arc, local, extent->arcs) {
        struct arc arc = transform_arc(t, local);
        box_add_arc(box, &arc);
    }
}

void extent_add_curve(struct shape_input *in, struct extent *extent, const struct curve *curve,
                      const struct transform *t) {
    const vec3 *last = NULL;
    EACH (const struct curve_piece, piece, curve->pieces) {
        if (!last || last->x != piece->from.x || last->y != piece->from.y ||
            last->z != piece->from.z)
            PUSH(in->arena, &extent->points, transform_point(t, piece->from));
        PUSH(in->arena, &extent->points, transform_point(t, piece->to));
        if (piece->arc.sweep)
            PUSH(in->arena, &extent->arcs, transform_arc(t, &piece->arc));
        last = &piece->to;
    }
    EACH (const vec3, control, curve->controls)
        PUSH(in->arena, &extent->points, transform_point(t, *control));
}

void extent_add_revolved(struct shape_input *in, struct extent *extent, point_vec points,
                         const struct transform *axis, double angle) {
    angle = fmin(angle, FULL_TURN);
    double c = cos(angle), s = sin(angle);
    EACH (const vec3, point, points) {
        vec3 u = across(minus(*point, axis->origin), axis->axes[2]);
        struct arc arc = {minus(*point, u), u, cross(axis->axes[2], u), angle};
        PUSH(in->arena, &extent->points, *point);
        PUSH(in->arena, &extent->points, moved(moved(arc.centre, u, c), arc.v, s));
        PUSH(in->arena, &extent->arcs, arc);
    }
}

void extent_add_cube(struct shape_input *in, struct extent *extent, vec3 centre, double reach) {
    for (int i = 0; i < 8; i++)
        PUSH(in->arena, &extent->points,
             moved(centre, VEC3(i & 1 ? 1 : -1, i & 2 ? 1 : -1, i & 4 ? 1 : -1), reach));
}

void extent_add_sphere(struct shape_input *in, struct extent *extent, const struct transform *frame,
                       double radius) {
    struct curve meridian = {0};
    point_vec points = {0};
    curve_add_arc(in, &meridian,
                  (struct arc){frame->origin, scaled(frame->axes[2], radius),
                               scaled(frame->axes[0], radius), FULL_TURN / 2});
    curve_enclose(in, &meridian, &points);
    extent_add_revolved(in, extent, points, frame, FULL_TURN);
}

void extent_transform_since(struct extent *extent, const struct extent *before,
                            const struct transform *t) {
    for (size_t i = before->points.count; i < extent->points.count; i++)
        extent->points.at[i] = transform_point(t, extent->points.at[i]);
    for (size_t i = before->arcs.count; i < extent->arcs.count; i++)
        extent->arcs.at[i] = transform_arc(t, &extent->arcs.at[i]);
}
