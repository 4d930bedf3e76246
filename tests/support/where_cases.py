"""A failing and a passing case for each row of the table of WHERE rules.

A case is a line: the schema, the rule, and the attributes of a record of the rule's class, which
is #1. `{bad|good}` marks where the two differ. `<Class attributes>` makes another record and stands
for a reference to it. A leading `Class:` gives #1 another class, and what is not named is unset.
"""

import re

import ifcopenshell.guid
from ifcopenshell.ifcopenshell_wrapper import schema_by_name

SCHEMAS = {"2": "IFC2X3", "4": "IFC4", "3": "IFC4X3_ADD2"}

TEXT = """
4 TypeObject.NameRequired Name={$|'Steel'}
4 Object.UniquePropertySetNames Valve:
    <RelDefinesByProperties RelatedObjects=(#1) RelatingPropertyDefinition=<PropertySet Name='A'>>
    <RelDefinesByProperties RelatedObjects=(#1)
        RelatingPropertyDefinition=<{PropertySet|ElementQuantity} Name='A'>>
4 TypeObject.UniquePropertySetNames
    HasPropertySets=(<PropertySet Name='A'>,<PropertySet Name='{A|a}'>)
2 Object.WR1 FlowSegment: <RelDefinesByType RelatedObjects=(#1)>
    <{RelDefinesByType|RelDefinesByProperties} RelatedObjects=(#1)>
4 TypeProduct.ApplicableOccurrence
    <RelDefinesByType RelatingType=#1 RelatedObjects=(<Wall>,<{Task|Valve}>)>
2 TypeProduct.WR41 <RelDefinesByType RelatingType=#1 RelatedObjects=(<{Task|Wall}>)>
4 Product.PlacementForShapeRepresentation Valve: ObjectPlacement={$|<LocalPlacement>}
    Representation=<ProductDefinitionShape Representations=(<ShapeRepresentation>)>
2 Product.WR1 Wall: Representation=<{ProductDefinitionShape|ProductRepresentation}>
4 Grid.HasPlacement ObjectPlacement={$|<LocalPlacement>}
4 Project.CorrectContext RepresentationContexts=(<GeometricRepresentation{Sub|}Context>)
2 Project.WR32 RepresentationContexts=(<GeometricRepresentation{Sub|}Context>)
4 Project.NoDecomposition <{RelAggregates|RelNests} RelatedObjects=(#1)>
4 SpatialStructureElement.WR41 Space:
    <RelAggregates RelatedObjects=(#1) RelatingObject=<{Wall|BuildingStorey}>>
4 Zone.WR1 <RelAssignsToGroup RelatingGroup=#1 RelatedObjects=(<{Wall|SpatialZone}>)>
2 Zone.WR1 <RelAssignsToGroup RelatingGroup=#1 RelatedObjects=(<Space>,<{Wall|Zone}>)>
2 Asset.WR1 <RelAssignsToGroup RelatingGroup=#1 RelatedObjects=(<{Space|Wall}>)>
2 Inventory.WR41 <RelAssignsToGroup RelatingGroup=#1 RelatedObjects=(<{Wall|Asset}>)>
2 Wall.WR1 <RelAssociatesMaterial RelatedObjects=(#1)>
    <RelAssociates{Material|Document} RelatedObjects=(#1)>
4 WallStandardCase.HasMaterialLayerSetUsage
    <RelAssociatesMaterial RelatedObjects=(#1) RelatingMaterial=<MaterialLayerSet{|Usage}>>
4 BeamStandardCase.HasMaterialProfileSetUsage
    <RelAssociatesMaterial RelatedObjects=(#1) RelatingMaterial=<MaterialProfileSet{|Usage}>>
4 WallElementedCase.HasDecomposition <{RelNests|RelAggregates} RelatingObject=#1>
2 Stair.WR1 Representation={<ProductDefinitionShape>|$} <RelAggregates RelatingObject=#1>
3 FeatureElement.NotContained OpeningElement:
    <Rel{Contained|Referenced}InSpatialStructure RelatedElements=(#1)>
4 FeatureElementSubtraction.HasNoSubtraction OpeningElement:
    <RelVoidsElement {RelatingBuildingElement|RelatedOpeningElement}=#1>
4 FeatureElementSubtraction.IsNotFilling OpeningElement:
    <RelFillsElement {RelatedBuildingElement|RelatingOpeningElement}=#1>
4 ReinforcingBarType.BendingShapeCodeProvided
    BendingParameters=(IFCLENGTHMEASURE(1.)) BendingShapeCode={$|'L'}
2 DoorLiningProperties.WR31 {LiningThickness|LiningDepth}=1.
2 DoorLiningProperties.WR32 {ThresholdThickness|ThresholdDepth}=1.
4 DoorLiningProperties.WR31 {LiningDepth|LiningThickness}=1.
4 DoorLiningProperties.WR32 {ThresholdDepth|ThresholdThickness}=1.
4 DoorLiningProperties.WR33 TransomThickness=1. TransomOffset={$|1.}
4 DoorLiningProperties.WR34 CasingDepth=1. CasingThickness={$|1.}
4 WindowLiningProperties.WR32 {Second|First}TransomOffset=0.5
4 WindowLiningProperties.WR33 {Second|First}MullionOffset=0.5
2 DoorLiningProperties.WR35 <{Window|Door}Style HasPropertySets=(#1)>
4 DoorLiningProperties.WR35 <{WindowType|DoorStyle} HasPropertySets=(#1)>
3 DoorLiningProperties.WR35 <DoorType HasPropertySets={$|(#1)}>
2 WindowLiningProperties.WR34 <{Door|Window}Style HasPropertySets=(#1)>
4 WindowLiningProperties.WR34 <{Door|Window}Type HasPropertySets=(#1)>
3 WindowLiningProperties.WR34 <{Door|Window}Type HasPropertySets=(#1)>
2 Task.WR1 <{RelAggregates|RelNests} RelatedObjects=(#1)>
2 Task.WR2 <{RelAggregates|RelNests} RelatingObject=#1>
2 Move.WR1 {|<RelAssignsToProcess RelatingProcess=#1>}
2 Move.WR2 <RelAssignsToProcess RelatingProcess=#1 RelatedObjects=(<Wall>,<{Slab|Actor}>)>
2 ConstructionProductResource.WR1 <RelAssignsToResource RelatingResource=#1>
    {<RelAssignsToResource RelatingResource=#1>|}
2 ConstructionProductResource.WR2
    <RelAssignsToResource RelatingResource=#1 RelatedObjectsType=.{ACTOR|PRODUCT}.>
2 ServiceLifeFactor.WR31 PredefinedType=.{USERDEFINED|B_DESIGNLEVEL}.
4 StructuralCurveAction.ProjectedIsGlobal
    ProjectedOrTrue=.PROJECTED_LENGTH. GlobalOrLocal=.{LOCAL|GLOBAL}_COORDS.
4 StructuralCurveAction.SuitablePredefinedType PredefinedType=.{EQUIDISTANT|SINUS}.
4 StructuralCurveReaction.SuitablePredefinedType PredefinedType=.{PARABOLA|EQUIDISTANT}.
4 StructuralLinearAction.ConstPredefinedType PredefinedType=.{LINEAR|CONST}.
4 StructuralLinearAction.SuitableLoadType AppliedLoad=<StructuralLoad{Planar|Linear}Force>
4 StructuralPlanarAction.ConstPredefinedType PredefinedType=.{BILINEAR|CONST}.
4 StructuralPlanarAction.SuitableLoadType AppliedLoad=<StructuralLoad{LinearForce|Temperature}>
4 StructuralPointAction.SuitableLoadType
    AppliedLoad=<StructuralLoad{Temperature|SingleForceWarping}>
4 StructuralLoadCase.IsLoadCasePredefinedType PredefinedType=.LOAD_{GROUP|CASE}.
4 StructuralLoadGroup.HasObjectType PredefinedType=.LOAD_GROUP. ActionType=.PERMANENT_G.
    ActionSource=.USERDEFINED. ObjectType={$|'Crane'}
2 StructuralSurfaceMemberVarying.WR61 Thickness={$|1.}
2 StructuralSurfaceMemberVarying.WR62 VaryingThicknessLocation=<ShapeAspect
    ShapeRepresentations=(<ShapeRepresentation Items=(<CartesianPoint>{,<CartesianPoint>|})>)>
2 StructuralSurfaceMemberVarying.WR63 VaryingThicknessLocation=<ShapeAspect
    ShapeRepresentations=(<ShapeRepresentation Items=(<PointOn{Curve|Surface}>)>)>
4 RelAssignsToActor.NoSelfReference RelatingActor=<Actor> RelatedObjects=({#2|<Actor>})
4 RelAssignsToControl.NoSelfReference RelatingControl=<Permit> RelatedObjects=({#2|<Permit>})
4 RelAssignsToGroup.NoSelfReference RelatingGroup=<Group> RelatedObjects=(<Wall>,{#2|<Group>})
4 RelAssignsToProcess.NoSelfReference RelatingProcess=<Task> RelatedObjects=({#2|<Task>})
4 RelAssignsToProduct.NoSelfReference RelatingProduct=<Wall> RelatedObjects=({#2|<Wall>})
4 RelAssignsToResource.NoSelfReference
    RelatingResource=<CrewResource> RelatedObjects=({#2|<CrewResource>})
4 RelAggregates.NoSelfReference RelatingObject=<Wall> RelatedObjects=({#2|<Wall>})
4 RelConnectsElements.NoSelfReference RelatingElement=<Wall> RelatedElement={#2|<Wall>}
4 RelConnectsPorts.NoSelfReference
    RelatingPort=<DistributionPort> RelatedPort={#2|<DistributionPort>}
4 RelDeclares.NoSelfReference
    RelatingContext=<ProjectLibrary> RelatedDefinitions=({#2|<ProjectLibrary>})
3 RelPositions.NoSelfReference RelatingPositioningElement=<Grid> RelatedProducts=({#2|<Grid>})
4 RelSequence.AvoidInconsistentSequence RelatingProcess=<Task> RelatedProcess={#2|<Task>}
4 RelAssigns.WR1 RelAssignsToGroup: RelatedObjects=(<Wall>) RelatedObjectsType=.{ACTOR|PRODUCT}.
2 RelAssignsTasks.WR1 RelatedObjects=(<Task>{,<Task>|})
2 RelAssignsTasks.WR2 RelatedObjects=(<{Procedure|Move}>)
2 RelAssignsTasks.WR3 RelatingControl=<{Permit|WorkPlan}>
2 RelSchedulesCostItems.WR11 RelatedObjects=(<{Task|CostItem}>)
2 RelSchedulesCostItems.WR12 RelatingControl=<Cost{Item|Schedule}>
2 RelAssociates.WR21 RelatedObjects=(<{RelNests|PropertySet}>)
4 RelAssociatesMaterial.NoVoidElement RelatedObjects=(<{Opening|Projection}Element>)
2 RelAssociatesMaterial.WR22 RelatedObjects=(<{Task|WallType}>)
4 RelAssociatesMaterial.AllowedElements RelatedObjects=(<{Space|DoorStyle}>)
3 RelAssociatesMaterial.AllowedElements RelatedObjects=(<{Space|DistributionPort}>)
4 RelConnectsPathElements.NormalizedRelatedPriorities RelatedPriorities=(0,{101|100})
4 RelConnectsPathElements.NormalizedRelatingPriorities RelatingPriorities=({-1|0})
4 RelContainedInSpatialStructure.WR31 RelatedElements=(<{Space|Valve}>)
4 RelReferencedInSpatialStructure.AllowedRelatedElements RelatedElements=(<{Site|Space}>)
4 RelDefinesByProperties.NoRelatedTypeObject RelatedObjects=(<Valve{Type|}>)
2 RelNests.WR1 RelatingObject=<Task> RelatedObjects=(<{Move|Task}>)
2 RelOverridesProperties.WR1 RelatedObjects=(<Wall>{,<Wall>|})
4 RelSpaceBoundary.CorrectPhysOrVirt
    PhysicalOrVirtualBoundary=.VIRTUAL. RelatedBuildingElement=<{Wall|OpeningElement}>
2 RelSpaceBoundary.WR1 PhysicalOrVirtualBoundary=.{PHYSICAL|VIRTUAL}.
4 PropertySet.UniquePropertyNames
    HasProperties=(<PropertySingleValue Name='A'>,<PropertyListValue Name='\\X\\4{1|2}'>)
4 ComplexProperty.WR21 HasProperties=({#1|<ComplexProperty>})
4 PropertySetTemplate.UniquePropertyNames HasPropertyTemplates=(<SimplePropertyTemplate
    Name='A'>,<SimplePropertyTemplate Name='{A|B}'>)
4 ComplexPropertyTemplate.NoSelfReference HasPropertyTemplates=({#1|<SimplePropertyTemplate>})
4 PropertyDependencyRelationship.NoSelfReference
    DependingProperty=<PropertySingleValue Name='A'> DependantProperty={#2|<PropertySingleValue>}
2 PropertyBoundedValue.WR22 LowerBoundValue={$|IFCREAL(1.)}
4 PropertyBoundedValue.SameUnitUpperLower
    UpperBoundValue=IFCREAL(2.) LowerBoundValue=IFC{LENGTHMEASURE|REAL}(1.)
4 PropertyBoundedValue.SameUnitUpperSet
    UpperBoundValue=IFCREAL(2.) SetPointValue={IFCLENGTHMEASURE(1.)|$}
4 PropertyBoundedValue.SameUnitLowerSet
    LowerBoundValue=IFCREAL(2.) SetPointValue=IFC{LENGTHMEASURE|REAL}(3.)
2 PropertyEnumeratedValue.WR1 EnumerationValues=(IFCLABEL('{C|B}'))
    EnumerationReference=<PropertyEnumeration EnumerationValues=(IFCLABEL('A'),IFCLABEL('B'))>
4 PropertyEnumeratedValue.WR21 EnumerationValues=(IFCREAL({2.|1.E1}))
    EnumerationReference=<PropertyEnumeration EnumerationValues=(IFCREAL(10.))>
4 PropertyEnumeration.WR01 EnumerationValues=(IFCLABEL('A'),IFC{TEXT|LABEL}('B'))
4 PropertyListValue.WR31 ListValues=(IFCLABEL('A'),IFC{TEXT|LABEL}('B'))
2 PropertyTableValue.WR1 DefiningValues=(IFCREAL(1.)) DefinedValues=(IFCREAL(1.){,IFCREAL(2.)|})
2 PropertyTableValue.WR2 DefiningValues=(IFCLABEL('A'),IFC{TEXT|LABEL}('B'))
2 PropertyTableValue.WR3 DefinedValues=(IFCLABEL('A'),IFC{TEXT|LABEL}('B'))
4 PropertyTableValue.WR21 DefiningValues=(IFCREAL(1.)) DefinedValues={(IFCREAL(1.),IFCREAL(2.))|$}
4 PropertyTableValue.WR22 DefiningValues=(IFCLABEL('A'),IFC{TEXT|LABEL}('B'))
4 PropertyTableValue.WR23 DefinedValues=(IFCLABEL('A'),IFC{TEXT|LABEL}('B'))
4 ElementQuantity.UniqueQuantityNames
    Quantities=(<QuantityLength Name='A'>,<QuantityArea Name='{A|B}'>)
4 PhysicalComplexQuantity.UniqueQuantityNames
    HasQuantities=(<QuantityLength Name='A'>,<QuantityArea Name='{A|B}'>)
4 PhysicalComplexQuantity.NoSelfReference HasQuantities=({#1|<QuantityLength>})
4 QuantityLength.WR21 Unit=<SIUnit UnitType=.{AREA|LENGTH}UNIT.>
4 QuantityArea.WR21 Unit=<SIUnit UnitType=.{LENGTH|AREA}UNIT.>
4 QuantityVolume.WR21 Unit=<SIUnit UnitType=.{AREA|VOLUME}UNIT.>
4 QuantityWeight.WR21 Unit=<SIUnit UnitType=.{FORCE|MASS}UNIT.>
4 QuantityTime.WR21 Unit={<SIUnit UnitType=.MASSUNIT.>|$}
4 QuantityLength.WR22 LengthValue={-1.E-9|0.}
4 QuantityArea.WR22 AreaValue={-1.|-0.}
4 QuantityVolume.WR22 VolumeValue={-1.|1.}
4 QuantityWeight.WR22 WeightValue={-1.|1.}
4 QuantityTime.WR22 TimeValue={-1.|1.}
4 QuantityCount.WR21 CountValue={-1.|0.}
3 QuantityCount.WR21 CountValue={-1|0}

4 PipeFitting.CorrectPredefinedType PredefinedType=.USERDEFINED. ObjectType={$|''}
2 PipeFittingType.WR1 PredefinedType=.{USERDEFINED|BEND}.
4 Event.CorrectTypeAssigned EventTriggerType=.USERDEFINED. UserDefinedEventTriggerType={$|'Leak'}
4 PipeFitting.CorrectTypeAssigned
    <RelDefinesByType RelatedObjects=(#1) RelatingType=<{Duct|Pipe}FittingType>>
4 SpatialStructureElement.WR41 Site:
    {|<RelAggregates RelatedObjects=(#1) RelatingObject=<Project>>}
4 RelSpaceBoundary.CorrectPhysOrVirt
    PhysicalOrVirtualBoundary=.PHYSICAL. RelatedBuildingElement=<{VirtualElement|Wall}>
4 Object.UniquePropertySetNames Valve: <RelDefinesByProperties RelatedObjects=(#1)
    RelatingPropertyDefinition=IFCPROPERTYSETDEFINITIONSET((<PropertySet Name='A'>,<PropertySet
    Name='{A|B}'>))>
"""


