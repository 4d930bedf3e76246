// Which edges have a twin or are flat follows no pattern, so the loops over all edges avoid
// branches. To keep an item, they write it in any case, and add the condition to the count.
#include "geometry/mesh_ends.h"

#include "base/disjoint_sets.h"

// Cosines of the angle between two faces: 1 degree, and 25 degrees.
static const double coplanar = 0.99985, smooth = 0.906;

// How two faces meet at an edge. It is sharp too if there is no second face, or if either has no
// area.
enum crease { CREASE_SHARP, CREASE_SHALLOW, CREASE_FLAT };

struct topology {
    const struct mesh *mesh;
    uint32_t *twins;   // for each edge, the same one in another face; or NOT_FOUND
    uint32_t *borders; // sets of vertices that open edges join
    uint32_t *patches; // sets of faces
    uint8_t *creases;  // for each edge, an enum crease
    bool *is_soft;     // for a patch: it meets another at a shallow angle
};

// Faces may be wound either way.
static enum crease crease_between(vec3 a, vec3 b) {
    double square = dot(a, b) * dot(a, b), lengths = dot(a, a) * dot(b, b);
    return (enum crease)((square > coplanar * coplanar * lengths) +
                         (square > smooth * smooth * lengths));
}

static inline uint32_t lower_vertex(const struct mesh_edge *edge) {
    return edge->from < edge->to ? edge->from : edge->to;
}

// The indexes of the edges, in the order of their lower vertices. NULL if memory has run out.
static uint32_t *sort_edges(struct shape_input *in, const struct mesh *mesh) {
    uint32_t *starts = NEW_ARRAY(in->arena, uint32_t, mesh->vertices.count + 1);
    uint32_t *sorted = NEW_ARRAY(in->arena, uint32_t, mesh->edges.count);
    if (!starts || !sorted)
        return NULL;
    EACH (const struct mesh_edge, edge, mesh->edges)
        starts[lower_vertex(edge) + 1]++;
    for (size_t i = 1; i < mesh->vertices.count; i++)
        starts[i] += starts[i - 1];
    for (uint32_t i = 0; i < mesh->edges.count; i++)
        sorted[starts[lower_vertex(&mesh->edges.at[i])]++] = i;
    return sorted;
}

// Pairs each edge with the first that joins the same two vertices.
static pair_vec pair_edges(struct shape_input *in, const struct mesh *mesh) {
    uint32_t *sorted = sort_edges(in, mesh);
    // For a higher vertex: the latest lower one plus 1, and the first edge between the two.
    struct pair *latest = NEW_ARRAY(in->arena, struct pair, mesh->vertices.count);
    pair_vec pairs = {0};
    if (!sorted || !latest || !RESERVE(in->arena, &pairs, mesh->edges.count))
        return pairs;
    for (size_t i = 0; i < mesh->edges.count; i++) {
        const struct mesh_edge *edge = &mesh->edges.at[sorted[i]];
        uint32_t low = lower_vertex(edge);
        struct pair *seen = &latest[edge->from ^ edge->to ^ low];
        uint32_t is_twin = seen->key == low + 1;
        *seen = (struct pair){low + 1, sorted[i] + is_twin * (seen->value - sorted[i])};
        pairs.at[pairs.count] = (struct pair){seen->value, sorted[i]};
        pairs.count += is_twin;
    }
    arena_release(in->arena, sorted, mesh->edges.count * sizeof *sorted);
    return pairs;
}

// Also joins the faces that lie flat against each other.
static void find_twins(struct shape_input *in, struct topology *topology) {
    const struct mesh *mesh = topology->mesh;
    pair_vec pairs = pair_edges(in, mesh);
    size_t flat = 0;
    memset(topology->twins, 0xFF, mesh->edges.count * sizeof *topology->twins); // NOT_FOUND
    for (size_t i = 0; i < pairs.count; i++) {
        uint32_t a = pairs.at[i].key, b = pairs.at[i].value;
        struct pair faces = {mesh->edges.at[a].face, mesh->edges.at[b].face};
        enum crease crease =
            crease_between(mesh->normals.at[faces.key], mesh->normals.at[faces.value]);
        topology->twins[a] = b;
        topology->twins[b] = a;
        topology->creases[a] = topology->creases[b] = (uint8_t)crease;
        pairs.at[flat] = faces;
        flat += crease == CREASE_FLAT;
    }
    for (size_t i = 0; i < flat; i++)
        sets_unite(topology->patches, pairs.at[i].key, pairs.at[i].value);
    RELEASE(in->arena, &pairs);
}

static void find_sets(struct topology *topology) {
    const struct mesh *mesh = topology->mesh;
    for (size_t i = 0; i < mesh->edges.count; i++)
        if (topology->twins[i] == NOT_FOUND)
            sets_unite(topology->borders, mesh->edges.at[i].from, mesh->edges.at[i].to);
    uint32_t *patches = topology->patches;
    for (size_t face = 0; face < mesh->normals.count; face++)
        patches[face] = patches[patches[face]]; // a parent comes earlier, so it has its root
    for (size_t i = 0; i < mesh->edges.count; i++)
        topology->is_soft[patches[mesh->edges.at[i].face]] |=
            topology->creases[i] == CREASE_SHALLOW;
}

