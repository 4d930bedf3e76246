// Holds pairs of ends against each other, and then against the ports and links of the model.
#include "network/joint_search.h"
#include "network/links.h"

// An element with more ports than this is not given any, so that no search takes quadratic time.
enum { MAX_PORTS = 256 };
// How many blocks in a row are surely followed from a clear end.
enum { MAX_PLAIN_RUN = 8 };

// What is known of an element that is in some pair.
struct joined_element {
    uint32_t first_face, face_count;
    service_set services; // those that all its pairs have in common
    bool anchored;        // it has a pair that is taken to be of two ends
};

struct review {
    struct joint_search *search;
    joint_face_vec faces;
    struct bits anchors;       // the faces of those pairs
    uint32_t *element_numbers; // for each face: an index in `elements` plus 1, or 0
    VEC(struct joined_element) elements;
};

static struct joined_element *element_of(const struct review *review, uint32_t face) {
    return &review->elements.at[review->element_numbers[face] - 1];
}

static bool add_element(struct review *review, uint32_t face) {
    const struct joint_face *faces = review->faces.at;
    rec r = faces[face].element;
    if (review->element_numbers[face])
        return true;
    uint32_t first = face, end = face;
    while (first && faces[first - 1].element == r)
        first--;
    while (end < review->faces.count && faces[end].element == r)
        end++;
    for (uint32_t i = first; i < end; i++)
        review->element_numbers[i] = (uint32_t)review->elements.count + 1;
    return PUSH(review->search->arena, &review->elements,
                (struct joined_element){first, end - first, faces[face].services});
}

// Pairs against each other

static bool is_plain(const struct review *review, const struct face_pair *pair) {
    return review->faces.at[pair->faces[0]].plain && review->faces.at[pair->faces[1]].plain;
}

static double half_extent(const struct joint_face *face, vec3 direction) {
    return fabs(dot(vec3_of(face->long_side), direction)) > 0.7 ? face->wide : face->narrow;
}

// Whether a face runs back from an edge of one of its element's ends, and is of another size.
static bool is_flank(const struct review *review, uint32_t index) {
    const struct joint_face *face = &review->faces.at[index];
    const struct joined_element *element = element_of(review, index);
    double slack = 2 * review->search->mm;
    for (uint32_t i = element->first_face; i < element->first_face + element->face_count; i++) {
        const struct joint_face *end = &review->faces.at[i];
        vec3 out = vec3_of(face->normal), along = vec3_of(end->normal);
        vec3 step = minus(face->centre, end->centre);
        if (bits_has(review->anchors, i) && fabs(dot(out, along)) < 0.1 &&
            fabs(dot(step, out) - half_extent(end, out)) < slack &&
            fabsf(face->wide - end->wide) + fabsf(face->narrow - end->narrow) > slack)
            return true;
    }
    return false;
}

// Two filled rectangles may be the sides of fittings that are stacked or lie side by side. They are
// ends if the run goes on from one of the elements, and neither is a flank.
static bool may_be_sides(const struct review *review, const struct face_pair *pair) {
    uint32_t a = pair->faces[0], b = pair->faces[1];
    return is_plain(review, pair) &&
           ((!element_of(review, a)->anchored && !element_of(review, b)->anchored) ||
            review->faces.at[a].kind == SECTION_OTHER || is_flank(review, a) ||
            is_flank(review, b));
}

// Two elements that meet in several places, as flanges do at their bolts, have one joint. Faces
// come with the likeliest first.
static void drop_repeats(struct review *review, face_pair_vec *pairs) {
    struct arena scratch = {review->search->model->diag};
    struct hash_table seen = {0};
    size_t kept = 0;
    EACH (const struct face_pair, pair, *pairs) {
        uint64_t a = review->faces.at[pair->faces[0]].element;
        uint64_t b = review->faces.at[pair->faces[1]].element;
        uint64_t key = a < b ? a << 32 | b : b << 32 | a;
        if (pair->doubt || hash_add(&seen, &scratch, key, (uint32_t)kept) == kept)
            pairs->at[kept++] = *pair;
    }
    pairs->count = kept;
    arena_free(&scratch);
}

static void add_anchors(struct review *review, const struct face_pair *pair) {
    for (size_t side = 0; side < 2; side++) {
        element_of(review, pair->faces[side])->anchored = true;
        bits_add(review->anchors, pair->faces[side]);
    }
}

