#include "geometry/mesh.h"

#include "geometry/curve.h"
#include "geometry/faces.h"
#include "geometry/store.h"

typedef VEC(uint32_t) index_vec;

static uint32_t vertex_at(struct shape_input *in, struct mesh *mesh, vec3 point) {
    uint32_t vertex = vertex_table_add(in, &mesh->by_position, point);
    if (vertex == mesh->vertices.count)
        PUSH(in->arena, &mesh->vertices, point);
    return vertex;
}

static void start_face(struct shape_input *in, struct mesh *mesh) {
    PUSH(in->arena, &mesh->normals, VEC3(0, 0, 0));
}

static inline vec3 twice_area(const vec3 *points, uint32_t a, uint32_t b, uint32_t c) {
    return cross(minus(points[b], points[a]), minus(points[c], points[a]));
}

// Adds an edge to the last face. There must be room for it.
static inline void add_edge(struct mesh *mesh, uint32_t from, uint32_t to) {
    mesh->edges.at[mesh->edges.count] =
        (struct mesh_edge){from, to, (uint32_t)mesh->normals.count - 1};
    mesh->edges.count += from != to;
}

// Adds a loop to the last face, and empties it.
static void add_loop(struct shape_input *in, struct mesh *mesh, index_vec *loop) {
    size_t count = loop->count, face = mesh->normals.count - 1;
    loop->count = 0;
    if (!input_ok(in) || !RESERVE(in->arena, &mesh->edges, count))
        return;
    const vec3 *points = mesh->vertices.at;
    vec3 normal = {{0}};
    for (size_t i = 2; i < count; i++)
        normal = plus(normal, twice_area(points, loop->at[0], loop->at[i - 1], loop->at[i]));
    for (size_t i = 0; i < count; i++)
        add_edge(mesh, loop->at[i], loop->at[i + 1 < count ? i + 1 : 0]);
    // The smaller of two loops is a hole.
    vec3 *sum = &mesh->normals.at[face];
    if (dot(*sum, *sum) > 0) {
        double own = norm(normal), earlier = norm(*sum);
        normal = scaled(normalised(own > earlier ? normal : *sum), fabs(own - earlier));
    }
    *sum = normal;
}

// Several faces share each point, so the vertices of the latest points are remembered.
struct recent_points {
    struct recent_point {
        rec point_plus_one;
        uint32_t vertex;
    } at[512];
};

static uint32_t vertex_of(struct shape_input *in, struct mesh *mesh, struct recent_points *recent,
                          rec point) {
    struct recent_point *slot = &recent->at[point % COUNT_OF(recent->at)];
    if (slot->point_plus_one != point + 1)
        *slot = (struct recent_point){point + 1, vertex_at(in, mesh, point_of(in, point))};
    return slot->vertex;
}

static void add_face(struct shape_input *in, struct mesh *mesh, struct recent_points *recent,
                     rec face, index_vec *loop) {
    start_face(in, mesh);
    EACH_REF_IN (bound, in, face, face_bounds(in->model, face)) {
        rec r = bound_loop(in, bound);
        if (model_class(in->model, r) == IfcPolyLoop) {
            EACH_REF_IN (point, in, r, model_refs(in->model, r))
                PUSH(in->arena, loop, vertex_of(in, mesh, recent, point));
        } else {
            struct curve edges = {0};
            point_vec points = {0};
            loop_read(in, r, &edges);
            curve_sample(in, &edges, &points);
            EACH (const vec3, point, points)
                PUSH(in->arena, loop, vertex_at(in, mesh, *point));
        }
        add_loop(in, mesh, loop);
    }
}

// A tessellated face set.
struct face_set {
    rec r;
    value indirect, triangles, faces;
    index_vec vertices; // for each index that a face may use, less 1
    index_vec loop;
};

// The lists are long, so they are found in one pass.
static struct face_set face_set_of(const struct model *model, rec r) {
    struct record record = model_record(model, r);
    struct attributes attributes = schema_attributes(model->schema, record.cls);
    struct face_set set = {r, NO_VALUE, NO_VALUE, NO_VALUE};
    size_t position = 0;
    struct items items = value_items(record.args);
    for (value item; next_attribute(&items, &item);) {
        attr_id attr = position < attributes.count ? attributes.at[position++].name : NO_ATTR;
        set.indirect = attr == A_PnIndex ? item : set.indirect;
        set.triangles = attr == A_CoordIndex ? item : set.triangles;
        set.faces = attr == A_Faces ? item : set.faces;
    }
    return set;
}

static void push_indexed(struct shape_input *in, rec r, value index, index_vec from,
                         index_vec *to) {
    double number = number_of(in, r, index);
    if (number >= 1 && number <= (double)from.count)
        PUSH(in->arena, to, from.at[(size_t)number - 1]);
    else
        input_fail(in, FAULT_MALFORMED, r);
}