def cases():
    """Each case as (schema, rule, text)."""
    lines = re.sub(r"\n +", " ", TEXT).split("\n")
    parts = (line.split(" ", 2) for line in lines if line)
    return [(SCHEMAS[schema], "Ifc" + rule, text) for schema, rule, text in parts]


def record(schema, number, text):
    name, *words = text.split()
    given = dict(word.split("=", 1) for word in words if "=" in word)
    entity = schema_by_name(schema).declaration_by_name("Ifc" + name)
    names = [attribute.name() for attribute in entity.all_attributes()]
    assert set(given) <= set(names), text
    given["GlobalId"] = f"'{ifcopenshell.guid.compress(f'{number:032x}')}'"
    values = ("*" if d else given.get(n, "$") for n, d in zip(names, entity.derived(), strict=True))
    return f"#{number}=IFC{name.upper()}({','.join(values)});"


def records(schema, rule, text, failing, first=1):
    """The records of a case, numbered from `first`, which is the one under test."""
    text = re.sub(r"\{(.*?)\|(.*?)\}", lambda match: match[1 if failing else 2], text)
    text = re.sub(r"#(\d)", lambda match: f"#{int(match[1]) - 1 + first}", text)
    made = []
    while inner := re.search(r"<([^<>]*)>", text):
        made.append(record(schema, first + 1 + len(made), inner[1]))
        text = f"{text[: inner.start()]}#{first + len(made)}{text[inner.end() :]}"
    named = re.match(r"\w+:", text)
    own = text.replace(":", "", 1) if named else f"{rule[3:].split('.')[0]} {text}"
    return [record(schema, first, own), *made]
