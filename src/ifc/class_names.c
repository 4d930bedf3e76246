#include "ifc/class_names.h"

enum class_change_kind {
    RENAMED, // either name stands for the other
    MERGED,  // the older class is one kind of the newer, so only the newer stands for the older
};

// The list comes from comparing each schema's classes with the next one's. A class that became a
// subclass of a new one, as IfcBuilding did of IfcFacility, needs no row.
static const struct class_change {
    class_id older, newer;
    enum class_change_kind kind;
} changes[] = {
    // After IFC2X_FINAL.
    {IfcFluidMovingDevice, IfcFlowMovingDevice},
    {IfcHeatTransferDevice, IfcEnergyConversionDevice},
    {IfcStorageDevice, IfcFlowStorageDevice},
    {IfcTreatmentDevice, IfcFlowTreatmentDevice},
    {IfcControlElement, IfcDistributionControlElement},
    {IfcElectricalAppliance, IfcElectricAppliance},
    {IfcAirFilter, IfcFilter, MERGED},
    {IfcHydronicHeater, IfcSpaceHeater, MERGED},
    {IfcDiscreteElement, IfcDiscreteAccessory},
    {IfcCost, IfcCostItem},
    {IfcSpaceThermalLoad, IfcSpaceThermalLoadProperties},
    {IfcPresentationLightSource, IfcLightSource},
    {IfcDirectionalLightSource, IfcLightSourceDirectional},
    {IfcPointLightSource, IfcLightSourcePositional},
    {IfcSpotLightSource, IfcLightSourceSpot},
    {IfcSurfaceShadingProperties, IfcSurfaceStyleShading},
    {IfcSurfaceRenderingProperties, IfcSurfaceStyleRendering},

    // After IFC2X2_FINAL.
    {IfcExternallyDefinedSufaceStyle, IfcExternallyDefinedSurfaceStyle},
    {IfcPresentationLayerAssignmentWithStyle, IfcPresentationLayerWithStyle},

    // After IFC2X3.
    {IfcDoorStyle, IfcDoorType},
    {IfcWindowStyle, IfcWindowType},
    {IfcElectricalCircuit, IfcDistributionCircuit},
    {IfcElectricDistributionPoint, IfcElectricDistributionBoard},
    {IfcElectricDistributionPoint, IfcDistributionBoard},
    {IfcGasTerminalType, IfcBurnerType},
    {IfcElectricHeaterType, IfcSpaceHeaterType, MERGED},
    {IfcEdgeFeature, IfcVoidingFeature, MERGED},
    {IfcScheduleTimeControl, IfcTaskTime},
    {IfcExtendedMaterialProperties, IfcMaterialProperties},
    {IfcBezierCurve, IfcBSplineCurveWithKnots, MERGED},
    {IfcRationalBezierCurve, IfcRationalBSplineCurveWithKnots, MERGED},
    {IfcApprovalPropertyRelationship, IfcResourceApprovalRelationship, MERGED},
    {IfcPropertyConstraintRelationship, IfcResourceConstraintRelationship, MERGED},

    // After IFC4X2.
    {IfcBuildingElement, IfcBuiltElement},
    {IfcBuildingElementType, IfcBuiltElementType},
    {IfcBuildingSystem, IfcBuiltSystem},
    {IfcElectricDistributionBoard, IfcDistributionBoard},
    {IfcElectricDistributionBoardType, IfcDistributionBoardType},
    {IfcAlignment2DHorizontal, IfcAlignmentHorizontal},
    {IfcAlignment2DVertical, IfcAlignmentVertical},
    {IfcAlignment2DSegment, IfcAlignmentParameterSegment},
    {IfcAlignment2DHorizontalSegment, IfcAlignmentHorizontalSegment},
    {IfcAlignment2DVerticalSegment, IfcAlignmentVerticalSegment},
    {IfcCurveSegment2D, IfcCurveSegment},
    {IfcDistanceExpression, IfcPointByDistanceExpression},
};

class_id class_other_name(class_id cls, size_t index) {
    for (const struct class_change *row = changes; row < changes + COUNT_OF(changes); row++) {
        if (row->newer == cls && index-- == 0)
            return row->older;
        if (row->older == cls && row->kind == RENAMED && index-- == 0)
            return row->newer;
    }
    return NO_CLASS;
}

// The newest schema that has a class, or NULL.
static const struct schema *newest_with(class_id cls) {
    for (int version = SCHEMA_COUNT - 1; version >= 0; version--)
        if (schema_has(schema_get((enum schema_version)version), cls))
            return schema_get((enum schema_version)version);
    return NULL;
}

void classes_add_named(struct classes *classes, const struct schema *schema, class_id cls) {
    classes_add(classes, schema, cls);
    if (!schema || schema_has(schema, cls))
        return;
    const struct schema *newest = newest_with(cls);
    EACH_CLASS (each) {
        if (!schema_is_a(newest, each, cls))
            continue;
        classes_add(classes, schema, each);
        for (size_t i = 0; !schema_has(schema, each) && class_other_name(each, i); i++)
            classes_add(classes, schema, class_other_name(each, i));
    }
    // Before IFC4, a distribution system is a plain IfcSystem. Its subclasses are something else.
    classes->has[IfcSystem] |= cls == IfcDistributionSystem;
}

class_id class_nearest_in(const struct schema *schema, class_id cls) {
    const struct schema *newest = newest_with(cls);
    while (cls && !schema_has(schema, cls)) {
        for (size_t i = 0; class_other_name(cls, i); i++)
            if (schema_has(schema, class_other_name(cls, i)))
                return class_other_name(cls, i);
        cls = schema_parent(newest, cls);
    }
    return cls;
}