static void add_indexed_loop(struct shape_input *in, struct mesh *mesh, struct face_set *set,
                             value indexes) {
    EACH_ITEM (index, indexes)
        push_indexed(in, set->r, index, set->vertices, &set->loop);
    add_loop(in, mesh, &set->loop);
}

// In the first IFC4, a list of triples of normals stands where PnIndex does now.
static void read_vertices(struct shape_input *in, struct mesh *mesh, struct face_set *set) {
    point_vec points = {0};
    index_vec listed = {0};
    read_point_list(in, read_ref(in, set->r, A_Coordinates), &points);
    if (!vertex_table_reserve(in, &mesh->by_position, points.count) ||
        !RESERVE(in->arena, &listed, points.count) ||
        !RESERVE(in->arena, &mesh->vertices, points.count))
        return;
    EACH (const vec3, point, points)
        listed.at[listed.count++] = vertex_at(in, mesh, *point);
    if (value_kind(value_item(set->indirect, 0)) != VALUE_NUMBER)
        set->vertices = listed;
    else
        EACH_ITEM (index, set->indirect)
            push_indexed(in, set->r, index, listed, &set->vertices);
}

// Reads the vertices of `(1,2,3)`, and gives its end. NULL if it is spelt in any other way, or if
// an index is out of range.
static inline const char *scan_plain_triangle(index_vec vertices, const char *at, const char *end,
                                              uint32_t corners[3]) {
    for (size_t i = 0; i < 3; i++) {
        size_t index = 0;
        if (at == end || *at != (i ? ',' : '('))
            return NULL;
        for (at++; at < end && ascii_digit(*at) && index <= vertices.count; at++)
            index = 10 * index + (size_t)(*at - '0');
        if (index < 1 || index > vertices.count)
            return NULL;
        corners[i] = vertices.at[index - 1];
    }
    return at < end && *at == ')' ? at + 1 : NULL;
}

// The quick way through a list of triangles. False, with nothing added, if one is not plain.
static bool add_plain_triangles(struct shape_input *in, struct mesh *mesh, struct face_set *set,
                                value triangles) {
    size_t edges = mesh->edges.count, faces = mesh->normals.count;
    size_t usual_count = triangles.len / strlen("(12,34,567),");
    const char *at = triangles.at, *end = triangles.len ? span_end(triangles) : at;
    if (!input_ok(in) || !RESERVE(in->arena, &mesh->normals, usual_count) ||
        !RESERVE(in->arena, &mesh->edges, 3 * usual_count))
        return false;
    uint32_t corners[3];
    for (char before = '('; at != end && *at == before; before = ',') {
        if (!(at = scan_plain_triangle(set->vertices, at + 1, end, corners)) ||
            !RESERVE(in->arena, &mesh->edges, 3) ||
            !PUSH(in->arena, &mesh->normals,
                  twice_area(mesh->vertices.at, corners[0], corners[1], corners[2])))
            break;
        add_edge(mesh, corners[0], corners[1]);
        add_edge(mesh, corners[1], corners[2]);
        add_edge(mesh, corners[2], corners[0]);
        if (at + 1 == end)
            return true;
    }
    mesh->edges.count = edges;
    mesh->normals.count = faces;
    return false;
}

static void add_face_set(struct shape_input *in, struct mesh *mesh, rec r) {
    struct face_set set = face_set_of(in->model, r);
    read_vertices(in, mesh, &set);
    if (add_plain_triangles(in, mesh, &set, set.triangles))
        return;
    EACH_ITEM (triangle, set.triangles) {
        start_face(in, mesh);
        add_indexed_loop(in, mesh, &set, triangle);
    }
    EACH_REF_IN (face, in, r, set.faces) {
        start_face(in, mesh);
        add_indexed_loop(in, mesh, &set, model_attr(in->model, face, A_CoordIndex));
        EACH_ITEM (hole, model_attr(in->model, face, A_InnerCoordIndices))
            add_indexed_loop(in, mesh, &set, hole);
    }
}

void mesh_add_item(struct shape_input *in, struct mesh *mesh, rec item) {
    rec_vec faces = {0};
    index_vec loop = {0};
    if (!faces_of(in, item, &faces)) {
        add_face_set(in, mesh, item);
        return;
    }
    struct recent_points recent = {0};
    if (!vertex_table_reserve(in, &mesh->by_position, faces.count) ||
        !RESERVE(in->arena, &mesh->normals, faces.count) ||
        !RESERVE(in->arena, &mesh->edges, 3 * faces.count))
        return;
    for (size_t i = 0; i < faces.count; i++) {
        faces_prefetch(in->model, faces, i);
        add_face(in, mesh, &recent, faces.at[i], &loop);
    }
}

