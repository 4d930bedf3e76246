#include "stage/diff/sides.h"

#include "ifc/classify.h"
#include "stage/diff/hashing.h"

static bool is_skipped(const struct schema *schema, class_id cls, attr_id attr) {
    static const attr_id always[] = {A_GlobalId, A_OwnerHistory, A_ContextOfItems, A_ProfileName};
    for (size_t i = 0; i < COUNT_OF(always); i++)
        if (attr == always[i])
            return true;
    return schema_is_a(schema, cls, IfcProductRepresentation) && attr != A_Representations;
}

static bool is_shape_class(const struct schema *schema, class_id cls) {
    return schema_is_a(schema, cls, IfcRepresentationItem) ||
           schema_is_a(schema, cls, IfcProfileDef) || schema_is_a(schema, cls, IfcObjectPlacement);
}

static struct class_plan plan_class(const struct schema *schema, struct arena *arena,
                                    class_id cls) {
    struct attributes attributes = schema_attributes(schema, cls);
    struct attribute_plan *plans = NEW_ARRAY(arena, struct attribute_plan, attributes.count);
    for (size_t i = 0; plans && i < attributes.count; i++) {
        struct attribute attribute = attributes.at[i];
        bool is_set =
            schema_type(schema, schema_underlying(schema, attribute.type)).kind == TYPE_SET;
        plans[i] = (struct attribute_plan){
            .name = attribute.name,
            .skipped = is_skipped(schema, cls, attribute.name),
            .unordered = is_set || attribute.name == A_Representations ||
                         attribute.name == A_RepresentationMaps,
            .measure = measure_of_attribute(schema, attribute.type),
        };
    }
    struct class_plan plan = {plans, plans ? attributes.count : 0,
                              schema_is_a(schema, cls, IfcRoot), is_shape_class(schema, cls)};
    while (plan.skipped_at_start < plan.count && plans[plan.skipped_at_start].skipped)
        plan.skipped_at_start++;
    if (plan.rooted && !schema_is_a(schema, cls, IfcPropertySetDefinition))
        plan.copying = COPY_BY_IDENTITY;
    // A placement on a grid moves with the grid, which it does not refer to.
    if (schema_is_a(schema, cls, IfcObjectPlacement) && cls != IfcLocalPlacement)
        plan.copying = NEVER_A_COPY;
    return plan;
}

bool side_open(struct diff_side *side, const struct model *model, struct arena *arena) {
    const struct keywords *keywords = &model->source->keywords;
    size_t count = keywords->names.texts.count;
    struct class_plan *plans = NEW_ARRAY(arena, struct class_plan, count);
    for (size_t i = 0; plans && i < count; i++)
        plans[i] = plan_class(model->schema, arena, keywords->tags[i]);
    side->model = model;
    side->plans = plans;
    side->hashes = arena_array(arena, model_size(model), sizeof *side->hashes);
    units_read(model, arena, &side->units);
    return !failed(model->diag);
}

uint32_t side_place(const struct diff_side *side, rec r) {
    size_t low = 0, high = side->objects.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (side->objects.at[middle] < r)
            low = middle + 1;
        else
            high = middle;
    }
    return low < side->objects.count && side->objects.at[low] == r ? (uint32_t)low : NOT_FOUND;
}

void diff_worker_open(struct diff_worker *worker, const struct diff_side sides[SIDES],
                      const struct ignored *ignored) {
    struct diag *diag = sides[AFTER].model->diag;
    *worker = (struct diff_worker){{diag}, {diag}, .ignored = ignored, .matcher = {diag}};
    for (size_t i = 0; i < SIDES; i++) {
        const struct model *model = sides[i].model;
        worker->readers[i] = (struct side_reader){
            &sides[i],
            model,
            &worker->scratch,
            path_reader_open(model),
            {model, &worker->arena},
            {model, &worker->arena},
        };
    }
}

void diff_worker_close(struct diff_worker *worker) {
    for (size_t i = 0; i < SIDES; i++)
        path_reader_close(worker->readers[i].paths);
    matcher_free(&worker->matcher);
    arena_free(&worker->scratch);
    arena_free(&worker->arena);
}

uint64_t object_identity(const struct side_reader *reader, rec r) {
    if (r == NO_REC)
        return 0;
    const struct diff_side *side = reader->side;
    uint32_t place = side_place(side, r);
    if (place != NOT_FOUND && side->partners[place] != NOT_FOUND)
        return hash_mix(1, side->is_after ? side->partners[place] : place);
    return hash_text(effective_class(reader->model, r),
                     model_text(reader->model, reader->scratch, r, A_Name));
}
