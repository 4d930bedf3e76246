// Plans classification=SYSTEM:CODE. A reference replaces only those of its own system, and systems
// are told apart by name, since exporters repeat the IfcClassification.
#include "stage/set/relation/relation.h"

#include "ifc/classifications.h"

struct classification_plan {
    struct edit_planner *planner;
    const struct edit_request *request; // the first
    struct u32_slice shown;             // the references that the record has, its type's too
    wanted_vec items;                   // all that the requests give
    wanted_vec wanted;                  // the same, without SYSTEM:NULL
    struct names replaced;              // the names of their systems
    bool replaces_all;                  // by NULL
};

static bool read_item(struct classification_plan *plan, const struct wanted_target *item) {
    struct edit_planner *planner = plan->planner;
    const struct target_index *index = targets_of(planner->run, TARGET_CLASSIFICATION);
    span system = NO_SPAN, code = NO_SPAN;
    if (item->r != NO_REC)
        system = classification_system_name(&planner->ancestry, planner->scratch, item->r);
    else if (!split_classification(index, item->text, &system, &code))
        return reject_unexpected(&planner->parser, "SYSTEM:CODE, as in Uniclass:Ss_60_40",
                                 item->text);
    else if (!check_new_name(planner, item, item->text))
        return false;
    names_add(&plan->replaced, planner->scratch, system);
    if (!span_is(code, "NULL"))
        PUSH(planner->scratch, &plan->wanted, *item);
    return true;
}

static bool must_go(struct classification_plan *plan, rec reference) {
    struct edit_planner *planner = plan->planner;
    span system = classification_system_name(&planner->ancestry, planner->scratch, reference);
    return !is_wanted(plan->wanted, reference) &&
           (plan->replaces_all || names_find(&plan->replaced, system) != NOT_FOUND);
}

// Whether a reference of the type is hidden by one that the record is to have itself.
static bool will_be_hidden(struct classification_plan *plan, rec inherited) {
    struct edit_planner *planner = plan->planner;
    const struct target_index *index = targets_of(planner->run, TARGET_CLASSIFICATION);
    rec system = classification_system(&planner->ancestry, inherited);
    EACH (const struct wanted_target, each, plan->wanted) {
        span name, code;
        uint32_t number = each->r == NO_REC && split_classification(index, each->text, &name, &code)
                              ? names_find(&index->system_names, name)
                              : NOT_FOUND;
        if (each->r != NO_REC
                ? classification_system(&planner->ancestry, each->r) == system
                : number < index->systems.count && index->systems.at[number] == system)
            return true;
    }
    return false;
}

static bool is_change(struct classification_plan *plan) {
    EACH (const struct wanted_target, each, plan->wanted)
        if (!slice_has(plan->shown, each->r))
            return true;
    EACH (const rec, reference, plan->shown)
        if (must_go(plan, *reference))
            return true;
    return false;
}

static void add_steps(struct classification_plan *plan) {
    struct edit_planner *planner = plan->planner;
    const struct model *model = planner->model;
    struct u32_slice own = related(model, REL_CLASSIFICATION, planner->r);
    struct u32_slice inherited =
        related(model, REL_CLASSIFICATION, first_related(model, REL_TYPE, planner->r));
    EACH (const rec, reference, own)
        if (must_go(plan, *reference))
            add_step(planner, (struct relation_step){STEP_LEAVE, TARGET_CLASSIFICATION, planner->r,
                                                     *reference});
    EACH (const struct wanted_target, each, plan->wanted)
        if (!slice_has(own, each->r))
            add_join(planner, TARGET_CLASSIFICATION, planner->r, each);
    EACH (const rec, reference, inherited)
        if (must_go(plan, *reference) && !will_be_hidden(plan, *reference))
            leave_through_type(planner, plan->request, *reference);
}

static bool can_be_classified(const struct schema *schema, class_id cls) {
    return schema_is_a(schema, cls, IfcRoot) && !schema_is_a(schema, cls, IfcRelationship);
}

bool plan_classification(struct edit_planner *planner, edit_request_vec requests,
                         const struct edit_request *request) {
    rec_vec shown = {0};
    classifications_of(&planner->ancestry, planner->scratch, planner->r, &shown);
    struct classification_plan plan = {planner, request, {shown.at, shown.count}};
    EACH (const struct edit_request, each, requests) {
        if (each->target != TARGET_CLASSIFICATION)
            continue;
        if (each < request)
            return true;
        plan.replaces_all |= each->input.unset;
        if (!targets_read(planner, each, plan.shown, &plan.items))
            return false;
    }
    if (plan.replaces_all && plan.items.count)
        return reject_input(&planner->parser, "is given twice, as NULL and as '%.*s'",
                            SPAN_ARG(plan.items.at[0].text));
    EACH (const struct wanted_target, item, plan.items)
        if (!read_item(&plan, item))
            return false;
    if (!is_change(&plan)) {
        planner->batch->kept_classifications += request->from_row && !request->is_stale &&
                                                plan.wanted.count &&
                                                plan.wanted.count < shown.count;
        return true;
    }
    if (!can_be_classified(planner->model->schema, planned_class(planner)))
        return reject_input(&planner->parser,
                            "cannot be set: only objects, types and sets are classified");
    add_steps(&plan);
    return note_relation_change(planner, request, plan.items);
}
