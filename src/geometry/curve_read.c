// Turns each class of curve into lines and arcs.
#include "geometry/curve.h"

// Where a curve is cut off: at a point, or at a parameter.
struct trim {
    bool by_point;
    vec3 point;
    double parameter;
};

static void read_polyline(struct shape_input *in, rec r, struct curve *curve) {
    vec3 last = {{0}};
    size_t count = 0;
    EACH_REF (point, in, r, A_Points) {
        vec3 next = point_of(in, point);
        if (count++)
            curve_add_line(in, curve, last, next);
        last = next;
    }
    if (count < 2)
        input_fail(in, FAULT_MALFORMED, r);
}

// Three points in a row make two straight lines.
static void add_arc_through(struct shape_input *in, struct curve *curve, const vec3 points[3]) {
    vec3 a = minus(points[1], points[0]), b = minus(points[2], points[0]), normal = cross(a, b);
    if (norm(normal) <= 1e-7 * norm(a) * norm(b)) {
        curve_add_line(in, curve, points[0], points[1]);
        curve_add_line(in, curve, points[1], points[2]);
        return;
    }
    vec3 u = scaled(cross(normal, minus(scaled(b, dot(a, a)), scaled(a, dot(b, b)))),
                    0.5 / dot(normal, normal));
    struct arc arc = {minus(points[0], u), u, cross(normalised(normal), u)};
    arc.sweep = arc_angle_of(&arc, points[2]);
    PUSH(in->arena, &curve->pieces, (struct curve_piece){points[0], points[2], arc, 1});
}

// An IfcLineIndex or an IfcArcIndex.
static void add_indexed_segment(struct shape_input *in, rec r, value segment, point_vec all,
                                struct curve *curve) {
    point_vec points = {0};
    EACH_ITEM (item, value_unwrap(segment)) {
        double index = number_of(in, r, item);
        if (index >= 1 && index <= (double)all.count)
            PUSH(in->arena, &points, all.at[(size_t)index - 1]);
        else
            input_fail(in, FAULT_MALFORMED, r);
    }
    struct value_word kind = value_word(segment);
    bool is_arc = span_is(WORD_SPAN(kind), "IFCARCINDEX");
    if (is_arc ? points.count != 3 : points.count < 2)
        input_fail(in, FAULT_MALFORMED, r);
    else if (is_arc)
        add_arc_through(in, curve, points.at);
    else
        for (size_t i = 1; i < points.count; i++)
            curve_add_line(in, curve, points.at[i - 1], points.at[i]);
}

static void read_indexed(struct shape_input *in, rec r, struct curve *curve) {
    point_vec points = {0};
    read_point_list(in, read_ref(in, r, A_Points), &points);
    value segments = model_attr(in->model, r, A_Segments);
    EACH_ITEM (segment, segments)
        add_indexed_segment(in, r, segment, points, curve);
    if (!value_is_set(segments) && RESERVE(in->arena, &curve->pieces, points.count))
        for (size_t i = 1; i < points.count; i++)
            curve_add_line(in, curve, points.at[i - 1], points.at[i]);
}

static struct arc read_conic(struct shape_input *in, rec r) {
    struct transform position = read_axes(in, r, A_Position);
    bool round = model_class(in->model, r) == IfcCircle;
    double a = read_size(in, r, round ? A_Radius : A_SemiAxis1);
    double b = round ? a : read_size(in, r, A_SemiAxis2);
    return (struct arc){position.origin, scaled(position.axes[0], a), scaled(position.axes[1], b),
                        FULL_TURN};
}

// Equal trims leave the whole conic.
static void trim_conic(struct shape_input *in, rec r, const struct trim trims[2], bool forwards,
                       struct curve *curve) {
    struct arc conic = read_conic(in, r);
    double angles[2];
    bool sane = true;
    for (size_t i = 0; i < 2; i++) {
        angles[i] = trims[i].by_point ? arc_angle_of(&conic, trims[i].point)
                                      : trims[i].parameter * in->units.radian;
        sane &= fabs(angles[i]) < 2.01 * FULL_TURN; // else degrees, where radians were declared
    }
    double sweep = fmod((angles[1] - angles[0]) * (forwards ? 1 : -1), FULL_TURN);
    sweep += sweep < 0 ? FULL_TURN : 0;
    sweep = sane && sweep > 1e-7 ? sweep : FULL_TURN;
    curve->too_long |= !sane;
    curve_add_arc(in, curve, arc_part(&conic, angles[0], forwards ? sweep : -sweep));
}

