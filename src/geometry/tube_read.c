// The tube of each class of item.
#include "geometry/tube.h"

#include "geometry/faces.h"
#include "geometry/mesh.h"
#include "geometry/positioning.h"
#include "geometry/sweep.h"

static const vec3 z_axis = {{0, 0, 1}};

// A profile as seen along an axis.
static struct section section_of_profile(struct shape_input *in, const struct profile *profile,
                                         vec3 axis, vec3 *centre) {
    const struct curve *outline = &profile->outline;
    const struct arc *arc = outline->pieces.count == 1 ? &outline->pieces.at->arc : NULL;
    if (arc && arc->sweep > FULL_TURN - 1e-6 && arc_is_circular(arc) && fabs(axis.z) > 1 - 1e-12) {
        *centre = arc->centre;
        return (struct section){norm(arc->u) > 0 ? SECTION_ROUND : NO_SECTION, arc->u, arc->v};
    }
    point_vec points = {0};
    curve_sample(in, outline, &points);
    struct section section = section_of_points(in, points, axis, centre);
    *centre = moved(*centre, axis, -centre->z / axis.z);
    if (section.kind && (profile->loose || outline->too_long))
        section.kind = SECTION_OTHER;
    if (section.kind == SECTION_RECTANGLE && fabs(section.v.x) > fabs(section.u.x))
        return (struct section){section.kind, section.v, section.u, section.faceted};
    return section;
}

// Whether an outline fills the rectangle round it, as a channel does not.
static bool fills_section(const struct curve *outline, const struct section *section) {
    double twice = 0;
    EACH (const struct curve_piece, piece, outline->pieces)
        twice +=
            cross(minus(piece->from, outline->pieces.at->from), minus(piece->to, piece->from)).z;
    return fabs(twice) > 0.99 * 8 * norm(section->u) * norm(section->v);
}

// A polygon that is wider than it is deep may be the plan of a mitred or a bent duct.
static bool as_extruded_plan(struct shape_input *in, const struct curve *outline, vec3 step,
                             struct tube *tube) {
    struct mesh mesh = {0};
    tube_vec found = {0};
    EACH (const struct curve_piece, piece, outline->pieces)
        if (piece->arc.sweep)
            return false;
    point_vec corners = {0};
    curve_sample(in, outline, &corners);
    mesh_add_prism(in, &mesh, corners, step);
    if (!has_tubes(mesh_tubes(in, &mesh, true, &found)) || found.count != 1 ||
        found.at->section.kind != SECTION_RECTANGLE || parallel(tube_axis(found.at), step))
        return false;
    *tube = *found.at;
    return true;
}

static struct tube read_extruded(struct shape_input *in, rec r) {
    vec3 step = read_extrusion(in, r), axis = normalised(step), from, to;
    struct profile profile = read_profile(in, r, A_SweptArea);
    if (fabs(axis.z) < 1e-6)
        return (struct tube){0};
    struct section section = section_of_profile(in, &profile, axis, &from);
    bool tapers = false;
    to = from;
    if (input_has(in, r, A_EndSweptArea)) {
        struct profile last = read_profile(in, r, A_EndSweptArea);
        struct section end = section_of_profile(in, &last, axis, &to);
        tapers = !sections_match(&section, &end, 1e-6);
    }
    struct tube tube = straight_tube(from, plus(to, step), section);
    tube.extruded = true;
    if (tapers)
        tube.section.kind = NO_SECTION;
    if (tapers || profile.is_section || section.kind == SECTION_ROUND || section.is_oval)
        return tube;
    bool is_block = section.kind == SECTION_RECTANGLE && parallel(axis, z_axis) &&
                    fills_section(&profile.outline, &section);
    bool is_drawn = input_has(in, model_ref(in->model, r, A_SweptArea), A_OuterCurve);
    tube.direction = is_block ? DIRECTION_ANY : is_drawn ? DIRECTION_DOUBTFUL : DIRECTION_CLEAR;
    if (tube.direction == DIRECTION_DOUBTFUL && tube.length < 2 * section_reach(&section))
        as_extruded_plan(in, &profile.outline, step, &tube);
    return tube;
}

