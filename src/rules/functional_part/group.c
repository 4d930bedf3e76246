#include "rules/functional_part/group.h"

#include "ifc/classify.h"
#include "ifc/predefined_type.h"
#include "model/parallel_filter.h"
#include "network/ports.h"

static const struct rule rules[] = {
    // Always on, so that a model cannot pass the other rules by having nothing to check.
    [FP_SELECTION] = {"fp-selection", SEVERITY_ERROR, "a requirement selects some element",
                      .always_on = true},
    [FP_TYPE] = {"fp-type", SEVERITY_ERROR, "an element has a type of the right class"},
    [FP_TYPE_NAME] = {"fp-type-name", SEVERITY_ERROR, "a type has a name"},
    [FP_PREDEFINED_TYPE] = {"fp-predefined-type", SEVERITY_ERROR, "a type has a predefined type"},
    [FP_LABEL] = {"fp-label", SEVERITY_ERROR, "a USERDEFINED type has a label"},
    [FP_PLACEMENT] = {"fp-placement", SEVERITY_ERROR, "an element has a placement"},
    [FP_SHAPE] = {"fp-shape", SEVERITY_ERROR, "an element has a shape"},
    [FP_PORTS] = {"fp-port-names", SEVERITY_WARNING,
                  "a pipe or a duct has the standard's port names and directions"},
    [FP_MAP] = {"fp-representation-map", SEVERITY_WARNING, "a fitting's type holds its shape"},
    [FP_AXIS] = {"fp-axis", SEVERITY_WARNING, "a segment's Axis is a polyline or a trimmed circle"},
    [FP_BODY] = {"fp-body", SEVERITY_WARNING,
                 "a segment's Body is a swept solid, CSG, a box or a B-rep"},
    [FP_OWNER_HISTORY] = {"fp-owner-history", SEVERITY_WARNING,
                          "an element and its type have an owner history"},
    [FP_MATERIAL] = {"fp-material", SEVERITY_WARNING, "an element has a material"},
    [FP_WEIGHT] = {"fp-weight", SEVERITY_WARNING, "an element has a weight"},
    [FP_CLASSIFICATION] = {"fp-classification", SEVERITY_WARNING, "an element is classified"},
    [FP_SETS] = {"fp-property-set", SEVERITY_WARNING,
                 "an element has the sets of its service and predefined type"},
};

// The group's options.
typedef VEC(struct part_requirement) part_requirement_vec;

struct functional_part_state {
    struct bits selected;     // the elements that any requirement selects
    struct multimap realizes; // from an element to the logical connections that it realizes
};

struct element_selector {
    const struct check *check;
    const struct part_requirement *requirement;
};

static bool add_requirement(struct rule_group *group, struct arena *arena, const char *text) {
    if (!group->options)
        group->options = NEW(arena, part_requirement_vec);
    part_requirement_vec *requirements = group->options;
    struct part_requirement requirement;
    return requirements && requirement_parse(arena->diag, text, &requirement) &&
           PUSH(arena, requirements, requirement);
}

static bool is_selected(const void *context, struct arena *scratch, const struct record *element) {
    const struct element_selector *selector = context;
    const struct part_requirement *wanted = selector->requirement;
    const struct model *model = selector->check->model;
    if (!check_covers(selector->check, element->at))
        return false;
    // A bare IfcFlowSegment or IfcFlowFitting may be what the requirement asks for. It is selected,
    // so that it fails for its missing type and does not go unchecked.
    if (effective_class(model, element->at) == service_class(NO_SERVICE, wanted->role) &&
        !value_is(record_attr(model, element, A_PredefinedType), "USERDEFINED"))
        return true;
    if (wanted->service != NO_SERVICE && service_of(model, element->at) != wanted->service)
        return false;
    if (!wanted->predefined_type.len)
        return true;
    struct effective_predefined predefined = effective_predefined(model, scratch, element->at);
    return parameter_is(wanted->predefined_type, WORD_SPAN(predefined.item)) ||
           parameter_is(wanted->predefined_type, predefined.label);
}

static void report_no_selection(struct check *check, const struct part_requirement *requirement) {
    struct choice_list choices = {0};
    if (requirement->predefined_type.len)
        requirement_predefined_types(requirement, check->model->schema, &choices);
    REPORT(check, FP_SELECTION,
           .problem = phrase(check, "%s selects no element, so the model does not meet it",
                             excerpt(check, span_of(requirement->text))),
           .expected = choices.count ? phrase(check, "a predefined type here is %s",
                                              choices_text(check, &choices))
                                     : NULL);
}

