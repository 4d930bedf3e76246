// The extent of each class of item but those that are made of faces.
#include "geometry/extent.h"

#include "geometry/positioning.h"
#include "geometry/sweep.h"

static void add_extrusion(struct shape_input *in, struct extent *extent, rec r) {
    struct profile start = read_profile(in, r, A_SweptArea);
    struct profile end =
        input_has(in, r, A_EndSweptArea) ? read_profile(in, r, A_EndSweptArea) : start;
    struct transform top = IDENTITY;
    top.origin = read_extrusion(in, r);
    extent_add_curve(in, extent, &start.outline, &IDENTITY);
    extent_add_curve(in, extent, &end.outline, &top);
}

// A tapered one lies within what its two profiles would sweep.
static void add_revolution(struct shape_input *in, struct extent *extent, rec r) {
    static const attr_id profiles[] = {A_SweptArea, A_EndSweptArea};
    point_vec points = {0};
    for (size_t i = 0; i < (input_has(in, r, A_EndSweptArea) ? 2U : 1U); i++) {
        struct profile profile = read_profile(in, r, profiles[i]);
        curve_enclose(in, &profile.outline, &points);
    }
    double angle;
    struct transform axis = read_revolution(in, r, &angle);
    extent_add_revolved(in, extent, points, &axis, angle);
}

// Adds all that lies within `reach` of a curve, and some more.
static void add_near_curve(struct shape_input *in, struct extent *extent, const struct curve *curve,
                           double reach) {
    point_vec points = {0};
    curve_enclose(in, curve, &points);
    EACH (const vec3, point, points)
        extent_add_cube(in, extent, *point, reach);
}

// Where two pieces meet at an angle, each runs on to the plane that halves it.
static void add_mitre(struct shape_input *in, struct extent *extent, const struct profile *profile,
                      struct transform frame, vec3 other_tangent) {
    vec3 tangent = frame.axes[2], normal = normalised(plus(tangent, other_tangent));
    double cosine = dot(normal, tangent);
    if (cosine > 1 - 1e-12 || cosine < 0.05)
        return;
    for (size_t i = 0; i < 2; i++)
        frame.axes[i] = moved(frame.axes[i], tangent, -dot(frame.axes[i], normal) / cosine);
    extent_add_curve(in, extent, &profile->outline, &frame);
}

// `before` and `after` are the neighbouring pieces, or the piece itself at an end.
static void add_swept_piece(struct shape_input *in, struct extent *extent,
                            const struct sweep *sweep, const struct curve_piece *piece,
                            const struct curve_piece *before, const struct curve_piece *after) {
    struct transform start = sweep_frame(sweep, piece, 0), end = sweep_frame(sweep, piece, 1);
    extent_add_curve(in, extent, &sweep->profile.outline, &start);
    extent_add_curve(in, extent, &sweep->profile.outline, &end);
    if (before != piece)
        add_mitre(in, extent, &sweep->profile, start, piece_tangent(before, 1));
    if (after != piece)
        add_mitre(in, extent, &sweep->profile, end, piece_tangent(after, 0));
    if (!piece->arc.sweep)
        return;
    point_vec points = {0};
    curve_enclose(in, &sweep->profile.outline, &points);
    EACH (vec3, point, points)
        *point = transform_point(&start, *point);
    struct transform axis =
        frame_of(piece->arc.centre, cross(piece->arc.u, piece->arc.v), piece->arc.u);
    extent_add_revolved(in, extent, points, &axis, piece->arc.sweep);
}

// A profile that twists, or whose turn is not known, stays within the disk that holds it.
static void add_sweep(struct shape_input *in, struct extent *extent, rec r) {
    struct sweep sweep = sweep_of(in, r);
    struct curve *path = &sweep.enclosing;
    double reach = profile_reach(in, &sweep.profile);
    struct sweep disk = {round_profile(in, reach)};
    if (path->controls.count)
        add_near_curve(in, extent, path, reach);
    size_t count = 0;
    EACH (const struct curve_piece, piece, path->pieces)
        if (piece_length(piece) > input_mm(in, 1e-6))
            path->pieces.at[count++] = *piece;
    bool closed = count && distance(path->pieces.at[0].from, path->pieces.at[count - 1].to) <
                               input_mm(in, 0.01);
    for (size_t i = 0; i < count && !path->controls.count; i++) {
        struct curve_piece *piece = &path->pieces.at[i];
        if (!input_count_nested(in, r, sweep.profile.outline.pieces.count / 16))
            return;
        if (sweep_is_rigid(&disk, piece))
            add_swept_piece(in, extent, sweep_is_rigid(&sweep, piece) ? &sweep : &disk, piece,
                            i || closed ? &path->pieces.at[(i + count - 1) % count] : piece,
                            i + 1 < count || closed ? &path->pieces.at[(i + 1) % count] : piece);
        else
            add_near_curve(in, extent, &(struct curve){{piece, 1, 1}}, reach);
    }
}

