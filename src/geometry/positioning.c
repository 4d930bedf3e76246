#include "geometry/positioning.h"

#include "model/relations.h"

// Grids

struct line {
    vec3 point, direction;
};

// An offset moves an axis to its left.
static struct line read_grid_axis(struct shape_input *in, rec axis, double offset) {
    struct curve curve = {0};
    rec r = read_ref(in, axis, A_AxisCurve);
    if (model_class(in->model, r) == IfcLine)
        curve_read_between(in, r, 0, 1, &curve);
    else
        curve_read(in, r, &curve);
    if (curve.pieces.count != 1 || curve.pieces.at->arc.sweep) {
        input_fail(in, FAULT_UNSUPPORTED, r);
        return (struct line){0};
    }
    vec3 along =
        scaled(piece_tangent(curve.pieces.at, 0), read_flag(in, axis, A_SameSense) ? 1 : -1);
    return (struct line){moved(curve.pieces.at->from, VEC3(-along.y, along.x, 0), offset), along};
}

// The point of an IfcVirtualGridIntersection, and the direction of its first axis.
static struct line read_intersection(struct shape_input *in, rec r) {
    number_vec offsets = {0};
    read_numbers(in, r, A_OffsetDistances, &offsets);
    struct line lines[2] = {0};
    size_t count = 0;
    EACH_REF (axis, in, r, A_IntersectingAxes) {
        if (count < 2)
            lines[count] = read_grid_axis(in, axis, count < offsets.count ? offsets.at[count] : 0);
        count++;
    }
    double sine = cross(lines[0].direction, lines[1].direction).z;
    if (count != 2 || fabs(sine) < 1e-9) {
        input_fail(in, FAULT_MALFORMED, r);
        return lines[0];
    }
    double along = cross(minus(lines[1].point, lines[0].point), lines[1].direction).z / sine;
    vec3 point = moved(lines[0].point, lines[0].direction, along);
    point.z += offsets.count > 2 ? offsets.at[2] : 0;
    return (struct line){point, lines[0].direction};
}

rec grid_of_placement(const struct model *model, rec placement) {
    value axes =
        model_attr(model, model_ref(model, placement, A_PlacementLocation), A_IntersectingAxes);
    rec axis = model_resolve(model, value_item(axes, 0));
    static const attr_id lists[] = {A_UAxes, A_VAxes, A_WAxes};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        struct u32_slice grids =
            multimap_get(relation_spec_map(model, (struct relation_spec){IfcGrid, lists[i]}), axis);
        if (grids.count)
            return grids.at[0];
    }
    return NO_REC;
}

struct transform read_grid_placement(struct shape_input *in, rec placement) {
    struct line at = read_intersection(in, read_ref(in, placement, A_PlacementLocation));
    rec towards = model_ref(in->model, placement, A_PlacementRefDirection);
    if (model_class(in->model, towards) == IfcVirtualGridIntersection)
        at.direction = minus(read_intersection(in, towards).point, at.point);
    else
        at.direction = read_direction_or(in, placement, A_PlacementRefDirection, at.direction);
    return frame_of(at.point, VEC3(0, 0, 1), at.direction);
}

// Distances along curves. IFC4X3 has IfcPointByDistanceExpression, and the two schemas before it
// have IfcDistanceExpression.

static vec3 read_offsets(struct shape_input *in, rec expression) {
    return VEC3(read_number_or(in, expression, A_OffsetLongitudinal, 0),
                read_number_or(in, expression, A_OffsetLateral, 0),
                read_number_or(in, expression, A_OffsetVertical, 0));
}

// The true length that a piece has for each unit of the distance that an expression counts in.
static double stretch_of(const struct curve_piece *piece, bool by_parameter, bool in_plan) {
    vec3 tangent = piece_tangent(piece, 0.5);
    return by_parameter ? piece_length(piece) / fmax(piece->parameters, 1e-30)
           : in_plan    ? 1 / fmax(hypot(tangent.x, tangent.y), 1e-9)
                        : 1;
}

