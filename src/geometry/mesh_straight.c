// Measures a long straight body whose vertices form no rings, such as a perforated tray, a ladder
// in one piece, a bent sheet, or a thin pipe whose coordinates were rounded coarsely.
//
// Most of such a body's area is parallel to its axis, which gives the direction. It is taken as a
// tube only if both ends are square and centred on one line, and nothing sticks out at the side.
#include "geometry/mesh.h"

// The direction that the faces' normals have least of: the last eigenvector of the sum of their
// outer products. It is the first of (trace - sum), which repeated squaring brings out.
static vec3 least_faced_direction(const struct mesh *mesh) {
    enum { SQUARINGS = 20 };
    struct transform matrix = {0};
    EACH (const vec3, normal, mesh->normals) {
        vec3 unit = normalised(*normal);
        for (size_t i = 0; i < 3; i++)
            matrix.axes[i] = moved(matrix.axes[i], across(IDENTITY.axes[i], unit), norm(*normal));
    }
    vec3 longest = {{0}};
    for (int n = 0; n < SQUARINGS; n++) {
        matrix = compose(&matrix, &matrix);
        longest = matrix.axes[0];
        for (size_t i = 1; i < 3; i++)
            longest = norm(matrix.axes[i]) > norm(longest) ? matrix.axes[i] : longest;
        for (size_t i = 0; i < 3; i++)
            matrix.axes[i] = scaled(matrix.axes[i], 1 / fmax(norm(longest), 1e-300));
    }
    return normalised(longest);
}

// The outside of the vertices that lie level with `height` along the axis.
static struct section end_section(struct shape_input *in, const struct mesh *mesh, vec3 axis,
                                  double height, vec3 *centre) {
    point_vec points = {0};
    EACH (const vec3, vertex, mesh->vertices)
        if (fabs(dot(minus(*vertex, mesh->vertices.at[0]), axis) - height) <= input_mm(in, 0.5))
            PUSH(in->arena, &points, *vertex);
    return section_of_points(in, points, axis, centre);
}

static double longer_side(const struct section *section) {
    return 2 * fmax(norm(section->u), norm(section->v));
}

bool mesh_as_straight_tube(struct shape_input *in, const struct mesh *mesh, struct tube *tube) {
    vec3 axis = least_faced_direction(mesh), from, to, middle;
    if (!(norm(axis) > 0))
        return false;
    double low = 0, high = 0;
    EACH (const vec3, vertex, mesh->vertices) {
        double height = dot(minus(*vertex, mesh->vertices.at[0]), axis);
        low = fmin(low, height);
        high = fmax(high, height);
    }
    struct section first = end_section(in, mesh, axis, low, &from);
    struct section last = end_section(in, mesh, axis, high, &to);
    if (!first.kind || !last.kind)
        return false;
    struct section whole = section_of_points(in, mesh->vertices, axis, &middle);
    double width = longer_side(&whole), slack = 0.03 * width + input_mm(in, 0.2);
    if (high - low <= 2 * width || width > fmax(longer_side(&first), longer_side(&last)) + slack ||
        norm(across(minus(from, middle), axis)) > slack ||
        norm(across(minus(to, middle), axis)) > slack)
        return false;
    *tube = straight_tube(from, to, first);
    tube->section.faceted = true;
    if (!sections_match(&first, &last, 0.02) || !sections_match(&first, &whole, 0.05))
        tube->section.kind = NO_SECTION;
    tube->direction = first.kind == SECTION_ROUND ? DIRECTION_CLEAR : DIRECTION_DOUBTFUL;
    return true;
}
