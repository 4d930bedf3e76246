#include "geometry/warnings.h"

#include "geometry/placement.h"
#include "model/relations.h"

void note_unmeasured(const struct model *model, rec product, enum shape_aspect aspect,
                     struct fault fault) {
    struct shape_store *store = shape_store(model);
    if (!store)
        return;
    struct unmeasured note = {product, aspect, fault.kind,
                              fault.kind == FAULT_NO_SHAPE ? (class_id)NO_CLASS
                                                           : model_class(model, fault.r)};
    pthread_mutex_lock(&store->lock);
    uint32_t count = (uint32_t)store->unmeasured.count;
    if (hash_add(&store->noted, store->arena, (uint64_t)product * ASPECT_COUNT + aspect, count) ==
        count)
        PUSH(store->arena, &store->unmeasured, note);
    pthread_mutex_unlock(&store->lock);
}

void note_origin_read(const struct model *model, rec product) {
    const struct shape_store *store = shape_store(model);
    if (store)
        bits_add_atomic(store->origins_read, product);
}

static int compare_causes(const struct unmeasured *a, const struct unmeasured *b) {
    return a->aspect != b->aspect ? (int)a->aspect - (int)b->aspect
           : a->kind != b->kind   ? (int)a->kind - (int)b->kind
                                  : a->cls - b->cls;
}

static int compare_notes(const void *left, const void *right) {
    const struct unmeasured *a = left, *b = right;
    int order = compare_causes(a, b);
    return order ? order : (a->product > b->product) - (a->product < b->product);
}

static void warn_of_cause(const struct model *model, const struct unmeasured *first, size_t count) {
    // What comes before and after the name of the class.
    static const char *const causes[][2] = {
        [FAULT_NO_SHAPE] = {"with no shape", ""},
        [FAULT_MALFORMED] = {"with a malformed ", ""},
        [FAULT_UNSUPPORTED] = {"with an ", ", which cannot be measured"},
        [FAULT_NESTING] = {"whose ", " is circular or nested too deeply"},
        [FAULT_NO_CENTRE_LINE] = {"whose ", " has no single centre line"},
        [FAULT_NO_DIRECTION] = {"whose ", " could run in more than one direction"},
        [FAULT_PLACEMENT] = {"whose ", " cannot be located"},
    };
    bool of_box = first->aspect == ASPECT_EXTENT;
    const char *name =
        first->cls || first->kind == FAULT_NO_SHAPE ? class_name(first->cls) : "item";
    warn_at(model->diag, model_line(model, first->product), "no %s for %zu %s%s %s%s%s; %s #%llu",
            of_box ? "box" : "length or size", count, of_box ? "product" : "segment", plural(count),
            causes[first->kind][0], name, causes[first->kind][1],
            count == 1 ? "it is" : "the first is",
            (unsigned long long)model_id(model, first->product));
}

static void warn_of_unmeasured(const struct model *model, struct shape_store *store) {
    SORT(&store->unmeasured, compare_notes);
    const struct unmeasured *notes = store->unmeasured.at;
    for (size_t start = 0, end = 0; start < store->unmeasured.count; start = end) {
        while (end < store->unmeasured.count && !compare_causes(&notes[start], &notes[end]))
            end++;
        warn_of_cause(model, &notes[start], end - start);
    }
    store->unmeasured.count = 0;
}

// An opening shares its origin with the door in it, and says nothing about the exporter. One that
// puts everything at one point does so from the start, so only the first elements are compared.
static bool warn_of_shared_origin(const struct model *model, struct bits products) {
    enum { MOST_COMPARED = 10000 };
    struct arena scratch = {model->diag};
    struct placements placements = {model, &scratch};
    struct hash_table origins = {0};
    size_t compared = 0;
    bool shared = false;
    EACH_BIT (r, products) {
        struct transform at;
        if (++compared > MOST_COMPARED)
            break;
        if (!model_is_a(model, (rec)r, IfcElement) ||
            model_is_a(model, (rec)r, IfcFeatureElement) ||
            model_ref(model, (rec)r, A_Representation) == NO_REC ||
            !world_transform(&placements, (rec)r, &at))
            continue;
        vec3 origin = plus(at.origin, VEC3(0, 0, 0)); // -0 becomes 0
        uint64_t key = digest_of((span){(const char *)origin.at, sizeof origin.at}, 0).low;
        rec other = hash_add(&origins, &scratch, key, (rec)r);
        if (other == r || other == NOT_FOUND)
            continue;
        warn_at(model->diag, 0,
                "several elements share one origin, as #%llu and #%llu do; x, y and z give the "
                "origin, and geometry.x, geometry.y and geometry.z give the centre of the shape",
                (unsigned long long)model_id(model, other),
                (unsigned long long)model_id(model, (rec)r));
        shared = true;
        break;
    }
    arena_free(&scratch);
    return shared;
}

void warn_of_shapes(const struct model *model) {
    struct shape_store *store =
        model_has_derived(model, DERIVED_SHAPES) ? shape_store(model) : NULL;
    if (!store || failed(model->diag))
        return;
    warn_of_unmeasured(model, store);
    if (!model->diag->quiet && !store->warned_of_origin)
        store->warned_of_origin = warn_of_shared_origin(model, store->origins_read);
    bits_clear(store->origins_read);
}
