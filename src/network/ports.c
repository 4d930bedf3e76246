#include "network/ports.h"

#include "ifc/classify.h"
#include "model/record_list.h"

struct port_states {
    const struct model *model;
    struct bits linked, on_type, inner;
    struct bits owners;                     // the records that hold a port
    struct multimap outermost, inner_ports; // from an inner port, and back
};

// A port that an element owns is an end of that element, whoever else claims it.
static void mark_by_owners(const struct port_states *states, rec port, struct u32_slice owners) {
    bool on_type = false, inner = false;
    EACH (const rec, owner, owners) {
        if (model_is_a(states->model, *owner, IfcTypeObject))
            on_type = true;
        else if (model_is_a(states->model, *owner, IfcPort))
            inner = true;
        else
            return;
    }
    if (on_type && model_is_a(states->model, port, IfcPort))
        bits_add(states->on_type, port);
    if (inner && model_is_a(states->model, port, IfcPort))
        bits_add(states->inner, port);
}

// Finds the ports below an outermost one. `seen` ends a circle, and lets no port be walked twice.
static void find_inner_ports(struct port_states *states, struct arena *scratch, rec outermost,
                             struct bits seen, pair_vec *pairs) {
    rec_vec holders = {0};
    for (PUSH(scratch, &holders, outermost); holders.count;) {
        struct u32_slice held = related(states->model, REL_PORTS, holders.at[--holders.count]);
        EACH (const rec, port, held) {
            if (!bits_has(states->inner, *port) || !bits_add_atomic(seen, *port))
                continue;
            PUSH(scratch, &holders, *port);
            PUSH(scratch, pairs, (struct pair){*port, outermost});
            bits_add(states->linked, bits_has(states->linked, *port) ? outermost : NO_REC);
        }
    }
}

static void map_inner_ports(struct port_states *states, struct arena *arena) {
    const struct model *model = states->model;
    struct arena scratch = {model->diag};
    struct bits seen = bits_new(&scratch, model_size(model));
    const struct multimap *holders = relation_map(model, REL_PORTS);
    pair_vec pairs = {0};
    EACH_BIT (r, holders->keys)
        if (model_is_a(model, (rec)r, IfcPort) && !bits_has(states->inner, r))
            find_inner_ports(states, &scratch, (rec)r, seen, &pairs);
    states->outermost = multimap_build(arena, model_size(model), &pairs, 1);
    EACH (struct pair, pair, pairs)
        *pair = (struct pair){pair->value, pair->key};
    states->inner_ports = multimap_build(arena, model_size(model), &pairs, 1);
    arena_free(&scratch);
}

static bool is_empty(struct bits set) {
    return bits_next(set, 0) == set.size;
}

static const void *find_states(const struct model *model, struct arena *arena) {
    static const struct port_states none;
    struct port_states *states = NEW(arena, struct port_states);
    if (!states)
        return &none;
    size_t size = model_size(model);
    *states = (struct port_states){model, bits_new(arena, size), bits_new(arena, size),
                                   bits_new(arena, size), bits_new(arena, size)};
    bits_unite(states->linked, relation_map(model, REL_LINKS)->keys);
    const struct multimap *owners = relation_map(model, REL_PORT_OWNER);
    EACH_BIT (port, owners->keys) {
        struct u32_slice of_port = multimap_values(owners, (rec)port);
        mark_by_owners(states, (rec)port, of_port);
        EACH (const rec, owner, of_port)
            bits_add(states->owners, *owner);
    }
    if (!is_empty(states->inner))
        map_inner_ports(states, arena);
    return states;
}

static const struct port_states *states_of(const struct model *model) {
    return model_derived(model, DERIVED_PORT_STATES, find_states);
}

void port_states_prepare(const struct model *model) {
    states_of(model);
}

enum port_state port_state(const struct model *model, rec port) {
    const struct port_states *states = states_of(model);
    return bits_has(states->linked, port)    ? PORT_LINKED
           : bits_has(states->on_type, port) ? PORT_ON_TYPE
           : bits_has(states->inner, port)   ? PORT_INNER
                                             : PORT_OPEN;
}

bool has_ports(const struct model *model, rec element) {
    return bits_has(states_of(model)->owners, element);
}

void open_ports(const struct model *model, struct arena *arena, rec element, rec_vec *ports) {
    struct u32_slice all = related(model, REL_PORTS, element);
    size_t first = ports->count;
    EACH (const rec, port, all)
        if (port_state(model, *port) == PORT_OPEN)
            PUSH(arena, ports, *port);
    rec_vec_sort_unique(ports, first);
}

struct u32_slice port_elements(const struct model *model, rec port) {
    struct u32_slice owners = related(model, REL_PORT_OWNER, port);
    if (!owners.count || !model_is_a(model, owners.at[0], IfcPort))
        return owners;
    struct u32_slice outermost = multimap_get(&states_of(model)->outermost, port);
    return outermost.count ? related(model, REL_PORT_OWNER, outermost.at[0]) : outermost;
}

struct u32_slice inner_ports(const struct model *model, rec port) {
    bool holds_any = related(model, REL_PORTS, port).count > 0;
    return holds_any ? multimap_get(&states_of(model)->inner_ports, port) : (struct u32_slice){0};
}

enum direction port_direction(const struct model *model, rec port) {
    value item = model_attr(model, port, A_FlowDirection);
    return value_is(item, "SINK") ? INLET : value_is(item, "SOURCE") ? OUTLET : EITHER_WAY;
}

const char *direction_item(enum direction direction) {
    return direction == INLET ? "SINK" : "SOURCE";
}

void network_needs(struct classes *classes, const struct schema *schema) {
    classes_add_named(classes, schema, IfcProduct);
    classes_add_named(classes, schema, IfcTypeProduct);
    relation_needs(classes, schema, REL_PORTS);
    relation_needs(classes, schema, REL_LINKS);
}