static void select_elements(struct check *check, struct functional_part_state *state,
                            const struct part_requirement *requirement) {
    const struct model *model = check->model;
    rec_vec elements =
        model_list(model, check->scratch, service_class(NO_SERVICE, requirement->role));
    parallel_filter(model, &elements, is_selected, &(struct element_selector){check, requirement});
    EACH (const rec, element, elements)
        bits_add(state->selected, *element);
    if (!elements.count)
        report_no_selection(check, requirement);
}

static void prepare(struct check *check, struct classes *wanted) {
    static const enum relation needed[] = {REL_TYPE,     REL_OCCURRENCES,    REL_PSETS,
                                           REL_MATERIAL, REL_CLASSIFICATION, REL_PORTS};
    static const struct relation_spec realizes[] = {
        {IfcRelConnectsWithRealizingElements, A_RealizingElements, NO_ATTR},
        {IfcRelConnectsPorts, A_RealizingElement, NO_ATTR},
    };
    static const class_id classes[] = {IfcFlowSegment, IfcFlowFitting, IfcFlowSegmentType,
                                       IfcFlowFittingType};
    const struct model *model = check->model;
    struct functional_part_state *state = check->state =
        NEW(check->arena, struct functional_part_state);
    if (!state)
        return;
    for (size_t i = 0; i < COUNT_OF(needed); i++)
        relation_map(model, needed[i]);
    state->realizes = relation_specs_build(model, check->arena, realizes, COUNT_OF(realizes));
    state->selected = bits_new(check->arena, model_size(model));
    const part_requirement_vec *requirements = check->group->options;
    EACH (const struct part_requirement, requirement, *requirements)
        select_elements(check, state, requirement);
    for (size_t i = 0; i < COUNT_OF(classes); i++)
        classes_add(wanted, model->schema, classes[i]);
}

// The class that an element's type must have: IfcPipeSegmentType for an IfcPipeSegment, and any
// IfcFlowSegmentType for an IfcFlowSegment.
static class_id wanted_type(const struct model *model, rec element) {
    class_id own = class_type_of(model_class(model, element));
    if (schema_has(model->schema, own))
        return own;
    return model_is_a(model, element, IfcFlowSegment) ? IfcFlowSegmentType : IfcFlowFittingType;
}

// An element's type, if it is of the right class; else NO_REC.
static rec right_type(const struct model *model, rec element) {
    rec type = first_related(model, REL_TYPE, element);
    return model_is_a(model, type, wanted_type(model, element)) ? type : NO_REC;
}

static void check_owner_history(struct check *check, const struct record *record) {
    if (!value_is_set(record_attr(check->model, record, A_OwnerHistory)))
        REPORT(check, FP_OWNER_HISTORY, .problem = "OwnerHistory is unset",
               .remedy = "say who made this, and when");
}

// `attr` is PredefinedType, or PrimaryFittingType in IFC2X_FINAL.
static void check_predefined_type(struct check *check, const struct record *record, attr_id attr) {
    const struct model *model = check->model;
    value item = record_attr(model, record, attr);
    attr_id label = schema_label(model->schema, record->cls);
    if (!item_decides(item))
        REPORT(check, FP_PREDEFINED_TYPE,
               .problem = phrase(check, "%s is %s", attr_name(attr),
                                 value_is_set(item) ? "NOTDEFINED" : "unset"),
               .remedy = phrase(
                   check, "say what kind this is, with %s",
                   set_command(check, record->at, phrase(check, "%s=KIND", attr_name(attr)))),
               .cause = CAUSE(check, "%s does not say what kind this is", attr_name(attr)));
    else if (value_is(item, "USERDEFINED") &&
             label_is_blank(model, check->scratch, record_attr(model, record, label)))
        REPORT(check, FP_LABEL,
               .problem = phrase(check, "%s is USERDEFINED, so %s must hold a label",
                                 attr_name(attr), attr_name(label)),
               .remedy = phrase(check, "use %s",
                                attr == A_PredefinedType
                                    ? "`ifcsift fix`"
                                    : set_command(check, record->at, "ObjectType=LABEL")));
}

// What is wrong with a type is reported once, and not on each of its occurrences.
static void check_type(struct check *check, const struct record *type) {
    const struct model *model = check->model;
    const struct functional_part_state *state = check->state;
    struct u32_slice occurrences = related(model, REL_OCCURRENCES, type->at);
    rec_vec elements = {0};
    EACH (const rec, element, occurrences)
        if (bits_has(state->selected, *element) && right_type(model, *element) == type->at)
            PUSH(check->scratch, &elements, *element);
    if (!elements.count)
        return;
    if (label_is_blank(model, check->scratch, record_attr(model, type, A_Name)))
        REPORT(check, FP_TYPE_NAME, .problem = "the type has no name",
               .remedy = phrase(check, "give it one, with %s",
                                set_command(check, type->at, "Name=NAME")));
    check_predefined_type(check, type, A_PredefinedType);
    if (schema_is_a(model->schema, type->cls, IfcFlowFittingType) &&
        !value_count(record_attr(model, type, A_RepresentationMaps)))
        REPORT(check, FP_MAP, .problem = "the type has no representation map",
               .remedy = "define the shape here, once for all its fittings");
    check_owner_history(check, type);
    check_advised_sets(check, (struct u32_slice){elements.at, elements.count});
}