// An untyped segment or fitting that meets a pipe at one end and a duct at the other.
static bool mixes_services(const struct review *review, uint32_t index) {
    const struct joint_face *face = &review->faces.at[index];
    return (face->of_segment || face->of_fitting) && !element_of(review, index)->services;
}

static void compare_pairs(struct review *review, face_pair_vec *pairs) {
    EACH (const struct face_pair, pair, *pairs)
        if (!pair->doubt && !is_plain(review, pair))
            add_anchors(review, pair);
    for (size_t round = 0; round < MAX_PLAIN_RUN; round++)
        EACH (const struct face_pair, pair, *pairs)
            if (!pair->doubt && !bits_has(review->anchors, pair->faces[0]) &&
                !may_be_sides(review, pair))
                add_anchors(review, pair);
    EACH (struct face_pair, pair, *pairs)
        if (!pair->doubt && may_be_sides(review, pair))
            pair->doubt = DOUBT_SIDES;
    drop_repeats(review, pairs);
    EACH (const struct face_pair, pair, *pairs)
        for (size_t side = 0; side < 2 && !pair->doubt; side++)
            element_of(review, pair->faces[side])->services &=
                review->faces.at[pair->faces[!side]].services;
    EACH (struct face_pair, pair, *pairs)
        if (!pair->doubt &&
            (mixes_services(review, pair->faces[0]) || mixes_services(review, pair->faces[1])))
            pair->doubt = DOUBT_SERVICES;
}

// Pairs against the model

static bool lies_at(const struct joint_search *search, const struct joint_face *face, vec3 point) {
    vec3 step = minus(point, face->centre), normal = vec3_of(face->normal);
    double ahead = dot(step, normal), near = fmax(search->tolerance, face->narrow / 2);
    double behind = fmin(deepest_socket(search, face), 0.9 * face->depth);
    return norm(across(step, normal)) <= near && ahead <= near && -ahead <= fmax(behind, near);
}

// The end that a point is nearest to, of those that it lies at; or NOT_FOUND.
static uint32_t end_at(const struct review *review, const struct joined_element *element,
                       vec3 point) {
    const struct joint_face *faces = review->faces.at + element->first_face, *best = NULL;
    for (const struct joint_face *face = faces; face < faces + element->face_count; face++)
        if (lies_at(review->search, face, point) &&
            (!best || distance(face->centre, point) < distance(best->centre, point)))
            best = face;
    return best ? best->end : NOT_FOUND;
}

enum port_place { AT_THIS_END, AT_ANOTHER_END, AT_NO_END };

// One face of equipment may hold many joints, so there the end of the segment says what is near.
static enum port_place place_of(const struct review *review, const struct face_pair *pair,
                                size_t side, vec3 joint, vec3 port) {
    const struct joint_search *search = review->search;
    const struct joint_face *faces = review->faces.at;
    bool on_surface = pair->kind == JOINT_SURFACE && side == 1;
    double near = on_surface ? faces[pair->faces[0]].narrow : 0.1 * search->mm;
    if (distance(port, joint) <= near)
        return AT_THIS_END;
    uint32_t end = end_at(review, element_of(review, pair->faces[side]), port);
    return end == NOT_FOUND                                     ? AT_NO_END
           : end == faces[pair->faces[side]].end && !on_surface ? AT_THIS_END
                                                                : AT_ANOTHER_END;
}

struct end_ports {
    rec open; // an open port at the end; or NO_REC
    vec3 at;  // where that is
    bool linked;
    enum doubt_cause doubt;
};

// A port that lies at no end of an element in line may be meant for this one.
static struct end_ports ports_at(const struct review *review, const struct face_pair *pair,
                                 size_t side, vec3 joint) {
    struct joint_search *search = review->search;
    uint32_t face = pair->faces[side];
    rec r = review->faces.at[face].element;
    struct u32_slice ports = related(search->model, REL_PORTS, r);
    struct end_ports found = {NO_REC, .doubt = ports.count > MAX_PORTS ? DOUBT_TOO_MANY : NO_DOUBT};
    bool has_strays = false;
    for (size_t i = 0; i < ports.count && ports.count <= MAX_PORTS; i++) {
        rec port = ports.at[i];
        struct transform world;
        enum port_place place = world_transform(&search->workers->placements, port, &world)
                                    ? place_of(review, pair, side, joint, world.origin)
                                    : AT_NO_END;
        has_strays |= place == AT_NO_END;
        if (place != AT_THIS_END || port == found.open)
            continue;
        if (port_state(search->model, port) != PORT_OPEN || bits_has(search->paired_ports, port))
            found.linked = true;
        else if (found.open != NO_REC || related(search->model, REL_PORT_OWNER, port).count > 1)
            found.doubt = DOUBT_RIVALS;
        else
            found = (struct end_ports){port, world.origin, found.linked, found.doubt};
    }
    if (has_strays && found.open == NO_REC && is_in_line(search->model, r))
        found.doubt = DOUBT_MISPLACED;
    return found;
}