// A wall that is turned about its own centre line makes a straight pipe.
static struct tube turned_pipe(struct shape_input *in, const struct profile *profile,
                               const struct transform *axis) {
    point_vec points = {0};
    curve_sample(in, &profile->outline, &points);
    double low = INFINITY, high = -INFINITY, radius = 0;
    for (size_t i = 0; i < points.count; i++) {
        vec3 local = untransform_point(axis, points.at[i]);
        low = fmin(low, local.z);
        high = fmax(high, local.z);
    }
    for (size_t i = 1; i < points.count; i++) {
        vec3 a = untransform_point(axis, points.at[i - 1]),
             b = untransform_point(axis, points.at[i]);
        if (fabs(a.z - b.z) >= (high - low) / 2 && parallel(minus(a, b), z_axis))
            radius = fmax(radius, hypot(a.x, a.y));
    }
    return straight_tube(
        transform_point(axis, VEC3(0, 0, low)), transform_point(axis, VEC3(0, 0, high)),
        (struct section){radius > 0 ? SECTION_ROUND : NO_SECTION, scaled(axis->axes[0], radius),
                         scaled(axis->axes[1], radius)});
}

static struct tube read_revolved(struct shape_input *in, rec r) {
    double angle;
    struct transform axis = read_revolution(in, r, &angle);
    struct profile profile = read_profile(in, r, A_SweptArea);
    vec3 from, end_centre;
    struct section section = section_of_profile(in, &profile, z_axis, &from);
    if (!input_ok(in) || angle > FULL_TURN + 1e-3)
        return (struct tube){0};
    if (section.kind != SECTION_ROUND && !profile.is_section) {
        struct tube pipe = turned_pipe(in, &profile, &axis);
        if (angle > FULL_TURN - 1e-3)
            return pipe;
        // A gutter, or one half of a pipe; and no bend.
        if (pipe.section.kind && pipe.length > 4 * norm(pipe.section.u)) {
            pipe.section.kind = SECTION_OTHER;
            return pipe;
        }
    }
    if (input_has(in, r, A_EndSweptArea)) {
        struct profile last = read_profile(in, r, A_EndSweptArea);
        struct section end = section_of_profile(in, &last, z_axis, &end_centre);
        if (distance(from, end_centre) > input_mm(in, 0.1))
            return (struct tube){0};
        section.kind = sections_match(&section, &end, 1e-6) ? section.kind : NO_SECTION;
    }
    vec3 u = across(minus(from, axis.origin), axis.axes[2]);
    struct arc arc = {minus(from, u), u, cross(axis.axes[2], u), angle};
    return (struct tube){from, arc_point(&arc, angle), norm(u) * angle, section, .bent = true};
}

static struct tube tube_of_curve(const struct curve *curve) {
    if (!curve->pieces.count || curve->too_long)
        return (struct tube){0};
    struct tube tube = {curve->pieces.at[0].from, curve->pieces.at[curve->pieces.count - 1].to,
                        curve_length(curve)};
    tube.bent = fabs(tube.length - distance(tube.from, tube.to)) > 1e-9 * tube.length;
    return tube;
}

// The length of a polyline with its corners rounded; or 0 if the fillets do not fit.
static double filleted_length(const struct curve *curve, double radius) {
    double length = 0, left = 0; // how much of the last leg the corner before it has left straight
    vec3 heading = {{0}};
    EACH (const struct curve_piece, piece, curve->pieces) {
        double leg = piece_length(piece);
        if (leg == 0)
            continue;
        vec3 next = piece_tangent(piece, 0);
        double angle = length > 0 ? atan2(norm(cross(heading, next)), dot(heading, next)) : 0;
        double cut = radius * tan(angle / 2);
        if (cut > fmin(left, leg) + 0.01 * radius)
            return 0;
        length += leg - 2 * cut + radius * angle;
        left = leg - cut;
        heading = piece_tangent(piece, 1);
    }
    return length;
}

