// Makes the systems, materials and references that are missing, and edits the relationships.
#include "stage/set/relation/relation.h"

#include "base/utf8.h"
#include "network/systems.h"

static const struct membership memberships[RELATION_KINDS] = {
    [RELATION_KIND(TARGET_SYSTEM)] = {IfcRelAssignsToGroup, A_RelatedObjects, A_RelatingGroup},
    [RELATION_KIND(TARGET_MATERIAL)] = {IfcRelAssociatesMaterial, A_RelatedObjects,
                                        A_RelatingMaterial},
    [RELATION_KIND(TARGET_CLASSIFICATION)] = {IfcRelAssociatesClassification, A_RelatedObjects,
                                              A_RelatingClassification},
    [RELATION_KIND(TARGET_CONTAINER)] = {IfcRelContainedInSpatialStructure, A_RelatedElements,
                                         A_RelatingStructure},
};
static const struct membership aggregation = {IfcRelAggregates, A_RelatedObjects, A_RelatingObject};
static const struct membership nesting = {IfcRelNests, A_RelatedObjects, A_RelatingObject};

// New records of one kind, by name.
struct made_records {
    struct names names;
    rec_vec records;
    span latest_name; // most steps name the same one as the step before
    rec latest;
};

struct relation_applier {
    struct edit_run *run;
    struct editor *editor;
    struct made_records targets[RELATION_KINDS], classifications;
    struct member_moves moves[RELATION_KINDS];
};

// Where the record of this name is kept; it holds NO_REC until that is made. NULL on failure.
static rec *made_record(struct arena *arena, struct made_records *made, span name) {
    uint32_t number = names_add(&made->names, arena, name);
    if (number == made->records.count)
        PUSH(arena, &made->records, NO_REC);
    return number < made->records.count ? &made->records.at[number] : NULL;
}

// Before IFC4, an IfcClassification must have a Source and an Edition.
static rec classification_named(struct relation_applier *applier, span name, rec origin) {
    struct edit_run *run = applier->run;
    const struct target_index *index = targets_of(run, TARGET_CLASSIFICATION);
    uint32_t number = names_find(&index->system_names, name);
    if (number < index->systems.count)
        return index->systems.at[number];
    rec *made = made_record(run->arena, &applier->classifications, name);
    if (!made || *made != NO_REC)
        return made ? *made : NO_REC;
    struct record_builder builder;
    builder_start(&builder, run->model->schema, IfcClassification);
    builder_set(&builder, A_Name, string_of(run->arena, name));
    if (schema_version(run->model->schema) < IFC4) {
        builder_set(&builder, A_Source, SPAN("''"));
        builder_set(&builder, A_Edition, SPAN("''"));
    }
    return *made = editor_add(applier->editor, &builder, origin);
}

static class_id class_to_make(const struct model *model, const struct relation_step *step) {
    if (step->kind != TARGET_SYSTEM)
        return step->kind == TARGET_MATERIAL ? IfcMaterial : IfcClassificationReference;
    bool distributes = model_is_a(model, step->object, IfcDistributionElement) ||
                       model_is_a(model, step->object, IfcPort);
    return distributes && schema_has(model->schema, IfcDistributionSystem) ? IfcDistributionSystem
                                                                           : IfcSystem;
}

// A new reference has SYSTEM:CODE as its Name, which is what `table` shows.
static rec make_target(struct relation_applier *applier, const struct relation_step *step,
                       span name) {
    struct edit_run *run = applier->run;
    const struct model *model = run->model;
    struct record_builder builder;
    builder_start(&builder, model->schema, class_to_make(model, step));
    builder_set(&builder, A_Name, string_of(run->arena, name));
    span system, code;
    if (step->kind == TARGET_CLASSIFICATION &&
        split_classification(targets_of(run, step->kind), name, &system, &code)) {
        rec source = classification_named(applier, system, step->object);
        builder_set(&builder, A_ReferencedSource, ref_to(model, run->arena, source));
        builder_set(&builder, A_Identification, string_of(run->arena, code));
        builder_set(&builder, A_ItemReference, string_of(run->arena, code));
    }
    return editor_add(applier->editor, &builder, step->object);
}

