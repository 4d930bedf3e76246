#include "network/with_context.h"

#include "network/ports.h"
#include "network/systems.h"

static void add_all(struct bits set, struct u32_slice records) {
    EACH (const rec, r, records)
        bits_add(set, *r);
}

struct bits selection_with_context(const struct model *model, struct arena *arena,
                                   struct bits matches) {
    struct bits scope = bits_copy(arena, matches);
    struct arena scratch = {model->diag};
    struct ancestry ancestry = {model, &scratch};
    rec_vec systems = {0};
    EACH_BIT (r, matches)
        add_all(scope, related(model, REL_TYPE, (rec)r));
    EACH_BIT (r, scope) {
        add_all(scope, related(model, REL_PORTS, (rec)r));
        add_all(scope, inner_ports(model, (rec)r));
    }
    EACH_BIT (r, matches) {
        systems.count = 0;
        systems_of(&ancestry, &scratch, (rec)r, &systems);
        add_all(scope, (struct u32_slice){systems.at, systems.count});
    }
    arena_free(&scratch);
    return scope;
}
