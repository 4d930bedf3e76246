#include "geometry/profile.h"

// The profiles that are taken as the rectangle round them, whose centre is their origin. Where
// there are two widths, the larger holds. A subclass comes before its parent.
static const struct boxed_profile {
    class_id cls;
    attr_id width, other_width, depth, other_depth;
    bool loose;
} boxed_profiles[] = {
    {IfcAsymmetricIShapeProfileDef, A_BottomFlangeWidth, A_TopFlangeWidth, A_OverallDepth,
     .loose = true},
    {IfcIShapeProfileDef, A_OverallWidth, NO_ATTR, A_OverallDepth},
    {IfcUShapeProfileDef, A_FlangeWidth, NO_ATTR, A_Depth},
    {IfcCShapeProfileDef, A_Width, NO_ATTR, A_Depth},
    {IfcLShapeProfileDef, A_Width, NO_ATTR, A_Depth, .loose = true},
    {IfcTShapeProfileDef, A_FlangeWidth, NO_ATTR, A_Depth, .loose = true},
    {IfcZShapeProfileDef, A_FlangeWidth, NO_ATTR, A_Depth, .loose = true},
    {IfcCraneRailAShapeProfileDef, A_BaseWidth2, A_HeadWidth, A_OverallHeight, A_OverallHight,
     .loose = true},
    {IfcCraneRailFShapeProfileDef, A_HeadWidth, NO_ATTR, A_OverallHeight, A_OverallHight,
     .loose = true},
};

static void add_polygon(struct shape_input *in, struct curve *curve, const vec3 *corners,
                        size_t count) {
    for (size_t i = 0; i < count; i++)
        curve_add_line(in, curve, corners[i], corners[(i + 1) % count]);
}

static void add_rectangle(struct shape_input *in, struct curve *curve, double width, double depth,
                          double rounding) {
    double x = width / 2 - rounding, y = depth / 2 - rounding;
    const vec3 corners[] = {VEC3(x, y, 0), VEC3(-x, y, 0), VEC3(-x, -y, 0), VEC3(x, -y, 0)};
    if (rounding == 0) {
        add_polygon(in, curve, corners, COUNT_OF(corners));
        return;
    }
    vec3 u = VEC3(rounding, 0, 0);
    for (size_t i = 0; i < COUNT_OF(corners); i++) {
        vec3 v = VEC3(-u.y, u.x, 0);
        curve_add_arc(in, curve, (struct arc){corners[i], u, v, FULL_TURN / 4});
        curve_add_line(in, curve, plus(corners[i], v), plus(corners[(i + 1) % 4], v));
        u = v;
    }
}

static void add_ellipse(struct shape_input *in, struct curve *curve, double a, double b) {
    curve_add_arc(in, curve, (struct arc){VEC3(0, 0, 0), VEC3(a, 0, 0), VEC3(0, b, 0), FULL_TURN});
}

static void read_trapezium(struct shape_input *in, rec r, struct curve *curve) {
    double bottom = read_size(in, r, A_BottomXDim), top = read_size(in, r, A_TopXDim);
    double offset = read_number(in, r, A_TopXOffset), y = read_size(in, r, A_YDim) / 2;
    double left = -(fmin(offset, 0) + fmax(offset + top, bottom)) / 2;
    const vec3 corners[] = {VEC3(left, -y, 0), VEC3(left + bottom, -y, 0),
                            VEC3(left + offset + top, y, 0), VEC3(left + offset, y, 0)};
    add_polygon(in, curve, corners, COUNT_OF(corners));
}

static void read_boxed(struct shape_input *in, rec r, struct profile *profile) {
    const struct boxed_profile *row = boxed_profiles, *end = row + COUNT_OF(boxed_profiles);
    while (row < end && !model_is_a(in->model, r, row->cls))
        row++;
    if (row == end) {
        input_fail(in, FAULT_UNSUPPORTED, r);
        return;
    }
    double depth = read_size(in, r, input_has(in, r, row->depth) ? row->depth : row->other_depth);
    // An L with no width has equal legs. Before IFC4, the bottom of an asymmetric I is
    // OverallWidth.
    double width = row->cls == IfcLShapeProfileDef ? read_number_or(in, r, row->width, depth)
                   : input_has(in, r, row->width)  ? read_size(in, r, row->width)
                                                   : read_size(in, r, A_OverallWidth);
    width = fmax(width, read_number_or(in, r, row->other_width, 0));
    if (row->cls == IfcZShapeProfileDef)
        width = 2 * width - read_size(in, r, A_WebThickness);
    add_rectangle(in, &profile->outline, width, depth, 0);
    profile->is_section = true;
    profile->loose |= row->loose;
}

