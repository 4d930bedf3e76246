// Checks the sets, material, weight and classification that a segment or a fitting should have,
// itself or through its type.
#include "rules/functional_part/group.h"

#include "ifc/classify.h"
#include "ifc/properties.h"

static const struct advised_set {
    enum flow_role role;
    enum flow_service service;
    const char *predefined_type; // NULL for all
    const char *name;
    enum schema_version first, last;
} advised_sets[] = {
#define SINCE(version) version, SCHEMA_COUNT - 1
    {ROLE_SEGMENT, SERVICE_PIPE, NULL, "Pset_PipeSegmentTypeCommon", SINCE(IFC2X2_FINAL)},
    {ROLE_SEGMENT, SERVICE_PIPE, "GUTTER", "Pset_PipeSegmentTypeGutter", SINCE(IFC2X2_FINAL)},
    {ROLE_SEGMENT, SERVICE_DUCT, NULL, "Pset_DuctSegmentTypeCommon", SINCE(IFC2X2_FINAL)},
    {ROLE_SEGMENT, SERVICE_CABLE, "CABLESEGMENT", "Pset_CableSegmentTypeCableSegment",
     SINCE(IFC2X2_FINAL)},
    {ROLE_SEGMENT, SERVICE_CABLE, "CONDUCTORSEGMENT", "Pset_CableSegmentTypeConductorSegment",
     SINCE(IFC2X2_FINAL)},
    {ROLE_SEGMENT, SERVICE_CARRIER, "CABLELADDERSEGMENT",
     "Pset_CableCarrierSegmentTypeCableLadderSegment", SINCE(IFC2X2_FINAL)},
    {ROLE_SEGMENT, SERVICE_CARRIER, "CABLETRAYSEGMENT",
     "Pset_CableCarrierSegmentTypeCableTraySegment", SINCE(IFC2X2_FINAL)},
    {ROLE_SEGMENT, SERVICE_CARRIER, "CABLETRUNKINGSEGMENT",
     "Pset_CableCarrierSegmentTypeCableTrunkingSegment", SINCE(IFC2X2_FINAL)},
    {ROLE_SEGMENT, SERVICE_CARRIER, "CONDUITSEGMENT", "Pset_CableCarrierSegmentTypeConduitSegment",
     SINCE(IFC2X2_FINAL)},
    {ROLE_FITTING, SERVICE_PIPE, NULL, "Pset_PipeFitting", IFC2X_FINAL, IFC2X_FINAL},
    {ROLE_FITTING, SERVICE_DUCT, NULL, "Pset_DuctFitting", IFC2X_FINAL, IFC2X_FINAL},
    {ROLE_FITTING, SERVICE_PIPE, NULL, "Pset_PipeFittingTypeCommon", SINCE(IFC2X2_FINAL)},
    {ROLE_FITTING, SERVICE_DUCT, NULL, "Pset_DuctFittingTypeCommon", SINCE(IFC2X2_FINAL)},
    {ROLE_FITTING, SERVICE_PIPE, "BEND", "Pset_PipeFittingTypeBend", IFC4, IFC4X2},
    {ROLE_FITTING, SERVICE_PIPE, "JUNCTION", "Pset_PipeFittingTypeJunction", IFC4, IFC4X2},
    {ROLE_FITTING, SERVICE_PIPE, "BEND", "Pset_FittingBend", SINCE(IFC4X3_ADD2)},
    {ROLE_FITTING, SERVICE_DUCT, "BEND", "Pset_FittingBend", SINCE(IFC4X3_ADD2)},
    {ROLE_FITTING, SERVICE_PIPE, "JUNCTION", "Pset_FittingJunction", SINCE(IFC4X3_ADD2)},
    {ROLE_FITTING, SERVICE_DUCT, "JUNCTION", "Pset_FittingJunction", SINCE(IFC4X3_ADD2)},
    {ROLE_FITTING, SERVICE_PIPE, "TRANSITION", "Pset_FittingTransition", SINCE(IFC4X3_ADD2)},
    {ROLE_FITTING, SERVICE_DUCT, "TRANSITION", "Pset_FittingTransition", SINCE(IFC4X3_ADD2)},
#undef SINCE
};

