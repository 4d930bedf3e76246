#include "network/flow_kinds.h"

#include "ifc/classify.h"

static const struct {
    const char *name;
    class_id classes[ROLE_COUNT];
} services[SERVICE_COUNT] = {
    [NO_SERVICE] = {"", {IfcFlowSegment, IfcFlowFitting}},
    [SERVICE_PIPE] = {"Pipe", {IfcPipeSegment, IfcPipeFitting}},
    [SERVICE_DUCT] = {"Duct", {IfcDuctSegment, IfcDuctFitting}},
    [SERVICE_CABLE] = {"Cable", {IfcCableSegment, IfcCableFitting}},
    [SERVICE_CARRIER] = {"CableCarrier", {IfcCableCarrierSegment, IfcCableCarrierFitting}},
};

// clang-format off
#define IN_LINE "an inlet and an outlet", 2, {{"Inlet", INLET}, {"Outlet", OUTLET}}
// clang-format on

static const struct port_layout segment_layout = {"segment", IN_LINE};

static const struct port_layout fitting_layouts[] = {
    {"BEND", IN_LINE},
    {"CONNECTOR", IN_LINE},
    {"OBSTRUCTION", IN_LINE},
    {"TRANSITION", IN_LINE},
    {"ENTRY", "one outlet", 1, {{"Outlet", OUTLET}}},
    {"EXIT", "one inlet", 1, {{"Inlet", INLET}}},
    {"JUNCTION",
     "three ports or more",
     3,
     {{"Inlet", INLET}, {"Outlet#1", OUTLET}, {"Outlet#2", OUTLET}},
     .branches = true},
};

const char *service_name(enum flow_service service) {
    return services[service].name;
}

class_id service_class(enum flow_service service, enum flow_role role) {
    return services[service].classes[role];
}

enum flow_service service_of(const struct model *model, rec r) {
    class_id cls = model_is_a(model, r, IfcTypeObject) ? class_occurrence_of(model_class(model, r))
                                                       : effective_class(model, r);
    for (int service = NO_SERVICE + 1; service < SERVICE_COUNT; service++)
        for (int role = 0; role < ROLE_COUNT; role++)
            if (cls == services[service].classes[role])
                return (enum flow_service)service;
    return NO_SERVICE;
}

const struct port_layout *standard_port_layout(const struct model *model, struct arena *scratch,
                                               rec element) {
    if (model_is_a(model, element, IfcFlowSegment))
        return &segment_layout;
    if (!carries_fluid(service_of(model, element)))
        return NULL;
    struct effective_predefined predefined = effective_predefined(model, scratch, element);
    for (size_t i = 0; i < COUNT_OF(fitting_layouts); i++)
        if (strcmp(predefined.item.at, fitting_layouts[i].name) == 0)
            return &fitting_layouts[i];
    return NULL;
}
