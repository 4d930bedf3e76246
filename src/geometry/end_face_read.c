// The end faces of each class of item.
#include "geometry/end_face.h"
#include "geometry/faces.h"
#include "geometry/mesh.h"
#include "geometry/sweep.h"

static const vec3 z_axis = {{0, 0, 1}};

void end_face_add(struct shape_input *in, end_face_vec *faces, struct end_face face) {
    double u = norm(face.section.u), v = norm(face.section.v);
    if (fmin(u, v) >= input_mm(in, face.plain ? 4 : 1) &&
        (!face.plain || fmax(u, v) <= 30 * fmin(u, v)))
        PUSH(in->arena, faces, face);
}

static void add_placed(struct end_face_reader *reader, const struct transform *t,
                       struct end_face face, bool backwards) {
    face.normal = backwards ? scaled(face.normal, -1) : face.normal;
    if (face.section.kind)
        end_face_add(reader->in, reader->faces, transform_end_face(t, face));
}

// The face within a flat outline.
static struct end_face face_within(struct shape_input *in, const struct curve *outline,
                                   vec3 normal) {
    const struct arc *arc = outline->pieces.count == 1 ? &outline->pieces.at->arc : NULL;
    if (arc && arc->sweep > FULL_TURN - 1e-6 && arc_is_circular(arc))
        return (struct end_face){arc->centre, normal, {SECTION_ROUND, arc->u, arc->v}};
    struct end_face face = {.normal = normal};
    point_vec points = {0};
    curve_sample(in, outline, &points);
    face.section = section_of_points(in, points, normal, &face.centre);
    face.plain = face.section.kind != SECTION_ROUND;
    return face;
}

static struct end_face face_of_profile(struct shape_input *in, const struct profile *profile) {
    struct end_face face = face_within(in, &profile->outline, z_axis);
    face.plain &= !profile->is_section;
    return face;
}

// The profile at the far end of a sweep that may taper.
static struct end_face last_face(struct shape_input *in, rec r, struct end_face first) {
    if (!input_has(in, r, A_EndSweptArea))
        return first;
    struct profile last = read_profile(in, r, A_EndSweptArea);
    return face_of_profile(in, &last);
}

// A bend or a tee is often drawn in plan, and then its ends are the sides of the extrusion.
static void add_sides(struct end_face_reader *reader, const struct transform *position,
                      const struct curve *outline, vec3 step) {
    point_vec points = {0};
    curve_sample(reader->in, outline, &points);
    double area = 0;
    for (size_t i = 2; i < points.count; i++)
        area += cross(minus(points.at[i - 1], points.at[0]), minus(points.at[i], points.at[0])).z;
    EACH (const struct curve_piece, piece, outline->pieces) {
        vec3 half = scaled(minus(piece->to, piece->from), 0.5);
        struct end_face side = {moved(plus(piece->from, half), step, 0.5),
                                cross(half, z_axis),
                                {SECTION_RECTANGLE, half, scaled(step, 0.5)},
                                .plain = true};
        if (!piece->arc.sweep)
            add_placed(reader, position, side, area < 0);
    }
}

static void add_extruded(struct end_face_reader *reader, rec r) {
    struct shape_input *in = reader->in;
    struct transform position = read_axes(in, r, A_Position);
    struct profile profile = read_profile(in, r, A_SweptArea);
    vec3 step = read_extrusion(in, r);
    struct end_face first = face_of_profile(in, &profile), last = last_face(in, r, first);
    last.centre = plus(last.centre, step);
    add_placed(reader, &position, first, step.z > 0);
    add_placed(reader, &position, last, step.z < 0);
    if (first.plain && !input_has(in, r, A_EndSweptArea))
        add_sides(reader, &position, &profile.outline, step);
}

// A profile that makes a full turn, as that of a reducer may, ends in two circles.
static void add_turned(struct end_face_reader *reader, const struct transform *axis,
                       const struct transform *position, const struct profile *profile) {
    point_vec points = {0};
    curve_sample(reader->in, &profile->outline, &points);
    struct transform frame = compose(position, axis);
    for (int side = -1; side <= 1; side += 2) {
        double height = -INFINITY, radius = 0;
        EACH (const vec3, point, points)
            height = fmax(height, side * untransform_point(axis, *point).z);
        EACH (const vec3, point, points) {
            vec3 local = untransform_point(axis, *point);
            if (side * local.z > height - input_mm(reader->in, 0.01))
                radius = fmax(radius, hypot(local.x, local.y));
        }
        struct section circle = {SECTION_ROUND, VEC3(radius, 0, 0), VEC3(0, radius, 0)};
        if (radius > 0)
            add_placed(reader, &frame, (struct end_face){VEC3(0, 0, side * height), z_axis, circle},
                       side < 0);
    }
}

static vec3 turned(vec3 v, vec3 axis, double angle) {
    vec3 u = across(v, axis);
    return arc_point(&(struct arc){minus(v, u), u, cross(axis, u)}, angle);
}

static void add_revolved(struct end_face_reader *reader, rec r) {
    struct shape_input *in = reader->in;
    double angle;
    struct transform position = read_axes(in, r, A_Position), axis = read_revolution(in, r, &angle);
    struct profile profile = read_profile(in, r, A_SweptArea);
    if (angle > FULL_TURN - 1e-3) {
        add_turned(reader, &axis, &position, &profile);
        return;
    }
    struct end_face first = face_of_profile(in, &profile), last = last_face(in, r, first);
    bool rises = cross(axis.axes[2], minus(first.centre, axis.origin)).z > 0;
    struct transform turn = IDENTITY;
    turn.origin = minus(axis.origin, turned(axis.origin, axis.axes[2], angle));
    for (size_t i = 0; i < 3; i++)
        turn.axes[i] = turned(turn.axes[i], axis.axes[2], angle);
    turn = compose(&position, &turn);
    first.plain = last.plain = false;
    add_placed(reader, &position, first, rises);
    add_placed(reader, &turn, last, !rises);
}

