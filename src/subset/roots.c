// Chooses the roots, from which a subset grows, and the records that it must leave out.
#include "subset/internal.h"

#include "model/relations.h"

// Sets `with_parts` to the matches and their parts, at any depth.
static void find_parts(struct subset *subset, struct bits matches, struct arena *scratch) {
    copy_into(subset->with_parts, matches);
    rec_vec stack = {0};
    EACH_BIT (match, matches) {
        for (PUSH(scratch, &stack, (rec)match); stack.count;) {
            struct u32_slice parts = multimap_get(&subset->graph.down, stack.at[--stack.count]);
            EACH (const rec, part, parts) {
                if (!bits_has(subset->with_parts, *part) && !bits_has(subset->excluded, *part)) {
                    bits_add(subset->with_parts, *part);
                    PUSH(scratch, &stack, *part);
                }
            }
        }
    }
}

void subset_start(struct subset *subset, struct bits matches, bool inverted,
                  struct arena *scratch) {
    copy_into(subset->excluded, inverted ? (struct bits){0} : subset->drop_records);
    bits_subtract(subset->excluded, matches);
    find_parts(subset, matches, scratch);
    bits_clear(subset->shapeless);
    for (size_t i = 0; subset->drops & DROP_CONTEXT_GEOMETRY && i < subset->products.count; i++) {
        rec r = subset->products.at[i];
        if (inverted ? !model_is_a(subset->model, r, IfcElement) : !bits_has(subset->with_parts, r))
            bits_add(subset->shapeless, r);
    }
    if (inverted) {
        copy_into(subset->excluded, subset->with_parts);
        bits_unite(subset->excluded, subset->drop_records);
    } else {
        copy_into(subset->roots, subset->with_parts);
    }
    EACH (const rec, project, subset->projects)
        bits_remove(subset->excluded, *project);
}

// Of the records that the removed ones use, some stay even if nothing else uses them, as a storey
// does. A type or a system does not, since it is only there for its members. Nor do a type's ports.
static bool kept_when_users_removed(const struct model *model, rec r) {
    if (model_is_a(model, r, IfcPort))
        return !model_is_a(model, first_related(model, REL_PORT_OWNER, r), IfcTypeObject);
    return (model_is_a(model, r, IfcObject) || model_is_a(model, r, IfcContext)) &&
           !model_is_a(model, r, IfcGroup);
}

// The roots are all records, except two kinds. What the removed records use will come back only if
// a root uses it too. Peer relationships are decided at the end of the round.
void subset_find_inverted_roots(struct subset *subset) {
    const struct model *model = subset->model;
    struct closure *closure = &subset->closure;
    closure->excluded = closure->matched = closure->shapeless = (struct bits){0};
    closure_clear(closure);
    closure_grow(closure, subset->excluded);
    closure_grow(closure, subset->shapeless);
    subset_grow(subset, subset->graph.peer_relationships);
    bits_fill(subset->roots);
    bits_subtract(subset->roots, model->overlay.dropped);
    EACH_BIT (r, closure->kept)
        if (!kept_when_users_removed(model, (rec)r))
            bits_remove(subset->roots, r);
}
