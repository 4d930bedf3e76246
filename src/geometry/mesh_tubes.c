// Finds the tubes in a mesh.
//
// A faceted pipe or duct is a row of rings of vertices. The first ring is an end, the next is the
// vertices one edge further on, and so on, whether the faces are triangles or polygons and the tube
// solid or hollow, straight or bent. So each likely end is tried in turn. It was the right one if
// every ring is flat and like the others, and then the centre line joins the centres of the rings.
//
// Where the inside and the outside have different rings, as in a pipe with a socket, that fails. A
// straight tube is then known by its vertices alone: they lie in levels, all centred on one axis.
#include "geometry/mesh_ends.h"
#include "geometry/point_sort.h"

enum { MAX_ENDS_TRIED = 24, MAX_AXES_TRIED = 6 };

struct ring_search {
    struct shape_input *in;
    const struct mesh *mesh;
    uint32_t *first_neighbour, *neighbours; // the vertices next to each vertex
    uint32_t *visited, visit;               // the last search that reached each vertex

    // What the last search found.
    VEC(uint32_t) order;
    point_vec points;      // of those vertices
    VEC(size_t) ring_ends; // indexes into `points`
};

static bool list_neighbours(struct ring_search *search) {
    const struct mesh *mesh = search->mesh;
    struct arena *arena = search->in->arena;
    uint32_t *first = search->first_neighbour =
        NEW_ARRAY(arena, uint32_t, mesh->vertices.count + 1);
    search->neighbours = NEW_ARRAY(arena, uint32_t, 2 * mesh->edges.count);
    search->visited = NEW_ARRAY(arena, uint32_t, mesh->vertices.count);
    search->order.at = NEW_ARRAY(arena, uint32_t, mesh->vertices.count);
    search->points.at = NEW_ARRAY(arena, vec3, mesh->vertices.count);
    if (!first || !search->neighbours || !search->visited || !search->order.at ||
        !search->points.at)
        return false;
    EACH (const struct mesh_edge, edge, mesh->edges) {
        first[edge->from]++;
        first[edge->to]++;
    }
    for (size_t i = 1; i <= mesh->vertices.count; i++)
        first[i] += first[i - 1];
    EACH (const struct mesh_edge, edge, mesh->edges) {
        search->neighbours[--first[edge->from]] = edge->to;
        search->neighbours[--first[edge->to]] = edge->from;
    }
    return true;
}

static void reach_vertex(struct ring_search *search, uint32_t vertex) {
    if (search->visited[vertex] == search->visit)
        return;
    search->visited[vertex] = search->visit;
    search->order.at[search->order.count++] = vertex;
    search->points.at[search->points.count++] = search->mesh->vertices.at[vertex];
}

static void start_rings(struct ring_search *search, const struct mesh_end *end) {
    search->visit++;
    search->order.count = search->points.count = search->ring_ends.count = 0;
    EACH (const uint32_t, vertex, end->vertices)
        reach_vertex(search, *vertex);
}

// Goes on until there are so many rings, or no more. With `of_one_size`, it gives up once a ring
// has far more vertices than the first.
static bool find_rings(struct ring_search *search, size_t count, bool of_one_size) {
    size_t done = search->ring_ends.count ? search->ring_ends.at[search->ring_ends.count - 1] : 0;
    while (done < search->order.count && search->ring_ends.count < count) {
        size_t ring_end = search->order.count;
        if (!PUSH(search->in->arena, &search->ring_ends, ring_end) ||
            (of_one_size && ring_end - done > 3 * search->ring_ends.at[0]))
            return false;
        for (; done < ring_end; done++) {
            const uint32_t *first = &search->first_neighbour[search->order.at[done]];
            for (uint32_t i = first[0], end = first[1]; i < end; i++)
                reach_vertex(search, search->neighbours[i]);
        }
    }
    return true;
}

static point_vec ring_points(const struct ring_search *search, size_t ring) {
    size_t start = ring ? search->ring_ends.at[ring - 1] : 0;
    return (point_vec){search->points.at + start, search->ring_ends.at[ring] - start};
}

struct ring {
    point_vec points;
    vec3 centre, normal;
    struct section section; // in its own plane
};

// The point furthest from a line; or from `origin`, if `direction` is zero.
static vec3 furthest(point_vec points, vec3 origin, vec3 direction) {
    vec3 best = {{0}};
    EACH (const vec3, point, points) {
        vec3 away = across(minus(*point, origin), direction);
        best = dot(away, away) > dot(best, best) ? away : best;
    }
    return best;
}

