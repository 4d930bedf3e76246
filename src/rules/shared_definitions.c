#include "rules/shared_definitions.h"

#include "model/relations.h"

struct multimap shared_definitions_build(struct check *check) {
    const struct model *model = check->model;
    if (!check->scope)
        return (struct multimap){0};
    struct bits taken = bits_copy(check->scratch, *check->scope);
    pair_vec pairs = {0};
    EACH_BIT (r, *check->scope) {
        struct u32_slice lists[] = {related(model, REL_PSETS, (rec)r),
                                    related(model, REL_MATERIAL, (rec)r)};
        for (size_t i = 0; i < COUNT_OF(lists); i++)
            EACH (const rec, definition, lists[i])
                if (bits_add_atomic(taken, *definition))
                    PUSH(check->scratch, &pairs, (struct pair){(rec)r, *definition});
        EACH_REC (set, model, model_attr(model, (rec)r, A_HasPropertySets))
            if (bits_add_atomic(taken, set))
                PUSH(check->scratch, &pairs, (struct pair){(rec)r, set});
    }
    return multimap_build(check->arena, model_size(model), &pairs, 1);
}

void check_with_definitions(struct check *check, const struct multimap *shared_definitions,
                            const struct record *record, definition_check_fn *check_one) {
    check_one(check, record);
    struct u32_slice definitions = multimap_get(shared_definitions, record->at);
    EACH (const rec, r, definitions) {
        struct record definition = model_record(check->model, *r);
        check_one(check, &definition);
    }
}
