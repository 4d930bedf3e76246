#include "geometry/shape.h"

#include "geometry/walk.h"

// Real maps are nested two or three deep.
enum { MAX_HEIGHT = 32, MAX_DESCENDANTS = 1 << 17 };

static bool is_among(span name, const char *names) {
    span rest = span_of(names), one;
    while (span_split(&rest, ' ', &one))
        if (one.len == name.len && span_equal_nocase(one, name))
            return true;
    return false;
}

// Old files name their representations freely, or not at all, so then the type decides. `rank` is
// higher for a body that is only a stand-in.
static enum representation_role role_of(struct shape_input *in, rec r, int *rank) {
    span name = model_text(in->model, in->arena, r, A_RepresentationIdentifier);
    span type = model_text(in->model, in->arena, r, A_RepresentationType);
    *rank = 0;
    if (span_is_nocase(name, "Body") && !is_among(type, "BoundingBox Annotation2D Curve2D Text"))
        return ROLE_BODY;
    if (span_is_nocase(name, "Axis"))
        return ROLE_AXIS;
    if (span_is_nocase(name, "Box") || span_is_nocase(type, "BoundingBox"))
        return ROLE_BOX;
    bool is_solid = is_among(type, "SweptSolid AdvancedSweptSolid Brep AdvancedBrep CSG Clipping "
                                   "SolidModel SurfaceModel Tessellation SectionedSpine");
    bool is_flat = is_among(type, "Annotation2D Curve2D Text GeometricCurveSet");
    bool stands_in = !name.len || is_among(name, "Facetation Body-Fallback IAI Mesh");
    *rank = stands_in ? 1 : 2;
    if (stands_in ? !is_flat : is_solid && !is_among(name, "Clearance Lighting Annotation"))
        return ROLE_BODY;
    return NO_ROLE;
}

rec_vec representations_of(struct shape_input *in, rec product, enum representation_role role) {
    rec_vec found = {0};
    int best = INT32_MAX, rank;
    EACH_REF (shape, in, product, A_Representation)
        EACH_REF (r, in, shape, A_Representations) {
            if (role_of(in, r, &rank) != role || rank > best)
                continue;
            found.count = rank < best ? 0 : found.count;
            best = rank;
            PUSH(in->arena, &found, r);
        }
    return found;
}

// The store

static uint64_t map_key(rec map, enum shape_aspect aspect) {
    return (uint64_t)map * ASPECT_COUNT + aspect;
}

static const struct shape *find_kept(struct shape_store *store, uint64_t key) {
    pthread_mutex_lock(&store->lock);
    uint32_t index = hash_get(&store->by_map, key);
    const struct shape *shape = index == NOT_FOUND ? NULL : store->shapes.at[index];
    pthread_mutex_unlock(&store->lock);
    return shape;
}

// Faces repeat their neighbours' points. This drops most of the repeats, which is enough.
static void drop_repeats(point_vec *points) {
    enum { SLOT_BITS = 10 };
    uint32_t slots[1 << SLOT_BITS] = {0};
    size_t kept = 0;
    for (size_t i = 0; i < points->count; i++) {
        vec3 point = points->at[i];
        double mixed = point.x + 1.618 * point.y + 2.718 * point.z;
        uint64_t bits;
        memcpy(&bits, &mixed, sizeof bits);
        uint32_t *slot = &slots[bits * 0x9E3779B97F4A7C15 >> (64 - SLOT_BITS)];
        const vec3 *earlier = &points->at[*slot];
        if (kept && earlier->x == point.x && earlier->y == point.y && earlier->z == point.z)
            continue;
        *slot = (uint32_t)kept;
        points->at[kept++] = point;
    }
    points->count = kept;
}

static void *copy_of(struct arena *arena, const void *from, size_t size) {
    void *copy = size ? arena_resize(arena, NULL, 0, size) : NULL;
    return copy ? memcpy(copy, from, size) : NULL;
}

#define BYTES_OF(vec) ((vec).count * ITEM_SIZE(&(vec)))
#define MOVE_TO(arena, vec) ((vec).at = copy_of(arena, (vec).at, BYTES_OF(vec)))

// Once one shape has not fitted, no more are kept, so a kept shape has only kept instances. The
// others are read again for each use.
static const struct shape *keep(struct shape_input *in, struct shape_store *store, uint64_t key,
                                struct shape shape) {
    drop_repeats(&shape.extent.points);
    size_t size = sizeof shape + BYTES_OF(shape.extent.points) + BYTES_OF(shape.extent.arcs) +
                  BYTES_OF(shape.tubes) + BYTES_OF(shape.end_faces) + BYTES_OF(shape.instances);
    const struct shape *kept = NULL;
    pthread_mutex_lock(&store->lock);
    store->room -= size_min(size, store->room);
    if (store->room) {
        MOVE_TO(store->arena, shape.extent.points);
        MOVE_TO(store->arena, shape.extent.arcs);
        MOVE_TO(store->arena, shape.tubes);
        MOVE_TO(store->arena, shape.end_faces);
        MOVE_TO(store->arena, shape.instances);
        kept = copy_of(store->arena, &shape, sizeof shape);
        if (!failed(in->model->diag) && PUSH(store->arena, &store->shapes, kept))
            hash_set(&store->by_map, store->arena, key, (uint32_t)store->shapes.count - 1);
    }
    pthread_mutex_unlock(&store->lock);
    return kept ? kept : copy_of(in->arena, &shape, sizeof shape);
}

