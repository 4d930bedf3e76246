#include "geometry/product_ends.h"

#include "geometry/segment.h"
#include "geometry/shape.h"

// The faces of one product are compared in pairs, so of a radiator with a thousand fins, only the
// likeliest are looked at.
enum { MAX_COMPARED = 128, MAX_PLAIN = 40, MAX_KEPT = 64, MAX_READ = 1 << 16 };

struct face_list {
    bool round_only;
    end_face_vec faces;
};

static void collect_faces(struct shape_input *in, void *context, const struct shape *shape,
                          const struct transform *t) {
    struct face_list *list = context;
    EACH (const struct end_face, face, shape->end_faces)
        if (!list->round_only || face->section.kind == SECTION_ROUND)
            PUSH(in->arena, &list->faces, transform_end_face(t, *face));
    if (list->faces.count > MAX_READ)
        input_fail(in, FAULT_NESTING, shape->instances.count ? shape->instances.at->item : NO_REC);
}

static struct shape read_body(struct shape_input *in, rec product) {
    return shape_read(in, representations_of(in, product, ROLE_BODY), ASPECT_ENDS);
}

// In the product's own coordinates.
static end_face_vec body_faces(struct shape_input *in, const struct shape *body, bool round_only) {
    struct face_list list = {round_only};
    shape_visit(in, body, &IDENTITY, collect_faces, &list);
    return list.faces;
}

// Appends the largest face whose centre is at a point.
static void add_face_at(struct shape_input *in, end_face_vec faces, vec3 point,
                        end_face_vec *found) {
    const struct end_face *best = NULL;
    EACH (const struct end_face, face, faces)
        if (distance(face->centre, point) < 0.1 * section_reach(&face->section) &&
            (!best || section_reach(&face->section) > section_reach(&best->section)))
            best = face;
    if (best && PUSH(in->arena, found, *best))
        found->at[found->count - 1].plain = false;
}

// A bent tube does not say which way it points at its ends, so that takes its faces.
static end_face_vec tube_faces(struct shape_input *in, rec segment, struct tube tube) {
    end_face_vec found = {0};
    if (tube.bent) {
        struct shape body = read_body(in, segment);
        end_face_vec faces = body_faces(in, &body, false);
        add_face_at(in, faces, tube.from, &found);
        add_face_at(in, faces, tube.to, &found);
        return found;
    }
    vec3 axis = tube_axis(&tube);
    end_face_add(in, &found, (struct end_face){tube.from, scaled(axis, -1), tube.section});
    end_face_add(in, &found, (struct end_face){tube.to, axis, tube.section});
    return found;
}

static product_face_vec tube_ends(struct shape_input *in, rec segment, struct tube tube) {
    end_face_vec faces = tube_faces(in, segment, tube);
    product_face_vec ends = {0};
    EACH (const struct end_face, face, faces)
        PUSH(in->arena, &ends, (struct product_face){*face, tube.length, .starts_end = true});
    return ends;
}

// A short upright block may be a level duct that was drawn in plan, so any of its faces may be an
// end.
static bool has_clear_ends(const struct tube *tube, const struct transform *world) {
    if (tube->bent || !tube->section.kind)
        return tube->bent;
    return tube->direction == DIRECTION_CLEAR || tube->length > 6 * section_reach(&tube->section) ||
           !parallel(transform_vector(world, tube_axis(tube)), VEC3(0, 0, 1));
}

// Clear ends before plain faces, and then the largest first.
static int compare_likelihood(const void *left, const void *right) {
    const struct end_face *a = left, *b = right;
    if (a->plain != b->plain)
        return a->plain - b->plain;
    double size_a = dot(a->section.u, a->section.u) * dot(a->section.v, a->section.v);
    double size_b = dot(b->section.u, b->section.u) * dot(b->section.v, b->section.v);
    if (size_a != size_b)
        return (size_a < size_b) - (size_a > size_b);
    for (size_t i = 0; i < 3; i++)
        if (a->centre.at[i] != b->centre.at[i])
            return a->centre.at[i] < b->centre.at[i] ? -1 : 1;
    return 0;
}

struct comparison {
    end_face_vec faces;
    double slack;
    double reach[MAX_COMPARED];
    struct product_face facts[MAX_COMPARED];
    size_t outermost[MAX_COMPARED]; // of each face's end
};

static void compare_with_others(struct comparison *all, size_t index) {
    const struct end_face *face = &all->faces.at[index];
    struct product_face *facts = &all->facts[index];
    double ahead_most = -INFINITY, depth = 0;
    *facts = (struct product_face){*face};
    for (size_t i = 0; i < all->faces.count; i++) {
        const struct end_face *other = &all->faces.at[i];
        vec3 step = minus(other->centre, face->centre);
        double ahead = dot(step, face->normal), facing = dot(other->normal, face->normal);
        // A product, since a branch would often be mispredicted.
        double behind = (fabs(facing) < 0.9) * all->reach[i] - ahead;
        depth = behind > depth ? behind : depth;
        if (dot(step, step) - ahead * ahead > all->slack * all->slack || fabs(facing) < 0.999)
            continue;
        if (facing > 0 && ahead > ahead_most + all->slack / 10) {
            ahead_most = ahead;
            all->outermost[index] = i;
        }
        facts->inner |=
            facing < 0 && fabs(ahead) < all->slack / 10 && all->reach[i] > 0.9 * all->reach[index];
    }
    facts->inner |= ahead_most > all->slack / 10;
    facts->depth = depth > all->slack / 10 ? depth : INFINITY;
    if (ahead_most == -INFINITY) // its numbers are not finite
        all->outermost[index] = all->faces.count;
}

