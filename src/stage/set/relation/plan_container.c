// Plans container=NAME. No placement is touched, so nothing moves in space.
//
// An element is either in a container or a part of a whole, never both. So a part whose whole ends
// up in the wanted container stays as it is, and any other is taken out of its whole.
#include "stage/set/relation/relation.h"

#include "base/suggest.h"

static bool reject_missing(struct edit_planner *planner, span name) {
    const struct target_index *index = targets_of(planner->run, TARGET_CONTAINER);
    struct suggestion suggestion = {name};
    EACH (const span, known, index->names.texts)
        suggest(&suggestion, *known);
    span hint = suggestion.best.len ? arena_format(planner->scratch, "; did you mean %.*s?",
                                                   SPAN_ARG(suggestion.best))
                                    : NO_SPAN;
    return reject_input(&planner->parser,
                        "cannot be '%.*s': no storey, space or other spatial element has that name "
                        "or GlobalId%.*s",
                        SPAN_ARG(name), SPAN_ARG(hint));
}

bool plan_container(struct edit_planner *planner, const struct edit_request *request) {
    struct u32_slice own = related(planner->model, REL_CONTAINER, planner->r);
    rec shown = container_of(&planner->ancestry, planner->r);
    wanted_vec wanted = {0};
    if (!targets_read(planner, request, (struct u32_slice){&shown, shown != NO_REC}, &wanted))
        return false;
    rec container = wanted.count ? wanted.at[0].r : NO_REC;
    if (wanted.count && container == NO_REC)
        return reject_missing(planner, wanted.at[0].text);
    add_step(planner, (struct relation_step){STEP_PLACE, TARGET_CONTAINER, planner->r, container});
    if (!wanted.count)
        add_step(planner, (struct relation_step){STEP_UNSET, TARGET_CONTAINER, planner->r, NO_REC});
    bool changes = wanted.count ? shown != container || own.count > 1 : own.count > 0;
    return !changes || note_relation_change(planner, request, wanted);
}

struct container_settler {
    const struct model *model;
    struct arena *arena;
    struct ancestry ancestry;
    VEC(const struct relation_step *) steps;
    struct hash_table step_of; // from a record to its index there
    struct container_moves moves;
    rec_vec taken_out;
};

static bool decides_container(const void *context, rec r) {
    const struct container_settler *settler = context;
    uint32_t at = hash_get(&settler->step_of, r);
    return at < settler->steps.count ? settler->steps.at[at]->target != NO_REC
                                     : related(settler->model, REL_CONTAINER, r).count > 0;
}

// The container that a record would get from its ancestors, after the edit.
static rec inherited_container(struct container_settler *settler, rec r) {
    const struct upward_search search = {SEARCH_FIRST_FREE_KEY, parent_of, decides_container,
                                         settler};
    rec ancestor = search_upwards(&settler->ancestry, &search, parent_of(&settler->ancestry, r));
    uint32_t at = hash_get(&settler->step_of, ancestor);
    if (ancestor == r) // it is a part of itself
        return NO_REC;
    return at < settler->steps.count ? settler->steps.at[at]->target
                                     : first_related(settler->model, REL_CONTAINER, ancestor);
}

// NULL if the record can be put in a container.
static const char *why_not_contained(const struct model *model, rec r) {
    if (model_is_a(model, r, IfcPort) || model_is_a(model, r, IfcFeatureElement) ||
        model_is_a(model, r, IfcOpeningElement))
        return "a port or a feature is where its element is, so select that element too";
    bool is_placed_alone = model_is_a(model, r, IfcGrid) || model_is_a(model, r, IfcAnnotation) ||
                           model_is_a(model, r, IfcProxy);
    return model_is_a(model, r, IfcElement) ||
                   (is_placed_alone && schema_version(model->schema) > IFC2X_FINAL)
               ? NULL
               : "only elements, grids and annotations have one";
}

static void take_out_of_whole(struct container_settler *settler, rec r) {
    struct u32_slice wholes = related(settler->model, REL_AGGREGATE, r);
    struct u32_slice nests = related(settler->model, REL_NEST, r);
    EACH (const rec, whole, wholes)
        PUSH(settler->arena, &settler->moves.aggregated.leaves, (struct pair){*whole, r});
    EACH (const rec, nest, nests)
        PUSH(settler->arena, &settler->moves.nested.leaves, (struct pair){*nest, r});
    if (wholes.count || nests.count)
        PUSH(settler->arena, &settler->taken_out, r);
}

static void settle(struct container_settler *settler, rec r, rec container) {
    const struct model *model = settler->model;
    struct member_moves *contained = &settler->moves.contained;
    struct u32_slice own = related(model, REL_CONTAINER, r);
    EACH (const rec, old, own)
        if (*old != container)
            PUSH(settler->arena, &contained->leaves, (struct pair){*old, r});
    if (container == NO_REC || slice_has(own, container) ||
        (!own.count && inherited_container(settler, r) == container))
        return;
    const char *why = own.count ? NULL : why_not_contained(model, r);
    if (why) {
        span name = describe_record(model, settler->arena, r);
        fail_at(model->diag, model_line(model, r), "%.*s: container cannot be set: %s",
                SPAN_ARG(name), why);
    }
    if (!own.count)
        take_out_of_whole(settler, r);
    PUSH(settler->arena, &contained->joins, (struct pair){container, r});
}

struct container_moves settle_containers(const struct edit_run *run) {
    const struct model *model = run->model;
    struct container_settler settler = {model, run->arena, {model, run->arena}};
    EACH (const struct edit_batch, batch, run->batches)
        EACH (const struct relation_step, step, batch->relation_steps)
            if (step->action == STEP_PLACE && PUSH(run->arena, &settler.steps, step))
                hash_set(&settler.step_of, run->arena, step->object,
                         (uint32_t)settler.steps.count - 1);
    for (size_t i = 0; i < settler.steps.count && !failed(model->diag); i++)
        settle(&settler, settler.steps.at[i]->object, settler.steps.at[i]->target);
    if (settler.taken_out.count && !failed(model->diag))
        warn_of_records(model, settler.taken_out.at[0], settler.taken_out.count,
                        "is taken out of the whole that it was a part of, which is in another "
                        "container; to move both, select the whole");
    return settler.moves;
}