// The centre line of a profile that lies beside its directrix. It is known only if the directrix
// has no corners and the profile does not twist.
static struct tube offset_tube(struct shape_input *in, const struct sweep *sweep, vec3 offset) {
    struct curve centre = {0};
    EACH (const struct curve_piece, piece, sweep->directrix.pieces) {
        struct transform start = sweep_frame(sweep, piece, 0), end = sweep_frame(sweep, piece, 1);
        vec3 from = transform_point(&start, offset);
        if (!sweep_is_rigid(sweep, piece) ||
            (centre.pieces.count &&
             distance(centre.pieces.at[centre.pieces.count - 1].to, from) > input_mm(in, 0.5)))
            return (struct tube){0};
        vec3 normal = normalised(cross(piece->arc.u, piece->arc.v));
        vec3 u = across(minus(from, piece->arc.centre), normal);
        if (piece->arc.sweep)
            curve_add_arc(in, &centre,
                          (struct arc){minus(from, u), u, cross(normal, u), piece->arc.sweep});
        else
            curve_add_line(in, &centre, from, transform_point(&end, offset));
    }
    centre.too_long = sweep->directrix.too_long;
    return tube_of_curve(&centre);
}

static struct section placed_section(struct section section, const struct transform *frame) {
    section.u = transform_vector(frame, section.u);
    section.v = transform_vector(frame, section.v);
    return section;
}

static struct tube read_swept(struct shape_input *in, rec r) {
    struct sweep sweep = sweep_of(in, r);
    vec3 centre;
    struct section section = section_of_profile(in, &sweep.profile, z_axis, &centre);
    struct tube tube = norm(centre) > input_mm(in, 0.1) ? offset_tube(in, &sweep, centre)
                                                        : tube_of_curve(&sweep.directrix);
    if (!sweep.directrix.pieces.count)
        return tube;
    double fillet = read_number_or(in, r, A_FilletRadius, 0);
    if (fillet > 0 && tube.length > 0)
        tube.length = filleted_length(&sweep.directrix, fillet);
    struct transform frame = sweep_frame(&sweep, sweep.directrix.pieces.at, 0);
    tube.section = placed_section(section, &frame);
    return tube;
}

// Sections along a curve, which must pass through their centres.
static struct tube lofted_tube(struct shape_input *in, const struct curve *curve,
                               const struct profile *profiles, size_t count) {
    struct tube tube = tube_of_curve(curve);
    struct section first = {0};
    for (size_t i = 0; i < count; i++) {
        vec3 centre;
        struct section section = section_of_profile(in, &profiles[i], z_axis, &centre);
        if (tube.bent && norm(centre) > input_mm(in, 0.1))
            return (struct tube){0};
        first = i ? first : section;
        first.kind = sections_match(&first, &section, 1e-6) ? first.kind : NO_SECTION;
    }
    if (curve->pieces.count) {
        vec3 tangent = piece_tangent(curve->pieces.at, 0);
        struct transform frame = frame_of(tube.from, tangent, cross(z_axis, tangent));
        tube.section = placed_section(first, &frame);
    }
    return tube;
}

static struct tube read_sectioned(struct shape_input *in, rec r) {
    struct sectioned_solid solid = {0};
    if (model_class(in->model, r) == IfcSectionedSolidHorizontal) {
        solid = sectioned_solid_of(in, r);
    } else {
        curve_read(in, read_ref(in, r, A_SpineCurve), &solid.directrix);
        EACH_REF (section, in, r, A_CrossSections)
            PUSH(in->arena, &solid.profiles, profile_of(in, section));
    }
    return solid.largest_offset > input_mm(in, 0.1)
               ? (struct tube){0}
               : lofted_tube(in, &solid.directrix, solid.profiles.at, solid.profiles.count);
}

static struct tube read_primitive(struct shape_input *in, rec r) {
    class_id cls = model_class(in->model, r);
    if (cls == IfcBlock) {
        double x = read_size(in, r, A_XLength) / 2, y = read_size(in, r, A_YLength) / 2;
        struct tube block =
            straight_tube(VEC3(x, y, 0), VEC3(x, y, read_size(in, r, A_ZLength)),
                          (struct section){SECTION_RECTANGLE, VEC3(x, 0, 0), VEC3(0, y, 0)});
        block.direction = DIRECTION_ANY;
        return block;
    }
    if (cls != IfcRightCircularCylinder)
        return (struct tube){0};
    double radius = read_size(in, r, A_Radius);
    return straight_tube(VEC3(0, 0, 0), VEC3(0, 0, read_size(in, r, A_Height)),
                         (struct section){SECTION_ROUND, VEC3(radius, 0, 0), VEC3(0, radius, 0)});
}

