// What the groups flow and profile know of segments and fittings: their services, and the ports
// that the standard lays out for them.
#ifndef NETWORK_FLOW_KINDS_H
#define NETWORK_FLOW_KINDS_H

#include "network/ports.h"

enum flow_role { ROLE_SEGMENT, ROLE_FITTING, ROLE_COUNT };
enum flow_service {
    NO_SERVICE,
    SERVICE_PIPE,
    SERVICE_DUCT,
    SERVICE_CABLE,
    SERVICE_CARRIER,
    SERVICE_COUNT
};

const char *service_name(enum flow_service service); // "CableCarrier"; "" for NO_SERVICE
// IfcPipeSegment and so on; IfcFlowSegment or IfcFlowFitting for NO_SERVICE.
class_id service_class(enum flow_service service, enum flow_role role);
// Of a segment, a fitting or the type of one, in any schema. NO_SERVICE for anything else.
enum flow_service service_of(const struct model *model, rec r);

static inline bool carries_fluid(enum flow_service service) {
    return service == SERVICE_PIPE || service == SERVICE_DUCT;
}

enum { MAX_LAYOUT_PORTS = 3 };

struct port_layout {
    const char *predefined_type; // the predefined type
    const char *description;     // "an inlet and an outlet"
    size_t count;
    struct standard_port {
        const char *name;
        enum direction direction;
    } ports[MAX_LAYOUT_PORTS];
    bool branches; // there may be more ports, and the flow may join as well as part
};

// The ports of any segment, or of a pipe or duct fitting of known kind. Else NULL.
const struct port_layout *standard_port_layout(const struct model *model, struct arena *scratch,
                                               rec element);

#endif
