// Relationships between peers, such as IfcRelConnectsPorts. They bring no object into a subset, and
// are kept only if both their sides are there already.
#include "subset/internal.h"

#include "ifc/global_id.h"
#include "model/parallel_filter.h"
#include "network/ports.h"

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

// Whether some of the objects that a value refers to are kept, and whether some are not.
struct objects_seen {
    bool kept, lost;
};

static struct objects_seen objects_in(const struct subset *subset, value v) {
    struct objects_seen seen = {0};
    EACH_REC (r, subset->model, v)
        if (is_rooted(subset->model, r))
            *(bits_has(subset->closure.kept, r) ? &seen.kept : &seen.lost) = true;
    return seen;
}

static bool relationship_survives(const void *context, struct arena *scratch,
                                  const struct record *relationship) {
    (void)scratch;
    const struct peer_check *check = context;
    const struct subset *subset = check->subset;
    const struct class_info *info = keep_graph_class(&subset->graph, relationship->at);
    if (info->rule) {
        value members, head;
        record_two_items(subset->model, relationship, info->members_at, &members, info->head_at,
                         &head);
        if (!side_survives(check, relationship, info->members_at, members) ||
            !side_survives(check, relationship, info->head_at, head))
            return false;
    }
    // Every other mandatory attribute that refers to objects, such as RealizingElements, must keep
    // at least one.
    struct objects_seen all = objects_in(subset, relationship->args);
    struct attributes attributes = schema_attributes(subset->model->schema, relationship->cls);
    size_t position = 0;
    EACH_ITEM (v, all.lost ? relationship->args : NO_VALUE) {
        struct objects_seen seen = objects_in(subset, v);
        if (seen.lost && !seen.kept &&
            !(position < attributes.count && attributes.at[position].optional))
            return false;
        position++;
    }
    return all.kept || check->inverted;
}

static bool is_left_out(const struct subset *subset, rec r) {
    return r != NO_REC && !bits_has(subset->closure.kept, r);
}

static bool has_both_sides(const struct subset *subset, size_t place) {
    struct peer_sides sides = subset->graph.peer_sides[place];
    return !is_left_out(subset, sides.member) && !is_left_out(subset, sides.head);
}

bool subset_peer_survives(const struct subset *subset, size_t place) {
    if (!has_both_sides(subset, place))
        return false;
    struct record record = model_record(subset->model, subset->graph.peer_relationships.at[place]);
    return relationship_survives(&(struct peer_check){subset, false}, NULL, &record);
}

void subset_keep_peer_relationships(struct subset *subset, bool inverted, struct arena *scratch) {
    const struct keep_graph *graph = &subset->graph;
    rec_vec candidates = {0};
    for (size_t i = 0; i < graph->peer_relationships.count; i++)
        if (has_both_sides(subset, i))
            PUSH(scratch, &candidates, graph->peer_relationships.at[i]);
    parallel_filter(subset->model, &candidates, relationship_survives,
                    &(struct peer_check){subset, inverted});
    subset_grow(subset, candidates);
}

// The element at one end of a link, as port_elements gives it; or NO_REC. In IFC2X_FINAL the end
// may be an element itself.
static rec element_at(const struct subset *subset, rec end) {
    const struct model *model = subset->model;
    if (!model_is_a(model, end, IfcPort))
        return end;
    // port_elements first reads the owners of all ports, which adds 4% to an extract. The keep
    // graph has read them too, and settles the usual case: a port that an element holds directly.
    struct u32_slice relationships = multimap_get(&subset->graph.up, end);
    EACH (const rec, r, relationships) {
        class_id cls = model_class(model, *r);
        if (cls != IfcRelNests && cls != IfcRelConnectsPortToElement)
            continue;
        rec holder = model_ref(model, *r, keep_graph_class(&subset->graph, *r)->rule->head);
        if (model_is_a(model, holder, IfcElement))
            return holder;
        break;
    }
    struct u32_slice elements = port_elements(model, end);
    return elements.count ? elements.at[0] : NO_REC;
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
            PUSH(arena, &far_owners, element_at(subset, far));
    }
    return far_owners;
}

rec_vec subset_cut_controls(const struct subset *subset, const struct subset_result *result,
                            struct arena *arena) {
    const struct model *model = subset->model;
    rec_vec left_out = {0};
    EACH (const rec, r, subset->graph.peer_relationships) {
        if (model_class(model, *r) != IfcRelFlowControlElements)
            continue;
        rec element = model_ref(model, *r, A_RelatingFlowElement);
        bool has_element = bits_has(result->kept, element);
        EACH_REC (control, model, model_attr(model, *r, A_RelatedControlElements))
            if (element != NO_REC && has_element != bits_has(result->kept, control))
                PUSH(arena, &left_out, has_element ? control : element);
    }
    return left_out;
}