static bool lie_in_plane(point_vec points, const struct ring *ring, double slack) {
    EACH (const vec3, point, points)
        if (fabs(dot(minus(*point, ring->centre), ring->normal)) > slack)
            return false;
    return true;
}

// False if the points are not flat.
static bool fit_ring(struct shape_input *in, point_vec points, struct ring *ring) {
    vec3 x = normalised(furthest(points, points.at[0], VEC3(0, 0, 0)));
    *ring =
        (struct ring){points, .normal = normalised(cross(x, furthest(points, points.at[0], x)))};
    if (norm(ring->normal) == 0)
        return false;
    ring->section = section_of_points(in, points, ring->normal, &ring->centre);
    return ring->section.kind && lie_in_plane(points, ring, 0.02 * section_reach(&ring->section));
}

// A mitred ring shows the tube's cross-section when it is seen along the tube.
static struct section seen_along(struct shape_input *in, const struct ring *ring, vec3 axis) {
    vec3 centre;
    return fabs(dot(axis, ring->normal)) > 1 - 1e-9
               ? ring->section
               : section_of_points(in, ring->points, axis, &centre);
}

// The cross-section between two rings. In a smooth bend each ring is square to the curve, and so
// not to the leg that joins them. NO_SECTION if they differ; then `tapers` says if both are round.
static struct section leg_section(struct shape_input *in, const struct ring *a,
                                  const struct ring *b, bool *tapers) {
    vec3 axis = normalised(minus(b->centre, a->centre));
    struct section from = seen_along(in, a, axis), to = seen_along(in, b, axis);
    bool round_ends = a->section.kind == SECTION_ROUND && b->section.kind == SECTION_ROUND;
    *tapers = round_ends || (from.kind == SECTION_ROUND && to.kind == SECTION_ROUND);
    if (round_ends && sections_match(&a->section, &b->section, 0.005) &&
        (from.kind != SECTION_ROUND || from.faceted))
        return a->section;
    return sections_match(&from, &to, *tapers ? 0.005 : 0.02) ? from : (struct section){0};
}

struct run {
    struct tube tube;
    double longest_leg;
    vec3 heading;
    struct section first_ring;
    size_t gentle_turns;
};

static bool add_leg(struct shape_input *in, struct run *run, const struct ring *a,
                    const struct ring *b) {
    double length = distance(a->centre, b->centre);
    if (length < input_mm(in, 0.05)) // a step, as at a flange
        return a->section.kind == b->section.kind && run->longest_leg > 0;
    vec3 heading = normalised(minus(b->centre, a->centre));
    bool tapers;
    struct section section = leg_section(in, a, b, &tapers);
    if ((!section.kind && !tapers) || fabs(dot(heading, a->normal)) < 0.3 ||
        fabs(dot(heading, b->normal)) < 0.3 || dot(heading, run->heading) < -0.75)
        return false;
    if (run->longest_leg > 0 && !tapers && !sections_match(&section, &run->tube.section, 0.08))
        return false;
    run->gentle_turns += run->longest_leg > 0 && dot(heading, run->heading) > 0.8;
    if (length > run->longest_leg * (1 + 1e-6)) {
        run->longest_leg = length;
        run->tube.section = section;
    }
    run->heading = heading;
    run->tube.to = b->centre;
    run->tube.length += length;
    return true;
}

// Most ends are wrong, and show it in the first rings, so these are found as they are needed.
static bool follow_rings(struct ring_search *search, struct tube *tube) {
    struct shape_input *in = search->in;
    struct ring last, next;
    if (!find_rings(search, 3, true) || search->ring_ends.count < 2 ||
        !fit_ring(in, ring_points(search, 0), &last))
        return false;
    struct run run = {{last.centre}, .first_ring = last.section};
    for (size_t i = 1; i < search->ring_ends.count; i++) {
        if (!find_rings(search, i + 2, true))
            return false;
        point_vec points = ring_points(search, i);
        if (i + 1 == search->ring_ends.count && i > 1 &&
            lie_in_plane(points, &last, input_mm(in, 0.5)))
            break; // the middle of the far end
        if (!fit_ring(in, points, &next) || !add_leg(in, &run, &last, &next))
            return false;
        last = next;
    }
    *tube = run.tube;
    tube->bent = tube->length - distance(tube->from, tube->to) > 1e-6 * tube->length;
    if (tube->bent && run.gentle_turns && sections_match(&run.first_ring, &tube->section, 0.05))
        tube->section = run.first_ring;
    return tube->length > 0;
}

