// Checks the sizes and materials of pipes and ducts. A set or a material that many elements share
// is reported once.
#include "rules/flow/group.h"

#include "ifc/properties.h"

// The sets that hold the sizes of segments, fittings and ports start with one of these.
static const char *const size_sets[] = {"Pset_Pipe", "Pset_Duct", "Pset_DistributionPort",
                                        "Qto_Conduit"};

// A list under one of these names has one value for all ports, or one for each.
static const char *const per_port_names[] = {"NominalDiameter", "InnerDiameter",
                                             "OuterDiameter",   "NominalDiameterOrWidth",
                                             "NominalHeight",   "EndStyleTreatment"};

static const char *const constituent_names[] = {"Casing", "Coating", "Insulation", "Lining"};

static bool is_among(span name, const char *const *names, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (span_is(name, names[i]))
            return true;
    return false;
}

typedef VEC(double) length_vec;

// A property's lengths in metres. A bounded value or a table has none.
static length_vec lengths_of(struct check *check, rec r) {
    const struct flow_state *flow = check->state;
    struct property property = property_read(check->model, r);
    length_vec lengths = {0};
    if (property.count != 1)
        return lengths;
    struct unit unit = unit_of(check->model, &flow->units,
                               measure_of_type(SPAN("IfcLengthMeasure")), property.units[0]);
    double number;
    if (value_number(value_unwrap(property.values[0]), &number))
        PUSH(check->scratch, &lengths, unit_to_si(unit, number));
    EACH_ITEM (item, property.values[0])
        if (value_number(value_unwrap(item), &number))
            PUSH(check->scratch, &lengths, unit_to_si(unit, number));
    return lengths;
}

// Compares two lists of diameters port by port. A single value applies to all ports. False if there
// is a finding.
static bool check_diameters(struct check *check, rec set, span set_name, rec inner_property,
                            rec outer_property) {
    length_vec inner = lengths_of(check, inner_property), outer = lengths_of(check, outer_property);
    if (!inner.count || !outer.count)
        return true;
    size_t count = inner.count == 1 || outer.count == 1 ? size_max(inner.count, outer.count)
                                                        : size_min(inner.count, outer.count);
    for (size_t i = 0; i < count; i++) {
        double in = inner.at[i % inner.count], out = outer.at[i % outer.count];
        // Exporters write 0 for a size that they do not know. The margin absorbs the rounding of
        // unit conversion.
        if (out > 0 && in >= out * (1 - 1e-9)) {
            REPORT(check, DIAMETERS,
                   .problem = phrase(
                       check, "in %s, InnerDiameter (%s) is not below OuterDiameter (%s)",
                       excerpt(check, set_name), millimetres(check, in), millimetres(check, out)),
                   .remedy = "correct one of them",
                   .cause = CAUSE(check, "in %s, InnerDiameter is not below OuterDiameter",
                                  excerpt(check, set_name)),
                   .related = RECORDS(set, inner_property, outer_property));
            return false;
        }
    }
    return true;
}

// For a set with only one of the two diameters, as when an occurrence overrides one of its type's.
// The other is looked up on each object that has the set.
static void check_lone_diameter(struct check *check, rec set, span name, rec inner, rec outer) {
    const struct model *model = check->model;
    span wanted = inner == NO_REC ? SPAN("InnerDiameter") : SPAN("OuterDiameter");
    struct u32_slice holders = related(model, REL_PSET_OWNERS, set);
    EACH (const rec, holder, holders) {
        if (!check_covers(check, *holder))
            continue;
        rec other = property_find(model, check->scratch, *holder, name, wanted).property;
        if (!check_diameters(check, set, name, inner == NO_REC ? other : inner,
                             outer == NO_REC ? other : outer))
            return;
    }
}

struct per_port_list {
    span set_name, name;
    rec set, property;
    size_t count;
};

// False if there is a finding. An element with too few ports is left to segment-ports and
// fitting-ports.
static bool check_list_on_element(struct check *check, const struct per_port_list *list,
                                  rec element) {
    const struct model *model = check->model;
    size_t ports = related(model, REL_PORTS, element).count;
    if (!ports || ports == list->count || !check_covers(check, element) ||
        property_find(model, check->scratch, element, list->set_name, list->name).property !=
            list->property)
        return true;
    const struct port_layout *layout = standard_port_layout(model, check->scratch, element);
    if (layout && ports < layout->count && list->count == layout->count)
        return true;
    REPORT(check, PER_PORT_LIST,
           .problem = phrase(check, "%s.%s has %zu values, but %s has %zu port%s",
                             excerpt(check, list->set_name), excerpt(check, list->name),
                             list->count, mention(check, element), ports, plural(ports)),
           .remedy = "give one value, or one for each port",
           .cause = CAUSE(check, "%s.%s does not have one value for each port",
                          excerpt(check, list->set_name), excerpt(check, list->name)),
           .related = RECORDS(list->set, list->property, element));
    return false;
}