// `paired` has the pairs of elements that coinciding ports have joined.
static bool are_linked(struct joint_search *search, const struct hash_table *paired,
                       const rec elements[2]) {
    const struct model *model = search->model;
    if (!has_ends(model, elements[0]) || !has_ends(model, elements[1]))
        return false;
    if (hash_get(paired, (uint64_t)elements[0] << 32 | elements[1]) != NOT_FOUND)
        return true;
    bool second_has_fewer =
        related(model, REL_PORTS, elements[1]).count < related(model, REL_PORTS, elements[0]).count;
    rec_vec linked = {0};
    arena_reset(&search->workers->scratch);
    neighbours(model, &search->workers->scratch, elements[second_has_fewer], &linked);
    EACH (const rec, r, linked)
        if (*r == elements[!second_has_fewer])
            return true;
    return false;
}

// Where an end lies within another, the joint is at the tip of the segment, or of the smaller end.
static vec3 joint_point(const struct joint_face *a, const struct joint_face *b) {
    bool at_first = a->of_segment != b->of_segment ? a->of_segment : a->narrow <= b->narrow;
    return at_first ? a->centre : b->centre;
}

// False if either end has a link already.
static bool make_joint(struct review *review, const struct hash_table *paired,
                       struct face_pair *pair, struct joint *joint) {
    const struct joint_face *a = &review->faces.at[pair->faces[0]];
    const struct joint_face *b = &review->faces.at[pair->faces[1]];
    *joint = (struct joint){joint_point(a, b),
                            {vec3_of(a->normal), vec3_of(b->normal)},
                            {a->element, b->element},
                            .kind = pair->kind,
                            only_service(a->services & b->services)};
    struct end_ports ends[] = {ports_at(review, pair, 0, joint->at),
                               ports_at(review, pair, 1, joint->at)};
    if (ends[0].linked || ends[1].linked ||
        (a != b && are_linked(review->search, paired, joint->elements)))
        return false;
    for (size_t side = 0; side < 2; side++) {
        joint->ports[side] = ends[side].open;
        joint->at = ends[side].open == NO_REC ? joint->at : ends[side].at;
    }
    if (!pair->doubt)
        pair->doubt = ends[0].doubt ? ends[0].doubt
                      : ends[1].doubt
                          ? ends[1].doubt
                          : doubt_of_ports(review->search->model, joint->elements, joint->ports);
    return true;
}

static struct hash_table paired_elements(struct joint_search *search) {
    struct hash_table paired = {0};
    EACH (const struct joint, joint, search->result.found)
        for (size_t side = 0; side < 2; side++)
            hash_set(&paired, search->arena,
                     (uint64_t)joint->elements[side] << 32 | joint->elements[!side], 1);
    return paired;
}

void review_pairs(struct joint_search *search, joint_face_vec faces, face_pair_vec pairs) {
    struct review review = {search, faces, bits_new(search->arena, faces.count),
                            NEW_ARRAY(search->arena, uint32_t, faces.count)};
    if (!review.element_numbers)
        return;
    EACH (const struct face_pair, pair, pairs)
        if (!add_element(&review, pair->faces[0]) || !add_element(&review, pair->faces[1]))
            return;
    compare_pairs(&review, &pairs);

    struct hash_table paired = paired_elements(search);
    EACH (struct face_pair, pair, pairs) {
        struct joint joint;
        if (!make_joint(&review, &paired, pair, &joint))
            continue;
        if (pair->doubt)
            PUSH(search->arena, &search->doubts,
                 (struct doubt){joint.at, joint.elements[0], pair->doubt});
        else
            PUSH(search->result_arena, &search->result.found, joint);
    }
}