// Levels

// Where the edges of the piece that was last searched cross a height in a frame.
static struct section slice(struct ring_search *search, const struct transform *frame,
                            double height) {
    point_vec crossings = {0};
    EACH (const uint32_t, vertex, search->order) {
        vec3 from = search->mesh->vertices.at[*vertex];
        double below = untransform_point(frame, from).z - height;
        const uint32_t *first = &search->first_neighbour[*vertex];
        for (uint32_t i = first[0]; below < 0 && i < first[1]; i++) {
            vec3 to = search->mesh->vertices.at[search->neighbours[i]];
            double above = untransform_point(frame, to).z - height;
            if (above > 0)
                PUSH(search->in->arena, &crossings, between(from, to, below / (below - above)));
        }
    }
    vec3 centre;
    return section_of_points(search->in, crossings, frame->axes[2], &centre);
}

// The cross-section is that of the widest gap between two levels.
static bool follow_levels(struct ring_search *search, struct tube *tube) {
    struct shape_input *in = search->in;
    struct ring end;
    point_vec local = {0};
    if (!search->points.count || !fit_ring(in, search->points, &end) ||
        end.section.kind == SECTION_OTHER || !find_rings(search, SIZE_MAX, false) ||
        !RESERVE(in->arena, &local, 2 * search->points.count))
        return false;
    struct transform frame = frame_of(end.centre, end.normal, end.section.u);
    EACH (const vec3, point, search->points)
        local.at[local.count++] = untransform_point(&frame, *point);
    sort_points(local, BY_Z, local.at + local.count);
    double gap = 0, gap_start = 0, slack = input_mm(in, 0.05) + 1e-3 * section_reach(&end.section);
    for (size_t start = 0, i = 1; i <= local.count; i++) {
        double step = i < local.count ? local.at[i].z - local.at[i - 1].z : 0;
        if (i < local.count && step <= slack)
            continue;
        vec3 centre;
        struct section level =
            section_of_points(in, (point_vec){local.at + start, i - start}, VEC3(0, 0, 1), &centre);
        if (level.kind != end.section.kind ||
            hypot(centre.x, centre.y) > 0.02 * section_reach(&level))
            return false;
        gap_start = step > gap ? local.at[i - 1].z : gap_start;
        gap = fmax(gap, step);
        start = i;
    }
    struct section low = slice(search, &frame, gap_start + 1e-3 * gap);
    struct section high = slice(search, &frame, gap_start + (1 - 1e-3) * gap);
    *tube = straight_tube(transform_point(&frame, VEC3(0, 0, local.at[0].z)),
                          transform_point(&frame, VEC3(0, 0, local.at[local.count - 1].z)), low);
    tube->section.kind = sections_match(&low, &high, 0.005) ? low.kind : NO_SECTION;
    tube->direction = end.section.kind == SECTION_ROUND ? DIRECTION_CLEAR : DIRECTION_DOUBTFUL;
    return gap > 0;
}

// Choosing among the ends

// Sheet metal and plastic are no thicker, in millimetres.
enum { THICKEST_WALL = 20 };

// Whether an end shows which way the tube runs: it is open, round, oval or a thin wall, as that of
// a hollow duct or a tray is. An outline of several metres is rather the plan of a run.
static bool is_clear_end(struct shape_input *in, const struct mesh_end *end,
                         const struct tube *tube) {
    const struct section *section = &tube->section;
    double width = 2 * norm(section->u), height = 2 * norm(section->v);
    bool is_wall = section->kind == SECTION_RECTANGLE && end->sides >= 8 &&
                   end->area < 0.3 * width * height &&
                   end->area < input_mm(in, THICKEST_WALL) * 2 * (width + height) &&
                   fmax(width, height) < input_mm(in, 3000);
    return end->open || section->kind == SECTION_ROUND || section->kind == NO_SECTION ||
           section->is_oval || is_wall;
}

// The wall of a channel or an angle is itself a bent tube, which runs round the cross-section.
static bool runs_round(struct shape_input *in, const struct tube *bent,
                       const struct tube *straight) {
    double thickness = 2 * fmin(norm(bent->section.u), norm(bent->section.v));
    return bent->length < 2 * fmax(norm(bent->section.u), norm(bent->section.v)) ||
           (thickness <= input_mm(in, THICKEST_WALL) && straight->length > 1.5 * thickness) ||
           (straight->section.kind == SECTION_RECTANGLE && bent->length < 4 * straight->length);
}