static bool is_advised(const struct model *model, struct arena *scratch, rec element,
                       const struct advised_set *set) {
    enum schema_version version = schema_version(model->schema);
    if (version < set->first || version > set->last ||
        effective_class(model, element) != service_class(set->service, set->role))
        return false;
    if (!set->predefined_type)
        return true;
    struct effective_predefined predefined = effective_predefined(model, scratch, element);
    return strcmp(predefined.item.at, set->predefined_type) == 0;
}

static bool has_set(const struct model *model, struct arena *scratch, rec element,
                    const char *name) {
    held_pset_vec sets = {0};
    object_psets(model, scratch, element, &sets);
    EACH (const struct held_pset, held, sets)
        if (span_is(model_text(model, scratch, held->set, A_Name), name))
            return true;
    return false;
}

void check_advised_sets(struct check *check, struct u32_slice elements) {
    const struct model *model = check->model;
    struct arena scratch = {model->diag}; // emptied for each element, as there may be many
    for (size_t i = 0; i < COUNT_OF(advised_sets) && rule_on(check, FP_SETS); i++) {
        const struct advised_set *set = &advised_sets[i];
        EACH (const rec, element, elements) {
            arena_reset(&scratch);
            if (is_advised(model, &scratch, *element, set) &&
                !has_set(model, &scratch, *element, set->name)) {
                REPORT(check, FP_SETS, .problem = phrase(check, "%s is missing", set->name),
                       .remedy = phrase(check, "add it, with %s",
                                        set_command(check, check->subject,
                                                    phrase(check, "%s.PROPERTY=VALUE", set->name))),
                       .related = RECORDS(*element));
                break;
            }
        }
    }
    arena_free(&scratch);
}

static bool is_associated(const struct model *model, enum relation relation, rec element) {
    return related(model, relation, element).count ||
           related(model, relation, type_of(model, element)).count;
}

struct element_data {
    bool material, weight;
};

// Looks for properties such as Material, ConductorMaterial, UnitWeight, GrossWeight and
// MassPerLength.
static void read_set(struct check *check, rec set, struct element_data *has) {
    const struct model *model = check->model;
    EACH_REC (r, model, pset_members(model, set)) {
        span name = model_text(model, check->scratch, r, A_Name);
        bool material = span_ends(name, "Material");
        bool weight = model_is_a(model, r, IfcQuantityWeight) || span_ends(name, "Weight") ||
                      span_is(name, "MassPerLength");
        if (!material && !weight)
            continue;
        struct property property = property_read(model, r);
        has->material |= material && property_has_value(&property);
        has->weight |= weight && property_has_value(&property);
    }
}

// Where a weight would go, in the file's schema.
static const char *weight_path(struct check *check, rec element) {
    const struct model *model = check->model;
    enum flow_service service = service_of(model, element);
    if (service == NO_SERVICE || schema_version(model->schema) < IFC4)
        return "a quantity, or the property UnitWeight";
    return phrase(check, "Qto_%s%sBaseQuantities.GrossWeight", service_name(service),
                  model_is_a(model, element, IfcFlowSegment) ? "Segment" : "Fitting");
}

void check_element_data(struct check *check, rec element) {
    const struct model *model = check->model;
    struct element_data has = {is_associated(model, REL_MATERIAL, element) ||
                                   !rule_on(check, FP_MATERIAL),
                               !rule_on(check, FP_WEIGHT)};
    held_pset_vec sets = {0};
    object_psets(model, check->scratch, element, &sets);
    for (size_t i = 0; i < sets.count && !(has.material && has.weight); i++)
        read_set(check, sets.at[i].set, &has);
    if (!has.material)
        REPORT(check, FP_MATERIAL, .problem = "the element has no material",
               .remedy = "associate one with it or its type, or add the property Material");
    if (!has.weight)
        REPORT(check, FP_WEIGHT, .problem = "the element has no weight",
               .remedy = phrase(check, "add it as %s", weight_path(check, element)));
    if (!is_associated(model, REL_CLASSIFICATION, element))
        REPORT(check, FP_CLASSIFICATION, .problem = "the element is not classified",
               .remedy = "associate a classification with it or its type");
}
