// Chooses the roots, from which a subset grows, and the records that it must leave out.
#include "subset/internal.h"

#include "ifc/classify.h"
#include "ifc/global_id.h"
#include "network/ports.h"

// Adds the records that a map gives for `r` to `with_parts`, and those that are new to the stack.
static void add_parts(struct subset *subset, const struct multimap *map, rec r, rec_vec *stack,
                      struct arena *scratch) {
    struct u32_slice parts = multimap_get(map, r);
    EACH (const rec, part, parts) {
        if (!bits_has(subset->with_parts, *part) && !bits_has(subset->excluded, *part)) {
            bits_add(subset->with_parts, *part);
            PUSH(scratch, stack, *part);
        }
    }
}

// Sets `with_parts` to the matches and their parts, at any depth. What they bring by KEEP_ALONG
// counts as a part when it is to be kept, but not when it is to be removed.
static void find_parts(struct subset *subset, struct bits matches, bool inverted,
                       struct arena *scratch) {
    copy_into(subset->with_parts, matches);
    rec_vec stack = {0};
    EACH_BIT (match, matches) {
        for (PUSH(scratch, &stack, (rec)match); stack.count;) {
            rec r = stack.at[--stack.count];
            add_parts(subset, &subset->graph.down, r, &stack, scratch);
            if (!inverted)
                add_parts(subset, &subset->graph.along, r, &stack, scratch);
        }
    }
}

static bool has_every_project(const struct subset *subset) {
    EACH (const rec, project, subset->projects)
        if (!bits_has(subset->with_parts, *project))
            return false;
    return subset->projects.count > 0;
}

// All products are parts of the project, even those that an exporter has put in no container.
static void add_project_parts(struct subset *subset) {
    EACH (const rec, product, subset->products)
        if (!bits_has(subset->excluded, *product))
            bits_add(subset->with_parts, *product);
}

// A system may list only the ports of an element, which then comes as their context. It must still
// come if the ports are dropped.
static void add_elements_of_dropped_ports(struct subset *subset) {
    EACH (const rec, group, subset->groups) {
        if (!bits_has(subset->with_parts, *group))
            continue;
        struct u32_slice members = multimap_get(&subset->graph.down, *group);
        EACH (const rec, member, members) {
            struct u32_slice elements = port_elements(subset->model, *member);
            EACH (const rec, element, elements)
                bits_add(subset->roots, *element);
        }
    }
}

void subset_start(struct subset *subset, struct bits matches, bool inverted,
                  struct arena *scratch) {
    copy_into(subset->excluded, inverted ? (struct bits){0} : subset->drop_records);
    bits_subtract(subset->excluded, matches);
    bits_subtract(subset->excluded, subset->spared);
    find_parts(subset, matches, inverted, scratch);
    subset->is_whole = has_every_project(subset);
    if (subset->is_whole)
        add_project_parts(subset);
    bits_clear(subset->shapeless);
    for (size_t i = 0; subset->drops & DROP_CONTEXT_GEOMETRY && i < subset->products.count; i++) {
        rec r = subset->products.at[i];
        if (inverted ? !model_is_a(subset->model, r, IfcElement) : !bits_has(subset->with_parts, r))
            bits_add(subset->shapeless, r);
    }
    if (inverted) {
        copy_into(subset->excluded, subset->drop_records);
        bits_subtract(subset->excluded, subset->spared);
        bits_unite(subset->excluded, subset->with_parts);
    } else {
        copy_into(subset->roots, subset->with_parts);
        if (subset->drops & DROP_PORTS)
            add_elements_of_dropped_ports(subset);
    }
}

// Of the records that the removed ones use, some stay even if nothing else uses them, as a storey
// does. A type or a system does not, since it is only there for its members. Nor do a type's ports.
static bool kept_when_users_removed(const struct subset *subset, rec r) {
    const struct model *model = subset->model;
    if (model_is_a(model, r, IfcPort))
        return !is_type_port(model, r);
    if (model_is_a(model, r, IfcObject) || model_is_a(model, r, IfcContext))
        return !model_is_a(model, r, IfcGroup);
    return subset_is_unknown_object(subset, r);
}

// Sets the closure to all that the excluded records, and the shapes that are left out, use.
static void find_used_by_removed(struct subset *subset) {
    struct closure *closure = &subset->closure;
    closure->excluded = closure->matched = closure->shapeless = (struct bits){0};
    closure_clear(closure);
    closure_grow(closure, subset->excluded);
    closure_grow(closure, subset->shapeless);
}

// The roots are all records, except two kinds. What the removed records use will come back only if
// a root uses it too. Peer relationships are decided at the end of the round.
void subset_find_inverted_roots(struct subset *subset) {
    const struct model *model = subset->model;
    struct closure *closure = &subset->closure;
    find_used_by_removed(subset);
    subset_grow(subset, subset->graph.peer_relationships);
    bits_fill(subset->roots);
    bits_subtract(subset->roots, model->overlay.dropped);
    EACH_BIT (r, closure->kept)
        if (!kept_when_users_removed(subset, (rec)r))
            bits_remove(subset->roots, r);
}

// Even a type or a group that nothing uses is a root. But what the dropped records use, such as the
// property sets of ports, comes only if something else uses it too.
void subset_add_rooted_records(struct subset *subset, struct arena *scratch) {
    const struct model *model = subset->model;
    struct classes classes = {.has[NO_CLASS] = true};
    classes_add_named(&classes, model->schema, IfcRoot);
    rec_vec list = model_list_classes(model, scratch, &classes);
    find_used_by_removed(subset);
    if (subset->drop_records.size)
        subset_grow(subset, subset->graph.peer_relationships);
    EACH (const rec, r, list) {
        bool is_used = bits_has(subset->closure.kept, *r) && !model_is_a(model, *r, IfcGroup) &&
                       !model_is_a(model, *r, IfcTypeObject);
        if (!is_used && !bits_has(subset->excluded, *r) && is_rooted(model, *r))
            bits_add(subset->roots, *r);
    }
    RELEASE(scratch, &list);
}
