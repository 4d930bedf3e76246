// Counts ports by marking them, which is much quicker than to map their relations.
#ifndef NETWORK_PORT_COUNT_H
#define NETWORK_PORT_COUNT_H

#include "model/model.h"

// A type's ports are a pattern for those of its occurrences, so they are not open for want of a
// link.
struct port_count {
    uint64_t linked, open, on_types;
};

// `ties` are all the model's IfcRelConnectsPorts, IfcRelConnectsPortToElement and IfcRelNests, and
// are used up. If `matches` is not NULL, only the ports that it holds, or whose owner it holds,
// count.
struct port_count ports_count(const struct model *model, struct arena *arena, rec_vec ports,
                              rec_vec ties, const struct bits *matches);

#endif
