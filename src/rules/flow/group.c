#include "rules/flow/group.h"

#include "ifc/classify.h"
#include "network/ports.h"
#include "network/systems.h"
#include "rules/shared_definitions.h"

enum {
    NEEDS_PORTS = 1 << 0,       // the maps of ports and links
    NEEDS_EACH_PORT = 1 << 1,   // those, and to be given every port
    NEEDS_SYSTEMS = 1 << 2,     // to know whether the file has systems
    NEEDS_DEFINITIONS = 1 << 3, // to be given every property set, quantity set and material
};

static const struct rule rules[] = {
    [SEGMENT_PORTS] = {"segment-ports", SEVERITY_WARNING, "a segment has an inlet and an outlet",
                       NEEDS_PORTS},
    [FITTING_PORTS] = {"fitting-ports", SEVERITY_WARNING, "a fitting has the ports of its kind",
                       NEEDS_PORTS},
    [PORT_OWNER] = {"port-owner", SEVERITY_WARNING, "a port has one owner", NEEDS_EACH_PORT},
    [PORT_LINKS] = {"port-links", SEVERITY_WARNING, "a port has at most one link", NEEDS_EACH_PORT},
    [OPEN_END] = {"open-end", SEVERITY_WARNING, "an element's port is linked to another",
                  NEEDS_EACH_PORT},
    [LINK_DIRECTION] = {"link-direction", SEVERITY_WARNING,
                        "no link joins two sources, or two sinks", NEEDS_EACH_PORT},
    [LINK_SERVICE] = {"pipe-to-duct", SEVERITY_WARNING, "no link joins a pipe and a duct",
                      NEEDS_EACH_PORT},
    [PORTS_APART] = {"ports-apart", SEVERITY_WARNING, "linked ports lie at the same place",
                     NEEDS_EACH_PORT},
    [NO_SYSTEM] = {"no-system", SEVERITY_WARNING, "a flow element is in a system", NEEDS_SYSTEMS},
    [UNTYPED_SEGMENT] = {"untyped-segment", SEVERITY_WARNING,
                         "an IfcFlowSegment has a type that says what it carries"},
    [DIAMETERS] = {"inner-diameter", SEVERITY_WARNING, "an inner diameter is below the outer",
                   NEEDS_DEFINITIONS},
    [PER_PORT_LIST] = {"per-port-list", SEVERITY_WARNING,
                       "a list of sizes or end styles has one value, or one for each port",
                       NEEDS_DEFINITIONS},
    [CONSTITUENT_NAME] = {"constituent-name", SEVERITY_WARNING,
                          "pipes and ducts are made of Casing, Coating, Insulation and Lining",
                          NEEDS_DEFINITIONS},
    [SET_SERVICE] = {"set-service", SEVERITY_WARNING,
                     "in IFC2X_FINAL, a fitting's property set is that of its service",
                     NEEDS_DEFINITIONS},
    [STATED_LENGTH] = {"stated-length", SEVERITY_WARNING,
                       "the length that a segment states is that of its shape"},
    [NO_PORTS] = {"file-without-ports", SEVERITY_NOTE, "a file of segments or fittings has ports",
                  NEEDS_PORTS},
    [NO_SYSTEMS] = {"file-without-systems", SEVERITY_NOTE, "a file of flow elements has systems",
                    NEEDS_SYSTEMS},
};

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
        REPORT(check, NO_PORTS,
               .problem = "no element has a port, so the network cannot be checked",
               .remedy = schema_has(model->schema, IfcPort) ? "export the model with its ports"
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
        REPORT(check, NO_SYSTEMS, .problem = "the file has no systems, so no element is in one",
               .remedy = "export the model with them");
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
    if (check->scope) { // see rules/shared_definitions.h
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
    if (check_needs(check, NEEDS_PORTS | NEEDS_EACH_PORT))
        prepare_ports(check, flow);
    if (check_needs(check, NEEDS_EACH_PORT))
        classes_add(wanted, model->schema, IfcPort);
    if (rule_on(check, STATED_LENGTH))
        relation_map(model, REL_PSETS);
    if (check_needs(check, NEEDS_SYSTEMS))
        prepare_systems(check, flow);
    if (check_needs(check, NEEDS_DEFINITIONS))
        prepare_definitions(check, flow, wanted);
    classes_add(wanted, model->schema, IfcDistributionFlowElement);
}

static void check_untyped(struct check *check, const struct record *segment) {
    const struct model *model = check->model;
    const char *problem = "nothing says whether this is a pipe, a duct, a cable or a tray";
    if (effective_class(model, segment->at) != IfcFlowSegment)
        return;
    if (schema_has(model->schema, IfcPipeSegment))
        REPORT(check, UNTYPED_SEGMENT, .problem = problem,
               .remedy = phrase(check, "give it a type, or a class, as with %s",
                                set_command(check, segment->at, "class=IfcPipeSegment")));
    else if (schema_has(model->schema, IfcFlowSegmentType))
        REPORT(check, UNTYPED_SEGMENT, .problem = problem,
               .remedy = "give it a type, such as an IfcPipeSegmentType");
    else if (!value_is(record_attr(model, segment, A_PredefinedType), "USERDEFINED"))
        REPORT(check, UNTYPED_SEGMENT, .problem = "nothing says whether this is a pipe or a duct",
               .remedy = phrase(check, "say so, as with %s",
                                set_command(check, segment->at, "PredefinedType=PIPESEGMENT")));
}

static void check_element(struct check *check, const struct record *element) {
    const struct model *model = check->model;
    const struct flow_state *flow = check->state;
    if (flow->has_ports && (rule_on(check, SEGMENT_PORTS) || rule_on(check, FITTING_PORTS)))
        check_port_count(check, element->at);
    if (rule_on(check, LINK_SERVICE) && !schema_has(model->schema, IfcPort))
        check_element_links(check, element->at);
    if (rule_on(check, NO_SYSTEM) && flow->has_systems && !bits_has(flow->in_system, element->at))
        REPORT(check, NO_SYSTEM, .problem = "the element is in no system",
               .remedy = set_command(check, element->at, "system=NAME"));
    if (rule_on(check, UNTYPED_SEGMENT) && element->cls == IfcFlowSegment)
        check_untyped(check, element);
    if (rule_on(check, STATED_LENGTH) && model_is_a(model, element->at, IfcFlowSegment))
        check_stated_length(check, element->at);
}

static void check_record(struct check *check, const struct record *record) {
    const struct schema *schema = check->model->schema;
    const struct flow_state *flow = check->state;
    if (schema_is_a(schema, record->cls, IfcDistributionFlowElement))
        check_element(check, record);
    else if (schema_is_a(schema, record->cls, IfcPort) && check_needs(check, NEEDS_EACH_PORT))
        check_port(check, record->at);
    if (check_needs(check, NEEDS_DEFINITIONS))
        check_with_definitions(check, &flow->shared_definitions, record, check_sizes_and_materials);
}

const struct rule_group_kind flow_group = {
    .name = "flow",
    .about = "whether the networks of pipes, ducts and cables hang together",
    .rules = rules,
    .rule_count = COUNT_OF(rules),
    .prepare = prepare,
    .record = check_record,
};
