#include "ifc/groups.h"

#include "model/relations.h"

static const enum relation upwards[] = {REL_GROUPS, REL_AGGREGATE, REL_NEST};

void groups_above(const struct model *model, struct arena *arena, rec group, rec_vec *above) {
    for (size_t i = 0; i < COUNT_OF(upwards); i++) {
        struct u32_slice outer = related(model, upwards[i], group);
        EACH (const rec, each, outer)
            if (model_is_a(model, *each, IfcGroup))
                PUSH(arena, above, *each);
    }
}

// One group within another. The links of one outer group form a list.
struct group_link {
    rec inner;
    uint32_t next; // or NOT_FOUND
};

struct hash_table groups_within(const struct model *model, struct arena *arena,
                                struct arena *scratch, rec_vec outer) {
    struct hash_table within = {0};
    rec_vec all = model_list(model, scratch, IfcGroup), queue = {0}, above = {0};
    EACH (const rec, group, outer)
        if (PUSH(scratch, &queue, *group))
            hash_set(&within, arena, *group, 1);
    if (!queue.count || queue.count == all.count)
        return within;
    VEC(struct group_link) links = {0};
    struct hash_table first_link = {0};
    EACH (const rec, group, all) {
        above.count = 0;
        groups_above(model, scratch, *group, &above);
        EACH (const rec, each, above)
            if (PUSH(scratch, &links, (struct group_link){*group, hash_get(&first_link, *each)}))
                hash_set(&first_link, scratch, *each, (uint32_t)links.count - 1);
    }
    for (size_t i = 0; i < queue.count; i++)
        for (uint32_t at = hash_get(&first_link, queue.at[i]); at < links.count;
             at = links.at[at].next)
            if (hash_get(&within, links.at[at].inner) == NOT_FOUND &&
                hash_set(&within, arena, links.at[at].inner, 1))
                PUSH(scratch, &queue, links.at[at].inner);
    return within;
}

bool groups_need_members(const struct schema *schema) {
    return schema && schema_version(schema) < IFC4;
}

void groups_needs(struct classes *classes, const struct schema *schema) {
    classes_add(classes, schema, IfcGroup);
    for (size_t i = 0; i < COUNT_OF(upwards); i++)
        relation_needs(classes, schema, upwards[i]);
}