// Between two sections, the solid follows its spine, no further from it than they are.
static void add_sectioned_spine(struct shape_input *in, struct extent *extent, rec r) {
    struct curve spine = {0};
    curve_read(in, read_ref(in, r, A_SpineCurve), &spine);
    double reach = 0, away = 0;
    EACH_REF (section, in, r, A_CrossSections) {
        struct profile profile = profile_of(in, section);
        reach = fmax(reach, profile_reach(in, &profile));
    }
    EACH_REF (position, in, r, A_CrossSectionPositions) {
        vec3 origin = read_point(in, position, A_Location);
        extent_add_cube(in, extent, origin, reach);
        if (input_count_nested(in, r, spine.pieces.count / 64))
            away = fmax(away, curve_distance_to(&spine, origin));
    }
    add_near_curve(in, extent, &spine, reach + away);
}

static void add_sectioned_solid(struct shape_input *in, struct extent *extent, rec r) {
    struct sectioned_solid solid = sectioned_solid_of(in, r);
    double reach = 0;
    EACH (const struct profile, profile, solid.profiles)
        reach = fmax(reach, profile_reach(in, profile));
    add_near_curve(in, extent, &solid.directrix, reach + solid.largest_offset);
}

// A block stands on its corner. So does a pyramid, whose top is a point.
static void add_block(struct shape_input *in, struct extent *extent, vec3 corner, vec3 size,
                      bool pointed) {
    for (int i = 0; i < (pointed ? 4 : 8); i++)
        PUSH(in->arena, &extent->points,
             plus(corner, VEC3(i & 1 ? size.x : 0, i & 2 ? size.y : 0, i & 4 ? size.z : 0)));
    if (pointed)
        PUSH(in->arena, &extent->points, plus(corner, VEC3(size.x / 2, size.y / 2, size.z)));
}

static void add_primitive(struct shape_input *in, struct extent *extent, rec r) {
    class_id cls = model_class(in->model, r);
    if (cls == IfcSphere) {
        extent_add_sphere(in, extent, &IDENTITY, read_size(in, r, A_Radius));
    } else if (cls == IfcBlock || cls == IfcRectangularPyramid) {
        vec3 size = VEC3(read_size(in, r, A_XLength), read_size(in, r, A_YLength),
                         read_size(in, r, cls == IfcBlock ? A_ZLength : A_Height));
        add_block(in, extent, VEC3(0, 0, 0), size, cls != IfcBlock);
    } else {
        bool cone = cls == IfcRightCircularCone;
        struct profile base = round_profile(in, read_size(in, r, cone ? A_BottomRadius : A_Radius));
        struct transform top = {VEC3(0, 0, read_size(in, r, A_Height)),
                                {VEC3(!cone, 0, 0), VEC3(0, !cone, 0)}};
        extent_add_curve(in, extent, &base.outline, &IDENTITY);
        extent_add_curve(in, extent, &base.outline, &top);
    }
}

// Those that are drawn in the frame of their Position. False for any other class.
static bool add_positioned(struct shape_input *in, struct extent *extent, rec r) {
    const struct model *model = in->model;
    struct extent before = *extent;
    if (model_is_a(model, r, IfcExtrudedAreaSolid))
        add_extrusion(in, extent, r);
    else if (model_is_a(model, r, IfcRevolvedAreaSolid))
        add_revolution(in, extent, r);
    else if (is_sweep(model, r))
        add_sweep(in, extent, r);
    else if (model_is_a(model, r, IfcCsgPrimitive3D))
        add_primitive(in, extent, r);
    else
        return false;
    struct transform position = read_axes(in, r, A_Position);
    extent_transform_since(extent, &before, &position);
    return true;
}

void extent_add_item(struct shape_input *in, struct extent *extent, rec item) {
    const struct model *model = in->model;
    class_id cls = model_class(model, item);
    if (add_positioned(in, extent, item) || extent_add_surfaces(in, extent, item))
        return;
    if (model_is_a(model, item, IfcTessellatedFaceSet)) {
        read_point_list(in, read_ref(in, item, A_Coordinates), &extent->points);
    } else if (model_is_a(model, item, IfcCartesianPointList)) {
        read_point_list(in, item, &extent->points);
    } else if (cls == IfcCartesianPoint || cls == IfcVertexPoint) {
        PUSH(in->arena, &extent->points, point_of(in, item));
    } else if (cls == IfcBoundingBox) {
        vec3 size = VEC3(read_size(in, item, A_XDim), read_size(in, item, A_YDim),
                         read_size(in, item, A_ZDim));
        add_block(in, extent, read_point(in, item, A_Corner), size, false);
    } else if (cls == IfcSectionedSpine) {
        add_sectioned_spine(in, extent, item);
    } else if (cls == IfcSectionedSolidHorizontal) {
        add_sectioned_solid(in, extent, item);
    } else {
        struct curve curve = {0};
        curve_read(in, item, &curve);
        extent_add_curve(in, extent, &curve, &IDENTITY);
    }
}
