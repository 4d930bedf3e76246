// Each step follows the one of the same purpose in roots.c, placement_owners.c, exclude_invalid.c
// or peers.c, but starts from the kept records.
#include "subset/small_internal.h"

#include "model/record_list.h"
#include "network/ports.h"

static void index_peers(struct small_index *index, const struct keep_graph *graph,
                        struct arena *arena) {
    pair_vec pairs = {0};
    for (uint32_t i = 0; i < graph->peer_relationships.count; i++) {
        struct peer_sides sides = graph->peer_sides[i];
        rec side = sides.member != NO_REC ? sides.member : sides.head;
        if (side != NO_REC)
            PUSH(arena, &pairs, (struct pair){side, i});
        else
            PUSH(arena, &index->sideless_peers, i);
    }
    index->peers_of = multimap_build(arena, model_size(graph->model), &pairs, 1);
    RELEASE(arena, &pairs);
}

static const struct small_index *index_model(const struct subset *subset, struct arena *arena) {
    const struct model *model = subset->model;
    struct small_index *index = NEW(arena, struct small_index);
    if (!index)
        return NULL;
    long_lists_read(&index->long_lists, subset, arena);
    index_peers(index, &subset->graph, arena);
    if (subset->drops & DROP_CONTEXT_GEOMETRY) {
        index->shapeless = bits_new(arena, model_size(model));
        add_records(index->shapeless, subset->products);
    }
    return index;
}

static struct small_subset *open_one(const struct subset *shared, const struct small_index *index,
                                     struct arena *arena) {
    struct small_subset *small = NEW(arena, struct small_subset);
    if (!small)
        return NULL;
    size_t size = model_size(shared->model);
    *small = (struct small_subset){index, *shared, bits_new(arena, size),
                                   bits_new(arena, (size + 63) / 64)};
    struct subset *subset = &small->subset;
    struct closure *closure = &subset->closure;
    subset->graph.model = &index->long_lists.shortened;
    closure_init(closure, &subset->graph, arena);
    subset->roots = bits_new(arena, size);
    closure->matched = bits_new(arena, size);
    closure->shapeless = subset->shapeless = bits_new(arena, size);
    bits_unite(subset->shapeless, index->shapeless);
    size_t excludable = shared->drop_records.size || shared->groups_need_members ? size : 0;
    subset->excluded = bits_new(arena, excludable);
    bits_unite(subset->excluded, shared->drop_records);
    closure->orphaned = bits_new(arena, excludable);
    closure->referenced_relationships = bits_new(arena, excludable);
    return small;
}

bool small_subsets_open(const struct subset *subset, struct arena *arena,
                        struct small_subset **opened, size_t count) {
    const struct small_index *index = index_model(subset, arena);
    for (size_t i = 0; index && i < count; i++)
        opened[i] = open_one(subset, index, arena);
    return !failed(arena->diag);
}

static void reset_word(struct bits set, size_t word, struct bits initial) {
    if (set.size)
        set.words[word] = initial.size ? initial.words[word] : 0;
}

// `referenced_relationships` may keep a few stale members. At worst, they leave a subset to
// subset_compute.
static void reset_closure(struct small_subset *small) {
    const struct closure *closure = &small->subset.closure;
    const struct bits emptied[] = {closure->kept, closure->to_prune, closure->orphaned,
                                   closure->referenced_relationships, small->claimed};
    EACH_BIT (word, small->used_words)
        for (size_t i = 0; i < COUNT_OF(emptied); i++)
            reset_word(emptied[i], word, (struct bits){0});
    small->kept.count = 0;
}

static void reset(struct small_subset *small) {
    struct subset *subset = &small->subset;
    reset_closure(small);
    EACH_BIT (word, small->used_words) {
        reset_word(subset->closure.matched, word, (struct bits){0});
        reset_word(subset->roots, word, (struct bits){0});
        reset_word(subset->excluded, word, subset->drop_records);
        reset_word(subset->shapeless, word, small->index->shapeless);
    }
    bits_clear(small->used_words);
    subset->closure.excluded = subset->drop_records.size ? subset->excluded : (struct bits){0};
    small->kept = small->roots = (rec_vec){0};
}

static void add_root(struct small_subset *small, rec r) {
    if (bits_has(small->subset.roots, r))
        return;
    bits_add(small->subset.roots, r);
    bits_add(small->used_words, r / 64);
    PUSH(small->scratch, &small->roots, r);
}

static void add_parts(struct small_subset *small, const struct multimap *map, rec r) {
    struct u32_slice parts = multimap_get(map, r);
    EACH (const rec, part, parts)
        if (!bits_has(small->subset.excluded, *part))
            add_root(small, *part);
}

static void add_elements_of_ports(struct small_subset *small, rec group) {
    struct u32_slice members = multimap_get(&small->subset.graph.down, group);
    EACH (const rec, member, members) {
        struct u32_slice elements = port_elements(small->subset.model, *member);
        EACH (const rec, element, elements)
            add_root(small, *element);
    }
}

