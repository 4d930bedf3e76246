#include "subset/keep_rules.h"

enum { TIE_PART = TIE_DOWN | TIE_UP };

static const struct tie ties[] = {
    // Parts, and what an object owns. A part needs its whole for context.
    {IfcRelAggregates, TIE_PART, A_RelatedObjects, A_RelatingObject},
    {IfcRelNests, TIE_PART, A_RelatedObjects, A_RelatingObject},
    {IfcRelContainedInSpatialStructure, TIE_PART, A_RelatedElements, A_RelatingStructure},
    {IfcRelAssignsToGroup, TIE_PART, A_RelatedObjects, A_RelatingGroup},
    {IfcRelDeclares, TIE_PART, A_RelatedDefinitions, A_RelatingContext},
    {IfcRelConnectsPortToElement, TIE_PART, A_RelatingPort, A_RelatedElement},
    {IfcRelVoidsElement, TIE_PART, A_RelatedOpeningElement, A_RelatingBuildingElement},
    {IfcRelProjectsElement, TIE_PART, A_RelatedFeatureElement, A_RelatingElement},
    {IfcRelAdheresToElement, TIE_PART, A_RelatedSurfaceFeatures, A_RelatingElement},
    {IfcRelConnectsStructuralActivity, TIE_PART, A_RelatedStructuralActivity, A_RelatingElement},
    // Insulation stands alone without its pipe.
    {IfcRelCoversBldgElements, TIE_DOWN | TIE_LINK, A_RelatedCoverings, A_RelatingBuildingElement},

    // What describes an object.
    {IfcRelDefinesByType, TIE_UP, A_RelatedObjects},
    {IfcRelDefinesByObject, TIE_UP, A_RelatedObjects},
    {IfcRelDefinesByProperties, TIE_UP, A_RelatedObjects},
    {IfcRelDefinesByTemplate, TIE_UP, A_RelatedPropertySets},
    {IfcRelAssociates, TIE_UP, A_RelatedObjects},

    // What a system serves. IFC4X3 says it with a reference from the place.
    {IfcRelServicesBuildings, TIE_UP, A_RelatingSystem},
    {IfcRelReferencedInSpatialStructure, TIE_UP | TIE_LINK, A_RelatedElements, A_RelatingStructure,
     IfcGroup},

    // Relationships between equals.
    {IfcRelAssignsFMStandard, TIE_LINK, A_RelatedPersons, A_RelatingStandard},
    {IfcRelAssignsToActor, TIE_LINK, A_RelatedObjects, A_RelatingActor},
    {IfcRelAssignsToControl, TIE_LINK, A_RelatedObjects, A_RelatingControl},
    {IfcRelAssignsToProcess, TIE_LINK, A_RelatedObjects, A_RelatingProcess},
    {IfcRelAssignsToProduct, TIE_LINK, A_RelatedObjects, A_RelatingProduct},
    {IfcRelAssignsToResource, TIE_LINK, A_RelatedObjects, A_RelatingResource},
    {IfcRelConnectsElements, TIE_LINK, A_RelatedElement, A_RelatingElement},
    {IfcRelConnectsPorts, TIE_LINK, A_RelatedPort, A_RelatingPort},
    {IfcRelConnectsStructuralElement, TIE_LINK, A_RelatedStructuralMember, A_RelatingElement},
    {IfcRelConnectsStructuralMember, TIE_LINK, A_RelatedStructuralConnection,
     A_RelatingStructuralMember},
    {IfcRelCoversSpaces, TIE_LINK, A_RelatedCoverings, A_RelatedSpace},
    {IfcRelCoversSpaces, TIE_LINK, A_RelatedCoverings, A_RelatingSpace},
    {IfcRelFillsElement, TIE_LINK, A_RelatedBuildingElement, A_RelatingOpeningElement},
    {IfcRelFlowControlElements, TIE_LINK, A_RelatedControlElements, A_RelatingFlowElement},
    {IfcRelInteractionRequirements, TIE_LINK, A_RelatedSpaceProgram, A_RelatingSpaceProgram},
    {IfcRelInterferesElements, TIE_LINK, A_RelatedElement, A_RelatingElement},
    {IfcRelMaintenanceEvent, TIE_LINK, A_RelatedAssets, A_RelatingWorkOrder},
    {IfcRelPositions, TIE_LINK, A_RelatedProducts, A_RelatingPositioningElement},
    {IfcRelSequence, TIE_LINK, A_RelatedProcess, A_RelatingProcess},
    {IfcRelSpaceBoundary, TIE_LINK, A_RelatedBuildingElement, A_RelatingSpace},

    // Appearance.
    {IfcStyledItem, TIE_UP, A_Item},
    {IfcPresentationLayerAssignment, TIE_UP, A_AssignedItems},
    {IfcIndexedColourMap, TIE_UP, A_MappedTo},
    {IfcIndexedTextureMap, TIE_UP, A_MappedTo},
    {IfcTextureMap, TIE_UP, A_MappedTo},
    {IfcTextureCoordinateGenerator, TIE_UP | TIE_WHOLE, A_Maps},
    {IfcShapeAspect, TIE_UP, A_PartOfProductDefinitionShape},
    {IfcDraughtingCalloutRelationship, TIE_UP, A_RelatingDraughtingCallout},

    // Materials and profiles.
    {IfcMaterialDefinitionRepresentation, TIE_UP, A_RepresentedMaterial},
    {IfcMaterialProperties, TIE_UP, A_Material},
    {IfcMaterialClassificationRelationship, TIE_UP, A_ClassifiedMaterial},
    {IfcMaterialRelationship, TIE_UP, A_RelatingMaterial},
    {IfcProfileProperties, TIE_UP, A_ProfileDefinition},

    // Contexts and georeferencing.
    {IfcGeometricRepresentationSubContext, TIE_UP, A_ParentContext},
    {IfcCoordinateOperation, TIE_UP, A_SourceCRS},
    {IfcWellKnownText, TIE_UP, A_CoordinateReferenceSystem},

    // Documents, libraries, classifications, approvals, constraints and costs.
    {IfcExternalReferenceRelationship, TIE_UP, A_RelatedResourceObjects},
    {IfcDocumentInformation, TIE_UP | TIE_WHOLE, A_DocumentReferences},
    {IfcDocumentInformationRelationship, TIE_UP, A_RelatingDocument},
    {IfcLibraryInformation, TIE_UP | TIE_WHOLE, A_LibraryReference},
    {IfcClassificationItem, TIE_UP, A_Notation},
    {IfcClassificationItemRelationship, TIE_UP, A_RelatedItems},
    {IfcResourceApprovalRelationship, TIE_UP, A_RelatedResourceObjects},
    {IfcApprovalPropertyRelationship, TIE_UP, A_ApprovedProperties},
    {IfcApprovalActorRelationship, TIE_UP, A_Approval},
    {IfcApprovalRelationship, TIE_UP, A_RelatingApproval},
    {IfcResourceConstraintRelationship, TIE_UP, A_RelatedResourceObjects},
    {IfcPropertyConstraintRelationship, TIE_UP, A_RelatedProperties},
    {IfcConstraintRelationship, TIE_UP, A_RelatingConstraint},
    {IfcConstraintAggregationRelationship, TIE_UP, A_RelatingConstraint},
    {IfcConstraintClassificationRelationship, TIE_UP, A_ClassifiedConstraint},
    {IfcPropertyDependencyRelationship, TIE_UP, A_DependantProperty},
    {IfcAppliedValueRelationship, TIE_UP, A_ComponentOfTotal},
    {IfcCostValueRelationship, TIE_UP, A_ComponentOf},
    {IfcReferencesValueDocument, TIE_UP, A_ReferencingValues},
    {IfcCurrencyRelationship, TIE_UP, A_RelatingMonetaryUnit},
    {IfcOrganizationRelationship, TIE_UP, A_RelatingOrganization},
    {IfcTimeSeriesReferenceRelationship, TIE_UP, A_ReferencedTimeSeries},
};

const struct tie *tie_of(const struct schema *schema, class_id cls) {
    for (size_t i = COUNT_OF(ties); i-- > 0;) {
        const struct tie *tie = &ties[i];
        if (schema_is_a(schema, cls, tie->cls) && schema_position(schema, cls, tie->members) >= 0 &&
            (!tie->head || schema_position(schema, cls, tie->head) >= 0))
            return tie;
    }
    return NULL;
}