void mesh_add_prism(struct shape_input *in, struct mesh *mesh, point_vec corners, vec3 step) {
    index_vec loop = {0};
    for (int top = 0; top < 2; top++) {
        start_face(in, mesh);
        EACH (const vec3, corner, corners)
            PUSH(in->arena, &loop, vertex_at(in, mesh, moved(*corner, step, top)));
        add_loop(in, mesh, &loop);
    }
    for (size_t i = 0; i < corners.count; i++) {
        vec3 a = corners.at[i], b = corners.at[(i + 1) % corners.count];
        if (vertex_at(in, mesh, a) == vertex_at(in, mesh, b))
            continue;
        const vec3 side[] = {a, b, plus(b, step), plus(a, step)};
        start_face(in, mesh);
        for (size_t n = 0; n < COUNT_OF(side); n++)
            PUSH(in->arena, &loop, vertex_at(in, mesh, side[n]));
        add_loop(in, mesh, &loop);
    }
}

// Stands for the vertices of the face whose edges start at `*at`, in any order. Moves past them.
static uint64_t next_face_key(const struct mesh *mesh, size_t *at) {
    uint64_t key = 0;
    for (uint32_t face = mesh->edges.at[*at].face;
         *at < mesh->edges.count && mesh->edges.at[*at].face == face; ++*at) {
        uint64_t mixed = (mesh->edges.at[*at].from + UINT64_C(1)) * 0x9E3779B97F4A7C15;
        key += (mixed ^ mixed >> 29) * 0xBF58476D1CE4E5B9;
    }
    return key;
}

// A sheet that is to be seen from both sides has each face twice, which would hide its borders.
static void drop_back_faces(struct shape_input *in, struct mesh *mesh) {
    size_t at = 0, kept = 0;
    uint64_t first = mesh->edges.count ? next_face_key(mesh, &at) : 0;
    bool is_doubled = false;
    while (at < mesh->edges.count && !is_doubled)
        is_doubled = next_face_key(mesh, &at) == first;
    if (!is_doubled)
        return;
    struct hash_table seen = {0};
    for (size_t start = at = 0; at < mesh->edges.count; start = at) {
        uint32_t face = mesh->edges.at[at].face;
        if (hash_add(&seen, in->arena, next_face_key(mesh, &at), face) == face)
            while (start < at)
                mesh->edges.at[kept++] = mesh->edges.at[start++];
    }
    mesh->edges.count = kept;
}

// A mesh is many times the size of its tubes, so it has an arena of its own.
enum mesh_outcome items_as_tubes(struct shape_input *in, rec_vec items, bool is_whole,
                                 tube_vec *tubes) {
    struct arena scratch = {in->model->diag};
    struct shape_input own = {in->model, &scratch, in->units};
    struct mesh mesh = {0};
    tube_vec found = {0};
    EACH (const rec, item, items)
        mesh_add_item(&own, &mesh, *item);
    drop_back_faces(&own, &mesh);
    enum mesh_outcome outcome =
        input_ok(&own) ? mesh_tubes(&own, &mesh, is_whole, &found) : MESH_NO_TUBE;
    for (size_t i = 0; has_tubes(outcome) && i < found.count; i++)
        PUSH(in->arena, tubes, found.at[i]);
    if (own.fault.kind)
        input_fail(in, own.fault.kind, own.fault.r);
    arena_free(&scratch);
    return outcome;
}

enum { RECENT_MESHES = 1024 };

// Only an item that is one tube is remembered.
struct recent_mesh {
    rec item_plus_one;
    enum mesh_outcome outcome;
    struct tube tube;
};

static struct recent_mesh recall(struct shape_store *store, rec item) {
    struct recent_mesh found = {0};
    pthread_mutex_lock(&store->lock);
    if (store->recent_meshes)
        found = store->recent_meshes[item % RECENT_MESHES];
    pthread_mutex_unlock(&store->lock);
    return found;
}

static void remember(struct shape_store *store, rec item, enum mesh_outcome outcome,
                     struct tube tube) {
    pthread_mutex_lock(&store->lock);
    if (!store->recent_meshes)
        store->recent_meshes = NEW_ARRAY(store->arena, struct recent_mesh, RECENT_MESHES);
    if (store->recent_meshes)
        store->recent_meshes[item % RECENT_MESHES] = (struct recent_mesh){item + 1, outcome, tube};
    pthread_mutex_unlock(&store->lock);
}

enum mesh_outcome item_as_tubes(struct shape_input *in, rec item, tube_vec *tubes) {
    struct shape_store *store = shape_store(in->model);
    if (!store)
        return MESH_NO_TUBE;
    struct recent_mesh known = recall(store, item);
    if (known.item_plus_one == item + 1) {
        PUSH(in->arena, tubes, known.tube);
        return known.outcome;
    }
    size_t first = tubes->count;
    enum mesh_outcome outcome = items_as_tubes(in, (rec_vec){&item, 1, 1}, false, tubes);
    if (input_ok(in) && tubes->count == first + 1)
        remember(store, item, outcome, tubes->at[first]);
    return outcome;
}
