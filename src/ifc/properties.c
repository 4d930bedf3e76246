#include "ifc/properties.h"

#include "model/relations.h"

// The sets of materials and profiles refer to their owners directly, with no relationship.
static const struct relation_spec resource_sets[] = {
    {IfcMaterialProperties, A_Material, NO_ATTR},
    {IfcProfileProperties, A_ProfileDefinition, NO_ATTR},
};

static void add_sets(struct arena *arena, struct u32_slice list, rec holder, held_pset_vec *sets) {
    EACH (const rec, set, list)
        PUSH(arena, sets, (struct held_pset){*set, holder});
}

static void add_own_sets(const struct model *model, struct arena *arena, rec holder,
                         held_pset_vec *sets) {
    EACH_REC (set, model, model_attr(model, holder, A_HasPropertySets))
        PUSH(arena, sets, (struct held_pset){set, holder});
    add_sets(arena, related(model, REL_PSETS, holder), holder, sets);
}

void object_psets(const struct model *model, struct arena *arena, rec object, held_pset_vec *sets) {
    bool is_profile = model_is_a(model, object, IfcProfileDef);
    if (is_profile || model_is_a(model, object, IfcMaterial) ||
        model_is_a(model, object, IfcMaterialDefinition)) {
        const struct multimap *map = relation_spec_map(model, resource_sets[is_profile]);
        add_sets(arena, multimap_get(map, object), object, sets);
        return;
    }
    add_own_sets(model, arena, object, sets);
    rec type = first_related(model, REL_TYPE, object);
    if (type != NO_REC && type != object)
        add_own_sets(model, arena, type, sets);
}

attr_id members_attr(const struct schema *schema, class_id cls) {
    struct attributes all = schema_attributes(schema, cls);
    for (size_t i = all.count; i-- > 0;) {
        attr_id attr = all.at[i].name;
        if (attr == A_HasProperties || attr == A_Quantities || attr == A_HasQuantities ||
            attr == A_Properties || attr == A_ExtendedProperties)
            return attr;
    }
    return NO_ATTR;
}

value pset_members(const struct model *model, rec set) {
    return model_attr(model, set, members_attr(model->schema, model_class(model, set)));
}

struct attributes fixed_properties(const struct model *model, rec set) {
    class_id cls = model_class(model, set);
    if (!model_is_a(model, set, IfcPropertySetDefinition) || members_attr(model->schema, cls))
        return (struct attributes){0};
    struct attributes all = schema_attributes(model->schema, cls);
    size_t shared = schema_attributes(model->schema, IfcPropertySetDefinition).count;
    return (struct attributes){all.at + shared, all.count - shared};
}

static const struct property_kind {
    class_id cls;
    attr_id values[MAX_VALUE_ATTRS], units[MAX_VALUE_ATTRS];
    const char *type;
} kinds[] = {
    {IfcPropertySingleValue, {A_NominalValue}, {A_Unit}, ""},
    {IfcQuantityLength, {A_LengthValue}, {A_Unit}, "IfcLengthMeasure"},
    {IfcQuantityArea, {A_AreaValue}, {A_Unit}, "IfcAreaMeasure"},
    {IfcQuantityVolume, {A_VolumeValue}, {A_Unit}, "IfcVolumeMeasure"},
    {IfcQuantityWeight, {A_WeightValue}, {A_Unit}, "IfcMassMeasure"},
    {IfcQuantityTime, {A_TimeValue}, {A_Unit}, "IfcTimeMeasure"},
    {IfcQuantityCount, {A_CountValue}, {A_Unit}, "IfcCountMeasure"},
    {IfcQuantityNumber, {A_NumberValue}, {A_Unit}, "IfcNumericMeasure"},
    {IfcPropertyEnumeratedValue, {A_EnumerationValues}, {A_EnumerationReference}, ""},
    {IfcPropertyListValue, {A_ListValues}, {A_Unit}, ""},
    {IfcPropertyBoundedValue,
     {A_LowerBoundValue, A_UpperBoundValue, A_SetPointValue},
     {A_Unit, A_Unit, A_Unit},
     ""},
    {IfcPropertyTableValue,
     {A_DefiningValues, A_DefinedValues},
     {A_DefiningUnit, A_DefinedUnit},
     ""},
    {IfcPropertyReferenceValue, {A_PropertyReference}, {NO_ATTR}, ""},
};