// The end whose index plus 1 is in `slot`; a new one if that is 0. NULL if memory has run out.
static inline struct mesh_end *end_in(struct shape_input *in, struct mesh_ends *ends,
                                      uint32_t *slot, bool open) {
    uint32_t number = (uint32_t)ends->list.count;
    if (!*slot && PUSH(in->arena, &ends->list, (struct mesh_end){.open = open, number}))
        *slot = number + 1;
    return *slot ? &ends->list.at[*slot - 1] : NULL;
}

static inline void add_vertex(pair_vec *members, struct mesh_end *end, uint32_t vertex) {
    members->at[members->count++] = (struct pair){end->number, vertex};
    end->vertices.count++;
}

// Gives each end its vertices, from pairs of an end's number and a vertex.
static void share_out(struct shape_input *in, struct mesh_ends *ends, pair_vec members) {
    uint32_t *all = NEW_ARRAY(in->arena, uint32_t, members.count), count = 0;
    uint32_t *next = NEW_ARRAY(in->arena, uint32_t, ends->list.count);
    if (!all || !next) {
        ends->list.count = 0;
        return;
    }
    EACH (struct mesh_end, end, ends->list) {
        end->vertices.at = all + (next[end->number] = count);
        count += (uint32_t)end->vertices.count;
    }
    EACH (const struct pair, member, members)
        all[next[member->key]++] = member->value;
}

static void list_ends(struct shape_input *in, struct topology *topology, struct mesh_ends *ends) {
    const struct mesh *mesh = topology->mesh;
    uint32_t *of_border = NEW_ARRAY(in->arena, uint32_t, mesh->vertices.count);
    uint32_t *of_patch = NEW_ARRAY(in->arena, uint32_t, mesh->normals.count);
    pair_vec members = {0};
    for (size_t i = 0; i < mesh->edges.count; i++)
        ends->open_edges += topology->twins[i] == NOT_FOUND;
    if (!of_border || !of_patch ||
        !RESERVE(in->arena, &members, mesh->edges.count + 2 * ends->open_edges))
        return;
    for (size_t i = 0; i < mesh->edges.count; i++) {
        const struct mesh_edge *edge = &mesh->edges.at[i];
        uint32_t patch = topology->patches[edge->face];
        struct mesh_end *end;
        if (topology->twins[i] == NOT_FOUND &&
            (end = end_in(in, ends, &of_border[sets_root(topology->borders, edge->from)], true))) {
            add_vertex(&members, end, edge->from);
            add_vertex(&members, end, edge->to);
            end->sides++;
        }
        if (topology->is_soft[patch] || !(end = end_in(in, ends, &of_patch[patch], false)))
            continue;
        add_vertex(&members, end, edge->from);
        end->sides += topology->creases[i] != CREASE_FLAT;
        if (!i || edge[-1].face != edge->face)
            end->area += norm(mesh->normals.at[edge->face]) / 2;
    }
    share_out(in, ends, members);
    RELEASE(in->arena, &members);
}

static void find_pieces(struct shape_input *in, const struct topology *topology,
                        struct mesh_ends *ends) {
    const struct mesh *mesh = topology->mesh;
    uint32_t *pieces = sets_new(in->arena, mesh->vertices.count);
    bool *is_used = NEW_ARRAY(in->arena, bool, mesh->vertices.count);
    if (!pieces || !is_used)
        return;
    for (size_t i = 0; i < mesh->edges.count; i++) {
        const struct mesh_edge *edge = &mesh->edges.at[i];
        is_used[edge->from] = true;
        if (topology->twins[i] > i) // else its twin has done so
            sets_unite(pieces, edge->from, edge->to);
        if (i && edge[-1].face == edge->face && edge[-1].to != edge->from) // a hole of the face
            sets_unite(pieces, edge[-1].from, edge->from);
    }
    for (uint32_t vertex = 0; vertex < mesh->vertices.count; vertex++)
        ends->piece_count += is_used[vertex] && pieces[vertex] == vertex;
    EACH (struct mesh_end, end, ends->list)
        end->piece = sets_root(pieces, end->vertices.at[0]);
}

static int compare_ends(const void *left, const void *right) {
    const struct mesh_end *a = left, *b = right;
    if (a->piece != b->piece)
        return a->piece < b->piece ? -1 : 1;
    if (a->open != b->open)
        return a->open ? -1 : 1;
    if (a->sides != b->sides)
        return a->sides > b->sides ? -1 : 1;
    if (a->area != b->area)
        return a->area < b->area ? -1 : 1;
    return a->number < b->number ? -1 : 1;
}

struct mesh_ends mesh_ends_of(struct shape_input *in, const struct mesh *mesh, bool by_piece) {
    struct mesh_ends ends = {0};
    struct topology topology = {mesh,
                                NEW_ARRAY(in->arena, uint32_t, mesh->edges.count),
                                sets_new(in->arena, mesh->vertices.count),
                                sets_new(in->arena, mesh->normals.count),
                                NEW_ARRAY(in->arena, uint8_t, mesh->edges.count),
                                NEW_ARRAY(in->arena, bool, mesh->normals.count)};
    if (!topology.twins || !topology.creases || !topology.borders || !topology.patches ||
        !topology.is_soft)
        return ends;
    find_twins(in, &topology);
    if (!input_ok(in))
        return ends;
    find_sets(&topology);
    list_ends(in, &topology, &ends);
    if (by_piece && input_ok(in)) {
        find_pieces(in, &topology, &ends);
        SORT(&ends.list, compare_ends);
    }
    return ends;
}
