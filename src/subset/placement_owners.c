// Keeps the products that IFC2X3 needs for the sake of their placements.
//
// There, every IfcObjectPlacement must belong to a product. If a kept pipe is placed relative to a
// wall's placement, that placement is kept, and so the wall must be too. It stays without its
// shape.
#include "subset/internal.h"

#include "model/parallel_filter.h"

static rec placement_of(const struct model *model, const struct record *product) {
    return model_resolve(model, record_attr(model, product, A_ObjectPlacement));
}

// Marks a product's placement in the scratch set.
static bool claims_placement(const void *context, struct arena *scratch,
                             const struct record *product) {
    (void)scratch;
    const struct subset *subset = context;
    return bits_add_atomic(subset->scratch_set, placement_of(subset->model, product));
}

static bool has_unclaimed_placement(const void *context, struct arena *scratch,
                                    const struct record *product) {
    (void)scratch;
    const struct subset *subset = context;
    rec placement = placement_of(subset->model, product);
    return !bits_has(subset->orphaned, product->at) && bits_has(subset->closure.kept, placement) &&
           !bits_has(subset->scratch_set, placement);
}

static rec_vec filter_by_kept(const struct subset *subset, rec_vec list, bool kept,
                              struct arena *scratch) {
    rec_vec selected = {0};
    EACH (const rec, r, list)
        if (bits_has(subset->closure.kept, *r) == kept)
            PUSH(scratch, &selected, *r);
    return selected;
}

// The products that are not kept, but whose placement is kept and belongs to no kept product.
static rec_vec find_placement_owners(struct subset *subset, struct arena *scratch) {
    const struct model *model = subset->model;
    bits_clear(subset->scratch_set);
    rec_vec kept = filter_by_kept(subset, subset->products, true, scratch);
    parallel_filter(model, &kept, claims_placement, subset);
    // Usually every kept placement has a kept product, and the other products need not be read.
    bool any_unclaimed = false;
    EACH (const rec, r, subset->placements)
        any_unclaimed |= bits_has(subset->closure.kept, *r) && !bits_has(subset->scratch_set, *r);
    rec_vec others =
        any_unclaimed ? filter_by_kept(subset, subset->products, false, scratch) : (rec_vec){0};
    parallel_filter(model, &others, has_unclaimed_placement, subset);
    return others;
}

// Keeping an owner may keep more placements, so this repeats until none is missing.
bool subset_keep_placement_owners(struct subset *subset, struct subset_result *result) {
    bool was_excluded = false, more = subset->placements_need_products;
    for (int round = 0; more && !was_excluded; round++) {
        struct arena scratch = {subset->model->diag};
        rec_vec owners = find_placement_owners(subset, &scratch);
        EACH (const rec, r, owners)
            was_excluded |= bits_has(subset->excluded, *r);
        EACH (const rec, r, owners)
            bits_remove(subset->excluded, *r);
        add_records(subset->shapeless, owners);
        add_records(subset->roots, owners);
        subset_grow(subset, owners);
        result->placement_owners += owners.count;
        more = owners.count && !failed(scratch.diag);
        if (more && round == MAX_ROUNDS)
            more =
                fail_at(scratch.diag, model_line(subset->model, owners.at[0]),
                        "products are placed relative to each other in a chain beyond the limit of "
                        "%d levels",
                        MAX_ROUNDS);
        arena_free(&scratch);
    }
    return !was_excluded;
}