// The target that a step names, which is made if this is the first to name it.
static rec new_target(struct relation_applier *applier, const struct edit_batch *batch,
                      const struct relation_step *step) {
    span name = batch->new_names.texts.at[step->new_name];
    struct made_records *targets = &applier->targets[RELATION_KIND(step->kind)];
    if (targets->latest_name.at == name.at && targets->latest_name.len == name.len)
        return targets->latest;
    rec *made = made_record(applier->run->arena, targets, name);
    if (made && *made == NO_REC)
        *made = make_target(applier, step, name);
    targets->latest_name = name;
    return targets->latest = made ? *made : NO_REC;
}

static void take_step(struct relation_applier *applier, const struct edit_batch *batch,
                      const struct relation_step *step) {
    struct member_moves *moves = &applier->moves[RELATION_KIND(step->kind)];
    if (step->action != STEP_JOIN && step->action != STEP_LEAVE)
        return;
    rec target = step->target == NO_REC ? new_target(applier, batch, step) : step->target;
    if (target != NO_REC)
        PUSH(applier->run->arena, step->action == STEP_JOIN ? &moves->joins : &moves->leaves,
             (struct pair){target, step->object});
}

// For the summary, which shows a slip of the hand: "made the system Haeting".
static void describe_made(struct edit_run *run, const struct made_records *made, const char *noun) {
    struct buf *text = &run->side_effects;
    const char *verb = run->invocation->writes_model ? "made" : "would make";
    if (made->records.count == 1) {
        buf_format(text, "; %s the %s ", verb, noun);
        buf_printable(text, made->names.texts.at[0]);
    } else if (made->records.count) {
        buf_format(text, "; %s %zu %ss", verb, made->records.count, noun);
    }
}

static void describe_results(const struct relation_applier *applier, size_t removed) {
    struct edit_run *run = applier->run;
    describe_made(run, &applier->targets[RELATION_KIND(TARGET_SYSTEM)], "system");
    describe_made(run, &applier->targets[RELATION_KIND(TARGET_MATERIAL)], "material");
    describe_made(run, &applier->targets[RELATION_KIND(TARGET_CLASSIFICATION)], "reference");
    if (removed)
        warn_at(run->model->diag, 0,
                "set: %zu system%s left empty and removed: %s allows no group without members",
                removed, removed == 1 ? " is" : "s are", schema_name(run->model->schema));
}

void apply_relation_steps(struct edit_run *run, struct editor *editor,
                          const struct container_moves *containers) {
    struct relation_applier applier = {run, editor};
    EACH (const struct edit_batch, batch, run->batches)
        editor->ids.expected += 3 * batch->new_names.texts.count;
    EACH (const struct edit_batch, batch, run->batches)
        EACH (const struct relation_step, step, batch->relation_steps)
            if (!failed(run->model->diag))
                take_step(&applier, batch, step);
    applier.moves[RELATION_KIND(TARGET_CONTAINER)] = containers->contained;
    edit_members(editor, aggregation, &containers->aggregated);
    edit_members(editor, nesting, &containers->nested);
    // Systems come last, since one that is removed may have been classified by the same command.
    size_t removed = 0;
    for (size_t i = RELATION_KINDS; i-- > 0 && !failed(run->model->diag);)
        removed += edit_members(editor, memberships[i], &applier.moves[i]);
    if (!failed(run->model->diag))
        describe_results(&applier, removed);
}

static bool still_has_value(struct ancestry *ancestry, const struct relation_step *step) {
    rec_vec systems = {0};
    if (step->kind == TARGET_CONTAINER)
        return container_of(ancestry, step->object) != NO_REC;
    systems_of(ancestry, ancestry->arena, step->object, &systems);
    return systems.count > 0;
}

static void warn_of_kind(const struct edit_run *run, enum path_target kind, const char *warning) {
    const struct model *model = run->model;
    struct ancestry ancestry = {model, run->arena};
    size_t count = 0, unset = 0;
    rec first = NO_REC;
    EACH (const struct edit_batch, batch, run->batches) {
        EACH (const struct relation_step, step, batch->relation_steps) {
            if (step->action != STEP_UNSET || step->kind != kind)
                continue;
            if (!unset++)
                relations_forget(model->relations);
            if (still_has_value(&ancestry, step) && !count++)
                first = step->object;
        }
    }
    if (count)
        warn_of_records(model, first, count, warning);
}

void warn_of_indirect_values(const struct edit_run *run) {
    if (run->model->diag->quiet)
        return;
    warn_of_kind(
        run, TARGET_SYSTEM,
        "still has a system, through a group, its assembly or its parts; select those too");
    warn_of_kind(run, TARGET_CONTAINER,
                 "still has a container, through the element that it belongs to; select that too");
}
