// What Boolean results do to a tube's length. A plane cuts the centre line where it crosses it. Any
// other solid is let through only if it cannot change the length, as a bore or a hole in the side.
#include "geometry/tube.h"

#include "geometry/extent.h"

// By the parity of the sides that a ray along x crosses.
static bool is_inside(point_vec polygon, vec3 point) {
    bool inside = false;
    for (size_t i = 0; i < polygon.count; i++) {
        vec3 a = polygon.at[i], b = polygon.at[(i + 1) % polygon.count];
        if ((a.y > point.y) != (b.y > point.y))
            inside ^= point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x);
    }
    return inside;
}

// How many of three points along a line lie within the polygon that bounds a half space.
enum { PROBES = 3 };
static int probes_inside(struct shape_input *in, rec half_space, vec3 from, vec3 to) {
    if (model_class(in->model, half_space) != IfcPolygonalBoundedHalfSpace)
        return PROBES;
    struct transform position = read_axes(in, half_space, A_Position);
    struct curve boundary = {0};
    point_vec polygon = {0};
    curve_read(in, read_ref(in, half_space, A_PolygonalBoundary), &boundary);
    curve_sample(in, &boundary, &polygon);
    int inside = 0;
    for (int i = 0; i < PROBES; i++)
        inside +=
            is_inside(polygon, untransform_point(&position, between(from, to, 0.001 + 0.499 * i)));
    return inside;
}

// A block runs along the side that a slanting cut crosses, and so is no longer a plain block.
static bool cut_by_plane(struct shape_input *in, rec half_space, bool keeps_it, struct tube *tube) {
    rec surface = read_ref(in, half_space, A_BaseSurface);
    if (model_class(in->model, surface) != IfcPlane || tube->bent)
        return false;
    struct transform plane = read_axes(in, surface, A_Position);
    // With an AgreementFlag, the normal points out of the half space.
    vec3 kept =
        scaled(plane.axes[2], read_flag(in, half_space, A_AgreementFlag) != keeps_it ? 1 : -1);
    if (tube->direction == DIRECTION_ANY && fabs(dot(kept, tube_axis(tube))) < 1e-6)
        *tube = block_along(tube, kept);
    double from = dot(minus(tube->from, plane.origin), kept),
           to = dot(minus(tube->to, plane.origin), kept);
    if (tube->direction == DIRECTION_ANY && !parallel(kept, tube_axis(tube)))
        tube->direction = DIRECTION_DOUBTFUL;
    if (fabs(from - to) < 1e-6 * tube->length) { // a cut along it
        double reach = section_reach(&tube->section);
        tube->section.kind = from < reach ? NO_SECTION : tube->section.kind;
        return from > -reach;
    }
    if (from >= 0 && to >= 0)
        return true;
    if (from <= 0 && to <= 0)
        return false;
    vec3 crossing = between(tube->from, tube->to, from / (from - to));
    vec3 *lost = from < 0 ? &tube->from : &tube->to;
    int inside = probes_inside(in, half_space, crossing, *lost);
    if (inside == PROBES)
        *lost = crossing;
    tube->length = distance(tube->from, tube->to);
    return inside == PROBES || (inside == 0 && !keeps_it);
}

// Whether a solid leaves both ends of a straight tube, and does not sever it; or is a bore.
static bool leaves_length(struct shape_input *in, rec cutter, struct tube *tube) {
    struct extent extent = {0};
    struct shape_walk walk = {in->model, in->arena, .measured = in};
    walk_add(&walk, cutter);
    walk_descend(&walk, 0);
    EACH (const struct shape_part, part, walk.parts)
        if (!walk_passes_through(in->model, part->r) && input_ok(in))
            extent_add_item(in, &extent, part->r);
    struct transform frame = frame_of(tube->from, tube_axis(tube), tube->section.u), inverse;
    inverse.origin = untransform_point(&frame, VEC3(0, 0, 0));
    for (size_t i = 0; i < 3; i++)
        inverse.axes[i] = VEC3(frame.axes[0].at[i], frame.axes[1].at[i], frame.axes[2].at[i]);
    struct box box = EMPTY_BOX;
    box_add_extent(&box, &extent, &inverse);
    double u = norm(tube->section.u), v = norm(tube->section.v), slack = input_mm(in, 0.01);
    bool spans_u = box.min.x <= slack - u && box.max.x >= u - slack;
    bool spans_v = box.min.y <= slack - v && box.max.y >= v - slack;
    bool within = box.min.x > -u && box.max.x < u && box.min.y > -v && box.max.y < v;
    bool at_start = box.min.z <= slack && box.max.z > slack;
    bool at_end = box.max.z >= tube->length - slack && box.min.z < tube->length - slack;
    if (within && at_start && at_end)
        tube->direction = DIRECTION_CLEAR;
    return within || box.max.z <= slack || box.min.z >= tube->length - slack ||
           (!at_start && !at_end && !(spans_u && spans_v));
}

// The bore of a bent tube is a thinner one with the same centre line.
static bool is_bore(struct shape_input *in, rec cutter, const struct tube *tube) {
    tube_vec bores = {0};
    struct shape_walk walk = {in->model, in->arena, .measured = in};
    walk_add(&walk, cutter);
    if (!walk.parts.count || walk_passes_through(in->model, cutter))
        return false;
    tubes_add_part(&(struct tube_reader){in, &walk, &bores}, 0);
    return bores.count == 1 && section_reach(&bores.at->section) < section_reach(&tube->section) &&
           distance(bores.at->from, tube->from) + distance(bores.at->to, tube->to) <
               input_mm(in, 1);
}

// A block may also be bored along one of its other sides.
static bool cut_by_solid(struct shape_input *in, rec cutter, struct tube *tube) {
    if (tube->bent)
        return is_bore(in, cutter, tube);
    const vec3 sides[] = {tube_axis(tube), tube->section.u, tube->section.v};
    for (size_t i = 0; tube->direction == DIRECTION_ANY && i < COUNT_OF(sides); i++) {
        struct tube turned = block_along(tube, sides[i]);
        leaves_length(in, cutter, &turned);
        double ends = 4 * norm(turned.section.u) * norm(turned.section.v);
        if (turned.direction == DIRECTION_CLEAR && (!i || turned.length * turned.length > ends))
            *tube = turned;
    }
    if (tube->direction == DIRECTION_ANY) {
        *tube = block_along_longest(tube);
        tube->direction = DIRECTION_DOUBTFUL;
    }
    return leaves_length(in, cutter, tube);
}

bool tube_cut(struct shape_input *in, const struct shape_walk *walk, size_t part,
              struct tube *tube) {
    const struct model *model = in->model;
    for (const struct shape_part *at = &walk->parts.at[part]; at->parent != NOT_FOUND;) {
        rec operand = at->r;
        at = &walk->parts.at[at->parent];
        value operation = model_attr(model, at->r, A_Operator);
        if (!model_is_a(model, at->r, IfcBooleanResult) || value_is(operation, "UNION"))
            continue;
        bool intersects = value_is(operation, "INTERSECTION");
        rec second = read_ref(in, at->r, A_SecondOperand);
        rec other = second == operand ? read_ref(in, at->r, A_FirstOperand) : second;
        if (!input_count_nested(in, at->r, 1) ||
            !(model_is_a(model, other, IfcHalfSpaceSolid)
                  ? cut_by_plane(in, other, intersects, tube)
                  : !intersects && cut_by_solid(in, other, tube)))
            return false;
    }
    return true;
}
