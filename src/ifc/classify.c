#include "ifc/classify.h"

#include "ifc/predefined_type.h"
#include "model/record_list.h"
#include "model/relations.h"

bool class_is_generic(class_id cls) {
    switch (cls) {
    case IfcFlowSegment:
    case IfcFlowFitting:
    case IfcFlowTerminal:
    case IfcFlowController:
    case IfcFlowMovingDevice:
    case IfcFlowStorageDevice:
    case IfcFlowTreatmentDevice:
    case IfcEnergyConversionDevice:
    case IfcDistributionControlElement:
        return true;
    default:
        return false;
    }
}

// The generic class above a class may differ between schemas: a space heater is an
// IfcEnergyConversionDevice in IFC2X3, and an IfcFlowTerminal from IFC4 on. Both are accepted.
bool generic_class_can_be(const struct schema *schema, class_id generic, class_id effective) {
    return class_is_generic(generic) && effective != NO_CLASS &&
           (schema_parent(schema_get(SCHEMA_COUNT - 1), effective) == generic ||
            (class_type_of(generic) &&
             schema_parent(schema, class_type_of(effective)) == class_type_of(generic)));
}

// In IFC2X_FINAL, the PredefinedType of a segment or a fitting says whether it is a pipe or a duct.
static bool states_service(const struct schema *schema, class_id cls) {
    return (cls == IfcFlowSegment || cls == IfcFlowFitting) &&
           schema_strict(schema) == schema_get(IFC2X_FINAL);
}

static const struct service_class {
    const char *item;
    class_id effective;
} service_classes[] = {
    {"PIPESEGMENT", IfcPipeSegment}, {"GUTTERSEGMENT", IfcPipeSegment},
    {"DUCTSEGMENT", IfcDuctSegment}, {"PIPEFITTING", IfcPipeFitting},
    {"DUCTFITTING", IfcDuctFitting},
};

class_id effective_class(const struct model *model, rec r) {
    class_id written = model_class(model, r);
    if (!class_is_generic(written))
        return written;
    if (states_service(model->schema, written)) {
        value item = model_attr(model, r, A_PredefinedType);
        for (size_t i = 0; i < COUNT_OF(service_classes); i++)
            if (value_is(item, service_classes[i].item))
                return service_classes[i].effective;
    }
    struct u32_slice types = related(model, REL_TYPE, r);
    EACH (const rec, type, types) {
        class_id effective = class_occurrence_of(model_class(model, *type));
        if (generic_class_can_be(model->schema, written, effective))
            return effective;
    }
    return written;
}

rec type_of(const struct model *model, rec r) {
    return model_is_a(model, r, IfcTypeObject) ? r : first_related(model, REL_TYPE, r);
}

// An IFC2X_FINAL fitting has PIPEFITTING as its PredefinedType. Its kind, which later schemas put
// there, is in PrimaryFittingType.
static value fitting_kind(const struct model *model, const struct record *record, value item) {
    value kind = record_attr(model, record, A_PrimaryFittingType);
    if (!value_is_set(kind) || value_is(item, "USERDEFINED"))
        return item;
    return value_is(kind, "ELBOW") ? SPAN(".BEND.") : kind;
}

static span label_text(const struct model *model, struct arena *arena, value label) {
    return label_is_blank(model, arena, label) ? NO_SPAN : model_decode(model, arena, label);
}

struct effective_predefined effective_predefined(const struct model *model, struct arena *arena,
                                                 rec r) {
    struct record record = model_record(model, r);
    struct record type = model_record(model, first_related(model, REL_TYPE, r));
    struct predefined own = record_predefined(model, &record);
    struct predefined typed = record_predefined(model, &type);
    if (states_service(model->schema, record.cls))
        own.item = fitting_kind(model, &record, own.item);

    bool by_type = item_decides(typed.item);
    struct predefined chosen = by_type ? typed : own;
    struct effective_predefined effective = {.label = NO_SPAN, .from = by_type ? type.at : r};
    if (value_kind(chosen.item) == VALUE_ENUM)
        effective.item = value_word(chosen.item);
    if (!value_is(chosen.item, "USERDEFINED"))
        return effective;
    effective.label = label_text(model, arena, chosen.label);
    // Revit leaves the type's label out, and puts it on each occurrence.
    if (!effective.label.len && (!value_is_set(own.item) || value_is(own.item, "USERDEFINED")))
        effective.label = label_text(model, arena, own.label);
    return effective;
}

value record_name(const struct model *model, rec r) {
    static const attr_id names[] = {A_Name, A_LayerSetName, A_ProfileName};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        value name = model_attr(model, r, names[i]);
        if (value_kind(name) == VALUE_STRING)
            return name;
    }
    return NO_VALUE;
}

void classify_needs(struct classes *classes, const struct schema *schema) {
    relation_needs(classes, schema, REL_TYPE);
    classes_add_named(classes, schema, IfcTypeObject);
}