static void trim_line(struct shape_input *in, rec r, const struct trim trims[2],
                      struct curve *curve) {
    rec vector = read_ref(in, r, A_Dir);
    vec3 start = read_point(in, r, A_Pnt), ends[2];
    vec3 step = scaled(read_direction_or(in, vector, A_Orientation, VEC3(1, 0, 0)),
                       read_size(in, vector, A_Magnitude));
    for (size_t i = 0; i < 2; i++)
        ends[i] = trims[i].by_point ? trims[i].point : moved(start, step, trims[i].parameter);
    double range = norm(step) > 1e-12 ? distance(ends[0], ends[1]) / norm(step) : 1;
    PUSH(in->arena, &curve->pieces, (struct curve_piece){ends[0], ends[1], .parameters = range});
}

// If the trims are out of order, as across the seam of a closed curve, all of it is kept.
static void trim_bounded(struct shape_input *in, rec r, const struct trim trims[2], bool forwards,
                         struct curve *curve) {
    struct curve part = {0};
    curve_read(in, r, &part);
    double at[2];
    vec3 tangent;
    for (size_t i = 0; i < 2; i++)
        at[i] =
            trims[i].by_point ? curve_nearest(&part, trims[i].point, &tangent) : trims[i].parameter;
    if (at[!forwards] < at[forwards])
        curve_cut(&part, at[!forwards], at[forwards]);
    else
        part.too_long |= at[0] != at[1];
    curve_append(in, curve, &part, &IDENTITY, !forwards);
}

static void add_trimmed(struct shape_input *in, rec basis, const struct trim trims[2],
                        bool forwards, struct curve *curve) {
    if (model_is_a(in->model, basis, IfcSurfaceCurve))
        basis = read_ref(in, basis, A_Curve3D);
    if (model_is_a(in->model, basis, IfcConic))
        trim_conic(in, basis, trims, forwards, curve);
    else if (model_class(in->model, basis) == IfcLine)
        trim_line(in, basis, trims, curve);
    else
        trim_bounded(in, basis, trims, forwards, curve);
}

// A trim may be given both ways. The point holds, unless the curve says otherwise.
static struct trim read_trim(struct shape_input *in, rec r, attr_id attr) {
    struct trim trim = {0};
    bool has_parameter = false;
    EACH_ITEM (item, model_attr(in->model, r, attr)) {
        if (value_kind(item) != VALUE_REF) {
            trim.parameter = number_of(in, r, item);
            has_parameter = true;
        }
        EACH_REF_IN (point, in, r, item) {
            trim.point = point_of(in, point);
            trim.by_point = true;
        }
    }
    if (!has_parameter && !trim.by_point)
        input_fail(in, FAULT_MALFORMED, r);
    if (has_parameter && value_is(model_attr(in->model, r, A_MasterRepresentation), "PARAMETER"))
        trim.by_point = false;
    return trim;
}

static void read_trimmed(struct shape_input *in, rec r, struct curve *curve) {
    const struct trim trims[2] = {read_trim(in, r, A_Trim1), read_trim(in, r, A_Trim2)};
    add_trimmed(in, read_ref(in, r, A_BasisCurve), trims, read_flag(in, r, A_SenseAgreement),
                curve);
}

static void read_edge(struct shape_input *in, rec r, struct curve *curve) {
    if (model_class(in->model, r) == IfcOrientedEdge) {
        struct curve edge = {0};
        curve_read(in, read_ref(in, r, A_EdgeElement), &edge);
        curve_append(in, curve, &edge, &IDENTITY, !read_flag(in, r, A_Orientation));
        return;
    }
    const struct trim ends[2] = {{true, read_point(in, r, A_EdgeStart)},
                                 {true, read_point(in, r, A_EdgeEnd)}};
    if (model_class(in->model, r) == IfcSubedge)
        input_fail(in, FAULT_UNSUPPORTED, r);
    else if (model_class(in->model, r) == IfcEdgeCurve)
        add_trimmed(in, read_ref(in, r, A_EdgeGeometry), ends, read_flag(in, r, A_SameSense),
                    curve);
    else
        curve_add_line(in, curve, ends[0].point, ends[1].point);
}

