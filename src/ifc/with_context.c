#include "ifc/with_context.h"

#include "model/relations.h"

// Adds what each record of `from` is related to, if it is of a class.
static void add_related(const struct model *model, struct bits scope, struct bits from,
                        enum relation relation, class_id cls) {
    const struct multimap *map = relation_map(model, relation);
    EACH_BIT (r, from) {
        struct u32_slice others = multimap_get(map, (rec)r);
        EACH (const rec, other, others)
            if (!cls || model_is_a(model, *other, cls))
                bits_add(scope, *other);
    }
}

struct bits selection_with_context(const struct model *model, struct arena *arena,
                                   struct bits matches) {
    struct bits scope = bits_copy(arena, matches);
    add_related(model, scope, matches, REL_TYPE, NO_CLASS);
    add_related(model, scope, scope, REL_PORTS, NO_CLASS);
    add_related(model, scope, matches, REL_GROUPS, IfcSystem);
    return scope;
}