static void add_swept(struct end_face_reader *reader, rec r) {
    struct sweep sweep = sweep_of(reader->in, r);
    struct transform position = read_axes(reader->in, r, A_Position);
    size_t count = sweep.directrix.pieces.count;
    if (!count || sweep.directrix.too_long)
        return;
    struct end_face face = face_of_profile(reader->in, &sweep.profile);
    face.plain = false;
    for (int last = 0; last < 2; last++) {
        struct transform frame =
            sweep_frame(&sweep, &sweep.directrix.pieces.at[last ? count - 1 : 0], last);
        frame = compose(&position, &frame);
        add_placed(reader, &frame, face, !last);
    }
}

// The ends of the item's centre line, if that is straight. This heeds what is cut away.
static bool add_tube_ends(struct end_face_reader *reader, size_t part) {
    struct shape_input own = {reader->in->model, reader->in->arena, reader->in->units};
    tube_vec tubes = {0};
    tubes_add_part(&(struct tube_reader){&own, reader->walk, &tubes}, part);
    if (!input_ok(&own) || tubes.count != 1 || tubes.at->bent)
        return false;
    const struct tube *tube = tubes.at;
    const vec3 sides[] = {tube_axis(tube), tube->section.u, tube->section.v};
    for (size_t i = 0; i < (tube->direction == DIRECTION_ANY ? COUNT_OF(sides) : 1); i++) {
        struct tube way = i ? block_along(tube, sides[i]) : *tube;
        struct end_face face = {way.to, tube_axis(&way), way.section, way.direction != 0};
        add_placed(reader, &IDENTITY, face, false);
        face.centre = way.from;
        add_placed(reader, &IDENTITY, face, true);
    }
    return true;
}

static bool is_cut(const struct shape_walk *walk, size_t part) {
    uint32_t parent = walk->parts.at[part].parent;
    return parent != NOT_FOUND &&
           model_is_a(walk->model, walk->parts.at[parent].r, IfcBooleanResult);
}

// B-reps and tessellations

static bool is_curved(const struct model *model, rec face) {
    return model_class(model, face) != IfcFace &&
           model_class(model, model_ref(model, face, A_FaceSurface)) != IfcPlane;
}

static void add_flat_face(struct end_face_reader *reader, rec r) {
    struct shape_input *in = reader->in;
    struct transform plane = read_axes(in, read_ref(in, r, A_FaceSurface), A_Position);
    struct curve outline = {0};
    size_t loops = 0;
    EACH_REF (bound, in, r, A_Bounds) {
        loop_read(in, bound_loop(in, bound), &outline);
        loops++;
    }
    struct end_face face = face_within(in, &outline, plane.axes[2]);
    face.plain &= loops == 1;
    add_placed(reader, &IDENTITY, face, !read_flag(in, r, A_SameSense));
}

// False if none of the faces is curved.
static bool add_advanced(struct end_face_reader *reader, rec_vec faces) {
    const struct model *model = reader->in->model;
    bool curved = false;
    EACH (const rec, face, faces)
        curved = curved || is_curved(model, *face);
    for (size_t i = 0; curved && i < faces.count; i++)
        if (model_class(model, faces.at[i]) != IfcFace && !is_curved(model, faces.at[i]))
            add_flat_face(reader, faces.at[i]);
    return curved;
}

// A mesh is many times the size of its end faces, so it has an arena of its own. Gives false, and
// adds nothing unless `always`, if the items make only a sheet.
static bool add_meshed(struct end_face_reader *reader, rec_vec items, bool always) {
    struct shape_input *in = reader->in;
    struct arena scratch = {in->model->diag};
    struct shape_input own = {in->model, &scratch, in->units};
    struct mesh mesh = {0};
    end_face_vec found = {0};
    EACH (const rec, item, items)
        mesh_add_item(&own, &mesh, *item);
    bool whole = !input_ok(&own) || end_faces_of_mesh(&own, &mesh, &found);
    for (size_t i = 0; (whole || always) && i < found.count; i++)
        PUSH(in->arena, reader->faces, found.at[i]);
    if (own.fault.kind)
        input_fail(in, own.fault.kind, own.fault.r);
    arena_free(&scratch);
    return whole;
}

void end_faces_add_part(struct end_face_reader *reader, size_t part) {
    struct shape_input *in = reader->in;
    const struct model *model = in->model;
    rec r = reader->walk->parts.at[part].r;
    rec_vec faces = {0};
    if (model_is_a(model, r, IfcTessellatedFaceSet) || faces_of(in, r, &faces)) {
        bool is_alone = reader->walk->parts.count == 2; // the first part is the representation
        if (!add_advanced(reader, faces) && !add_meshed(reader, (rec_vec){&r, 1, 1}, is_alone) &&
            !is_alone)
            PUSH(in->arena, &reader->sheets, r);
    } else if (model_is_a(model, r, IfcExtrudedAreaSolid)) {
        if (!is_cut(reader->walk, part) || !add_tube_ends(reader, part))
            add_extruded(reader, r);
    } else if (model_is_a(model, r, IfcRevolvedAreaSolid)) {
        add_revolved(reader, r);
    } else if (is_sweep(model, r)) {
        add_swept(reader, r);
    } else if (model_is_a(model, r, IfcCsgPrimitive3D) || model_is_a(model, r, IfcSolidModel)) {
        add_tube_ends(reader, part);
    }
}

void end_faces_finish(struct end_face_reader *reader) {
    if (reader->sheets.count)
        add_meshed(reader, reader->sheets, true);
}
