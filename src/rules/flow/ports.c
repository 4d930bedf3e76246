// Checks the ports of an element, and the links between ports.
#include "rules/flow/group.h"

#include "network/ports.h"

static void check_layout(struct check *check, size_t rule, const struct port_layout *layout,
                         struct u32_slice ports) {
    const char *article = strchr("AEIOU", layout->name[0]) ? "an" : "a";
    if (ports.count < layout->count || (ports.count > layout->count && !layout->branches)) {
        REPORT(check, rule,
               .problem =
                   phrase(check, "%s %s has %s, but this one has %zu port%s", article, layout->name,
                          layout->description, ports.count, plural(ports.count)),
               .remedy = rule == FITTING_PORTS ? "correct its ports, or its PredefinedType"
                         : ports.count < layout->count
                             ? "give it one at each end"
                             : "split it, and join each branch with a fitting",
               .cause = CAUSE(check, "%s %s has too %s ports", article, layout->name,
                              ports.count < layout->count ? "few" : "many"),
               .related = ports);
        return;
    }
    enum direction surplus = surplus_direction(check->model, layout, ports, (rec_vec){0});
    if (surplus != EITHER_WAY && ports.count)
        REPORT(check, rule,
               .problem =
                   phrase(check, "%s %s has %s, but here %s %s", article, layout->name,
                          layout->description, ports.count > 1 ? "each port is a" : "the port is a",
                          direction_item(surplus)),
               .remedy = turning_remedy(check, ports), .related = ports);
}

void check_port_count(struct check *check, rec element) {
    const struct model *model = check->model;
    bool segment = model_is_a(model, element, IfcFlowSegment);
    if (!segment && !model_is_a(model, element, IfcFlowFitting))
        return;
    struct u32_slice ports = related(model, REL_PORTS, element);
    const struct port_layout *layout = standard_port_layout(model, check->scratch, element);
    if (layout)
        check_layout(check, segment ? SEGMENT_PORTS : FITTING_PORTS, layout, ports);
    else if (!ports.count)
        REPORT(check, FITTING_PORTS, .problem = "the fitting has no port",
               .remedy = "give it one for each connection");
}

// "#31 IfcDistributionPort of #30 IfcPipeSegment"
static const char *mention_port(struct check *check, rec port) {
    rec owner = first_related(check->model, REL_PORT_OWNER, port);
    if (owner == NO_REC)
        return mention(check, port);
    return phrase(check, "%s of %s", mention(check, port), mention(check, owner));
}

// The service at one end of a link. For a port, it is that of its owner if that is a segment or a
// fitting, and else what the port's own PredefinedType says.
static enum flow_service end_service(const struct model *model, rec end) {
    if (!model_is_a(model, end, IfcPort))
        return service_of(model, end);
    struct u32_slice elements = port_elements(model, end);
    enum flow_service service = elements.count ? service_of(model, elements.at[0]) : NO_SERVICE;
    if (service != NO_SERVICE)
        return service;
    value item = model_attr(model, end, A_PredefinedType);
    return value_is(item, "PIPE")   ? SERVICE_PIPE
           : value_is(item, "DUCT") ? SERVICE_DUCT
                                    : NO_SERVICE;
}

static void check_services(struct check *check, rec end, rec other) {
    enum flow_service ours = end_service(check->model, end);
    if (!carries_fluid(ours))
        return;
    enum flow_service theirs = end_service(check->model, other);
    const char *link =
        ours == SERVICE_PIPE ? "a pipe is linked to a duct" : "a duct is linked to a pipe";
    if (carries_fluid(theirs) && theirs != ours)
        REPORT(check, LINK_SERVICE,
               .problem = phrase(check, "%s, at %s", link, mention_port(check, other)),
               .remedy = "unlink them, or correct a class", .cause = "a pipe and a duct are linked",
               .related = RECORDS(other));
}

// Whether this end is the one at which to report a link. That is the end that comes first in the
// file, unless -s leaves it out.
static bool reports_link(const struct check *check, rec end, rec other) {
    return end < other || !check_covers(check, other);
}

void check_element_links(struct check *check, rec element) {
    struct u32_slice others = related(check->model, REL_LINKS, element);
    EACH (const rec, other, others)
        if (reports_link(check, element, *other))
            check_services(check, element, *other);
}

static void check_link(struct check *check, rec port, rec other) {
    const struct model *model = check->model;
    const struct flow_state *flow = check->state;
    enum direction direction = port_direction(model, port);
    if (direction != EITHER_WAY && direction == port_direction(model, other))
        REPORT(check, LINK_DIRECTION,
               .problem = phrase(check, "this %s is linked to another, %s",
                                 direction_item(direction), mention_port(check, other)),
               .remedy = turning_remedy(check, RECORDS(port, other)),
               .cause = CAUSE(check, "a %s is linked to another", direction_item(direction)),
               .related = RECORDS(other));
    if (rule_on(check, LINK_SERVICE))
        check_services(check, port, other);
    uint32_t apart = hash_get(&flow->apart, link_key(port, other));
    if (apart != NOT_FOUND)
        REPORT(check, PORTS_APART,
               .problem = phrase(check, "the port lies %s from %s, to which it is linked",
                                 millimetres(check, flow->distances.at[apart]),
                                 mention_port(check, other)),
               .remedy = "bring them together, or unlink them", .cause = "linked ports lie apart",
               .related = RECORDS(other));
}

void check_port(struct check *check, rec port) {
    const struct model *model = check->model;
    struct u32_slice owners = related(model, REL_PORT_OWNER, port);
    struct u32_slice links = related(model, REL_LINKS, port);
    if (!owners.count)
        REPORT(check, PORT_OWNER, .problem = "the port belongs to no element",
               .remedy = phrase(check, "tie it to one with an %s",
                                class_name(schema_version(model->schema) < IFC4
                                               ? IfcRelConnectsPortToElement
                                               : IfcRelNests)));
    if (owners.count > 1)
        REPORT(check, PORT_OWNER,
               .problem = phrase(check, "the port belongs to both %s and %s",
                                 mention(check, owners.at[0]), mention(check, owners.at[1])),
               .remedy = "give each a port of its own, and link those",
               .cause = "the port has more than one owner", .related = owners);
    if (links.count > 1)
        REPORT(check, PORT_LINKS,
               .problem =
                   phrase(check, "the port is linked to both %s and %s",
                          mention_port(check, links.at[0]), mention_port(check, links.at[1])),
               .remedy = "branch at a junction", .cause = "the port has more than one link",
               .related = links);
    if (owners.count && port_state(model, port) == PORT_OPEN)
        REPORT(check, OPEN_END,
               .problem =
                   phrase(check, "this port of %s has no link", mention(check, owners.at[0])),
               .remedy = "connect it, or cap the run", .cause = "the port has no link",
               .related = RECORDS(owners.at[0]));
    EACH (const rec, other, links)
        if (reports_link(check, port, *other))
            check_link(check, port, *other);
}
