"""Which records an extract must hold, worked out with IfcOpenShell from the rules of extracting.

First the objects: the matches, their parts, what those own, and their context. Then the records:
what the objects refer to, the relationships between them, and what points back at any of that.
"""

from collections import defaultdict
from functools import cached_property

import ifcopenshell

from support.classes import by_type
from support.steptext import StepText

# class, its whole or owner, its parts, what the edge down is, whether a part brings the whole
TIES = [
    ("IfcRelAggregates", "RelatingObject", "RelatedObjects", "part", True),
    ("IfcRelNests", "RelatingObject", "RelatedObjects", "part", True),
    ("IfcRelContainedInSpatialStructure", "RelatingStructure", "RelatedElements", "part", True),
    ("IfcRelAssignsToGroup", "RelatingGroup", "RelatedObjects", "part", True),
    ("IfcRelDeclares", "RelatingContext", "RelatedDefinitions", "part", True),
    ("IfcRelConnectsPortToElement", "RelatedElement", "RelatingPort", "part", True),
    ("IfcRelVoidsElement", "RelatingBuildingElement", "RelatedOpeningElement", "part", True),
    ("IfcRelProjectsElement", "RelatingElement", "RelatedFeatureElement", "part", True),
    ("IfcRelAdheresToElement", "RelatingElement", "RelatedSurfaceFeatures", "part", True),
    ("IfcRelCoversBldgElements", "RelatingBuildingElement", "RelatedCoverings", "coverings", False),
    ("IfcRelDefinesByType", "RelatingType", "RelatedObjects", None, True),
    ("IfcRelServicesBuildings", "RelatedBuildings", "RelatingSystem", None, True),
    ("IfcRelPositions", "RelatingPositioningElement", "RelatedProducts", None, True),
    ("IfcRelReferencedInSpatialStructure", "RelatingStructure", "RelatedElements", "along", True),
    ("IfcRelAssignsToActor", "RelatingActor", "RelatedObjects", "along", True),
    ("IfcRelAssignsToControl", "RelatingControl", "RelatedObjects", "along", True),
    ("IfcRelAssignsToProcess", "RelatingProcess", "RelatedObjects", "along", True),
    ("IfcRelAssignsToResource", "RelatingResource", "RelatedObjects", "along", True),
]
# class, the attribute by which it points back at a resource, the --drop that may leave it out
BACKWARD = [
    ("IfcStyledItem", "Item", None),
    ("IfcPresentationLayerAssignment", "AssignedItems", None),
    ("IfcIndexedColourMap", "MappedTo", None),
    ("IfcIndexedTextureMap", "MappedTo", None),
    ("IfcShapeAspect", "PartOfProductDefinitionShape", None),
    ("IfcMaterialProperties", "Material", "properties"),
    ("IfcProfileProperties", "ProfileDefinition", "properties"),
    ("IfcMaterialDefinitionRepresentation", "RepresentedMaterial", "geometry"),
    ("IfcMaterialClassificationRelationship", "ClassifiedMaterial", None),
    ("IfcExternalReferenceRelationship", "RelatedResourceObjects", None),
    ("IfcGeometricRepresentationSubContext", "ParentContext", "geometry"),
    ("IfcCoordinateOperation", "SourceCRS", None),
    ("IfcWellKnownText", "CoordinateReferenceSystem", None),
]


def instances(value):
    if isinstance(value, ifcopenshell.entity_instance):
        return [value] if value.id() else instances(value.wrappedValue)
    return [each for part in value for each in instances(part)] if isinstance(value, tuple) else []


def ids(value):
    return {each.id() for each in instances(value)}


def closure(start, step):
    reached, waiting = set(start), list(start)
    while waiting:
        new = set(step(waiting.pop())) - reached
        reached |= new
        waiting += new
    return reached


class Source:
    """A model, with the edges that every extract of it follows."""

    def __init__(self, path):
        self.path = path
        self.model = ifcopenshell.open(path)
        self.text = StepText(path.read_bytes())
        self.objects, self.ports = self.all("IfcObjectDefinition"), self.all("IfcPort")
        self.types, self.groups = self.all("IfcTypeObject"), self.all("IfcGroup")
        self.down = {edge: defaultdict(set) for edge in ("part", "coverings", "along")}
        self.up = defaultdict(set)
        for name, whole, parts, edge, brings_whole in TIES:
            for tie in by_type(self.model, name):
                self.tie(ids(getattr(tie, whole)), ids(getattr(tie, parts)), edge, brings_whole)
        for tie in self.model.by_type("IfcRelReferencedInSpatialStructure"):
            for place in ids(tie.RelatingStructure):  # It does not bring the systems that serve it.
                self.down["along"][place] -= self.groups
        defining = self.all("IfcLinearElement") | self.all("IfcReferent")
        for whole in self.all("IfcAlignment") | self.all("IfcLinearElement"):
            self.up[whole] |= self.down["part"][whole] & defining

    def all(self, name):
        return {each.id() for each in by_type(self.model, name)}

    def tie(self, wholes, parts, edge, brings_whole):
        for whole in wholes if edge else ():
            self.down[edge][whole] |= parts
        for part in parts if brings_whole else ():
            self.up[part] |= wholes

    @cached_property
    def placement_owners(self):
        """For each product of an IFC2X3 model, those whose placement its own hangs from."""
        owners = defaultdict(set)
        for product in self.model.by_type("IfcProduct") if self.model.schema == "IFC2X3" else ():
            above = getattr(product.ObjectPlacement, "PlacementRelTo", None)
            while above and not above.PlacesObject:
                above = above.PlacementRelTo
            owners[product.id()] = ids(above.PlacesObject) if above else set()
        return owners

    @cached_property
    def relationships(self):
        """Each one's sides, as (ids, optional): the attributes that name objects or members."""
        rooted, found = self.all("IfcRoot"), {}
        brought = self.all("IfcPropertyDefinition")
        schema = ifcopenshell.schema_by_name(self.model.schema_identifier)
        for each in self.model.by_type("IfcRelationship"):
            sides = found[each.id()] = []
            attributes = schema.declaration_by_name(each.is_a()).all_attributes()
            for attribute, value in zip(attributes, each, strict=False):
                named = ids(value) & rooted
                if named and not (attribute.name().startswith("Relating") and named <= brought):
                    sides.append((named, attribute.optional()))
        return found

    @cached_property
    def pointing_back(self):
        """For each resource, (a record that points back at it, all its targets, its --drop)."""
        found = defaultdict(list)
        for name, attribute, dropped_by in BACKWARD:
            for each in by_type(self.model, name):
                targets = ids(getattr(each, attribute))
                for target in targets:
                    found[target].append((each.id(), targets, dropped_by))
        return found

    @cached_property
    def orphans(self):
        return self.text.records.keys() - Records(self, self.objects).kept


