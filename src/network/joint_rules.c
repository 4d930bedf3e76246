// What may be linked to what, whatever the shapes say.
#include "ifc/classify.h"
#include "network/joint_search.h"
#include "network/systems.h"

// What the shapes of these can be joined to. A pump may have a port for a cable too, but then that
// port says so.
static const struct {
    class_id cls;
    service_set services;
} equipment[] = {
    {IfcValve, PIPES},
    {IfcPump, PIPES},
    {IfcSanitaryTerminal, PIPES},
    {IfcWasteTerminal, PIPES},
    {IfcFireSuppressionTerminal, PIPES},
    {IfcInterceptor, PIPES},
    {IfcDamper, DUCTS},
    {IfcDuctSilencer, DUCTS},
    {IfcFan, DUCTS},
    {IfcAirTerminal, DUCTS},
    {IfcAirTerminalBox, DUCTS},
    {IfcJunctionBox, WIRING},
    {IfcLightFixture, WIRING},
    {IfcLamp, WIRING},
    {IfcOutlet, WIRING},
    {IfcSwitchingDevice, WIRING},
    {IfcProtectiveDevice, WIRING},
    {IfcElectricDistributionBoard, WIRING},
    {IfcElectricDistributionPoint, WIRING},
};

service_set services_of(const struct model *model, rec element) {
    enum flow_service service = service_of(model, element);
    if (service != NO_SERVICE)
        return (service_set)(1 << service);
    class_id cls = effective_class(model, element);
    for (size_t i = 0; i < COUNT_OF(equipment); i++)
        if (equipment[i].cls == cls)
            return equipment[i].services;
    return ANY_SERVICE;
}

// The port of a segment or a fitting has the service of that, whatever it says.
service_set services_of_port(const struct model *model, rec element, rec port) {
    value item = model_attr(model, port, A_PredefinedType);
    if (value_kind(item) == VALUE_ENUM && service_of(model, element) == NO_SERVICE) {
        struct value_word word = value_word(item);
        for (int service = NO_SERVICE + 1; service < SERVICE_COUNT; service++)
            if (span_is_nocase(WORD_SPAN(word), service_name((enum flow_service)service)))
                return (service_set)(1 << service);
    }
    return services_of(model, element);
}

enum flow_service only_service(service_set services) {
    for (int service = NO_SERVICE + 1; service < SERVICE_COUNT; service++)
        if (services == 1 << service)
            return (enum flow_service)service;
    return NO_SERVICE;
}

bool is_in_line(const struct model *model, rec element) {
    return model_is_a(model, element, IfcFlowSegment) ||
           model_is_a(model, element, IfcFlowFitting) ||
           model_is_a(model, element, IfcFlowController) ||
           model_is_a(model, element, IfcFlowMovingDevice);
}

// A model that was exported in parts has several systems of one name, which are one.
static uint64_t system_key(const struct model *model, struct arena *scratch, rec system) {
    span name = model_text(model, scratch, system, A_Name);
    return name.len ? digest_of(name, 0).low : system;
}

bool systems_differ(struct joint_worker *worker, rec a, rec b) {
    const struct model *model = worker->ancestry.model;
    if (!is_in_line(model, a) || !is_in_line(model, b))
        return false;
    rec_vec ours = {0}, theirs = {0};
    systems_of(&worker->ancestry, &worker->scratch, a, &ours);
    systems_of(&worker->ancestry, &worker->scratch, b, &theirs);
    if (!ours.count || !theirs.count || ours.at[0] == theirs.at[0])
        return false;
    struct hash_table keys = {0};
    EACH (const rec, system, ours)
        hash_set(&keys, &worker->scratch, system_key(model, &worker->scratch, *system), 1);
    EACH (const rec, system, theirs)
        if (hash_get(&keys, system_key(model, &worker->scratch, *system)) != NOT_FOUND)
            return false;
    return true;
}

static bool names_a_system_type(value item) {
    return value_kind(item) == VALUE_ENUM && !value_is(item, "NOTDEFINED") &&
           !value_is(item, "USERDEFINED");
}

enum doubt_cause doubt_of_ports(const struct model *model, const rec elements[2],
                                const rec ports[2]) {
    if (!(services_of_port(model, elements[0], ports[0]) &
          services_of_port(model, elements[1], ports[1])))
        return DOUBT_SERVICES;
    value ours = model_attr(model, ports[0], A_SystemType);
    value theirs = model_attr(model, ports[1], A_SystemType);
    if (names_a_system_type(ours) && names_a_system_type(theirs) &&
        (ours.len != theirs.len || !span_equal_nocase(ours, theirs)))
        return DOUBT_SYSTEMS;
    enum direction direction = port_direction(model, ports[0]);
    return direction != EITHER_WAY && direction == port_direction(model, ports[1])
               ? DOUBT_DIRECTIONS
               : NO_DOUBT;
}