// False for a subset that has the project as a part, or a long list as a match.
static bool find_roots(struct small_subset *small, rec_vec matches) {
    const struct subset *subset = &small->subset;
    const rec_vec *roots = &small->roots;
    EACH (const rec, r, matches) {
        if (hash_get(&small->index->long_lists.list_of, *r) != NOT_FOUND)
            return false;
        add_root(small, *r);
        bits_add(subset->closure.matched, *r);
        bits_remove(subset->excluded, *r);
    }
    for (size_t i = 0; i < roots->count; i++) {
        rec r = roots->at[i];
        if (model_is_a(subset->model, r, IfcProject))
            return false;
        bits_remove(subset->shapeless, r);
        add_parts(small, &subset->graph.down, r);
        add_parts(small, &subset->graph.along, r);
    }
    for (size_t i = 0, count = roots->count; subset->drops & DROP_PORTS && i < count; i++)
        if (model_is_a(subset->model, roots->at[i], IfcGroup))
            add_elements_of_ports(small, roots->at[i]);
    EACH (const rec, project, subset->projects)
        add_root(small, *project);
    return true;
}

static void grow(struct small_subset *small, rec_vec roots) {
    size_t first = small->kept.count;
    closure_grow_listed(&small->subset.closure, roots, small->scratch, &small->kept);
    for (size_t i = first; i < small->kept.count; i++)
        bits_add(small->used_words, small->kept.at[i] / 64);
}

// Marks the placements of the kept products. False if that leaves a kept placement unclaimed.
static bool claim_placements(struct small_subset *small) {
    const struct model *model = small->subset.model;
    rec_vec placements = {0};
    EACH (const rec, r, small->kept) {
        if (model_is_a(model, *r, IfcProduct)) {
            rec placement = model_ref(model, *r, A_ObjectPlacement);
            if (bits_has(small->subset.closure.kept, placement))
                bits_add(small->claimed, placement);
        } else if (model_is_a(model, *r, IfcObjectPlacement)) {
            PUSH(small->scratch, &placements, *r);
        }
    }
    EACH (const rec, placement, placements)
        if (!bits_has(small->claimed, *placement))
            return false;
    return true;
}

static rec_vec find_placement_owners(struct small_subset *small) {
    const struct model *model = small->subset.model;
    rec_vec owners = {0};
    if (claim_placements(small))
        return owners;
    const struct multimap *placed =
        relation_spec_map(model, (struct relation_spec){IfcProduct, A_ObjectPlacement, NO_ATTR});
    EACH (const rec, r, small->kept) {
        struct u32_slice products =
            bits_has(small->claimed, *r) ? (struct u32_slice){0} : multimap_get(placed, *r);
        EACH (const rec, product, products)
            if (model_ref(model, *product, A_ObjectPlacement) == *r)
                PUSH(small->scratch, &owners, *product);
    }
    return owners;
}

// False if an owner is excluded.
static bool keep_placement_owners(struct small_subset *small) {
    const struct subset *subset = &small->subset;
    for (int round = 0; round < MAX_ROUNDS; round++) {
        rec_vec owners = find_placement_owners(small);
        if (!owners.count)
            return true;
        EACH (const rec, r, owners) {
            if (bits_has(subset->excluded, *r))
                return false;
            add_root(small, *r);
            bits_add(subset->shapeless, *r);
        }
        grow(small, owners);
    }
    return false;
}

enum round_result { COMPLETE, NEEDS_ANOTHER_ROUND, TOO_HARD };

static enum round_result exclude_invalid(struct small_subset *small) {
    struct subset *subset = &small->subset;
    EACH (const rec, r, small->kept) {
        if (!bits_has(subset->closure.orphaned, *r))
            continue;
        if (!subset_can_leave_out(subset, *r))
            return TOO_HARD;
        bits_remove(subset->closure.kept, *r);
    }
    enum round_result result = COMPLETE;
    EACH (const rec, r, small->kept) {
        if (subset->groups_need_members && subset_group_is_invalid(subset, *r)) {
            bits_add(subset->excluded, *r);
            subset->closure.excluded = subset->excluded;
            result = NEEDS_ANOTHER_ROUND;
        }
    }
    return result;
}

static void keep_peer_relationships(struct small_subset *small) {
    const struct subset *subset = &small->subset;
    rec_vec places = {0}, survivors = {0}, sideless = small->index->sideless_peers;
    rec_vec_add_all(small->scratch, &places, (struct u32_slice){sideless.at, sideless.count});
    EACH (const rec, r, small->kept)
        if (bits_has(small->index->peers_of.keys, *r))
            rec_vec_add_all(small->scratch, &places, multimap_values(&small->index->peers_of, *r));
    EACH (const uint32_t, place, places)
        if (subset_peer_survives(subset, *place))
            PUSH(small->scratch, &survivors, subset->graph.peer_relationships.at[*place]);
    grow(small, survivors);
}

static enum round_result run_round(struct small_subset *small) {
    grow(small, small->roots);
    if (small->subset.placements_need_products && !keep_placement_owners(small))
        return TOO_HARD;
    enum round_result result = exclude_invalid(small);
    if (result != COMPLETE)
        return result;
    keep_peer_relationships(small);
    return exclude_invalid(small);
}

bool small_subset_compute(struct small_subset *small, rec_vec matches, struct arena *scratch) {
    enum { MOST_ROUNDS = 8 };
    reset(small);
    small->scratch = scratch;
    if (!find_roots(small, matches))
        return false;
    enum round_result result = run_round(small);
    for (int round = 1; result == NEEDS_ANOTHER_ROUND && round < MOST_ROUNDS; round++) {
        reset_closure(small);
        result = run_round(small);
    }
    return result == COMPLETE && !failed(scratch->diag);
}
