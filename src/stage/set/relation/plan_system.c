// Plans system=NAME. Many exporters put an element's ports in its system too, and those follow it.
#include "stage/set/relation/relation.h"

#include "model/record_list.h"
#include "network/ports.h"
#include "network/systems.h"

static struct u32_slice slice_of(rec_vec list) {
    return (struct u32_slice){list.at, list.count};
}

// The element's ports, with those inside them.
static rec_vec all_ports(struct edit_planner *planner) {
    const struct model *model = planner->model;
    rec_vec ports = {0};
    if (!targets_of(planner->run, TARGET_SYSTEM)->ports_have_groups)
        return ports;
    struct u32_slice own = related(model, REL_PORTS, planner->r);
    rec_vec_add_all(planner->scratch, &ports, own);
    EACH (const rec, port, own)
        if (related(model, REL_PORTS, *port).count)
            rec_vec_add_all(planner->scratch, &ports, inner_ports(model, *port));
    return ports;
}

// A port leaves the systems that its element leaves. So the gas port of a boiler stays in its own
// system, if the boiler is only in Heating. With NULL it leaves all, or the element would have
// them.
static void plan_port(struct edit_planner *planner, rec port, struct u32_slice old,
                      wanted_vec wanted, const struct wanted_target *replacement) {
    rec_vec systems = {0};
    assigned_systems(planner->model, planner->scratch, port, &systems);
    bool leaves = false, stays = false;
    EACH (const rec, system, systems) {
        if (is_wanted(wanted, *system)) {
            stays = true;
        } else if (!wanted.count || slice_has(old, *system)) {
            leaves = true;
            add_step(planner, (struct relation_step){STEP_LEAVE, TARGET_SYSTEM, port, *system});
        }
    }
    if (leaves && !stays && replacement)
        add_join(planner, TARGET_SYSTEM, port, replacement);
}

// The first system that is new to the element; or else the first that it keeps; or NULL.
static const struct wanted_target *replacement_of(struct u32_slice old, wanted_vec wanted) {
    EACH (const struct wanted_target, each, wanted)
        if (!slice_has(old, each->r))
            return each;
    return wanted.count ? wanted.at : NULL;
}

static bool plan_joins(struct edit_planner *planner, struct u32_slice own, wanted_vec wanted) {
    EACH (const struct wanted_target, each, wanted) {
        if (slice_has(own, each->r))
            continue;
        if (!schema_is_a(planner->model->schema, planned_class(planner), IfcProduct))
            return reject_input(&planner->parser,
                                "cannot be set: only elements, ports and other products are put "
                                "in a system");
        if (each->r == NO_REC && !check_new_name(planner, each, each->text))
            return false;
        add_join(planner, TARGET_SYSTEM, planner->r, each);
    }
    return true;
}

bool plan_system(struct edit_planner *planner, const struct edit_request *request) {
    const struct model *model = planner->model;
    rec_vec own = {0}, of_ports = {0}, ports = all_ports(planner);
    assigned_systems(model, planner->scratch, planner->r, &own);
    for (size_t i = 0; !own.count && i < ports.count; i++)
        assigned_systems(model, planner->scratch, ports.at[i], &of_ports);
    rec_vec_sort_unique(&of_ports, 0);
    struct u32_slice old = slice_of(own.count ? own : of_ports);
    wanted_vec wanted = {0};
    if (!targets_read(planner, request, old, &wanted))
        return false;
    if (!wanted.count)
        add_step(planner, (struct relation_step){STEP_UNSET, TARGET_SYSTEM, planner->r, NO_REC});
    size_t first = planner->batch->relation_steps.count;
    if (!plan_joins(planner, slice_of(own), wanted))
        return false;
    EACH (const rec, system, own)
        if (!is_wanted(wanted, *system))
            add_step(planner,
                     (struct relation_step){STEP_LEAVE, TARGET_SYSTEM, planner->r, *system});
    EACH (const rec, port, ports)
        if (!bits_has(planner->run->given_system, *port))
            plan_port(planner, *port, old, wanted, replacement_of(old, wanted));
    return planner->batch->relation_steps.count == first ||
           note_relation_change(planner, request, wanted);
}
