// Holds the ends of segments against the bodies of other elements. An end that met no other may
// stand anywhere on a flat face of equipment, as a pipe does on a radiator that is drawn as a box.
// And two segments that meet inside something else, such as a manhole, are not joined to each
// other.
#include "geometry/point_grid.h"
#include "network/joint_search.h"

struct segment_end {
    vec3 at;
    uint32_t face;
    uint32_t pair; // with another segment; NOT_FOUND if the end is free
    uint32_t host; // the face that a free end stands on; or NOT_FOUND
    bool has_rivals;
};
typedef VEC(struct segment_end) segment_end_vec;

static segment_end_vec list_ends(struct arena *arena, joint_face_vec faces, face_pair_vec pairs,
                                 struct bits unmatched) {
    segment_end_vec ends = {0};
    EACH_BIT (i, unmatched)
        if (is_segment_end(&faces.at[i]))
            PUSH(arena, &ends,
                 (struct segment_end){faces.at[i].centre, (uint32_t)i, NOT_FOUND, NOT_FOUND});
    for (uint32_t i = 0; i < pairs.count; i++) {
        const uint32_t *both = pairs.at[i].faces;
        if (!pairs.at[i].doubt && faces.at[both[0]].of_segment && faces.at[both[1]].of_segment)
            PUSH(arena, &ends,
                 (struct segment_end){faces.at[both[0]].centre, both[0], i, NOT_FOUND});
    }
    return ends;
}

// Whether a point lies at least `margin` inside the outline of a face, as seen along its normal.
static bool is_within(const struct joint_face *face, vec3 point, double margin) {
    vec3 normal = vec3_of(face->normal), long_side = vec3_of(face->long_side);
    vec3 step = across(minus(point, face->centre), normal);
    if (face->kind == SECTION_ROUND)
        return norm(step) <= face->narrow - margin;
    return fabs(dot(step, long_side)) <= face->wide - margin &&
           norm(across(step, long_side)) <= face->narrow - margin;
}

static bool stands_on(const struct joint_search *search, const struct joint_face *end,
                      const struct joint_face *face) {
    vec3 normal = vec3_of(face->normal);
    return !face->of_fitting && (end->services & face->services) &&
           dot(vec3_of(end->normal), normal) < -0.999 &&
           fabs(dot(minus(end->centre, face->centre), normal)) <= search->tolerance &&
           is_within(face, end->centre, 0.9 * end->narrow);
}

static bool lies_behind(const struct joint_search *search, const struct joint_face *end,
                        const struct joint_face *face, double depth) {
    double behind = dot(minus(face->centre, end->centre), vec3_of(face->normal));
    return (end->services & face->services) && behind > search->mm && behind < depth - search->mm &&
           is_within(face, end->centre, 0);
}

static void hold_against(struct joint_search *search, const struct point_grid *grid,
                         joint_face_vec faces, uint32_t index, segment_end_vec ends,
                         face_pair_vec pairs) {
    const struct joint_face *face = &faces.at[index];
    double depth = face->depth < 1e29 ? fmin(face->depth, 4 * grid->cell_size) : 0;
    struct grid_found found;
    if (!grid_search(grid, face->centre, moved(face->centre, vec3_of(face->normal), -depth),
                     face->wide + face->narrow / 2 + search->tolerance, &found))
        return;
    EACH (const uint32_t, i, found) {
        struct segment_end *end = &ends.at[*i];
        if (end->pair != NOT_FOUND) {
            if (lies_behind(search, &faces.at[end->face], face, depth))
                pairs.at[end->pair].doubt = DOUBT_INSIDE;
        } else if (stands_on(search, &faces.at[end->face], face)) {
            end->has_rivals |=
                end->host != NOT_FOUND && faces.at[end->host].element != face->element;
            end->host = index;
        }
    }
}

// Whether another free end lies in the same place, as that of a duplicate does.
static bool is_crowded(const struct point_grid *grid, joint_face_vec faces, segment_end_vec ends,
                       const struct segment_end *end) {
    double reach = faces.at[end->face].narrow;
    struct grid_found found;
    if (!grid_search(grid, end->at, end->at, reach, &found))
        return true;
    EACH (const uint32_t, i, found)
        if (&ends.at[*i] != end && ends.at[*i].host != NOT_FOUND &&
            distance(ends.at[*i].at, end->at) < fmax(reach, faces.at[ends.at[*i].face].narrow))
            return true;
    return false;
}

void meet_bodies(struct joint_search *search, joint_face_vec faces, struct bits unmatched,
                 face_pair_vec *pairs) {
    struct arena scratch = {search->model->diag};
    segment_end_vec ends = list_ends(&scratch, faces, *pairs, unmatched);
    struct point_grid grid = {0};
    if (ends.count)
        grid = grid_build(&scratch, 1000 * search->mm, &ends.at->at, ends.count, sizeof *ends.at);
    for (uint32_t i = 0; ends.count && i < faces.count; i++)
        if (!faces.at[i].of_segment && !faces.at[i].inner && faces.at[i].kind != SECTION_OTHER)
            hold_against(search, &grid, faces, i, ends, *pairs);
    EACH (const struct segment_end, end, ends) {
        if (end->host == NOT_FOUND)
            continue;
        struct face_pair pair = {{end->face, end->host}, JOINT_SURFACE};
        if (end->has_rivals || is_crowded(&grid, faces, ends, end))
            pair.doubt = DOUBT_RIVALS;
        else if (systems_differ(search->workers, faces.at[end->face].element,
                                faces.at[end->host].element))
            pair.doubt = DOUBT_SYSTEMS;
        arena_reset(&search->workers->scratch);
        PUSH(search->arena, pairs, pair);
    }
    arena_free(&scratch);
}
