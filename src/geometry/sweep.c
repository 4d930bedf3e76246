#include "geometry/sweep.h"

bool is_sweep(const struct model *model, rec r) {
    return model_is_a(model, r, IfcSweptDiskSolid) ||
           model_is_a(model, r, IfcSurfaceCurveSweptAreaSolid) ||
           model_is_a(model, r, IfcFixedReferenceSweptAreaSolid);
}

static bool is_near(double a, double b) {
    return fabs(a - b) <= 1e-4 * fabs(b);
}

// Exporters have several ways to say "all of it" besides the standard's: from 0 to 1, to the number
// of segments, or to a sum in which a straight piece counts as 1 or as its length, and an arc in
// radians or degrees whatever the project's unit, or as its length.
static bool means_whole(struct shape_input *in, rec r, const struct curve *curve, double start,
                        double end) {
    enum { AS_STANDARD, AS_LENGTH, AS_ONE_OR_RADIANS, AS_DEGREES, WAYS };
    double lines[AS_DEGREES] = {0}, arcs[WAYS] = {0};
    EACH (const struct curve_piece, piece, curve->pieces) {
        double sweep = piece->arc.sweep, *sums = sweep ? arcs : lines;
        sums[AS_STANDARD] += piece->parameters;
        sums[AS_LENGTH] += piece_length(piece);
        sums[AS_ONE_OR_RADIANS] += sweep ? sweep : 1;
        arcs[AS_DEGREES] += sweep * 180 / M_PI;
    }
    for (size_t i = 0; start == 0 && i < COUNT_OF(lines); i++)
        for (size_t j = 0; j < COUNT_OF(arcs); j++)
            if (is_near(end, lines[i] + arcs[j]))
                return true;
    double segments = (double)value_count(model_attr(in->model, r, A_Segments));
    return is_near(end - start, curve_parameters(curve)) ||
           (start == 0 && (end == 1 || end == segments));
}

static void read_directrix(struct shape_input *in, rec r, struct sweep *sweep) {
    const struct model *model = in->model;
    rec directrix = read_ref(in, r, A_Directrix);
    double start = read_number_or(in, r, A_StartParam, -INFINITY);
    double end = read_number_or(in, r, A_EndParam, INFINITY);
    struct value_word measure = value_word(model_attr(model, r, A_EndParam));
    bool by_length = measure.len && !span_is(WORD_SPAN(measure), "IFCPARAMETERVALUE");
    struct curve *curve = &sweep->directrix;
    if (!model_is_a(model, directrix, IfcBoundedCurve) && isfinite(end - start) && !by_length) {
        curve_read_between(in, directrix, start, end, curve);
        sweep->enclosing = *curve;
        return;
    }
    curve_read(in, directrix, curve);
    sweep->enclosing = *curve;
    if ((isinf(start) && isinf(end)) ||
        (!by_length && means_whole(in, directrix, curve, start, end)))
        return;
    *curve = (struct curve){.first_parameter = curve->first_parameter};
    curve_append(in, curve, &sweep->enclosing, &IDENTITY, false);
    if (by_length)
        curve_cut_by_length(curve, start, end);
    else
        curve_cut(curve, start, end);
    if (!curve->pieces.count)
        curve->too_long = true;
    else if (by_length || model_class(model, directrix) == IfcPolyline)
        sweep->enclosing = *curve;
}

// The normal of an extruded surface is the tangent of its curve crossed with its direction. That
// curve may run against the directrix.
static vec3 extruded_surface_reference(struct shape_input *in, rec surface,
                                       const struct curve *directrix) {
    struct transform position = read_axes(in, surface, A_Position);
    struct profile swept = read_profile(in, surface, A_SweptCurve);
    vec3 direction = read_direction_or(in, surface, A_ExtrudedDirection, VEC3(0, 0, 1)), tangent;
    if (!directrix->pieces.count)
        return direction;
    vec3 middle = untransform_point(&position, piece_point(directrix->pieces.at, 0.5));
    curve_nearest(&swept.outline, VEC3(middle.x, middle.y, 0), &tangent);
    bool agrees =
        dot(transform_vector(&position, tangent), piece_tangent(directrix->pieces.at, 0.5)) >= 0;
    return scaled(transform_vector(&position, direction), agrees ? 1 : -1);
}

static void read_turn(struct shape_input *in, rec r, struct sweep *sweep) {
    rec surface = model_ref(in->model, r, A_ReferenceSurface);
    sweep->turn = TURN_TOWARDS;
    if (model_class(in->model, r) == IfcFixedReferenceSweptAreaSolid) {
        sweep->reference = read_direction_or(in, r, A_FixedReference, VEC3(1, 0, 0));
    } else if (model_class(in->model, surface) == IfcPlane) {
        sweep->reference = read_axes(in, surface, A_Position).axes[2];
    } else if (model_class(in->model, surface) == IfcSurfaceOfLinearExtrusion) {
        sweep->turn = TURN_ACROSS;
        sweep->reference = extruded_surface_reference(in, surface, &sweep->enclosing);
    } else {
        sweep->turn = TURN_NOT_KNOWN;
    }
}

struct sweep sweep_of(struct shape_input *in, rec r) {
    struct sweep sweep = {0};
    read_directrix(in, r, &sweep);
    if (model_is_a(in->model, r, IfcSweptDiskSolid)) {
        sweep.profile = round_profile(in, read_size(in, r, A_Radius));
    } else {
        sweep.profile = read_profile(in, r, A_SweptArea);
        read_turn(in, r, &sweep);
    }
    return sweep;
}

static vec3 wanted_x(const struct sweep *sweep, const struct curve_piece *piece, vec3 tangent) {
    return sweep->turn == TURN_TOWARDS  ? sweep->reference
           : sweep->turn == TURN_ACROSS ? cross(tangent, sweep->reference)
                                        : cross(piece->arc.u, piece->arc.v);
}

struct transform sweep_frame(const struct sweep *sweep, const struct curve_piece *piece,
                             double fraction) {
    vec3 tangent = piece_tangent(piece, fraction);
    return frame_of(piece_point(piece, fraction), tangent, wanted_x(sweep, piece, tangent));
}

bool sweep_is_rigid(const struct sweep *sweep, const struct curve_piece *piece) {
    if (sweep->turn == TURN_NOT_KNOWN)
        return false;
    if (!piece->arc.sweep) {
        vec3 tangent = piece_tangent(piece, 0);
        return sweep->turn == TURN_ANY || !parallel(tangent, sweep->reference);
    }
    return arc_is_circular(&piece->arc) &&
           (sweep->turn == TURN_ANY ||
            parallel(sweep->reference, cross(piece->arc.u, piece->arc.v)));
}

struct transform read_revolution(struct shape_input *in, rec r, double *angle) {
    read_ref(in, r, A_Axis);
    struct transform axis = read_axes(in, r, A_Axis);
    *angle = read_number(in, r, A_Angle) * in->units.radian;
    vec3 z = scaled(axis.axes[2], *angle < 0 ? -1 : 1);
    *angle = fabs(*angle);
    return frame_of(axis.origin, z, axis.axes[0]);
}

vec3 read_extrusion(struct shape_input *in, rec r) {
    read_ref(in, r, A_ExtrudedDirection);
    return scaled(read_direction_or(in, r, A_ExtrudedDirection, VEC3(0, 0, 1)),
                  read_number(in, r, A_Depth));
}
