#include "stage/set/new_faults.h"

#include "ifc/predefined_type.h"
#include "ifc/type_conflicts.h"
#include "model/relations.h"
#include "stage/set/set.h"

enum edit_fault { GAP, GAP_ON_TYPE, OVERRIDES_TYPE, WRONG_TYPE, FAULT_COUNT };

static const char *const warnings[FAULT_COUNT] = {
    [GAP] = "now has a gap: USERDEFINED with no label; set one, or run fix",
    [GAP_ON_TYPE] = "now has a type with a gap: USERDEFINED with no label; set ObjectType too, or "
                    "run fix",
    [OVERRIDES_TYPE] = "now breaks OJT001: it has a PredefinedType, and so has its type; set "
                       "PredefinedType=NULL on it",
    [WRONG_TYPE] = "now has a type of another kind; set its class too",
};

// A bit for each fault that the record has.
static uint32_t faults_of(const struct model *model, struct arena *scratch, rec r) {
    struct record own = model_record(model, r);
    struct record type = model_record(model, first_related(model, REL_TYPE, r));
    class_id needed = class_type_of(own.cls);
    bool has[FAULT_COUNT] = {
        [GAP] = record_has_gap(model, scratch, &own),
        [GAP_ON_TYPE] = record_has_gap(model, scratch, &type),
        [OVERRIDES_TYPE] = overrides_predefined_type(model, &own, type.at),
        [WRONG_TYPE] =
            schema_has(model->schema, needed) && type_has_wrong_class(model, type.at, needed),
    };
    arena_reset(scratch);
    uint32_t faults = 0;
    for (unsigned i = 0; i < FAULT_COUNT; i++)
        faults |= (uint32_t)has[i] << i;
    return faults;
}

// The faults in `ignored` count as old ones, so they get no warning.
static void remember_faults(struct fault_snapshot *watch, struct arena *scratch, rec r,
                            uint32_t ignored) {
    if (bits_add_atomic(watch->seen, r))
        PUSH(watch->arena, &watch->before,
             (struct pair){r, faults_of(watch->model, scratch, r) | ignored});
}

void snapshot_faults(struct fault_snapshot *watch, rec r) {
    const struct model *model = watch->model;
    if (model->diag->quiet)
        return;
    if (!watch->seen.size)
        watch->seen = bits_new(watch->arena, model_size(model));
    struct arena scratch = {model->diag};
    remember_faults(watch, &scratch, r, 0);
    // A gap on an edited type is reported on the type, and not again on each occurrence.
    if (model_is_a(model, r, IfcTypeObject)) {
        struct u32_slice occurrences = related(model, REL_OCCURRENCES, r);
        EACH (const rec, occurrence, occurrences)
            remember_faults(watch, &scratch, *occurrence, 1U << GAP_ON_TYPE);
    }
    arena_free(&scratch);
}

void warn_of_new_faults(struct fault_snapshot *watch) {
    const struct model *model = watch->model;
    struct arena scratch = {model->diag};
    size_t counts[FAULT_COUNT] = {0};
    rec firsts[FAULT_COUNT] = {0};
    EACH (const struct pair, before, watch->before) {
        uint32_t new_faults = faults_of(model, &scratch, before->key) & ~before->value;
        for (unsigned i = 0; i < FAULT_COUNT; i++)
            if (new_faults >> i & 1 && !counts[i]++)
                firsts[i] = before->key;
    }
    for (size_t i = 0; i < FAULT_COUNT; i++)
        if (counts[i])
            warn_of_records(model, firsts[i], counts[i], warnings[i]);
    arena_free(&scratch);
}