static void check_untyped_element(struct check *check, const struct record *element) {
    const struct model *model = check->model;
    rec type = first_related(model, REL_TYPE, element->at);
    const char *wanted = class_name(wanted_type(model, element->at));
    const char *of = class_is_generic(element->cls) ? "a subclass of " : "an ";
    if (!schema_has(model->schema, IfcFlowSegmentType)) {
        // IFC2X_FINAL has no classes of types: the element itself says what it is.
        check_predefined_type(check, element, A_PredefinedType);
        if (element->cls == IfcFlowFitting)
            check_predefined_type(check, element, A_PrimaryFittingType);
    } else if (type == NO_REC) {
        REPORT(check, FP_TYPE, .problem = "the element has no type",
               .remedy = phrase(check, "give it %s%s", of, wanted));
    } else {
        REPORT(check, FP_TYPE,
               .problem = phrase(check, "the element's type is %s", mention(check, type)),
               .expected = phrase(check, "it must be %s%s", of, wanted),
               .cause = CAUSE(check, "the element's type is not %s%s", of, wanted),
               .related = RECORDS(type));
    }
}

static void check_geometry(struct check *check, const struct record *element) {
    const struct model *model = check->model;
    const struct functional_part_state *state = check->state;
    rec shape = model_resolve(model, record_attr(model, element, A_Representation));
    bool has_shape = value_count(model_attr(model, shape, A_Representations)) > 0;
    if (!has_shape && bits_has(state->realizes.keys, element->at))
        return;
    if (model_resolve(model, record_attr(model, element, A_ObjectPlacement)) == NO_REC)
        REPORT(check, FP_PLACEMENT, .problem = "the element has no placement",
               .remedy = "give it an ObjectPlacement");
    if (!has_shape)
        REPORT(check, FP_SHAPE, .problem = "the element has no shape",
               .remedy = "give it a Representation, or the logical connection that it realizes");
    else if (schema_is_a(model->schema, element->cls, IfcFlowSegment))
        check_axis_and_body(check, shape);
}

static bool has_port(struct check *check, struct u32_slice ports,
                     const struct standard_port *wanted) {
    EACH (const rec, port, ports)
        if (port_direction(check->model, *port) == wanted->direction &&
            span_is(model_text(check->model, check->scratch, *port, A_Name), wanted->name))
            return true;
    return false;
}

// The standard gives the ports of cables and their carriers other names.
static void check_port_names(struct check *check, rec element) {
    const struct model *model = check->model;
    if (!schema_has(model->schema, IfcPort) || !carries_fluid(service_of(model, element)))
        return;
    const struct port_layout *layout = standard_port_layout(model, check->scratch, element);
    struct u32_slice ports = related(model, REL_PORTS, element);
    struct buf missing = {check->scratch};
    for (size_t i = 0; layout && i < layout->count; i++)
        if (!has_port(check, ports, &layout->ports[i]))
            buf_format(&missing, "%sa %s named %s", missing.count ? " and " : "",
                       direction_item(layout->ports[i].direction), layout->ports[i].name);
    if (missing.count)
        REPORT(check, FP_PORTS, .problem = phrase(check, "its ports lack %s", buf_string(&missing)),
               .remedy = ports.count ? "set their Name and FlowDirection" : "add them",
               .cause = ports.count ? "the ports lack the standard's names or directions"
                                    : "the element has no ports",
               .related = ports);
}

static void check_record(struct check *check, const struct record *record) {
    const struct model *model = check->model;
    const struct functional_part_state *state = check->state;
    if (schema_is_a(model->schema, record->cls, IfcTypeObject)) {
        check_type(check, record);
    } else if (bits_has(state->selected, record->at)) {
        bool typed = right_type(model, record->at) != NO_REC;
        if (!typed)
            check_untyped_element(check, record);
        check_geometry(check, record);
        check_port_names(check, record->at);
        check_owner_history(check, record);
        check_element_data(check, record->at);
        if (!typed)
            check_advised_sets(check, (struct u32_slice){&record->at, 1});
    }
}

const struct rule_group_kind functional_part_group = {
    .name = "profile",
    .about = "the functional parts that --require names",
    .rules = rules,
    .rule_count = COUNT_OF(rules),
    .accepts = names_functional_part,
    .accepts_help = "the functional parts are " SEGMENT_PART_NAME " and " FITTING_PART_NAME,
    .add_requirement = add_requirement,
    .prepare = prepare,
    .record = check_record,
};