// Reading

static struct shape read_at(struct shape_input *in, rec_vec representations,
                            enum shape_aspect aspect, size_t level);

// Whether a map is nested too deeply depends on who uses it, so that fault is not kept.
static const struct shape *read_map(struct shape_input *in, rec map, enum shape_aspect aspect,
                                    size_t level) {
    struct shape_store *store = shape_store(in->model);
    const struct shape *found = store ? find_kept(store, map_key(map, aspect)) : NULL;
    if (found || !store)
        return found;
    struct shape_input own = {in->model, in->arena, in->units};
    rec representation = read_ref(&own, map, A_MappedRepresentation);
    struct shape shape = read_at(&own, (rec_vec){&representation, 1, 1}, aspect, level);
    if (own.fault.kind)
        shape = (struct shape){.fault = own.fault};
    if (own.fault.kind == FAULT_NESTING && model_class(in->model, own.fault.r) == IfcMappedItem)
        return copy_of(in->arena, &shape, sizeof shape);
    return keep(in, store, map_key(map, aspect), shape);
}

static void add_instance(struct shape_input *in, struct shape *shape, rec item,
                         enum shape_aspect aspect, size_t level) {
    rec map;
    struct transform transform = read_mapping(in, item, &map);
    if (level == MAX_HEIGHT)
        input_fail(in, FAULT_NESTING, item);
    const struct shape *mapped = input_ok(in) ? read_map(in, map, aspect, level + 1) : NULL;
    if (!mapped || failed(in->model->diag))
        return;
    if (mapped->fault.kind)
        input_fail(in, mapped->fault.kind, mapped->fault.r);
    shape->height = size_max(shape->height, mapped->height + 1);
    shape->descendants += mapped->descendants + 1;
    if (level + shape->height > MAX_HEIGHT || shape->descendants > MAX_DESCENDANTS)
        input_fail(in, FAULT_NESTING, item);
    PUSH(in->arena, &shape->instances, (struct shape_instance){mapped, transform, item, map});
}

// Labels and styles take up no room.
static bool is_decoration(const struct model *model, rec r) {
    return model_is_a(model, r, IfcStyledItem) || model_is_a(model, r, IfcTextLiteral) ||
           model_is_a(model, r, IfcLightSource) || model_is_a(model, r, IfcPlacement);
}

// A fault in a part of an item is told as the item's, unless it names a class that is not measured.
static struct shape read_at(struct shape_input *in, rec_vec representations,
                            enum shape_aspect aspect, size_t level) {
    struct shape shape = {0};
    struct shape_walk walk = {in->model, in->arena, .measured = in};
    struct tube_reader tubes = {in, &walk, &shape.tubes};
    struct end_face_reader ends = {in, &walk, &shape.end_faces};
    EACH (const rec, r, representations)
        walk_add(&walk, *r);
    walk_descend(&walk, 0);
    for (size_t i = 0; i < walk.parts.count && input_ok(in); i++) {
        rec r = walk.parts.at[i].r;
        if (model_class(in->model, r) == IfcMappedItem) {
            add_instance(in, &shape, r, aspect, level);
        } else if (!walk_passes_through(in->model, r) && !is_decoration(in->model, r)) {
            in->nested = 0;
            if (aspect == ASPECT_EXTENT)
                extent_add_item(in, &shape.extent, r);
            else if (aspect == ASPECT_ENDS)
                end_faces_add_part(&ends, i);
            else
                tubes_add_part(&tubes, i);
            if (in->fault.kind && in->fault.kind != FAULT_UNSUPPORTED)
                in->fault.r = r;
        }
    }
    if (aspect == ASPECT_TUBES && input_ok(in))
        tubes_finish(&tubes);
    if (aspect == ASPECT_ENDS && input_ok(in))
        end_faces_finish(&ends);
    return shape;
}

struct shape shape_read(struct shape_input *in, rec_vec representations, enum shape_aspect aspect) {
    return read_at(in, representations, aspect, 0);
}

void shape_visit(struct shape_input *in, const struct shape *shape, const struct transform *t,
                 shape_visitor *visit, void *context) {
    if (!input_ok(in))
        return;
    visit(in, context, shape, t);
    EACH (const struct shape_instance, instance, shape->instances) {
        struct transform placed = compose_checked(in, instance->item, t, &instance->transform);
        shape_visit(in, instance->shape, &placed, visit, context);
    }
}