// The true distance from the start of the curve.
static double read_distance(struct shape_input *in, rec expression, const struct curve *curve) {
    value stated = model_attr(in->model, expression, A_DistanceAlong);
    struct value_word measure = value_word(stated);
    bool by_parameter = span_is(WORD_SPAN(measure), "IFCPARAMETERVALUE");
    bool in_plan = value_is(model_attr(in->model, expression, A_AlongHorizontal), "T");
    double left = number_of(in, expression, stated), passed = 0;
    if (!by_parameter && !in_plan)
        return left;
    input_count_nested(in, expression, curve->pieces.count / 64);
    EACH (const struct curve_piece, piece, curve->pieces) {
        double length = piece_length(piece), stretch = stretch_of(piece, by_parameter, in_plan);
        if (length > 0 && left * stretch <= length)
            return passed + left * stretch;
        left -= length > 0 ? length / stretch : 0;
        passed += length;
    }
    return passed + left;
}

// The x axis is the tangent, and the y axis is level and points left.
static struct transform frame_along(struct shape_input *in, rec expression, rec basis) {
    struct curve curve = {0};
    curve_read(in, basis, &curve);
    double left = read_distance(in, expression, &curve), slack = input_mm(in, 1);
    EACH (const struct curve_piece, piece, curve.pieces) {
        double length = piece_length(piece);
        if (length > 0 && left >= -slack && left <= length + slack && !curve.too_long) {
            vec3 x = piece_tangent(piece, left / length);
            vec3 z = across(VEC3(0, 0, 1), x);
            struct transform frame = frame_of(piece_point(piece, left / length),
                                              norm(z) > 1e-9 ? z : any_perpendicular(x), x);
            frame.origin = transform_point(&frame, read_offsets(in, expression));
            return frame;
        }
        left -= length;
    }
    input_fail(in, FAULT_MALFORMED, expression);
    return IDENTITY;
}

struct transform read_linear_placement(struct shape_input *in, rec placement) {
    rec axes = model_ref(in->model, placement, A_RelativePlacement);
    if (axes != NO_REC) {
        rec expression = read_ref(in, axes, A_Location);
        struct transform frame =
            frame_along(in, expression, read_ref(in, expression, A_BasisCurve));
        return frame_of(frame.origin, read_direction_or(in, axes, A_Axis, frame.axes[2]),
                        read_direction_or(in, axes, A_RefDirection, frame.axes[0]));
    }
    attr_id basis = input_has(in, placement, A_PlacementMeasuredAlong) ? A_PlacementMeasuredAlong
                                                                       : A_PlacementRelTo;
    struct transform frame =
        frame_along(in, read_ref(in, placement, A_Distance), read_ref(in, placement, basis));
    rec orientation = model_ref(in->model, placement, A_Orientation);
    vec3 y = read_direction_or(in, orientation, A_LateralAxisDirection, VEC3(0, 1, 0));
    vec3 z = read_direction_or(in, orientation, A_VerticalAxisDirection, VEC3(0, 0, 1));
    struct transform turn = frame_of(VEC3(0, 0, 0), z, cross(y, z));
    return compose(&frame, &turn);
}

struct sectioned_solid sectioned_solid_of(struct shape_input *in, rec r) {
    struct sectioned_solid solid = {0};
    curve_read(in, read_ref(in, r, A_Directrix), &solid.directrix);
    rec last = NO_REC;
    EACH_REF (section, in, r, A_CrossSections) {
        if (section != last)
            PUSH(in->arena, &solid.profiles, profile_of(in, section));
        last = section;
    }
    double start = INFINITY, end = -INFINITY;
    EACH_REF (position, in, r, A_CrossSectionPositions) {
        rec expression =
            input_has(in, position, A_Location) ? read_ref(in, position, A_Location) : position;
        double along = read_distance(in, expression, &solid.directrix);
        start = fmin(start, along);
        end = fmax(end, along);
        solid.largest_offset = fmax(solid.largest_offset, norm(read_offsets(in, expression)));
    }
    double length = curve_length(&solid.directrix);
    solid.largest_offset += fmax(fmax(end - length, -start), 0); // it may overrun its directrix
    curve_cut_by_length(&solid.directrix, start, end);
    if (!solid.directrix.pieces.count || !solid.profiles.count)
        input_fail(in, FAULT_MALFORMED, r);
    return solid;
}
