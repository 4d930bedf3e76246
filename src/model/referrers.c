#include "model/referrers.h"

#include "model/parallel_map.h"

static struct type item_type(const struct schema *schema, type_id *type) {
    struct type facts = schema_type(schema, *type);
    while (facts.kind >= TYPE_DEFINED)
        facts = schema_type(schema, *type = facts.of);
    return facts;
}

bool type_admits(const struct schema *schema, type_id type, class_id cls) {
    struct type facts = item_type(schema, &type);
    if (facts.kind != TYPE_SELECT)
        return facts.kind == TYPE_ENTITY && schema_is_a(schema, cls, facts.cls);
    for (size_t i = 0; i < facts.count; i++) {
        type_id choice = schema_choice(schema, type, i);
        struct type chosen = item_type(schema, &choice);
        if (chosen.kind == TYPE_ENTITY && schema_is_a(schema, cls, chosen.cls))
            return true;
    }
    return false;
}

bool type_holds_records(const struct schema *schema, type_id type) {
    struct type facts = item_type(schema, &type);
    for (size_t i = 0; facts.kind == TYPE_SELECT && i < facts.count; i++)
        if (schema_type(schema, schema_choice(schema, type, i)).kind == TYPE_ENTITY)
            return true;
    return facts.kind == TYPE_ENTITY;
}

static bool may_refer(const struct schema *schema, class_id from, class_id to) {
    struct attributes attributes = schema_attributes(schema, from);
    EACH (const struct attribute, attribute, attributes)
        if (type_admits(schema, attribute->type, to))
            return true;
    return !schema_has(schema, from) || !schema_has(schema, to);
}

rec_vec possible_referrers(const struct model *model, struct arena *arena, struct bits targets) {
    const struct keywords *keywords = &model->source->keywords;
    struct classes seen = {0}, referring = {0};
    EACH_BIT (r, targets) {
        class_id to = model_class(model, (rec)r);
        for (size_t i = 0; !seen.has[to] && i < keywords->names.texts.count; i++)
            referring.has[keywords->tags[i]] |= may_refer(model->schema, keywords->tags[i], to);
        seen.has[to] = true;
    }
    return model_list_classes(model, arena, &referring);
}

struct referrer_search {
    const struct model *model;
    struct bits targets;
    // If this set is allocated, the targets that have a referrer are added to it, and only one
    // referrer of each is recorded.
    struct bits referenced;
};

static void note_references(const void *context, rec referrer, struct map_pairs *pairs) {
    const struct referrer_search *search = context;
    EACH_REC (r, search->model, model_refs(search->model, referrer))
        if (bits_has(search->targets, r) &&
            (!search->referenced.size || bits_add_atomic(search->referenced, r)))
            PUSH(pairs->arena, &pairs->of[0], (struct pair){r, referrer});
}

static struct multimap run_search(const struct referrer_search *search, struct arena *arena) {
    rec_vec list = possible_referrers(search->model, arena, search->targets);
    struct multimap map = {0};
    if (list.count)
        parallel_map(search->model, arena, list, note_references, search, &map, 1);
    RELEASE(arena, &list);
    return map;
}

struct multimap referrers_of(const struct model *model, struct arena *arena, struct bits targets) {
    return run_search(&(struct referrer_search){model, targets}, arena);
}

struct bits unreferenced(const struct model *model, struct arena *arena, struct bits targets) {
    struct referrer_search search = {model, targets, bits_new(arena, targets.size)};
    run_search(&search, arena);
    struct bits left = bits_copy(arena, targets);
    bits_subtract(left, search.referenced);
    return left;
}
