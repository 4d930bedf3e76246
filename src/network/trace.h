// Grows a selection along links: all of them, or only with or against the flow.
#ifndef NETWORK_TRACE_H
#define NETWORK_TRACE_H

#include "model/model.h"

// The values are those of link_flow, for a link that leads onwards.
enum trace_direction { UPSTREAM = -1, ANY_DIRECTION = 0, DOWNSTREAM = 1 };

struct trace {
    enum trace_direction direction;
    size_t hops;       // SIZE_MAX for no limit
    struct bits stops; // these are added but not gone through, unless the trace starts at them
    // If this has room, a trace up or down adds one end of each link that it follows though the
    // ports give it no direction.
    struct bits undirected;
};

// Adds to a set all that can be reached from it. A port in the set starts from its element.
void network_trace(const struct model *model, struct bits set, const struct trace *trace);

#endif
