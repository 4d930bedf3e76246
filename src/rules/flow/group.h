// What the files of the group `flow` share. It gives advice on whether a network of pipes, ducts or
// cables is complete and consistent.
#ifndef RULES_FLOW_GROUP_H
#define RULES_FLOW_GROUP_H

#include "ifc/units.h"
#include "model/relations.h"
#include "network/flow_kinds.h"
#include "rules/message_text.h"

enum {
    SEGMENT_PORTS,
    FITTING_PORTS,
    PORT_OWNER,
    PORT_LINKS,
    OPEN_END,
    LINK_DIRECTION,
    LINK_SERVICE,
    PORTS_APART,
    NO_SYSTEM,
    UNTYPED_SEGMENT,
    DIAMETERS,
    PER_PORT_LIST,
    CONSTITUENT_NAME,
    SET_SERVICE,
    STATED_LENGTH,
    NO_PORTS,
    NO_SYSTEMS,
};

struct flow_state {
    struct units units;
    bool has_ports; // other than those of types
    bool has_systems;
    struct bits in_system;                 // the flow elements that are in one
    struct hash_table apart;               // from a link_key to an index in `distances`
    VEC(double) distances;                 // between linked ports that lie apart, in metres
    const struct multimap *material_users; // from constituents and their sets to objects
    struct multimap shared_definitions;
    struct bits not_sizes; // a cache of the properties that are known not to be sizes
};

// The same for both ends of a link.
static inline uint64_t link_key(rec a, rec b) {
    return a < b ? (uint64_t)a << 32 | b : (uint64_t)b << 32 | a;
}

// ports.c
void check_port_count(struct check *check, rec element);
void check_port(struct check *check, rec port);
// In IFC2X_FINAL, which has no ports, a link is between two elements.
void check_element_links(struct check *check, rec element);

// turn_ports.c: the remedy for ports whose directions conflict. It names a command that turns one
// of the `suspects` round, and as few others as that needs, if there is one that makes no new
// conflict.
const char *turning_remedy(struct check *check, struct u32_slice suspects);

// A direction that an element's ports have more often than its layout allows, once those in
// `turned` are reversed; else EITHER_WAY.
enum direction surplus_direction(const struct model *model, const struct port_layout *layout,
                                 struct u32_slice ports, rec_vec turned);

// port_distances.c: fills `apart` and `distances`.
void find_ports_apart(struct check *check, struct flow_state *flow);

// stated_length.c
void check_stated_length(struct check *check, rec segment);

// sizes.c: checks a property set, a quantity set or a material. Any other record is ignored.
void check_sizes_and_materials(struct check *check, const struct record *definition);

#endif