class Records:
    """The records that go with some objects, and for each the references that are cut from it."""

    def __init__(self, source, objects, blanked=None, drop=(), orphans=(), banned=()):
        self.source, self.drop = source, drop
        self.cut = defaultdict(set, blanked or {})
        self.sides = {}  # The references of a record that bring nothing in.
        self.kept = set()
        new = set(objects) | set(orphans)
        while new:
            self.kept |= closure(new, self.brings)
            new = set(self.surviving_relationships()) - self.kept - set(banned)
        for number, named in self.sides.items():
            self.cut[number] |= named - self.kept

    def brings(self, number):
        source = self.source
        for other, targets, dropped_by in source.pointing_back.get(number, ()):
            if dropped_by not in self.drop:
                self.sides[other] = targets
                yield other
        if number in source.relationships:
            self.sides[number] = set().union(*(named for named, _ in source.relationships[number]))
        unfollowed = {*self.sides.get(number, ()), *self.cut.get(number, ())}
        for target in source.text.references[number]:
            if target not in unfollowed and target in source.text.records:
                yield target

    def surviving_relationships(self):
        for number, sides in self.source.relationships.items():
            alive = [not named.isdisjoint(self.kept) for named, _ in sides]
            if any(alive) and all(a or side[1] for a, side in zip(alive, sides, strict=True)):
                yield number


class Subset:
    """`required` are the records that must be there; the rules leave `allowed` ones open."""

    def __init__(self, source, matches, invert=False, drop=()):
        self.source, self.drop = source, drop
        edges = [edge for name, edge in source.down.items() if name not in (*drop, "along")]
        edges += [] if invert else [source.down["along"]]
        unwanted = set(source.ports) if "ports" in drop else set()
        self.core = closure(matches, lambda n: set().union(*(e[n] for e in edges)) - unwanted)
        if invert:
            wanted = source.objects - self.core - self.used_only_by(self.core)
            self.objects = closure(wanted, lambda n: source.placement_owners[n])
        else:
            start = self.core | source.all("IfcProject")
            while True:
                wanted = closure(start, lambda n: self.context(n) - unwanted)
                self.objects = closure(
                    wanted, lambda n: (self.context(n) - unwanted) | source.placement_owners[n]
                )
                if not (emptied := self.emptied_groups()):
                    break
                unwanted.update(emptied)
        self.shapeless = self.objects - wanted
        if "context-geometry" in drop:
            self.shapeless |= self.objects - self.core - source.types
        if "geometry" in drop:
            self.shapeless = self.objects
        banned = source.all("IfcRelDefinesByProperties") if "properties" in drop else ()
        orphans = source.orphans if invert else ()
        records = Records(source, self.objects, self.blanked(), drop, orphans, banned)
        self.required, self.cut = records.kept, records.cut
        self.allowed = self.required
        if drop:
            self.allowed = Records(source, self.objects, self.blanked(), (), orphans, banned).kept

    def emptied_groups(self):
        """IFC2X3 allows no group without members, so a parent that has lost all its own goes."""
        model = self.source.model
        groups = (self.source.groups & self.objects) - self.core if model.schema == "IFC2X3" else ()
        members = {n: [tie.RelatedObjects for tie in model.by_id(n).IsGroupedBy] for n in groups}
        return {n for n, own in members.items() if own and not ids(tuple(own)) & self.objects}

    def context(self, number):
        source = self.source
        ports = source.down["part"][number] & source.ports if number in source.types else set()
        return source.up[number] | ports

    def used_only_by(self, removed):
        """Types, with their ports, and groups, once all that used them are gone."""
        source, users = self.source, defaultdict(set)
        for user, used in source.up.items():
            for each in used & (source.types | source.groups):
                if not (each in source.types and user in source.ports):
                    users[each].add(user)
        gone = set(removed)
        while unused := {each for each in users.keys() - gone if users[each] <= gone}:
            gone |= unused
            for each in unused & source.types:
                gone |= source.down["part"][each] & source.ports
        return gone

    def blanked(self):
        found = defaultdict(set)
        for number in self.objects:
            names = ["Representation", "RepresentationMaps"] if number in self.shapeless else []
            names += ["HasPropertySets"] if "properties" in self.drop else []
            for name in names:
                found[number] |= ids(getattr(self.source.model.by_id(number), name, None))
        for number in self.source.relationships if "geometry" in self.drop else ():
            tie = self.source.model.by_id(number)
            found[number] |= ids(getattr(tie, "ConnectionGeometry", None))
        return found
