// Kinds of segments and fittings: what they carry, and which ports the standard gives them.
#ifndef NETWORK_FLOW_KINDS_H
#define NETWORK_FLOW_KINDS_H

#include "network/ports.h"

enum flow_role { ROLE_SEGMENT, ROLE_FITTING, ROLE_COUNT };

// What a segment or a fitting carries.
enum flow_service {
    NO_SERVICE,
    SERVICE_PIPE,
    SERVICE_DUCT,
    SERVICE_CABLE,
    SERVICE_CARRIER,
    SERVICE_COUNT
};

const char *service_name(enum flow_service service); // "CableCarrier"; "" for NO_SERVICE
// The class for a service and a role, as IfcPipeSegment. For NO_SERVICE it is IfcFlowSegment or
// IfcFlowFitting.
class_id service_class(enum flow_service service, enum flow_role role);
// The service of a segment, a fitting or the type of one, in any schema. NO_SERVICE for anything
// else.
enum flow_service service_of(const struct model *model, rec r);

static inline bool carries_fluid(enum flow_service service) {
    return service == SERVICE_PIPE || service == SERVICE_DUCT;
}

enum { MAX_LAYOUT_PORTS = 3 };

// The ports that the standard gives one kind of element.
struct port_layout {
    const char *name;        // "BEND"; or "segment", for any segment
    const char *description; // "an inlet and an outlet"
    size_t count;
    struct standard_port {
        const char *name;
        enum direction direction;
    } ports[MAX_LAYOUT_PORTS];
    bool branches; // there may be more ports, and any of them may be an inlet or an outlet
};

// The layout for any segment, or for a pipe or duct fitting whose predefined type has one. Else
// NULL.
const struct port_layout *standard_port_layout(const struct model *model, struct arena *scratch,
                                               rec element);

#endif
