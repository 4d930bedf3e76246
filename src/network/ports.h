// Ports: whose they are, which way they face, and whether they are open ends.
//
// An element's own ports are related(model, REL_PORTS, element). A port may hold others, as the
// plug of a cable holds its cores. Those inner ports belong to the same element, and are not ends
// of their own: a link to one of them closes the outermost port.
#ifndef NETWORK_PORTS_H
#define NETWORK_PORTS_H

#include "model/relations.h"

enum port_state {
    PORT_OPEN,
    PORT_LINKED,  // itself, or through an inner port
    PORT_ON_TYPE, // not linked, but only a pattern for the ports of the type's occurrences
    PORT_INNER,   // not linked, but held by another port
    PORT_STATES
};

// The first call reads all links and owners, on all threads. Any thread may ask, but one that is
// about to start workers does best to call port_states_prepare first.
enum port_state port_state(const struct model *model, rec port);
void port_states_prepare(const struct model *model);

// Appends an element's open ports: each once, in file order.
void open_ports(const struct model *model, struct arena *arena, rec element, rec_vec *ports);

// The elements or types that a port belongs to, even if it is an inner one. In a sound model there
// is one.
struct u32_slice port_elements(const struct model *model, rec port);

// Whether an element, a type or a port holds any port.
bool has_ports(const struct model *model, rec element);

// All the ports inside an outermost one, at any depth.
struct u32_slice inner_ports(const struct model *model, rec port);

// SOURCEANDSINK and NOTDEFINED are EITHER_WAY.
enum direction { EITHER_WAY, INLET, OUTLET };

enum direction port_direction(const struct model *model, rec port);
const char *direction_item(enum direction direction); // "SINK" or "SOURCE"

// Adds the classes that src/network reads for ports and links, for model_load.
void network_needs(struct classes *classes, const struct schema *schema);

#endif