// Appends the faces end by end. If they are too many, the inner ones are left out.
static void group_faces(struct shape_input *in, end_face_vec faces, product_face_vec *grouped) {
    struct comparison *all = arena_resize(in->arena, NULL, 0, sizeof *all);
    if (!all)
        return;
    SORT(&faces, compare_likelihood);
    size_t clear = 0;
    EACH (const struct end_face, face, faces)
        clear += !face->plain;
    faces.count = size_min(faces.count, size_min(clear + MAX_PLAIN, MAX_COMPARED));
    all->faces = faces;
    all->slack = input_mm(in, 1);
    for (size_t i = 0; i < faces.count; i++)
        all->reach[i] = section_reach(&faces.at[i].section);
    for (size_t i = 0; i < faces.count; i++)
        compare_with_others(all, i);
    size_t limit = grouped->count + MAX_KEPT;
    for (size_t end = 0; end < faces.count && grouped->count < limit; end++) {
        if (all->outermost[end] != end || (faces.count > MAX_KEPT && all->facts[end].inner))
            continue;
        all->facts[end].starts_end = true;
        PUSH(in->arena, grouped, all->facts[end]);
        for (size_t i = 0; i < faces.count && grouped->count < limit; i++)
            if (i != end && all->outermost[i] == end &&
                (faces.count <= MAX_KEPT || !all->facts[i].inner))
                PUSH(in->arena, grouped, all->facts[i]);
    }
}

// Equal for two bodies that are the same maps in the same places. 0 for one with faces of its own.
static uint64_t type_key(const struct shape *body, bool round_only) {
    uint64_t key = round_only;
    if (body->end_faces.count || !body->instances.count)
        return 0;
    EACH (const struct shape_instance, instance, body->instances) {
        key = digest_of((span){(const char *)&instance->map, sizeof instance->map}, key).low;
        key = digest_of((span){(const char *)&instance->transform, sizeof instance->transform}, key)
                  .low;
    }
    return key;
}

static void add_all(struct arena *arena, product_face_vec *faces, product_face_vec more) {
    if (RESERVE(arena, faces, more.count))
        EACH (const struct product_face, face, more)
            PUSH(arena, faces, *face);
}

// When there are many, all are forgotten.
static void remember(struct type_ends *types, uint64_t key, product_face_vec faces) {
    enum { MAX_REMEMBERED = 4096 };
    if (types->face_count > MAX_REMEMBERED) {
        arena_reset(&types->arena);
        *types = (struct type_ends){types->arena};
    }
    product_face_vec copy = {0};
    add_all(&types->arena, &copy, faces);
    types->face_count += faces.count + 1;
    if (PUSH(&types->arena, &types->lists, copy))
        hash_set(&types->by_key, &types->arena, key, (uint32_t)types->lists.count - 1);
}

// In the product's own coordinates.
static product_face_vec body_ends(struct shape_input *in, struct type_ends *types, rec product,
                                  bool round_only) {
    struct shape body = read_body(in, product);
    uint64_t key = type_key(&body, round_only);
    uint32_t known = key ? hash_get(&types->by_key, key) : NOT_FOUND;
    if (known != NOT_FOUND)
        return types->lists.at[known];
    product_face_vec ends = {0};
    end_face_vec faces = body_faces(in, &body, round_only);
    if (faces.count && input_ok(in))
        group_faces(in, faces, &ends);
    if (key && input_ok(in))
        remember(types, key, ends);
    return ends;
}

// A segment that branches, and so is no block, has an end at the tip of each long arm.
static void find_tips(product_face_vec *faces, size_t first) {
    enum { BLOCK_FACES = 6 };
    for (size_t i = first; i < faces->count && faces->count - first > BLOCK_FACES; i++) {
        struct product_face *each = &faces->at[i];
        const struct section *section = &each->face.section;
        if (isfinite(each->depth) && each->depth > 4 * fmax(norm(section->u), norm(section->v)))
            each->face.plain = false;
    }
}

struct fault product_ends(struct placements *placements, struct type_ends *types,
                          struct arena *arena, rec product, bool round_only,
                          product_face_vec *faces) {
    const struct model *model = placements->model;
    struct shape_input in = shape_input_start(model, arena);
    struct transform world = IDENTITY;
    if (!input_has(&in, product, A_Representation))
        return (struct fault){FAULT_NO_SHAPE, product};
    if (input_has(&in, product, A_ObjectPlacement) && !world_transform(placements, product, &world))
        return (struct fault){FAULT_PLACEMENT, product};

    struct tube tube = {0};
    bool is_segment = model_is_a(model, product, IfcFlowSegment);
    bool is_tube = is_segment && !segment_tube(&in, placements, product, &tube).kind &&
                   has_clear_ends(&tube, &world);
    product_face_vec own = is_tube ? tube_ends(&in, product, tube)
                                   : body_ends(&in, types, product, round_only && !is_segment);
    if (!input_ok(&in))
        return in.fault;
    size_t first = faces->count;
    add_all(arena, faces, own);
    if (is_segment && !is_tube)
        find_tips(faces, first);
    for (size_t i = first; i < faces->count; i++)
        faces->at[i].face = transform_end_face(&world, faces->at[i].face);
    return in.fault;
}
