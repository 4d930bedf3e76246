// The extent of faces and surfaces.
//
// A face on a plane, a cylinder or an extruded surface is made of straight lines that end on its
// edges, so the edges enclose it. Any other face may bulge beyond them, and its surface is added.
#include "geometry/extent.h"

#include "geometry/faces.h"
#include "geometry/sweep.h"

// The angles about an axis that a face covers.
struct angle_range {
    double start, sweep;
};

static const struct angle_range all_round = {0, FULL_TURN};

// Follows one loop of edges about the z axis of a frame. That tells the face from the rest of its
// surface only if an edge runs along one of the surface's circles, as at the side of a bend.
static struct angle_range range_of_loop(struct shape_input *in, const struct curve *loop,
                                        const struct transform *axis) {
    bool follows_circle = false;
    EACH (const struct curve_piece, piece, loop->pieces)
        follows_circle |=
            piece->arc.sweep && parallel(cross(piece->arc.u, piece->arc.v), axis->axes[2]);
    point_vec points = {0};
    curve_sample(in, loop, &points);
    double angle = 0, least = INFINITY, most = -INFINITY;
    EACH (const vec3, point, points) {
        vec3 local = untransform_point(axis, *point);
        double step = remainder(atan2(local.y, local.x) - angle, FULL_TURN);
        if (hypot(local.x, local.y) < input_mm(in, 0.01) || (point > points.at && fabs(step) > 1))
            return all_round;
        angle += step;
        least = fmin(least, angle);
        most = fmax(most, angle);
    }
    return follows_circle && points.count ? (struct angle_range){least, most - least} : all_round;
}

// `loop` is the only bound of the face, or NULL.
static void add_surface_of_revolution(struct shape_input *in, struct extent *extent,
                                      const struct curve *swept, const struct transform *axis,
                                      const struct curve *loop) {
    struct angle_range range = loop ? range_of_loop(in, loop, axis) : all_round;
    point_vec points = {0};
    curve_enclose(in, swept, &points);
    vec3 start = moved(scaled(axis->axes[0], cos(range.start)), axis->axes[1], sin(range.start));
    EACH (vec3, point, points) {
        vec3 outwards = across(minus(*point, axis->origin), axis->axes[2]);
        *point = moved(minus(*point, outwards), start, norm(outwards));
    }
    extent_add_revolved(in, extent, points, axis, range.sweep);
}

static void add_torus(struct shape_input *in, struct extent *extent, rec surface,
                      const struct curve *loop) {
    struct transform axis = read_axes(in, surface, A_Position);
    double minor = read_size(in, surface, A_MinorRadius);
    struct curve swept = {0};
    curve_add_arc(
        in, &swept,
        (struct arc){moved(axis.origin, axis.axes[0], read_size(in, surface, A_MajorRadius)),
                     scaled(axis.axes[0], minor), scaled(axis.axes[2], minor), FULL_TURN});
    add_surface_of_revolution(in, extent, &swept, &axis, loop);
}

static void add_revolved_surface(struct shape_input *in, struct extent *extent, rec surface,
                                 const struct curve *loop) {
    struct transform position = read_axes(in, surface, A_Position);
    struct transform local = read_axes(in, surface, A_AxisPosition);
    struct transform axis = compose(&position, &local);
    struct profile profile = read_profile(in, surface, A_SweptCurve);
    struct curve swept = {0};
    curve_append(in, &swept, &profile.outline, &position, false);
    add_surface_of_revolution(in, extent, &swept, &axis, loop);
}

static void add_control_points(struct shape_input *in, struct extent *extent, rec surface) {
    size_t first = extent->points.count;
    EACH_REF (point, in, surface, A_ControlPointsList)
        PUSH(in->arena, &extent->points, point_of(in, point));
    bool valid = extent->points.count > first;
    EACH_ITEM (row, model_attr(in->model, surface, A_WeightsData))
        EACH_ITEM (weight, row)
            valid &= number_of(in, surface, weight) > 0;
    if (!valid)
        input_fail(in, FAULT_MALFORMED, surface);
}

static bool is_ruled(const struct model *model, rec surface) {
    class_id cls = model_class(model, surface);
    return cls == IfcPlane || cls == IfcCylindricalSurface || cls == IfcSurfaceOfLinearExtrusion ||
           cls == IfcCurveBoundedPlane;
}

