// Relationships between peers, such as IfcRelConnectsPorts. They bring no object into a subset, and
// are kept only if both their sides are there already.
#include "subset/internal.h"

#include "ifc/global_id.h"
#include "model/parallel_filter.h"

struct peer_check {
    const struct subset *subset;
    bool inverted;
};

// Whether one side of a relationship still refers to a kept record. A side may have been empty or
// dangling in the input already. `extract -v` then keeps the relationship, since it changes only
// what it must. `extract` drops it, unless the side is optional and unset.
static bool side_survives(const struct peer_check *check, const struct record *relationship,
                          int position, value side) {
    const struct model *model = check->subset->model;
    bool refers_to_any = false;
    EACH_REC (r, model, side) {
        if (bits_has(check->subset->closure.kept, r))
            return true;
        refers_to_any = true;
    }
    bool optional = schema_attributes(model->schema, relationship->cls).at[position].optional;
    return !refers_to_any && (check->inverted || (optional && !value_is_set(side)));
}

static bool relationship_survives(const void *context, struct arena *scratch,
                                  const struct record *relationship) {
    (void)scratch;
    const struct peer_check *check = context;
    const struct subset *subset = check->subset;
    const struct class_info *info = keep_graph_class(&subset->graph, relationship->at);
    if (info->rule) {
        value members, head;
        value_two_items(relationship->args, info->members_at, &members, info->head_at, &head);
        if (!side_survives(check, relationship, info->members_at, members) ||
            !side_survives(check, relationship, info->head_at, head))
            return false;
    }
    // Every other mandatory attribute that refers to objects, such as RealizingElements, must keep
    // at least one.
    struct attributes attributes = schema_attributes(subset->model->schema, relationship->cls);
    bool any_kept = check->inverted;
    size_t position = 0;
    EACH_ITEM (v, relationship->args) {
        bool lost = false, kept = false;
        EACH_REC (r, subset->model, v)
            if (is_rooted(subset->model, r))
                *(bits_has(subset->closure.kept, r) ? &kept : &lost) = true;
        if (lost && !kept && !(position < attributes.count && attributes.at[position].optional))
            return false;
        any_kept |= kept;
        position++;
    }
    return any_kept;
}

static bool is_left_out(const struct subset *subset, rec r) {
    return r != NO_REC && !bits_has(subset->closure.kept, r);
}

void subset_keep_peer_relationships(struct subset *subset, bool inverted, struct arena *scratch) {
    const struct keep_graph *graph = &subset->graph;
    rec_vec candidates = {0};
    for (size_t i = 0; i < graph->peer_relationships.count; i++)
        if (!is_left_out(subset, graph->peer_sides[i].member) &&
            !is_left_out(subset, graph->peer_sides[i].head))
            PUSH(scratch, &candidates, graph->peer_relationships.at[i]);
    parallel_filter(subset->model, &candidates, relationship_survives,
                    &(struct peer_check){subset, inverted});
    subset_grow(subset, candidates);
}

// The record that a port is attached to, by the keep graph, which is already built; or NO_REC.
static rec direct_owner(const struct subset *subset, rec port) {
    const struct model *model = subset->model;
    struct u32_slice relationships = multimap_get(&subset->graph.up, port);
    EACH (const rec, r, relationships)
        if (model_is_a(model, *r, IfcRelNests) ||
            model_is_a(model, *r, IfcRelConnectsPortToElement))
            return model_ref(model, *r, keep_graph_class(&subset->graph, *r)->rule->head);
    return NO_REC;
}

rec_vec subset_cut_links(const struct subset *subset, const struct subset_result *result,
                         struct arena *arena) {
    const struct keep_graph *graph = &subset->graph;
    rec_vec far_owners = {0};
    for (size_t i = 0; i < graph->peer_relationships.count; i++) {
        struct peer_sides sides = graph->peer_sides[i];
        bool has_head = bits_has(result->kept, sides.head);
        rec far = has_head ? sides.member : sides.head;
        if (has_head != bits_has(result->kept, sides.member) && far != NO_REC &&
            model_class(subset->model, graph->peer_relationships.at[i]) == IfcRelConnectsPorts)
            PUSH(arena, &far_owners, direct_owner(subset, far));
    }
    return far_owners;
}
