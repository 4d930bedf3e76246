// Works out which ports to turn round, so that a conflict of directions ends and does not just
// move.
//
// A segment with two inlets needs one of them turned. If that port is linked to an outlet, the link
// then has two outlets, so its other port must turn too; that may upset the next segment, and so
// on. The run ends at a port with no link or no direction, at a junction, or at a second conflict.
#include "rules/flow/group.h"

enum { MOST_TURNED = 8 }; // a longer run makes too long a command

static bool is_turned(rec_vec turned, rec port) {
    EACH (const rec, each, turned)
        if (*each == port)
            return true;
    return false;
}

static enum direction direction_after(const struct model *model, rec port, rec_vec turned) {
    enum direction direction = port_direction(model, port);
    if (direction == EITHER_WAY || !is_turned(turned, port))
        return direction;
    return direction == INLET ? OUTLET : INLET;
}

enum direction surplus_direction(const struct model *model, const struct port_layout *layout,
                                 struct u32_slice ports, rec_vec turned) {
    if (!layout || layout->branches || ports.count != layout->count)
        return EITHER_WAY;
    size_t room[] = {[EITHER_WAY] = ports.count, [INLET] = 0, [OUTLET] = 0};
    for (size_t i = 0; i < layout->count; i++)
        room[layout->ports[i].direction]++;
    EACH (const rec, port, ports) {
        enum direction direction = direction_after(model, *port, turned);
        if (!room[direction]--)
            return direction;
    }
    return EITHER_WAY;
}

static bool is_equipment(const struct model *model, rec element) {
    return !model_is_a(model, element, IfcFlowSegment) &&
           !model_is_a(model, element, IfcFlowFitting);
}

// Adds the ports that conflict with a turned one. False if that cannot be mended by turning them.
static bool turn_neighbours(struct check *check, rec port, rec_vec *turned) {
    const struct model *model = check->model;
    struct u32_slice links = related(model, REL_LINKS, port);
    struct u32_slice owners = related(model, REL_PORT_OWNER, port);
    if (links.count > 1 || owners.count > 1)
        return false;
    if (links.count &&
        direction_after(model, *links.at, *turned) == direction_after(model, port, *turned) &&
        (is_turned(*turned, *links.at) || !PUSH(check->scratch, turned, *links.at)))
        return false;
    rec owner = owners.count ? *owners.at : NO_REC;
    // The direction of a pump's port is a fact, not a slip, unless the conflict is at that port.
    if (is_equipment(model, owner))
        return port == turned->at[0];
    const struct port_layout *layout = standard_port_layout(model, check->scratch, owner);
    struct u32_slice ports = related(model, REL_PORTS, owner);
    enum direction surplus = surplus_direction(model, layout, ports, *turned);
    if (surplus == EITHER_WAY)
        return true;
    EACH (const rec, other, ports)
        if (!is_turned(*turned, *other) && port_direction(model, *other) == surplus)
            return PUSH(check->scratch, turned, *other);
    return false;
}

// The ports that must turn with the first, itself included. Empty if there is no short run.
static rec_vec find_run(struct check *check, rec first) {
    rec_vec turned = {0};
    if (port_direction(check->model, first) != EITHER_WAY)
        PUSH(check->scratch, &turned, first);
    for (size_t i = 0; i < turned.count; i++)
        if (i == MOST_TURNED || !turn_neighbours(check, turned.at[i], &turned))
            return (rec_vec){0};
    return turned;
}

// Lower is better: a run that leaves the ports of equipment alone, then one that ends the conflicts
// of more links, as both of a reversed segment's, and then a short one.
static size_t run_cost(const struct model *model, rec_vec run) {
    if (!run.count)
        return SIZE_MAX;
    size_t not_ended = MOST_TURNED;
    EACH (const rec, port, run)
        not_ended -= port_direction(model, first_related(model, REL_LINKS, *port)) ==
                     port_direction(model, *port);
    size_t rank = is_equipment(model, first_related(model, REL_PORT_OWNER, run.at[0]))
                      ? MOST_TURNED + 1
                      : not_ended;
    return rank * MOST_TURNED + run.count;
}

// Appends a `set` stage for those of the run that have one direction now.
static void add_stage(struct buf *command, struct check *check, rec_vec run, enum direction from) {
    size_t added = 0;
    EACH (const rec, port, run) {
        if (port_direction(check->model, *port) != from)
            continue;
        buf_text(command, added++ ? " + " : command->count ? " then set '" : "set '");
        buf_text(command, query_of(check, *port));
    }
    if (added)
        buf_format(command, "' FlowDirection=%s", direction_item(from == INLET ? OUTLET : INLET));
}

const char *turning_remedy(struct check *check, struct u32_slice suspects) {
    rec_vec best = {0};
    EACH (const rec, port, suspects) {
        rec_vec run = find_run(check, *port);
        if (run_cost(check->model, run) < run_cost(check->model, best))
            best = run;
    }
    if (!best.count)
        return "the flow changes direction here, and turning one port would only move the "
               "conflict; correct FlowDirection along the run on one side";
    struct buf command = {check->scratch};
    add_stage(&command, check, best, INLET);
    add_stage(&command, check, best, OUTLET);
    return phrase(check, "turn %s round, as with `ifcsift %s`",
                  best.count > 1       ? phrase(check, "%zu ports", best.count)
                  : suspects.count > 1 ? "one"
                                       : "it",
                  buf_string(&command));
}
