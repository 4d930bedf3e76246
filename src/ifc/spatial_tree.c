#include "ifc/spatial_tree.h"

#include "ifc/classify.h"

// The relations that lead from a record to its parent, in the order of precedence.
static const enum relation upwards[] = {REL_CONTAINER, REL_AGGREGATE, REL_NEST, REL_OPENING,
                                        REL_HOST};

rec parent_of(struct ancestry *ancestry, rec r) {
    const struct model *model = ancestry->model;
    if (r == NO_REC || model_class(model, r) == IfcProject)
        return NO_REC;
    for (size_t i = 0; i < COUNT_OF(upwards); i++) {
        rec parent = first_related(model, upwards[i], r);
        if (parent != NO_REC)
            return parent;
    }
    return NO_REC;
}

static uint64_t cache_key(const struct upward_search *search, rec r) {
    return (uint64_t)search->key << 32 | r;
}

// Each record that is passed is cached as "no result" until the search ends, and then gets the real
// one. So a search that runs into a cycle finds its own mark, and ends with no result.
rec search_upwards(struct ancestry *ancestry, const struct upward_search *search, rec start) {
    const uint32_t nowhere = NOT_FOUND - 1;
    rec r = start;
    size_t first = ancestry->trail.count; // `wanted` may start searches of its own
    while (r != NO_REC) {
        uint32_t known = hash_get(&ancestry->found, cache_key(search, r));
        if (known != NOT_FOUND) {
            r = known == nowhere ? NO_REC : known;
            break;
        }
        if (!hash_set(&ancestry->found, ancestry->arena, cache_key(search, r), nowhere) ||
            !PUSH(ancestry->arena, &ancestry->trail, r))
            return NO_REC;
        if (search->wanted(search->context, r))
            break;
        r = search->up(ancestry, r);
    }
    for (size_t i = first; r != NO_REC && i < ancestry->trail.count; i++)
        hash_set(&ancestry->found, ancestry->arena, cache_key(search, ancestry->trail.at[i]), r);
    ancestry->trail.count = first;
    return r;
}

struct class_test {
    const struct model *model;
    class_id cls;
};

static bool is_of_class(const void *context, rec r) {
    const struct class_test *test = context;
    return model_is_a(test->model, r, test->cls);
}

rec ancestor_of(struct ancestry *ancestry, rec r, class_id cls) {
    struct class_test test = {ancestry->model, cls};
    rec parent = parent_of(ancestry, r);
    if (is_of_class(&test, parent))
        return parent;
    return search_upwards(ancestry, &(struct upward_search){cls, parent_of, is_of_class, &test},
                          parent);
}

static bool is_contained(const void *model, rec r) {
    return related(model, REL_CONTAINER, r).count > 0;
}

rec container_of(struct ancestry *ancestry, rec r) {
    const struct model *model = ancestry->model;
    struct upward_search search = {SEARCH_CONTAINED, parent_of, is_contained, model};
    if (!is_contained(model, r))
        r = search_upwards(ancestry, &search, parent_of(ancestry, r));
    return first_related(model, REL_CONTAINER, r);
}

struct multimap children_build(const struct model *model, struct arena *arena) {
    return relations_reversed(model, arena, upwards, COUNT_OF(upwards));
}

void ancestry_needs(struct classes *classes, const struct schema *schema) {
    classes_add_named(classes, schema, IfcObject);
    classes_add_named(classes, schema, IfcObjectDefinition);
    for (size_t i = 0; i < COUNT_OF(upwards); i++)
        relation_needs(classes, schema, upwards[i]);
}
