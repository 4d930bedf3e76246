#include "network/ports.h"

#include "ifc/classify.h"
#include "model/parallel_filter.h"
#include "model/record_list.h"

// The states come from marking ports in bit sets, which is much quicker than building the maps of
// the relations. Only a model with inner ports needs a map.
struct port_states {
    const struct model *model;
    int relating_at, related_at; // the positions of a link's two ends
    struct bits linked, on_type, on_element, inner;
    struct multimap outermost, inner_ports; // from an inner port, and back
};

// In IFC2X_FINAL a link has the attributes of a connection between elements.
static int end_position(const struct model *model, attr_id attr, attr_id in_ifc2x) {
    int position = schema_position(model->schema, IfcRelConnectsPorts, attr);
    return position < 0 ? schema_position(model->schema, IfcRelConnectsPorts, in_ifc2x) : position;
}

static void mark_link(const struct port_states *states, const struct record *link) {
    value a, b;
    value_two_items(link->args, states->relating_at, &a, states->related_at, &b);
    rec one = model_resolve(states->model, a), other = model_resolve(states->model, b);
    if (one != NO_REC && other != NO_REC) {
        bits_add_atomic(states->linked, one);
        bits_add_atomic(states->linked, other);
    }
}

// `on_element` has no room at first. Only a model with ports on types or in other ports needs it,
// and find_states then makes a second pass.
static void mark_owned(const struct port_states *states, const struct record *relationship,
                       attr_id owner_attr, attr_id ports_attr) {
    const struct model *model = states->model;
    rec owner = model_resolve(model, record_attr(model, relationship, owner_attr));
    struct bits marks = model_is_a(model, owner, IfcTypeObject) ? states->on_type
                        : model_is_a(model, owner, IfcPort)     ? states->inner
                                                                : states->on_element;
    if (owner == NO_REC || !marks.size)
        return;
    EACH_REC (port, model, record_attr(model, relationship, ports_attr))
        if (model_is_a(model, port, IfcPort))
            bits_add_atomic(marks, port);
}

static bool mark_ports(const void *states, struct arena *scratch,
                       const struct record *relationship) {
    (void)scratch;
    if (relationship->cls == IfcRelConnectsPorts)
        mark_link(states, relationship);
    else if (relationship->cls == IfcRelConnectsPortToElement)
        mark_owned(states, relationship, A_RelatedElement, A_RelatingPort);
    else
        mark_owned(states, relationship, A_RelatingObject, A_RelatedObjects);
    return true;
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
    *states = (struct port_states){model,
                                   end_position(model, A_RelatingPort, A_RelatingElement),
                                   end_position(model, A_RelatedPort, A_RelatedElement),
                                   .linked = bits_new(arena, size),
                                   .on_type = bits_new(arena, size),
                                   .inner = bits_new(arena, size)};
    struct classes classes = {0};
    classes.has[IfcRelConnectsPorts] = classes.has[IfcRelConnectsPortToElement] = true;
    classes.has[IfcRelNests] = true;
    rec_vec relationships = model_list_classes(model, arena, &classes);
    parallel_filter(model, &relationships, mark_ports, states);

    // A port that an element owns is an end of that element, whoever else claims it.
    if (!is_empty(states->on_type) || !is_empty(states->inner)) {
        states->on_element = bits_new(arena, size);
        parallel_filter(model, &relationships, mark_ports, states);
        bits_subtract(states->on_type, states->on_element);
        bits_subtract(states->inner, states->on_element);
    }
    RELEASE(arena, &relationships);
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
