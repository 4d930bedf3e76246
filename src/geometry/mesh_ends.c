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
    // A sum, since a branch here would be mispredicted half of the time.
    return (enum crease)((square > coplanar * coplanar * lengths) +
                         (square > smooth * smooth * lengths));
}

static void make_twins(struct topology *topology, uint32_t a, uint32_t b) {
    const struct mesh *mesh = topology->mesh;
    topology->twins[a] = b;
    topology->twins[b] = a;
    topology->creases[a] = topology->creases[b] = (uint8_t)crease_between(
        mesh->normals.at[mesh->edges.at[a].face], mesh->normals.at[mesh->edges.at[b].face]);
}

// The edges are listed by their lower vertex, and those of one list are told apart by the other.
// All three arrays hold the index of an edge plus 1, or 0.
static void find_twins(struct shape_input *in, struct topology *topology) {
    const struct mesh *mesh = topology->mesh;
    const struct mesh_edge *edges = mesh->edges.at;
    uint32_t *heads = NEW_ARRAY(in->arena, uint32_t, mesh->vertices.count);
    uint32_t *next = NEW_ARRAY(in->arena, uint32_t, mesh->edges.count);
    uint32_t *first_to = NEW_ARRAY(in->arena, uint32_t, mesh->vertices.count);
    if (!heads || !next || !first_to)
        return;
    for (uint32_t i = (uint32_t)mesh->edges.count; i-- > 0;) {
        uint32_t *head = &heads[edges[i].from < edges[i].to ? edges[i].from : edges[i].to];
        next[i] = *head;
        *head = i + 1;
        topology->twins[i] = NOT_FOUND;
    }
    for (uint32_t low = 0; low < mesh->vertices.count; low++)
        for (uint32_t at = heads[low]; at; at = next[at - 1]) {
            uint32_t *first = &first_to[edges[at - 1].from ^ edges[at - 1].to ^ low];
            if (*first && (edges[*first - 1].from == low || edges[*first - 1].to == low))
                make_twins(topology, *first - 1, at - 1);
            else
                *first = at;
        }
}

static void find_sets(struct topology *topology) {
    const struct mesh *mesh = topology->mesh;
    for (size_t i = 0; i < mesh->edges.count; i++) {
        const struct mesh_edge *edge = &mesh->edges.at[i];
        uint32_t twin = topology->twins[i];
        if (twin == NOT_FOUND)
            sets_unite(topology->borders, edge->from, edge->to);
        else if ((twin < i) & (topology->creases[i] == CREASE_FLAT))
            sets_unite(topology->patches, edge->face, mesh->edges.at[twin].face);
    }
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
