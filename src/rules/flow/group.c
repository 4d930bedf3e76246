#include "rules/flow/group.h"

#include "ifc/classify.h"
#include "network/ports.h"
#include "network/systems.h"
#include "rules/message_text.h"
#include "rules/shared_definitions.h"

static const struct rule rules[] = {
    [SEGMENT_PORTS] = {"segment-ports", SEVERITY_WARNING, "a segment has an inlet and an outlet"},
    [FITTING_PORTS] = {"fitting-ports", SEVERITY_WARNING, "a fitting has the ports of its kind"},
    [PORT_OWNER] = {"port-owner", SEVERITY_WARNING, "a port has one owner"},
    [PORT_LINKS] = {"port-links", SEVERITY_WARNING, "a port has at most one link"},
    [OPEN_END] = {"open-end", SEVERITY_WARNING, "an element's port is linked to another"},
    [LINK_DIRECTION] = {"link-direction", SEVERITY_WARNING,
                        "no link joins two sources, or two sinks"},
    [LINK_SERVICE] = {"pipe-to-duct", SEVERITY_WARNING, "no link joins a pipe and a duct"},
    [PORTS_APART] = {"ports-apart", SEVERITY_WARNING, "linked ports lie at the same place"},
    [NO_SYSTEM] = {"no-system", SEVERITY_WARNING, "a flow element is in a system"},
    [UNTYPED_SEGMENT] = {"untyped-segment", SEVERITY_WARNING,
                         "an IfcFlowSegment has a type that says what it carries"},
    [DIAMETERS] = {"inner-diameter", SEVERITY_WARNING, "an inner diameter is below the outer"},
    [PER_PORT_LIST] = {"per-port-list", SEVERITY_WARNING,
                       "a list of sizes or end styles has one value, or one for each port"},
    [CONSTITUENT_NAME] = {"constituent-name", SEVERITY_WARNING,
                          "pipes and ducts are made of Casing, Coating, Insulation and Lining"},
    [SET_SERVICE] = {"set-service", SEVERITY_WARNING,
                     "in IFC2X_FINAL, a fitting's property set is that of its service"},
    [NO_PORTS] = {"file-without-ports", SEVERITY_NOTE, "a file of segments or fittings has ports"},
    [NO_SYSTEMS] = {"file-without-systems", SEVERITY_NOTE, "a file of flow elements has systems"},
};

static bool any_on(const struct check *check, size_t first, size_t last) {
    while (first <= last && !rule_on(check, first))
        first++;
    return first <= last;
}

static bool covers_any(struct check *check, class_id cls) {
    rec_vec list = model_list(check->model, check->scratch, cls);
    bool found = false;
    for (size_t i = 0; i < list.count && !found; i++)
        found = check_covers(check, list.at[i]);
    RELEASE(check->scratch, &list);
    return found;
}

static void prepare_ports(struct check *check, struct flow_state *flow) {
    const struct model *model = check->model;
    rec_vec ports = model_list(model, check->scratch, IfcPort);
    for (size_t i = 0; i < ports.count && !flow->has_ports; i++)
        flow->has_ports =
            !model_is_a(model, first_related(model, REL_PORT_OWNER, ports.at[i]), IfcTypeObject);
    RELEASE(check->scratch, &ports);
    if (!flow->has_ports &&
        (covers_any(check, IfcFlowSegment) || covers_any(check, IfcFlowFitting)))
        report(check, NO_PORTS, "no element has a port, so the network cannot be checked; %s",
               schema_has(model->schema, IfcPort) ? "export the model with its ports"
                                                  : "ports need IFC2X2 or later");
    relation_map(model, REL_PORTS);
    relation_map(model, REL_LINKS);
    port_states_prepare(model);
    if (flow->has_ports && rule_on(check, PORTS_APART))
        find_ports_apart(check, flow);
}

static void find_elements_in_systems(struct check *check, struct flow_state *flow) {
    const struct model *model = check->model;
    struct ancestry ancestry = {model, check->scratch};
    rec_vec elements = model_list(model, check->scratch, IfcDistributionFlowElement), systems = {0};
    flow->in_system = bits_new(check->arena, model_size(model));
    EACH (const rec, element, elements) {
        systems.count = 0;
        systems_of(&ancestry, check->scratch, *element, &systems);
        if (systems.count)
            bits_add(flow->in_system, *element);
    }
}

static void prepare_systems(struct check *check, struct flow_state *flow) {
    const struct model *model = check->model;
    rec_vec groups = model_list(model, check->scratch, IfcSystem);
    EACH (const rec, group, groups)
        flow->has_systems |= is_system(model, *group);
    if (!flow->has_systems && covers_any(check, IfcDistributionFlowElement))
        report(check, NO_SYSTEMS,
               "the file has no systems, so no element is in one; export the model with them");
    if (flow->has_systems && rule_on(check, NO_SYSTEM))
        find_elements_in_systems(check, flow);
}