// A mitred duct is also a short prism on its flat side, but that has no rectangle for a section.
static bool is_better(struct shape_input *in, const struct tube *tube, const struct tube *best) {
    if (tube->bent != best->bent &&
        runs_round(in, tube->bent ? tube : best, tube->bent ? best : tube))
        return best->bent;
    bool rectangle = tube->section.kind == SECTION_RECTANGLE;
    if (rectangle == (best->section.kind == SECTION_RECTANGLE))
        return tube->length > best->length * (1 + 1e-6);
    return rectangle ? 2 * tube->length > best->length : tube->length > 2 * best->length;
}

// Whether two ways through a piece show it to be a plain block.
static bool make_block(const struct tube *a, const struct tube *b) {
    return !a->bent && !b->bent && a->section.kind == SECTION_RECTANGLE &&
           b->section.kind == SECTION_RECTANGLE && fabs(dot(tube_axis(a), tube_axis(b))) < 1e-3 &&
           (parallel(tube_axis(b), a->section.u) || parallel(tube_axis(b), a->section.v));
}

static bool tube_of_piece(struct ring_search *search, const struct mesh_end *ends, size_t count,
                          struct tube *best) {
    struct tube tube;
    *best = (struct tube){0};
    for (size_t i = 0; i < count; i++) {
        start_rings(search, &ends[i]);
        if (!follow_rings(search, &tube))
            continue;
        if (is_clear_end(search->in, &ends[i], &tube)) {
            *best = tube;
            return true;
        }
        bool is_block = best->length > 0 && make_block(best, &tube);
        if (!best->length || is_better(search->in, &tube, best))
            *best = tube;
        best->direction = is_block     ? DIRECTION_ANY
                          : best->bent ? DIRECTION_CLEAR
                                       : DIRECTION_DOUBTFUL;
        if (is_block)
            return true;
    }
    bool has_rings = best->length > 0;
    for (size_t i = 0;
         i < size_min(count, MAX_AXES_TRIED) && !has_rings && (!best->length || best->direction);
         i++) {
        start_rings(search, &ends[i]);
        if (follow_levels(search, &tube) && (!tube.direction || tube.length > best->length))
            *best = tube;
    }
    return best->length > 0;
}

// False unless each piece is a tube.
static bool add_pieces(struct ring_search *search, const struct mesh_ends *ends, tube_vec *tubes) {
    const struct mesh_end *list = ends->list.at;
    size_t pieces = 0;
    for (size_t start = 0, end = 0; start < ends->list.count; start = end, pieces++) {
        while (end < ends->list.count && list[end].piece == list[start].piece)
            end++;
        struct tube tube;
        if (!tube_of_piece(search, list + start, size_min(end - start, MAX_ENDS_TRIED), &tube))
            return false;
        tube.section.faceted = true;
        PUSH(search->in->arena, tubes, tube);
    }
    return pieces == ends->piece_count;
}

enum mesh_outcome mesh_tubes(struct shape_input *in, const struct mesh *mesh, bool is_whole,
                             tube_vec *tubes) {
    struct mesh_ends ends = mesh_ends_of(in, mesh, true);
    struct ring_search search = {in, mesh};
    if (!input_ok(in) || !ends.piece_count || !list_neighbours(&search))
        return MESH_NO_TUBE;
    bool is_sheet = ends.open_edges > mesh->edges.count / 8; // and not a solid with a few cracks
    bool found = add_pieces(&search, &ends, tubes) && tubes->count;
    // A tray's floor may have been taken for an end.
    bool is_flat = found && tubes->at->direction == DIRECTION_DOUBTFUL &&
                   tubes->at->length < section_reach(&tubes->at->section);
    struct tube straight;
    if (ends.piece_count == 1 && (found ? is_flat : is_whole || !is_sheet) &&
        mesh_as_straight_tube(in, mesh, &straight)) {
        tubes->count = 0;
        found = PUSH(in->arena, tubes, straight);
    }
    if (!found)
        return is_sheet ? MESH_SHEET : MESH_NO_TUBE;
    return ends.open_edges ? MESH_OPEN_TUBES : MESH_CLOSED_TUBES;
}
