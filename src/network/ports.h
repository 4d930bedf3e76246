// The network of elements, by their ports. A link has no direction here.
//
// An element's ports are related(model, REL_PORTS, element).
#ifndef NETWORK_PORTS_H
#define NETWORK_PORTS_H

#include "model/relations.h"

static inline bool port_is_open(const struct model *model, rec port) {
    return !related(model, REL_LINKS, port).count;
}

// Appends an element's ports that have no link.
void open_ports(const struct model *model, struct arena *arena, rec element, rec_vec *ports);

// Appends the other elements that own a port linked to one of this element's: each once, in file
// order. The neighbours of a port are the ports that it is linked to.
void neighbours(const struct model *model, struct arena *arena, rec element, rec_vec *elements);

// Adds to a set all that can be reached from it in `hops` links or fewer; SIZE_MAX for no limit. A
// member of `stops` is added but not gone through, unless it was in the set from the start. A port
// in the set starts from its owner.
void network_grow(const struct model *model, struct bits set, struct bits stops, size_t hops);

// Adds the classes that all this reads, for model_load.
void network_needs(struct classes *classes, const struct schema *schema);

#endif
