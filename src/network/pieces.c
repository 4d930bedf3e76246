// Finds the pieces by union-find over the linked elements. Each is known by its place among them in
// file order, and a piece's root is always its first element.
#include "network/pieces.h"

#include "base/disjoint_sets.h"
#include "network/links.h"

// Maps each linked element to one number: first its parent's place, and in the end its piece.
typedef struct multimap piece_map;

static uint32_t place_of(const piece_map *map, rec element) {
    return (uint32_t)(multimap_values(map, element).at - map->values);
}

// Pairs of elements that are in one piece. Every linked element is the key of some pair.
static pair_vec linked_elements(const struct model *model, struct arena *arena) {
    const struct multimap *links = relation_map(model, REL_LINKS);
    pair_vec pairs = {0};
    EACH_BIT (key, links->keys) {
        rec end = (rec)key;
        struct u32_slice near = end_elements(model, &end), far_ends = multimap_values(links, end);
        if (!near.count)
            continue;
        EACH (const rec, element, near)
            PUSH(arena, &pairs, (struct pair){*element, near.at[0]});
        EACH (const rec, far_end, far_ends) {
            struct u32_slice far = *far_end > end ? end_elements(model, far_end) : near;
            if (far.count && far.at[0] != near.at[0])
                PUSH(arena, &pairs, (struct pair){near.at[0], far.at[0]});
        }
    }
    return pairs;
}

struct piece {
    uint32_t root, size;
};

static int compare_pieces(const void *a, const void *b) {
    const struct piece *one = a, *other = b;
    if (one->size != other->size)
        return one->size > other->size ? -1 : 1;
    return (one->root > other->root) - (one->root < other->root);
}

// Replaces each element's parent by the number of its piece.
static void number_pieces(uint32_t *parents, uint32_t count, struct arena *scratch) {
    uint32_t *of_root = NEW_ARRAY(scratch, uint32_t, count); // its size, and then its number
    if (!of_root)
        return;
    for (uint32_t place = 0; place < count; place++) {
        parents[place] = parents[parents[place]]; // a parent comes earlier, so it has its root
        of_root[parents[place]]++;
    }
    VEC(struct piece) pieces = {0};
    for (uint32_t place = 0; place < count; place++)
        if (of_root[place])
            PUSH(scratch, &pieces, (struct piece){place, of_root[place]});
    SORT(&pieces, compare_pieces);
    for (uint32_t i = 0; i < pieces.count; i++)
        of_root[pieces.at[i].root] = i + 1;
    for (uint32_t place = 0; place < count; place++)
        parents[place] = of_root[parents[place]];
}

static const void *find_pieces(const struct model *model, struct arena *arena) {
    static const piece_map none;
    struct arena scratch = {model->diag};
    pair_vec pairs = linked_elements(model, &scratch), keys = {0};
    EACH (const struct pair, pair, pairs)
        PUSH(&scratch, &keys, (struct pair){pair->key, 0});
    piece_map *map = NEW(arena, piece_map);
    if (map)
        *map = multimap_build(arena, model_size(model), &keys, 1);
    bool built = map && !failed(model->diag);
    if (built) {
        uint32_t count = (uint32_t)bits_count(map->keys);
        sets_reset(map->values, count);
        EACH (const struct pair, pair, pairs)
            sets_unite(map->values, place_of(map, pair->key), place_of(map, pair->value));
        number_pieces(map->values, count, &scratch);
    }
    arena_free(&scratch);
    return built && !failed(model->diag) ? map : &none;
}

uint32_t network_piece(const struct model *model, rec element) {
    const piece_map *map = model_derived(model, DERIVED_NETWORK_PIECES, find_pieces);
    struct u32_slice piece = multimap_get(map, element);
    return piece.count ? piece.at[0] : 0;
}