static void read_parameterised(struct shape_input *in, rec r, struct profile *profile) {
    class_id cls = model_class(in->model, r);
    struct curve *outline = &profile->outline;
    profile->is_section |= cls == IfcCircleHollowProfileDef || cls == IfcRectangleHollowProfileDef;
    if (cls == IfcCircleProfileDef || cls == IfcCircleHollowProfileDef) {
        double radius = read_size(in, r, A_Radius);
        add_ellipse(in, outline, radius, radius);
    } else if (cls == IfcEllipseProfileDef) {
        add_ellipse(in, outline, read_size(in, r, A_SemiAxis1), read_size(in, r, A_SemiAxis2));
    } else if (cls == IfcRoundedRectangleProfileDef ||
               model_is_a(in->model, r, IfcRectangleProfileDef)) {
        double width = read_size(in, r, A_XDim), depth = read_size(in, r, A_YDim);
        double rounding = read_number_or(in, r, A_RoundingRadius, 0);
        add_rectangle(in, outline, width, depth, fmin(fmax(rounding, 0), fmin(width, depth) / 2));
    } else if (cls == IfcTrapeziumProfileDef) {
        read_trapezium(in, r, outline);
    } else {
        read_boxed(in, r, profile);
    }
}

// A sheet of some thickness about a centre line, with mitred corners.
static void read_centre_line(struct shape_input *in, rec r, struct profile *profile) {
    struct curve centre = {0};
    point_vec points = {0}, sides = {0};
    curve_read(in, read_ref(in, r, A_Curve), &centre);
    curve_enclose(in, &centre, &points);
    double half = read_size(in, r, A_Thickness) / 2;
    if (!(sides.at = NEW_ARRAY(in->arena, vec3, sides.count = 2 * points.count)))
        return;
    for (size_t i = 0; i < points.count; i++) {
        vec3 at = points.at[i], before = normalised(minus(at, points.at[i - (i > 0)]));
        vec3 after = normalised(minus(points.at[i + (i + 1 < points.count)], at));
        vec3 along = normalised(plus(before, after));
        double reach = half / fmax(fmax(dot(along, before), dot(along, after)), 0.05);
        sides.at[i] = moved(at, VEC3(-along.y, along.x, 0), reach);
        sides.at[sides.count - 1 - i] = moved(at, VEC3(along.y, -along.x, 0), reach);
    }
    add_polygon(in, &profile->outline, sides.at, sides.count);
    profile->is_section = true;
}

// Reads a profile into `own`, and gives the transform that is still to be applied to that.
static struct transform read_unplaced(struct shape_input *in, rec r, struct profile *own) {
    const struct model *model = in->model;
    class_id cls = model_class(model, r);
    if (cls == IfcDerivedProfileDef || cls == IfcMirroredProfileDef) {
        struct transform mirror = IDENTITY;
        mirror.axes[0].x = -1;
        *own = read_profile(in, r, A_ParentProfile);
        return cls == IfcMirroredProfileDef ? mirror : read_operator(in, r, A_Operator);
    }
    if (cls == IfcCompositeProfileDef) {
        own->is_section = true;
        EACH_REF (member, in, r, A_Profiles) {
            struct profile part = profile_of(in, member);
            curve_append(in, &own->outline, &part.outline, &IDENTITY, false);
            own->loose |= part.loose;
        }
    } else if (cls == IfcCenterLineProfileDef) {
        read_centre_line(in, r, own);
    } else if (cls == IfcArbitraryOpenProfileDef) {
        curve_read(in, read_ref(in, r, A_Curve), &own->outline);
        own->is_section = true;
    } else if (model_is_a(model, r, IfcArbitraryClosedProfileDef)) {
        curve_read(in, read_ref(in, r, A_OuterCurve), &own->outline);
        own->is_section = cls == IfcArbitraryProfileDefWithVoids;
    } else {
        read_parameterised(in, r, own);
    }
    return read_axes(in, r, A_Position);
}

struct profile profile_of(struct shape_input *in, rec r) {
    struct profile profile = {0};
    if (!input_enter(in, r))
        return profile;
    struct transform t = read_unplaced(in, r, &profile);
    EACH (struct curve_piece, piece, profile.outline.pieces) {
        piece->from = transform_point(&t, piece->from);
        piece->to = transform_point(&t, piece->to);
        piece->arc = transform_arc(&t, &piece->arc);
        if (!(dot(piece->from, piece->from) + dot(piece->to, piece->to) < 1e80))
            input_fail(in, FAULT_MALFORMED, r);
    }
    EACH (vec3, control, profile.outline.controls)
        *control = transform_point(&t, *control);
    if (!profile.outline.pieces.count)
        input_fail(in, FAULT_MALFORMED, r);
    input_leave(in);
    return input_ok(in) ? profile : (struct profile){0};
}

struct profile read_profile(struct shape_input *in, rec r, attr_id attr) {
    return profile_of(in, read_ref(in, r, attr));
}

struct profile round_profile(struct shape_input *in, double radius) {
    struct profile profile = {0};
    add_ellipse(in, &profile.outline, radius, radius);
    return profile;
}

double profile_reach(struct shape_input *in, const struct profile *profile) {
    point_vec points = {0};
    curve_enclose(in, &profile->outline, &points);
    double reach = 0;
    EACH (const vec3, point, points)
        reach = fmax(reach, norm(*point));
    return reach;
}
