// Tubes from an advanced B-rep. A face on a cylinder or a torus runs between the centres of its
// round edges. The halves of a pipe, and its inside, give the same tube again, and are joined
// later.
#include "geometry/tube.h"

#include "geometry/curve.h"
#include "geometry/faces.h"

// What the edges of a face say about the centre line of its surface.
struct face_edges {
    point_vec centres; // of the edges that go round it
    bool has_line, has_other;
    double bend; // the angle of an edge that runs along a torus; or 0
};

static struct face_edges read_edges(struct shape_input *in, rec face, const struct transform *axis,
                                    bool is_torus) {
    struct curve curve = {0};
    struct face_edges edges = {0};
    EACH_REF (bound, in, face, A_Bounds)
        loop_read(in, bound_loop(in, bound), &curve);
    edges.has_other = curve.controls.count > 0;
    EACH (const struct curve_piece, piece, curve.pieces) {
        if (!piece->arc.sweep)
            edges.has_line = true;
        else if (is_torus && parallel(cross(piece->arc.u, piece->arc.v), axis->axes[2]))
            edges.bend = fmax(edges.bend, piece->arc.sweep);
        else
            PUSH(in->arena, &edges.centres, piece->arc.centre);
    }
    return edges;
}

// False unless all the centres lie at two places.
static bool find_ends(struct shape_input *in, point_vec centres, struct tube *tube) {
    bool found = false;
    double slack = input_mm(in, 0.1);
    EACH (const vec3, centre, centres) {
        tube->from = centres.at[0];
        if (distance(*centre, tube->from) <= slack)
            continue;
        if (found && distance(*centre, tube->to) > slack)
            return false;
        tube->to = *centre;
        found = true;
    }
    return found;
}

// A flat face may only be a round end.
static bool add_face(struct shape_input *in, rec face, tube_vec *tubes) {
    rec surface = read_ref(in, face, A_FaceSurface);
    class_id cls = model_class(in->model, surface);
    if (cls != IfcPlane && cls != IfcCylindricalSurface && cls != IfcToroidalSurface)
        return false;
    struct transform axis = read_axes(in, surface, A_Position);
    struct tube tube = {.bent = cls == IfcToroidalSurface};
    struct face_edges edges = read_edges(in, face, &axis, tube.bent);
    if (cls == IfcPlane)
        return !edges.has_line && !edges.has_other;
    if (edges.has_other || !find_ends(in, edges.centres, &tube))
        return false;
    double radius = read_size(in, surface, tube.bent ? A_MinorRadius : A_Radius);
    tube.section = (struct section){SECTION_ROUND, scaled(axis.axes[tube.bent ? 2 : 0], radius),
                                    scaled(axis.axes[1], radius)};
    tube.length = distance(tube.from, tube.to);
    if (!tube.bent)
        return parallel(tube_axis(&tube), axis.axes[2]) && PUSH(in->arena, tubes, tube);
    // The chord leaves two angles, and an edge along the bend says which.
    double major = read_size(in, surface, A_MajorRadius);
    double angle = 2 * asin(fmin(tube.length / (2 * major), 1));
    if (fabs(edges.bend - angle) > 0.01 && fabs(edges.bend - (FULL_TURN - angle)) > 0.01)
        return false;
    tube.length = major * edges.bend;
    return PUSH(in->arena, tubes, tube);
}

bool tubes_of_curved_faces(struct shape_input *in, rec_vec faces, tube_vec *tubes) {
    size_t first = tubes->count;
    EACH (const rec, face, faces)
        if (!add_face(in, *face, tubes))
            return false;
    return tubes->count > first;
}