static void check_list(struct check *check, struct per_port_list list) {
    const struct model *model = check->model;
    list.count = value_count(model_attr(model, list.property, A_ListValues));
    if (list.count <= 1)
        return;
    struct u32_slice holders = related(model, REL_PSET_OWNERS, list.set);
    EACH (const rec, holder, holders) {
        if (!check_list_on_element(check, &list, *holder))
            return;
        struct u32_slice occurrences = related(model, REL_OCCURRENCES, *holder);
        EACH (const rec, occurrence, occurrences)
            if (!check_list_on_element(check, &list, *occurrence))
                return;
    }
}

static void check_sizes(struct check *check, rec set, span set_name) {
    const struct model *model = check->model;
    const struct flow_state *flow = check->state;
    rec inner = NO_REC, outer = NO_REC;
    EACH_REC (property, model, pset_members(model, set)) {
        if (bits_has(flow->not_sizes, property))
            continue;
        span name = model_text(model, check->scratch, property, A_Name);
        if (!is_among(name, per_port_names, COUNT_OF(per_port_names))) {
            bits_add_atomic(flow->not_sizes, property);
            continue;
        }
        if (span_is(name, "InnerDiameter"))
            inner = property;
        if (span_is(name, "OuterDiameter"))
            outer = property;
        if (rule_on(check, PER_PORT_LIST) && model_is_a(model, property, IfcPropertyListValue))
            check_list(check, (struct per_port_list){set_name, name, set, property});
    }
    if (inner != NO_REC && outer != NO_REC)
        check_diameters(check, set, set_name, inner, outer);
    else if (inner != NO_REC || outer != NO_REC)
        check_lone_diameter(check, set, set_name, inner, outer);
}

// The first covered object whose service is one of two; or NO_REC.
static rec first_with_service(const struct check *check, struct u32_slice objects,
                              enum flow_service one, enum flow_service other) {
    EACH (const rec, object, objects) {
        enum flow_service service = service_of(check->model, *object);
        if ((service == one || service == other) && check_covers(check, *object))
            return *object;
    }
    return NO_REC;
}

static void check_set_service(struct check *check, rec set, span name) {
    bool for_pipes = span_is(name, "Pset_PipeFitting");
    if (!for_pipes && !span_is(name, "Pset_DuctFitting"))
        return;
    enum flow_service wrong = for_pipes ? SERVICE_DUCT : SERVICE_PIPE;
    rec holder =
        first_with_service(check, related(check->model, REL_PSET_OWNERS, set), wrong, wrong);
    if (holder != NO_REC)
        REPORT(check, SET_SERVICE,
               .problem =
                   phrase(check, "%s is given to %s, which is for a %s", excerpt(check, name),
                          mention(check, holder), for_pipes ? "duct" : "pipe"),
               .remedy = phrase(check, "use Pset_%sFitting, or correct its PredefinedType",
                                service_name(wrong)),
               .cause = CAUSE(check, "%s is given to a %s fitting", excerpt(check, name),
                              for_pipes ? "duct" : "pipe"),
               .related = RECORDS(set, holder));
}

static void check_set(struct check *check, const struct record *set) {
    const struct model *model = check->model;
    span name = model_decode(model, check->scratch, record_attr(model, set, A_Name));
    for (size_t i = 0; i < COUNT_OF(size_sets); i++)
        if (span_starts(name, size_sets[i]))
            check_sizes(check, set->at, name);
    if (schema_version(model->schema) == IFC2X_FINAL)
        check_set_service(check, set->at, name);
}

static void check_constituent(struct check *check, rec constituent, rec element) {
    span name = model_text(check->model, check->scratch, constituent, A_Name);
    if (!is_among(name, constituent_names, COUNT_OF(constituent_names)))
        REPORT(check, CONSTITUENT_NAME,
               .problem = phrase(check, "%s, in the material of %s, is named '%s'",
                                 mention(check, constituent), mention(check, element),
                                 excerpt(check, name)),
               .remedy = "name it Casing, Coating, Insulation or Lining",
               .cause = CAUSE(check, "a constituent is named '%s'", excerpt(check, name)),
               .related = RECORDS(constituent, element));
}

// Only for pipes and ducts, since the constituents of cables and equipment have other names.
static void check_material(struct check *check, const struct record *material) {
    const struct flow_state *flow = check->state;
    if (!flow->material_users)
        return;
    rec element = first_with_service(check, multimap_get(flow->material_users, material->at),
                                     SERVICE_PIPE, SERVICE_DUCT);
    if (element == NO_REC)
        return;
    if (material->cls == IfcMaterialConstituent)
        check_constituent(check, material->at, element);
    EACH_REC (constituent, check->model,
              record_attr(check->model, material, A_MaterialConstituents))
        check_constituent(check, constituent, element);
}

void check_sizes_and_materials(struct check *check, const struct record *definition) {
    if (definition->cls == IfcPropertySet || definition->cls == IfcElementQuantity)
        check_set(check, definition);
    else if (definition->cls == IfcMaterialConstituentSet ||
             definition->cls == IfcMaterialConstituent)
        check_material(check, definition);
}