struct property property_read(const struct model *model, rec property) {
    class_id cls = model_class(model, property);
    struct property read = {.type = ""};
    const struct property_kind *kind = kinds;
    while (kind < kinds + COUNT_OF(kinds) && kind->cls != cls)
        kind++;
    if (kind == kinds + COUNT_OF(kinds))
        return read;
    read.type = kind->type;
    for (size_t i = 0; i < MAX_VALUE_ATTRS && kind->values[i]; i++) {
        int value_at = schema_position(model->schema, cls, kind->values[i]);
        if (value_at < 0)
            break;
        value unit_ref;
        model_two_items(model, property, value_at, &read.values[i],
                        schema_position(model->schema, cls, kind->units[i]), &unit_ref);
        rec unit = value_is_set(unit_ref) ? model_resolve(model, unit_ref) : NO_REC;
        if (kind->units[i] == A_EnumerationReference)
            unit = model_ref(model, unit, A_Unit);
        read.attrs[i] = kind->values[i];
        read.units[i] = unit;
        read.count++;
    }
    return read;
}

bool property_has_value(const struct property *property) {
    for (size_t i = 0; i < property->count; i++)
        if (value_is_set(value_unwrap(property->values[i])))
            return true;
    return false;
}

struct pset_match pset_find(const struct model *model, struct arena *scratch, rec set, span name) {
    struct pset_match match = {NO_REC};
    EACH_REC (member, model, pset_members(model, set)) {
        if (!span_equal(model_text(model, scratch, member, A_Name), name))
            continue;
        struct property property = property_read(model, member);
        match.repeated = match.property != NO_REC;
        match.has_value = property_has_value(&property);
        if (match.has_value || !match.repeated)
            match.property = member;
        if (match.has_value)
            break;
    }
    return match;
}

struct held_property property_find(const struct model *model, struct arena *scratch, rec object,
                                   span set_name, span property_name) {
    struct held_property first = {NO_REC, {NO_REC, NO_REC}};
    held_pset_vec sets = {0};
    object_psets(model, scratch, object, &sets);
    EACH (const struct held_pset, held, sets) {
        if (!span_equal(model_text(model, scratch, held->set, A_Name), set_name))
            continue;
        struct pset_match match = pset_find(model, scratch, held->set, property_name);
        if (match.has_value)
            return (struct held_property){match.property, *held};
        if (first.property == NO_REC && match.property != NO_REC)
            first = (struct held_property){match.property, *held};
    }
    return first;
}

void properties_needs(struct classes *classes, const struct schema *schema) {
    static const class_id read[] = {
        IfcTypeObject,          IfcPropertySetDefinition, IfcProperty,         IfcPhysicalQuantity,
        IfcPropertyEnumeration, IfcMaterialProperties,    IfcProfileProperties};
    for (size_t i = 0; i < COUNT_OF(read); i++)
        classes_add(classes, schema, read[i]);
    relation_needs(classes, schema, REL_TYPE);
    relation_needs(classes, schema, REL_PSETS);

    // The classes that an IfcPropertyReferenceValue may refer to.
    int at = schema_position(schema, IfcPropertyReferenceValue, A_PropertyReference);
    if (at < 0)
        return;
    type_id select = schema_attributes(schema, IfcPropertyReferenceValue).at[at].type;
    for (size_t i = 0; i < schema_type(schema, select).count; i++)
        classes_add(classes, schema, schema_type(schema, schema_choice(schema, select, i)).cls);
}