static void prepare_definitions(struct check *check, struct flow_state *flow,
                                struct classes *wanted) {
    const struct model *model = check->model;
    static const class_id definitions[] = {IfcPropertySet, IfcElementQuantity,
                                           IfcMaterialConstituentSet, IfcMaterialConstituent};
    for (size_t i = 0; i < COUNT_OF(definitions); i++)
        classes_add(wanted, model->schema, definitions[i]);
    if (check->scope) {
        classes_add(wanted, model->schema, IfcObject);
        classes_add(wanted, model->schema, IfcTypeObject);
    }
    flow->not_sizes = bits_new(check->arena, model_size(model));
    flow->shared_definitions = shared_definitions_build(check);
    if (rule_on(check, CONSTITUENT_NAME) &&
        model_list(model, check->scratch, IfcMaterialConstituent).count)
        flow->material_users =
            relation_spec_map(model, (struct relation_spec){IfcRelAssociatesMaterial,
                                                            A_RelatingMaterial, A_RelatedObjects});
}

static void prepare(struct check *check, struct classes *wanted) {
    const struct model *model = check->model;
    struct flow_state *flow = check->state = NEW(check->arena, struct flow_state);
    if (!flow)
        return;
    units_read(model, check->scratch, &flow->units);
    relation_map(model, REL_TYPE);
    if (any_on(check, SEGMENT_PORTS, PORTS_APART) || rule_on(check, NO_PORTS)) {
        prepare_ports(check, flow);
        classes_add(wanted, model->schema, IfcPort);
    }
    if (rule_on(check, NO_SYSTEM) || rule_on(check, NO_SYSTEMS))
        prepare_systems(check, flow);
    if (any_on(check, DIAMETERS, SET_SERVICE))
        prepare_definitions(check, flow, wanted);
    classes_add(wanted, model->schema, IfcDistributionFlowElement);
}

static void check_untyped(struct check *check, const struct record *segment) {
    const struct model *model = check->model;
    if (effective_class(model, segment->at) != IfcFlowSegment)
        return;
    if (schema_has(model->schema, IfcPipeSegment))
        report(check, UNTYPED_SEGMENT,
               "nothing says whether this is a pipe, a duct, a cable or a tray; give it a type, or "
               "a class, as with %s",
               set_command(check, segment->at, "class=IfcPipeSegment"));
    else if (schema_has(model->schema, IfcFlowSegmentType))
        report(check, UNTYPED_SEGMENT,
               "nothing says whether this is a pipe, a duct, a cable or a tray; give it a type, "
               "such as an IfcPipeSegmentType");
    else if (!value_is(record_attr(model, segment, A_PredefinedType), "USERDEFINED"))
        report(check, UNTYPED_SEGMENT,
               "nothing says whether this is a pipe or a duct; say so, as with %s",
               set_command(check, segment->at, "PredefinedType=PIPESEGMENT"));
}

static void check_element(struct check *check, const struct record *element) {
    const struct model *model = check->model;
    const struct flow_state *flow = check->state;
    if (flow->has_ports && any_on(check, SEGMENT_PORTS, FITTING_PORTS))
        check_port_count(check, element->at);
    if (rule_on(check, LINK_SERVICE) && !schema_has(model->schema, IfcPort))
        check_element_links(check, element->at);
    if (rule_on(check, NO_SYSTEM) && flow->has_systems && !bits_has(flow->in_system, element->at))
        report(check, NO_SYSTEM,
               "the element is in no system; assign it to the one that it serves");
    if (rule_on(check, UNTYPED_SEGMENT) && element->cls == IfcFlowSegment)
        check_untyped(check, element);
}

static void check_record(struct check *check, const struct record *record) {
    const struct schema *schema = check->model->schema;
    const struct flow_state *flow = check->state;
    if (schema_is_a(schema, record->cls, IfcDistributionFlowElement))
        check_element(check, record);
    else if (schema_is_a(schema, record->cls, IfcPort) && any_on(check, PORT_OWNER, PORTS_APART))
        check_port(check, record->at);
    if (any_on(check, DIAMETERS, SET_SERVICE))
        check_with_definitions(check, &flow->shared_definitions, record, check_sizes_and_materials);
}

const struct rule_group flow_group = {
    .name = "flow",
    .about = "whether the networks of pipes, ducts and cables hang together",
    .rules = rules,
    .rule_count = COUNT_OF(rules),
    .prepare = prepare,
    .record = check_record,
};
