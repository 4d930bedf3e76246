// Pairs open ports that coincide. Linked ports count among the rivals, since a third port at a
// joint shows a duplicate or an exporter that does not place its ports.
#include "geometry/box.h"
#include "geometry/point_grid.h"
#include "network/joint_search.h"

struct placed_port {
    vec3 at;
    rec port, element; // `element` is NO_REC if the port takes no part
    service_set services;
    bool open;
    uint32_t partner; // the only other port here that it could be linked to; or NOT_FOUND
    enum doubt_cause doubt;
};

struct port_pass {
    struct joint_search *search;
    VEC(struct placed_port) ports;
    struct point_grid grid;
};

static void place_ports(void *context, unsigned worker, size_t from, size_t to) {
    struct port_pass *pass = context;
    const struct model *model = pass->search->model;
    for (struct placed_port *each = pass->ports.at + from; each < pass->ports.at + to; each++) {
        enum port_state state = port_state(model, each->port);
        struct u32_slice owners = related(model, REL_PORT_OWNER, each->port);
        struct transform world;
        if (!owners.count || owners.at[0] != owners.at[owners.count - 1] ||
            !model_is_a(model, owners.at[0], IfcElement) || !in_scope(pass->search, owners.at[0]) ||
            !world_transform(&pass->search->workers[worker].placements, each->port, &world))
            continue;
        each->at = world.origin;
        each->element = owners.at[0];
        each->services = services_of_port(model, each->element, each->port);
        each->open = state == PORT_OPEN;
    }
}

// A port belongs on its element, though that of a machine may stand off a little. Where there is no
// shape to go by, only the world's origin is suspect.
static bool is_misplaced(struct joint_search *search, struct joint_worker *worker,
                         const struct placed_port *port) {
    struct box box;
    if (product_box(&worker->placements, port->element, &box).kind)
        return norm(port->at) <= search->tolerance;
    double margin = search->tolerance + 50 * search->mm;
    for (size_t i = 0; i < 3; i++)
        if (port->at.at[i] < box.min.at[i] - margin || port->at.at[i] > box.max.at[i] + margin)
            return true;
    return false;
}

static void find_partner(struct port_pass *pass, struct joint_worker *worker,
                         struct placed_port *port) {
    struct joint_search *search = pass->search;
    struct grid_found found;
    size_t rivals = 0;
    bool foreign = false, strangers = false;
    if (!grid_search(&pass->grid, port->at, port->at, search->tolerance, &found)) {
        port->doubt = DOUBT_RIVALS;
        return;
    }
    for (size_t i = 0; i < found.count && !(rivals > 1 && strangers); i++) {
        const struct placed_port *other = &pass->ports.at[found.at[i]];
        if (other == port || !(distance(other->at, port->at) <= search->tolerance))
            continue;
        bool is_open_stranger = other->open && other->element != port->element;
        if (!(other->services & port->services)) {
            foreign |= is_open_stranger;
            continue;
        }
        strangers |= is_open_stranger;
        port->partner = found.at[i];
        rivals++;
    }
    port->doubt = !strangers                           ? (foreign ? DOUBT_SERVICES : NO_DOUBT)
                  : rivals > 1                         ? DOUBT_RIVALS
                  : is_misplaced(search, worker, port) ? DOUBT_MISPLACED
                                                       : NO_DOUBT;
    if (!strangers || port->doubt)
        port->partner = NOT_FOUND;
}

static void find_partners(void *context, unsigned worker, size_t from, size_t to) {
    struct port_pass *pass = context;
    for (struct placed_port *each = pass->ports.at + from; each < pass->ports.at + to; each++)
        if (each->open)
            find_partner(pass, &pass->search->workers[worker], each);
}

static enum doubt_cause add_joint(struct joint_search *search, const struct placed_port *a,
                                  const struct placed_port *b) {
    struct joint joint = {a->at,
                          .elements = {a->element, b->element},
                          {a->port, b->port},
                          JOINT_PORTS,
                          only_service(a->services & b->services)};
    enum doubt_cause doubt = systems_differ(search->workers, a->element, b->element)
                                 ? DOUBT_SYSTEMS
                                 : doubt_of_ports(search->model, joint.elements, joint.ports);
    arena_reset(&search->workers->scratch);
    if (!doubt) {
        PUSH(search->result_arena, &search->result.found, joint);
        bits_add(search->paired_ports, a->port);
        bits_add(search->paired_ports, b->port);
    }
    return doubt;
}

static void list_ports(struct port_pass *pass, struct arena *arena) {
    const struct model *model = pass->search->model;
    rec_vec ports = model_list(model, arena, IfcPort);
    EACH (const rec, port, ports)
        PUSH(arena, &pass->ports,
             (struct placed_port){.port = *port, .element = NO_REC, .partner = NOT_FOUND});
    relation_map(model, REL_PORT_OWNER);
    parallel_for(model->threads, pass->ports.count, 1024, place_ports, pass);
    size_t kept = 0;
    EACH (const struct placed_port, port, pass->ports)
        if (port->element != NO_REC)
            pass->ports.at[kept++] = *port;
    pass->ports.count = kept;
}

void pair_ports(struct joint_search *search) {
    struct arena scratch = {search->model->diag};
    struct port_pass pass = {search};
    list_ports(&pass, &scratch);
    if (pass.ports.count)
        pass.grid = grid_build(&scratch, fmax(4 * search->tolerance, 16 * search->mm),
                               &pass.ports.at->at, pass.ports.count, sizeof *pass.ports.at);
    parallel_for(search->model->threads, pass.ports.count, 256, find_partners, &pass);
    for (size_t i = 0; i < pass.ports.count; i++) {
        const struct placed_port *port = &pass.ports.at[i];
        enum doubt_cause doubt = port->doubt;
        if (port->partner != NOT_FOUND && port->partner > i &&
            pass.ports.at[port->partner].partner == i)
            doubt = add_joint(search, port, &pass.ports.at[port->partner]);
        if (doubt)
            PUSH(search->arena, &search->doubts, (struct doubt){port->at, port->element, doubt});
    }
    arena_free(&scratch);
}
