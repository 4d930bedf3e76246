#include "geometry/store.h"

#include "ifc/units.h"
#include "model/relations.h"

static double scale_or_1(struct unit unit) {
    return unit.scale > 1e-12 && unit.scale < 1e12 ? unit.scale : 1;
}

static const void *new_store(const struct model *model, struct arena *arena) {
    struct shape_store *store = NEW(arena, struct shape_store);
    if (!store)
        return NULL;
    struct units units;
    units_read(model, arena, &units);
    *store = (struct shape_store){
        {1 / scale_or_1(units.of[measure_of_unit_type(SPAN("LENGTHUNIT"))]),
         scale_or_1(units.of[measure_of_unit_type(SPAN("PLANEANGLEUNIT"))])},
        PTHREAD_MUTEX_INITIALIZER,
        arena,
        .room = ((size_t)24 << 20) + model->bytes.len / 10,
        .origins_read = bits_new(arena, model_size(model)),
    };
    return store;
}

// Unlike other derived facts, the store changes after it is built, under its own lock.
struct shape_store *shape_store(const struct model *model) {
    return (struct shape_store *)model_derived(model, DERIVED_SHAPES, new_store);
}

struct shape_input shape_input_start(const struct model *model, struct arena *arena) {
    const struct shape_store *store = shape_store(model);
    return (struct shape_input){model, arena, store ? store->units : (struct shape_units){1, 1}};
}
