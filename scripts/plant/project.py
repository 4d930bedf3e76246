"""What a model has besides its products: project, properties, materials and relationships."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from plant.geometry import Frame, Geometry, Solid
from plant.step import DERIVED, StepFile, Token, enum, global_id, typed

Colour = tuple[float, float, float]
CREATED = 1704067200

UNITS = [
    ("LENGTHUNIT", "MILLI", "METRE"),
    ("AREAUNIT", None, "SQUARE_METRE"),
    ("VOLUMEUNIT", None, "CUBIC_METRE"),
    ("PLANEANGLEUNIT", None, "RADIAN"),
    ("MASSUNIT", "KILO", "GRAM"),
    ("PRESSUREUNIT", None, "PASCAL"),
    ("THERMODYNAMICTEMPERATUREUNIT", None, "DEGREE_CELSIUS"),
]
# The one-to-many relationships that name their one side first. The others name it last.
ONE_SIDE_FIRST = {
    "IfcRelAggregates",
    "IfcRelNests",
    "IfcRelServicesBuildings",
    "IfcRelCoversBldgElements",
}


class Project:
    def __init__(self, schema: str, name: str) -> None:
        self.file = StepFile(schema)
        self.geometry = Geometry(self.file)
        self.is_2x3 = schema == "IFC2X3"
        self.is_4x3 = schema == "IFC4X3_ADD2"
        self.keys: dict[Token, str] = {}
        self.relationships: dict[tuple[str, Token], list[Token]] = defaultdict(list)
        self.layers: dict[str, list[Token]] = defaultdict(list)
        self.history = self.owner_history()
        world = self.geometry.axes(Frame())
        self.context = self.file.add(
            "IfcGeometricRepresentationContext", None, "Model", 3, 1e-5, world, None
        )
        units = self.file.add("IfcUnitAssignment", [self.si_unit(*unit) for unit in UNITS])
        self.root = self.rooted(
            "IfcProject", "project", name, None, None, None, None, [self.context], units
        )

    def since_ifc4(self, *values: object) -> tuple[object, ...]:
        """The attributes that IFC4 added to the end of a class."""
        return () if self.is_2x3 else values

    def rooted(self, keyword: str, key: str, *values: object) -> Token:
        assert key not in self.keys.values(), f"{key} would repeat a GlobalId"
        reference = self.file.add(keyword, global_id(key), self.history, *values)
        self.keys[reference] = key
        return reference

    def owner_history(self) -> Token:
        add = self.file.add
        person = add("IfcPerson", None, "Unnamed", *[None] * 6)
        organization = add("IfcOrganization", None, "ifcsift", None, None, None)
        user = add("IfcPersonAndOrganization", person, organization, None)
        program = add("IfcApplication", organization, "1", "make_plant.py", "make_plant")
        return add("IfcOwnerHistory", user, program, None, enum("NOCHANGE"), *[None] * 3, CREATED)

    def si_unit(self, kind: str, prefix: str | None, name: str) -> Token:
        return self.file.shared("IfcSIUnit", DERIVED, enum(kind), enum(prefix), enum(name))

    def metre(self) -> Token:
        return self.si_unit("LENGTHUNIT", None, "METRE")

    def georeference(self, crs: str, easting: float, northing: float, height: float) -> None:
        target = self.file.add("IfcProjectedCRS", crs, *[None] * 5, self.metre())
        offset = (easting, northing, height)
        self.file.add("IfcMapConversion", self.context, target, *offset, 1.0, 0.0, 0.001)

    def single(self, name: str, kind: str, value: object, unit: Token | None = None) -> Token:
        return self.file.add("IfcPropertySingleValue", name, None, typed(kind, value), unit)

    def bounded(self, name: str, kind: str, low: float, high: float) -> Token:
        bounds = (typed(kind, high), typed(kind, low))
        return self.file.add(
            "IfcPropertyBoundedValue", name, None, *bounds, None, *self.since_ifc4(None)
        )

    def enumerated(self, name: str, value: str) -> Token:
        values = [typed("IfcLabel", value)]
        return self.file.add("IfcPropertyEnumeratedValue", name, None, values, None)

    def listed(self, name: str, kind: str, *values: object) -> Token:
        members = [typed(kind, value) for value in values]
        return self.file.add("IfcPropertyListValue", name, None, members, None)

    def size(self, name: str, value: float) -> Token:
        """A size of a segment, which IFC2X3 gives as a list, for each port or for all."""
        write = self.listed if self.is_2x3 else self.single
        return write(name, "IfcPositiveLengthMeasure", float(value))

    def property_set(self, owner: str, name: str, *properties: Token) -> Token:
        return self.rooted("IfcPropertySet", f"{name} of {owner}", name, None, properties)

    def define(self, objects: Sequence[Token], name: str, *properties: Token) -> None:
        definition = self.property_set(self.keys[objects[0]], name, *properties)
        self.relate("IfcRelDefinesByProperties", definition, *objects)

    def measure(self, element: Token, name: str, length: float) -> None:
        quantity = self.file.add(
            "IfcQuantityLength", "Length", None, None, float(length), *self.since_ifc4(None)
        )
        key = f"{name} of {self.keys[element]}"
        definition = self.rooted(
            "IfcElementQuantity", key, name, None, "BaseQuantities", [quantity]
        )
        self.relate("IfcRelDefinesByProperties", definition, element)

    def styled(self, item: Token | None, name: str, colour: Colour) -> Token:
        rgb = self.file.shared("IfcColourRgb", None, *colour)
        shading = self.file.shared("IfcSurfaceStyleShading", rgb, *self.since_ifc4(0.0))
        style = self.file.shared("IfcSurfaceStyle", name, enum("BOTH"), [shading])
        if self.is_2x3:
            style = self.file.shared("IfcPresentationStyleAssignment", [style])
        return self.file.add("IfcStyledItem", item, [style], None)

    def material(self, name: str, density: float, colour: Colour) -> Token:
        add = self.file.add
        material = add("IfcMaterial", name, *self.since_ifc4(None, None))
        self.keys[material] = name
        items = [self.styled(None, name, colour)]
        appearance = add("IfcStyledRepresentation", self.view("Body"), None, None, items)
        add("IfcMaterialDefinitionRepresentation", None, None, [appearance], material)
        if self.is_2x3:
            add("IfcGeneralMaterialProperties", material, None, None, density)
        else:
            properties = [self.single("MassDensity", "IfcMassDensityMeasure", density)]
            add("IfcMaterialProperties", "Pset_MaterialCommon", None, properties, material)
        return material

    def composite(self, name: str, **roles: Token) -> Token:
        if self.is_2x3:
            whole = self.file.add("IfcMaterialList", list(roles.values()))
        else:
            parts = [
                self.file.add("IfcMaterialConstituent", role, None, material, None, None)
                for role, material in roles.items()
            ]
            whole = self.file.add("IfcMaterialConstituentSet", name, None, parts)
        self.keys[whole] = name
        return whole

    def classify(self, code: str, name: str, *objects: Token) -> None:
        head = ("ifcsift", "1", None, "Plant codes")
        system = self.file.shared("IfcClassification", *head, *self.since_ifc4(None, None, None))
        reference = self.file.add(
            "IfcClassificationReference", None, code, name, system, *self.since_ifc4(None, None)
        )
        self.keys[reference] = code
        self.relate("IfcRelAssociatesClassification", reference, *objects)

    def document(self, location: str, code: str, name: str, *objects: Token) -> None:
        reference = self.file.add(
            "IfcDocumentReference", location, code, name, *self.since_ifc4(None, None)
        )
        self.keys[reference] = code
        self.relate("IfcRelAssociatesDocument", reference, *objects)

    def view(self, identifier: str) -> Token:
        target = enum("GRAPH_VIEW" if identifier == "Axis" else "MODEL_VIEW")
        values = (identifier, "Model", *[DERIVED] * 4, self.context, None, target, None)
        return self.file.shared("IfcGeometricRepresentationSubContext", *values)

    def representation(self, identifier: str, kind: str, *items: Token) -> Token:
        view = self.view(identifier)
        return self.file.add("IfcShapeRepresentation", view, identifier, kind, items)

    def body(self, solids: Sequence[Solid], paint: tuple[str, Colour] | None = None) -> Token:
        items = [self.geometry.solid(solid) for solid in solids]
        if paint:
            for item in items:
                self.styled(item, *paint)
        return self.representation("Body", "SweptSolid", *items)

    def relate(self, keyword: str, one: Token, *many: Token) -> None:
        """Noted now and written by `finish`, so that each has one record with all its members."""
        self.relationships[keyword, one] += many

    def finish(self) -> StepFile:
        for (keyword, one), many in self.relationships.items():
            sides: tuple[object, ...] = (one, many) if keyword in ONE_SIDE_FIRST else (many, one)
            if keyword == "IfcRelAssignsToGroup":
                sides = (many, None, one)
            self.rooted(keyword, f"{keyword} of {self.keys[one]}", None, None, *sides)
        for name, members in self.layers.items():
            self.file.add("IfcPresentationLayerAssignment", name, None, members, None)
        return self.file
