// Tubes from an advanced B-rep. A face on a cylinder or a torus runs between the centres of its
// round edges, also if it is written as an extruded or a revolved surface. The halves of a pipe,
// and its inside, give the same tube again, and are joined later.
#include "geometry/tube.h"

#include "geometry/curve.h"
#include "geometry/faces.h"

// What the edges of a face say about the centre line of its surface.
struct face_edges {
    VEC(struct arc) rims; // the edges that go round it
    bool has_line, has_other;
    double bend; // the angle of an edge that runs along a bend; or 0
};

// `bend_axis` is NULL for a straight face.
static struct face_edges read_edges(struct shape_input *in, rec face, const vec3 *bend_axis) {
    struct curve curve = {0};
    struct face_edges edges = {0};
    EACH_REF (bound, in, face, A_Bounds)
        loop_read(in, bound_loop(in, bound), &curve);
    edges.has_other = curve.controls.count > 0;
    EACH (const struct curve_piece, piece, curve.pieces) {
        if (!piece->arc.sweep)
            edges.has_line = true;
        else if (bend_axis && parallel(cross(piece->arc.u, piece->arc.v), *bend_axis))
            edges.bend = fmax(edges.bend, piece->arc.sweep);
        else
            PUSH(in->arena, &edges.rims, piece->arc);
    }
    return edges;
}

// False unless all the rims are centred at two places.
static bool find_ends(struct shape_input *in, const struct face_edges *edges, struct tube *tube) {
    bool found = false;
    double slack = input_mm(in, 0.1);
    EACH (const struct arc, rim, edges->rims) {
        tube->from = edges->rims.at->centre;
        if (distance(rim->centre, tube->from) <= slack)
            continue;
        if (found && distance(rim->centre, tube->to) > slack)
            return false;
        tube->to = rim->centre;
        found = true;
    }
    return found;
}

// A rim as seen along an axis, so that the ellipse of a mitre is a circle.
static struct section rim_section(const struct arc *rim, vec3 axis) {
    struct arc seen = {rim->centre, across(rim->u, axis), across(rim->v, axis)};
    double square = dot(seen.u, seen.u);
    bool is_round = fabs(dot(seen.v, seen.v) - square) + fabs(dot(seen.u, seen.v)) <= 1e-3 * square;
    // The shorter radius of a mitre's ellipse is the pipe's, as it was written.
    double radius = fmin(norm(rim->u), norm(rim->v));
    return is_round ? (struct section){SECTION_ROUND, scaled(normalised(seen.u), radius),
                                       scaled(normalised(seen.v), radius)}
                    : (struct section){SECTION_OTHER, seen.u, seen.v};
}

static bool add_straight_face(struct shape_input *in, rec face, vec3 axis, tube_vec *tubes) {
    struct face_edges edges = read_edges(in, face, NULL);
    struct tube tube = {0};
    if (edges.has_other || !find_ends(in, &edges, &tube) || !parallel(tube_axis(&tube), axis))
        return false;
    tube = straight_tube(tube.from, tube.to, rim_section(edges.rims.at, axis));
    EACH (const struct arc, rim, edges.rims) {
        struct section other = rim_section(rim, axis);
        if (!sections_match(&tube.section, &other, 1e-3))
            tube.section.kind = NO_SECTION;
    }
    return PUSH(in->arena, tubes, tube);
}

static bool add_bent_face(struct shape_input *in, rec face, const struct transform *axis,
                          tube_vec *tubes) {
    struct face_edges edges = read_edges(in, face, &axis->axes[2]);
    struct tube tube = {.bent = true};
    if (edges.has_other || edges.has_line || !find_ends(in, &edges, &tube))
        return false;
    const struct arc *rim = edges.rims.at;
    tube.section = rim_section(rim, normalised(cross(rim->u, rim->v)));
    // The chord leaves two angles, and an edge along the bend says which.
    double radius = norm(across(minus(tube.from, axis->origin), axis->axes[2]));
    double angle = 2 * asin(fmin(distance(tube.from, tube.to) / (2 * radius), 1));
    if (fabs(edges.bend - angle) > 0.01 && fabs(edges.bend - (FULL_TURN - angle)) > 0.01)
        return false;
    tube.length = radius * edges.bend;
    return PUSH(in->arena, tubes, tube);
}

// A flat face may only be a round end.
static bool add_face(struct shape_input *in, rec face, tube_vec *tubes) {
    rec surface = read_ref(in, face, A_FaceSurface);
    class_id cls = model_class(in->model, surface);
    struct transform position = read_axes(in, surface, A_Position);
    if (cls == IfcPlane) {
        struct face_edges edges = read_edges(in, face, NULL);
        return !edges.has_line && !edges.has_other;
    }
    if (cls == IfcCylindricalSurface)
        return add_straight_face(in, face, position.axes[2], tubes);
    if (cls == IfcToroidalSurface)
        return add_bent_face(in, face, &position, tubes);
    if (cls == IfcSurfaceOfLinearExtrusion) {
        vec3 direction = read_direction_or(in, surface, A_ExtrudedDirection, VEC3(0, 0, 1));
        return add_straight_face(in, face, transform_vector(&position, direction), tubes);
    }
    if (cls != IfcSurfaceOfRevolution)
        return false;
    struct transform local = read_axes(in, surface, A_AxisPosition);
    struct transform axis = compose(&position, &local);
    return add_bent_face(in, face, &axis, tubes) ||
           add_straight_face(in, face, axis.axes[2], tubes);
}

bool tubes_of_curved_faces(struct shape_input *in, rec_vec faces, tube_vec *tubes) {
    size_t first = tubes->count;
    EACH (const rec, face, faces)
        if (!add_face(in, *face, tubes))
            return false;
    return tubes->count > first;
}
