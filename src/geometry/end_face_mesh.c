// The end faces of a mesh. Its faces may be wound either way, so the outside of an end is told from
// the edges that lead away from its rim.
#include "geometry/end_face.h"
#include "geometry/mesh_ends.h"

// How many sides an outline needs to be taken for an oval, and not for the flank of a fitting.
enum { OVAL_SIDES = 10 };

struct face_search {
    struct shape_input *in;
    const struct mesh *mesh;
    vec3 *pull;       // for each vertex, the sum of the edges that leave it
    uint32_t *listed; // for each vertex, the number of the last end that listed it, plus 1
    point_vec points; // of the current end
};

static void list_points(struct face_search *search, const struct mesh_end *end) {
    search->points.count = 0;
    EACH (const uint32_t, vertex, end->vertices) {
        if (search->listed[*vertex] != end->number + 1)
            PUSH(search->in->arena, &search->points, search->mesh->vertices.at[*vertex]);
        search->listed[*vertex] = end->number + 1;
    }
}

// Most patches are rectangles, and points that go round in order need no sorting for their hull.
static void order_corners(vec3 corners[4]) {
    for (size_t i = 1; i < 4; i += 2) {
        vec3 own = minus(corners[i], corners[0]), opposite = minus(corners[2], corners[0]);
        if (dot(own, own) > dot(opposite, opposite)) {
            vec3 swapped = corners[2];
            corners[2] = corners[i];
            corners[i] = swapped;
        }
    }
}

// Zero if the points do not lie in one plane.
static vec3 normal_of(point_vec points) {
    vec3 far = {{0}}, normal = {{0}};
    EACH (const vec3, point, points) {
        vec3 away = minus(*point, points.at[0]);
        far = dot(away, away) > dot(far, far) ? away : far;
    }
    EACH (const vec3, point, points) {
        vec3 area = cross(far, minus(*point, points.at[0]));
        normal = dot(area, area) > dot(normal, normal) ? area : normal;
    }
    normal = normalised(normal);
    double slack = 0.01 * norm(far);
    EACH (const vec3, point, points)
        if (fabs(dot(minus(*point, points.at[0]), normal)) > slack)
            return VEC3(0, 0, 0);
    return normal;
}

// How far the edges at the rim of an end lead along its normal. A bore does not count, since that
// of a flange leads the other way.
static double pull_at_rim(const struct face_search *search, const struct mesh_end *end,
                          const struct end_face *face) {
    double furthest = 0, pull = 0;
    EACH (const vec3, point, search->points) {
        vec3 away = minus(*point, face->centre);
        furthest = dot(away, away) > furthest ? dot(away, away) : furthest;
    }
    EACH (const uint32_t, vertex, end->vertices) {
        vec3 away = minus(search->mesh->vertices.at[*vertex], face->centre);
        if (dot(away, away) > 0.95 * furthest)
            pull += dot(search->pull[*vertex], face->normal);
    }
    return pull;
}

// A quick test for what end_face_add would refuse: a rectangle under 8 mm square, or any speck.
static bool is_worth_fitting(const struct shape_input *in, const struct mesh_end *end) {
    double least_side = input_mm(in, end->sides < 6 ? 8 : 2);
    return end->sides >= 4 && (end->open || end->area >= least_side * least_side);
}

// False if the end is not flat.
static bool add_end(struct face_search *search, const struct mesh_end *end, end_face_vec *faces) {
    list_points(search, end);
    if (search->points.count == 4)
        order_corners(search->points.at);
    struct end_face face = {.normal = normal_of(search->points)};
    if (dot(face.normal, face.normal) == 0)
        return false;
    face.section = section_of_points(search->in, search->points, face.normal, &face.centre);
    double filled = end->area / (4 * norm(face.section.u) * norm(face.section.v));
    bool is_wall = end->open || (end->sides >= 8 && filled < 0.3);
    if (face.section.kind == SECTION_RECTANGLE ? !is_wall && filled < 0.9
        : face.section.kind == SECTION_OTHER   ? end->sides < OVAL_SIDES
                                               : !face.section.kind)
        return true;
    double pull = pull_at_rim(search, end, &face);
    face.normal = pull > 0 ? scaled(face.normal, -1) : face.normal;
    face.plain = face.section.kind != SECTION_ROUND && !is_wall;
    if (fabs(pull) > input_mm(search->in, 0.01))
        end_face_add(search->in, faces, face);
    return true;
}

bool end_faces_of_mesh(struct shape_input *in, const struct mesh *mesh, end_face_vec *faces) {
    struct mesh_ends ends = mesh_ends_of(in, mesh, false);
    struct face_search search = {in, mesh, NEW_ARRAY(in->arena, vec3, mesh->vertices.count),
                                 NEW_ARRAY(in->arena, uint32_t, mesh->vertices.count)};
    if (!input_ok(in))
        return true;
    EACH (const struct mesh_edge, edge, mesh->edges) {
        vec3 step = minus(mesh->vertices.at[edge->to], mesh->vertices.at[edge->from]);
        search.pull[edge->from] = plus(search.pull[edge->from], step);
        search.pull[edge->to] = minus(search.pull[edge->to], step);
    }
    bool whole = mesh->normals.count > 2;
    EACH (const struct mesh_end, end, ends.list)
        if (is_worth_fitting(in, end) && !add_end(&search, end, faces) && end->open)
            whole = false;
    return whole;
}
