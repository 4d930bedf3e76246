#include "subset/keep_rules.h"

enum { KEEP_PART = KEEP_DOWN | KEEP_UP, KEEP_ASSIGNED = KEEP_ALONG | KEEP_UP };

static const struct keep_rule keep_rules[] = {
    // Parts, in a broad sense: contents, group members, ports and openings too. The head brings its
    // parts, and a part brings its head as context.
    {IfcRelAggregates, KEEP_PART, A_RelatedObjects, A_RelatingObject},
    {IfcRelNests, KEEP_PART, A_RelatedObjects, A_RelatingObject},
    {IfcRelContainedInSpatialStructure, KEEP_PART, A_RelatedElements, A_RelatingStructure},
    {IfcRelAssignsToGroup, KEEP_PART, A_RelatedObjects, A_RelatingGroup},
    {IfcRelDeclares, KEEP_PART, A_RelatedDefinitions, A_RelatingContext},
    {IfcRelConnectsPortToElement, KEEP_PART, A_RelatingPort, A_RelatedElement},
    {IfcRelVoidsElement, KEEP_PART, A_RelatedOpeningElement, A_RelatingBuildingElement},
    {IfcRelProjectsElement, KEEP_PART, A_RelatedFeatureElement, A_RelatingElement},
    {IfcRelAdheresToElement, KEEP_PART, A_RelatedSurfaceFeatures, A_RelatingElement},
    {IfcRelConnectsStructuralActivity, KEEP_PART, A_RelatedStructuralActivity, A_RelatingElement},
    // A pipe brings its insulation, but the insulation does not bring its pipe.
    {IfcRelCoversBldgElements, KEEP_DOWN | KEEP_PEERS, A_RelatedCoverings,
     A_RelatingBuildingElement},

    // What describes an object.
    {IfcRelDefinesByType, KEEP_UP, A_RelatedObjects},
    {IfcRelDefinesByObject, KEEP_UP, A_RelatedObjects},
    {IfcRelDefinesByProperties, KEEP_UP, A_RelatedObjects},
    {IfcRelDefinesByTemplate, KEEP_UP, A_RelatedPropertySets},
    {IfcRelAssociates, KEEP_UP, A_RelatedObjects},

    // A product brings the alignment or grid that positions it, and a system the building that it
    // serves.
    {IfcRelPositions, KEEP_UP, A_RelatedProducts},
    {IfcRelServicesBuildings, KEEP_UP, A_RelatingSystem},

    // What an object is referenced in or assigned to is context, and brings the object without
    // owning it. IFC4X3 also references a system in each place that it serves. A room does not
    // bring
    // such a system, which may run through the whole building.
    {IfcRelReferencedInSpatialStructure, KEEP_ASSIGNED, A_RelatedElements, A_RelatingStructure,
     .not_along = IfcGroup},
    {IfcRelAssignsToActor, KEEP_ASSIGNED, A_RelatedObjects, A_RelatingActor},
    {IfcRelAssignsToControl, KEEP_ASSIGNED, A_RelatedObjects, A_RelatingControl},
    {IfcRelAssignsToProcess, KEEP_ASSIGNED, A_RelatedObjects, A_RelatingProcess},
    {IfcRelAssignsToResource, KEEP_ASSIGNED, A_RelatedObjects, A_RelatingResource},
    {IfcRelAssignsFMStandard, KEEP_ASSIGNED, A_RelatedPersons, A_RelatingStandard},
    {IfcRelMaintenanceEvent, KEEP_ASSIGNED, A_RelatedAssets, A_RelatingWorkOrder},
    // A space brings its finishes.
    {IfcRelCoversSpaces, KEEP_ASSIGNED, A_RelatedCoverings, A_RelatedSpace},
    {IfcRelCoversSpaces, KEEP_ASSIGNED, A_RelatedCoverings, A_RelatingSpace},

    // Relationships between peers. Either side is a thing of its own, which a query can name. For
    // the tasks in an IfcRelAssignsToProduct, see keep_graph.c.
    {IfcRelAssignsToProduct, KEEP_PEERS, A_RelatedObjects, A_RelatingProduct},
    {IfcRelConnectsElements, KEEP_PEERS, A_RelatedElement, A_RelatingElement},
    {IfcRelConnectsPorts, KEEP_PEERS, A_RelatedPort, A_RelatingPort},
    {IfcRelConnectsStructuralElement, KEEP_PEERS, A_RelatedStructuralMember, A_RelatingElement},
    {IfcRelConnectsStructuralMember, KEEP_PEERS, A_RelatedStructuralConnection,
     A_RelatingStructuralMember},
    {IfcRelFillsElement, KEEP_PEERS, A_RelatedBuildingElement, A_RelatingOpeningElement},
    {IfcRelFlowControlElements, KEEP_PEERS, A_RelatedControlElements, A_RelatingFlowElement},
    {IfcRelInteractionRequirements, KEEP_PEERS, A_RelatedSpaceProgram, A_RelatingSpaceProgram},
    {IfcRelInterferesElements, KEEP_PEERS, A_RelatedElement, A_RelatingElement},
    {IfcRelSequence, KEEP_PEERS, A_RelatedProcess, A_RelatingProcess},
    {IfcRelSpaceBoundary, KEEP_PEERS, A_RelatedBuildingElement, A_RelatingSpace},

    // Appearance.
    {IfcStyledItem, KEEP_UP, A_Item},
    {IfcPresentationLayerAssignment, KEEP_UP, A_AssignedItems},
    {IfcIndexedColourMap, KEEP_UP, A_MappedTo},
    {IfcIndexedTextureMap, KEEP_UP, A_MappedTo},
    {IfcTextureMap, KEEP_UP, A_MappedTo},
    {IfcTextureCoordinateGenerator, KEEP_UP | KEEP_ALL_MEMBERS, A_Maps},
    {IfcShapeAspect, KEEP_UP, A_PartOfProductDefinitionShape},
    {IfcDraughtingCalloutRelationship, KEEP_UP, A_RelatingDraughtingCallout},

    // Materials and profiles.
    {IfcMaterialDefinitionRepresentation, KEEP_UP, A_RepresentedMaterial},
    {IfcMaterialProperties, KEEP_UP, A_Material},
    {IfcMaterialClassificationRelationship, KEEP_UP, A_ClassifiedMaterial},
    {IfcMaterialRelationship, KEEP_UP, A_RelatingMaterial},
    {IfcProfileProperties, KEEP_UP, A_ProfileDefinition},

    // Contexts and georeferencing.
    {IfcGeometricRepresentationSubContext, KEEP_UP, A_ParentContext},
    {IfcCoordinateOperation, KEEP_UP, A_SourceCRS},
    {IfcWellKnownText, KEEP_UP, A_CoordinateReferenceSystem},

    // Documents, libraries, classifications, approvals, constraints and costs.
    {IfcExternalReferenceRelationship, KEEP_UP, A_RelatedResourceObjects},
    {IfcDocumentInformation, KEEP_UP | KEEP_ALL_MEMBERS, A_DocumentReferences},
    {IfcDocumentInformationRelationship, KEEP_UP, A_RelatingDocument},
    {IfcLibraryInformation, KEEP_UP | KEEP_ALL_MEMBERS, A_LibraryReference},
    {IfcClassificationItem, KEEP_UP, A_Notation},
    {IfcClassificationItemRelationship, KEEP_UP, A_RelatedItems},
    {IfcResourceApprovalRelationship, KEEP_UP, A_RelatedResourceObjects},
    {IfcApprovalPropertyRelationship, KEEP_UP, A_ApprovedProperties},
    {IfcApprovalActorRelationship, KEEP_UP, A_Approval},
    {IfcApprovalRelationship, KEEP_UP, A_RelatingApproval},
    {IfcResourceConstraintRelationship, KEEP_UP, A_RelatedResourceObjects},
    {IfcPropertyConstraintRelationship, KEEP_UP, A_RelatedProperties},
    {IfcConstraintRelationship, KEEP_UP, A_RelatingConstraint},
    {IfcConstraintAggregationRelationship, KEEP_UP, A_RelatingConstraint},
    {IfcConstraintClassificationRelationship, KEEP_UP, A_ClassifiedConstraint},
    {IfcPropertyDependencyRelationship, KEEP_UP, A_DependantProperty},
    {IfcAppliedValueRelationship, KEEP_UP, A_ComponentOfTotal},
    {IfcCostValueRelationship, KEEP_UP, A_ComponentOf},
    {IfcReferencesValueDocument, KEEP_UP, A_ReferencingValues},
    {IfcCurrencyRelationship, KEEP_UP, A_RelatingMonetaryUnit},
    {IfcOrganizationRelationship, KEEP_UP, A_RelatingOrganization},
    {IfcTimeSeriesReferenceRelationship, KEEP_UP, A_ReferencedTimeSeries},
};

const struct keep_rule *keep_rule_of(const struct schema *schema, class_id cls) {
    for (size_t i = COUNT_OF(keep_rules); i-- > 0;) {
        const struct keep_rule *rule = &keep_rules[i];
        if (schema_is_a(schema, cls, rule->cls) &&
            schema_position(schema, cls, rule->members) >= 0 &&
            (!rule->head || schema_position(schema, cls, rule->head) >= 0))
            return rule;
    }
    return NULL;
}