// An IfcCurveSegment is a length of its parent, moved so that it starts at its placement and sets
// out along the x axis there.
static void read_placed_segment(struct shape_input *in, rec r, struct curve *curve) {
    rec parent = read_ref(in, r, A_ParentCurve);
    class_id cls = model_class(in->model, parent);
    struct value_word measure = value_word(model_attr(in->model, r, A_SegmentLength));
    if ((cls != IfcLine && cls != IfcCircle) || span_is(WORD_SPAN(measure), "IFCPARAMETERVALUE")) {
        input_fail(in, FAULT_UNSUPPORTED, cls == IfcLine || cls == IfcCircle ? r : parent);
        return;
    }
    struct transform start = read_axes(in, r, A_Placement);
    double length = read_number(in, r, A_SegmentLength);
    double radius = cls == IfcCircle ? read_size(in, parent, A_Radius) : 0;
    vec3 inwards = scaled(start.axes[1], length < 0 ? -radius : radius);
    if (radius > 0 && length != 0)
        curve_add_arc(in, curve,
                      (struct arc){plus(start.origin, inwards), scaled(inwards, -1),
                                   scaled(start.axes[0], radius),
                                   fmin(fabs(length) / radius, FULL_TURN)});
    else
        curve_add_line(in, curve, start.origin, moved(start.origin, start.axes[0], fabs(length)));
}

static void read_composite(struct shape_input *in, rec r, struct curve *curve) {
    struct curve part = {0};
    EACH_REF (segment, in, r, A_Segments) {
        part.pieces.count = part.controls.count = 0;
        if (model_class(in->model, segment) == IfcCurveSegment)
            read_placed_segment(in, segment, &part);
        else
            curve_read(in, read_ref(in, segment, A_ParentCurve), &part);
        if (input_has(in, segment, A_ParamLength)) {
            double range = curve_parameters(&part), wanted = read_size(in, segment, A_ParamLength);
            EACH (struct curve_piece, piece, part.pieces)
                piece->parameters *= range > 0 ? wanted / range : 1;
        }
        curve_append(in, curve, &part, &IDENTITY, !read_flag(in, segment, A_SameSense));
    }
}

static void read_by_class(struct shape_input *in, rec r, struct curve *curve) {
    const struct model *model = in->model;
    class_id cls = model_class(model, r);
    if (cls == IfcPolyline)
        read_polyline(in, r, curve);
    else if (cls == IfcIndexedPolyCurve)
        read_indexed(in, r, curve);
    else if (cls == IfcTrimmedCurve)
        read_trimmed(in, r, curve);
    else if (cls == IfcCircle || cls == IfcEllipse)
        curve_add_arc(in, curve, read_conic(in, r));
    else if (cls == IfcCurveSegment)
        read_placed_segment(in, r, curve);
    else if (model_is_a(model, r, IfcEdge))
        read_edge(in, r, curve);
    else if (model_is_a(model, r, IfcCompositeCurve) && !input_has(in, r, A_BaseCurve))
        read_composite(in, r, curve);
    else if (model_is_a(model, r, IfcBSplineCurve))
        spline_read(in, r, curve);
    else if (model_is_a(model, r, IfcSurfaceCurve))
        curve_read(in, read_ref(in, r, A_Curve3D), curve);
    else
        input_fail(in, FAULT_UNSUPPORTED, r);
}

void curve_read(struct shape_input *in, rec r, struct curve *curve) {
    if (!input_enter(in, r))
        return;
    size_t first = curve->pieces.count;
    read_by_class(in, r, curve);
    if (curve->pieces.count == first)
        input_fail(in, FAULT_MALFORMED, r);
    if (in->depth > 1) // a long curve may be used over and over
        input_count_nested(in, r, curve->pieces.count - first);
    input_leave(in);
}

void curve_read_between(struct shape_input *in, rec r, double start, double end,
                        struct curve *curve) {
    add_trimmed(in, r, (const struct trim[]){{.parameter = start}, {.parameter = end}}, true,
                curve);
}