// Its length is not above 0 if the item is no tube.
static struct tube read_unfaceted(struct shape_input *in, rec r) {
    const struct model *model = in->model;
    class_id cls = model_class(model, r);
    struct tube tube;
    if (model_is_a(model, r, IfcExtrudedAreaSolid)) {
        tube = read_extruded(in, r);
    } else if (model_is_a(model, r, IfcRevolvedAreaSolid)) {
        tube = read_revolved(in, r);
    } else if (is_sweep(model, r)) {
        tube = read_swept(in, r);
    } else if (model_is_a(model, r, IfcCsgPrimitive3D)) {
        tube = read_primitive(in, r);
    } else if (cls == IfcSectionedSpine || cls == IfcSectionedSolidHorizontal) {
        return read_sectioned(in, r);
    } else {
        struct curve curve = {0};
        curve_read(in, r, &curve);
        return tube_of_curve(&curve);
    }
    struct transform position = read_axes(in, r, A_Position);
    return transform_tube(in, &position, tube);
}

static bool has_curved_face(struct shape_input *in, rec_vec faces) {
    EACH (const rec, face, faces)
        if (model_class(in->model, *face) != IfcFace &&
            model_class(in->model, model_ref(in->model, *face, A_FaceSurface)) != IfcPlane)
            return true;
    return false;
}

// False if the item is no tube, and cannot be a part of one.
static bool add_tubes(struct tube_reader *reader, size_t part) {
    struct shape_input *in = reader->in;
    rec r = reader->walk->parts.at[part].r;
    rec_vec faces = {0};
    if (!model_is_a(in->model, r, IfcTessellatedFaceSet) && !faces_of(in, r, &faces)) {
        struct tube tube = read_unfaceted(in, r);
        reader->unfaceted++;
        return tube.length > 0 && PUSH(in->arena, reader->tubes, tube);
    }
    if (has_curved_face(in, faces)) {
        reader->unfaceted++;
        return tubes_of_curved_faces(in, faces, reader->tubes);
    }
    PUSH(in->arena, &reader->faceted, r);
    reader->unfaceted += reader->walk->parts.at[part].depth > 1; // it may be cut
    enum mesh_outcome outcome =
        reader->unmatched ? MESH_SHEET : item_as_tubes(in, r, reader->tubes);
    reader->unmatched = outcome == MESH_SHEET;
    reader->has_solid |= outcome == MESH_CLOSED_TUBES;
    return outcome != MESH_NO_TUBE && !(reader->unmatched && reader->has_solid);
}

void tubes_add_part(struct tube_reader *reader, size_t part) {
    rec r = reader->walk->parts.at[part].r;
    size_t first = reader->tubes->count;
    bool ok = add_tubes(reader, part);
    for (size_t i = first; ok && i < reader->tubes->count; i++) {
        reader->tubes->at[i].item = r;
        ok = tube_cut(reader->in, reader->walk, part, &reader->tubes->at[i]) &&
             flanges_add(reader->in, &reader->flanges, &reader->tubes->at[i]);
    }
    if (!ok)
        input_fail(reader->in, FAULT_NO_CENTRE_LINE, r);
}

void tubes_finish(struct tube_reader *reader) {
    if (!reader->unmatched || !reader->faceted.count)
        return;
    reader->tubes->count = 0;
    if (reader->unfaceted ||
        !has_tubes(items_as_tubes(reader->in, reader->faceted, true, reader->tubes)))
        input_fail(reader->in, FAULT_NO_CENTRE_LINE, reader->faceted.at[0]);
    EACH (struct tube, tube, *reader->tubes)
        tube->item = reader->faceted.at[0];
}