static void add_curved_surface(struct shape_input *in, struct extent *extent, rec surface,
                               const struct curve *loop) {
    class_id cls = model_class(in->model, surface);
    if (cls == IfcSphericalSurface) {
        struct transform position = read_axes(in, surface, A_Position);
        extent_add_sphere(in, extent, &position, read_size(in, surface, A_Radius));
    } else if (cls == IfcToroidalSurface) {
        add_torus(in, extent, surface, loop);
    } else if (cls == IfcSurfaceOfRevolution) {
        add_revolved_surface(in, extent, surface, loop);
    } else if (model_is_a(in->model, surface, IfcBSplineSurface)) {
        add_control_points(in, extent, surface);
    } else {
        input_fail(in, FAULT_UNSUPPORTED, surface);
    }
}

static rec untrimmed(struct shape_input *in, rec surface) {
    class_id cls = model_class(in->model, surface);
    return cls == IfcRectangularTrimmedSurface || cls == IfcCurveBoundedSurface
               ? read_ref(in, surface, A_BasisSurface)
               : surface;
}

// Neighbouring faces share their points, so the last ones read are remembered.
enum { RECENT_POINTS = 256 };

struct face_reader {
    struct shape_input *in;
    struct extent *extent;
    struct curve edges; // of the present face
    rec recent[RECENT_POINTS];
};

static void add_poly_loop(struct face_reader *reader, rec loop) {
    struct shape_input *in = reader->in;
    EACH_REF_IN (point, in, loop, model_refs(in->model, loop)) {
        rec *slot = &reader->recent[point % RECENT_POINTS];
        if (*slot != point)
            PUSH(in->arena, &reader->extent->points, point_of(in, point));
        *slot = point;
    }
}

static void add_face(struct face_reader *reader, rec face) {
    struct shape_input *in = reader->in;
    size_t bounds = 0;
    reader->edges.pieces.count = reader->edges.controls.count = 0;
    EACH_REF_IN (bound, in, face, face_bounds(in->model, face)) {
        rec loop = bound_loop(in, bound);
        if (model_class(in->model, loop) == IfcPolyLoop)
            add_poly_loop(reader, loop);
        else
            loop_read(in, loop, &reader->edges);
        bounds++;
    }
    if (!bounds)
        input_fail(in, FAULT_MALFORMED, face);
    if (model_class(in->model, face) == IfcFace && !reader->edges.pieces.count)
        return;
    extent_add_curve(in, reader->extent, &reader->edges, &IDENTITY);
    if (!input_has(in, face, A_FaceSurface))
        return;
    rec surface = untrimmed(in, read_ref(in, face, A_FaceSurface));
    if (!is_ruled(in->model, surface))
        add_curved_surface(in, reader->extent, surface, bounds == 1 ? &reader->edges : NULL);
}

// A surface that is an item in its own right.
static void add_surface(struct shape_input *in, struct extent *extent, rec r) {
    class_id cls = model_class(in->model, r);
    rec basis = model_ref(in->model, r, A_BasisSurface);
    struct transform position = read_axes(in, basis != NO_REC ? basis : r, A_Position);
    if (cls == IfcCurveBoundedPlane) {
        struct curve boundary = {0};
        curve_read(in, read_ref(in, r, A_OuterBoundary), &boundary);
        extent_add_curve(in, extent, &boundary, &position);
    } else if (cls == IfcSurfaceOfLinearExtrusion) {
        struct profile profile = read_profile(in, r, A_SweptCurve);
        extent_add_curve(in, extent, &profile.outline, &position);
        position.origin = transform_point(&position, read_extrusion(in, r));
        extent_add_curve(in, extent, &profile.outline, &position);
    } else if (cls == IfcRectangularTrimmedSurface && model_class(in->model, basis) == IfcPlane) {
        for (int i = 0; i < 4; i++)
            PUSH(in->arena, &extent->points,
                 transform_point(&position, VEC3(read_number(in, r, i & 1 ? A_U1 : A_U2),
                                                 read_number(in, r, i & 2 ? A_V1 : A_V2), 0)));
    } else {
        add_curved_surface(in, extent, untrimmed(in, r), NULL);
    }
}

bool extent_add_surfaces(struct shape_input *in, struct extent *extent, rec item) {
    rec_vec faces = {0};
    if (model_is_a(in->model, item, IfcSurface)) {
        add_surface(in, extent, item);
        return true;
    }
    if (!faces_of(in, item, &faces))
        return false;
    struct face_reader reader = {in, extent};
    memset(reader.recent, 0xFF, sizeof reader.recent); // NO_REC
    for (size_t i = 0; i < faces.count && input_ok(in); i++) {
        faces_prefetch(in->model, faces, i);
        add_face(&reader, faces.at[i]);
    }
    return true;
}
