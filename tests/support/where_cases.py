"""Reads where_cases.txt, which has a failing and a passing case for each row of the WHERE rules.

A case is a line: the schema, the rule, and the attributes of a record of the rule's class, which
is #1. `{bad|good}` marks where the two differ. `<Class attributes>` makes another record and stands
for a reference to it. Those are numbered from #2, in the order that their brackets close. `@name`
is short for one of PARTS. A leading `Class:` gives #1 another class, and what is not named is
unset. After `--`, a note may say that the rule "never fails", that the case is "only in this
schema", or that "IfcOpenShell differs", and why.
"""

import re
from pathlib import Path
from typing import NamedTuple

import ifcopenshell.guid
import ifcopenshell.ifcopenshell_wrapper as wrapper

SCHEMAS = {"2": "IFC2X3", "4": "IFC4", "3": "IFC4X3_ADD2"}

PARTS = {
    "p2": "<CartesianPoint Coordinates=(0.,0.)>",
    "p3": "<CartesianPoint Coordinates=(0.,0.,0.)>",
    "along": "<PointByDistanceExpression BasisCurve=@poly3>",
    "list2": "<CartesianPointList2D CoordList=((0.,0.),(1.,0.),(1.,1.))>",
    "grid": "((@p3,@p3,@p3),(@p3,@p3,@p3))",
    "d2": "<Direction DirectionRatios=(1.,0.)>",
    "x": "<Direction DirectionRatios=(1.,0.,0.)>",
    "z": "<Direction DirectionRatios=(0.,0.,1.)>",
    "axes2": "<Axis2Placement2D Location=@p2>",
    "axes3": "<Axis2Placement3D Location=@p3>",
    "poly2": "<Polyline Points=(@p2,@p2)>",
    "poly3": "<Polyline Points=(@p3,@p3)>",
    "joined": "<CompositeCurveSegment Transition=.CONTINUOUS. SameSense=.T. ParentCurve=@poly2>",
    "open": "<CompositeCurveSegment Transition=.DISCONTINUOUS. SameSense=.T. ParentCurve=@poly2>",
    "tube": "<CylindricalSurface Position=@axes3 Radius=1.>",
    "edge": "<OrientedEdge Orientation=.T. EdgeElement=<Edge EdgeStart=<Vertex> EdgeEnd=@corner>>",
    "corner": "<VertexPoint>",
    "area": "<CircleProfileDef ProfileType=.AREA.>",
    "curve": "<CircleProfileDef ProfileType=.CURVE.>",
    "metre": "<SIUnit UnitType=.LENGTHUNIT. Name=.METRE.>",
    "radian": "<SIUnit UnitType=.PLANEANGLEUNIT. Name=.RADIAN.>",
}


class Case(NamedTuple):
    schema: str
    rule: str
    text: str
    note: str = ""


def cases():
    text = re.sub(r"\n +", " ", Path(__file__).with_suffix(".txt").read_text())
    parts = (line.split(" ", 2) for line in text.split("\n") if line and line[0] != "#")
    return [Case(SCHEMAS[key], "Ifc" + rule, *rest.split(" -- ")) for key, rule, rest in parts]


def filler(declared, make):
    """Some value of a type. `make` writes a record of a class, and gives a reference to it."""
    while not isinstance(declared, wrapper.declaration) and declared.as_named_type():
        declared = declared.as_named_type().declared_type()
        if declared.as_type_declaration():
            declared = declared.as_type_declaration().declared_type()
    if isinstance(declared, wrapper.declaration):
        if enumeration := declared.as_enumeration_type():
            return f".{enumeration.enumeration_items()[0]}."
        while select := declared.as_select_type():
            declared = select.select_list()[0]
        if named := declared.as_type_declaration():
            return f"{named.name().upper()}({filler(named.declared_type(), make)})"
        if declared.as_enumeration_type():
            return "$"
        return make(concrete(declared.as_entity()))
    if aggregate := declared.as_aggregation_type():
        count = max(aggregate.bound1(), 1)
        return f"({','.join(filler(aggregate.type_of_element(), make) for _ in range(count))})"
    kind = declared.as_simple_type().declared_type()
    return {"string": "'a'", "integer": "1", "boolean": ".T.", "logical": ".T."}.get(kind, "1.")


def concrete(entity):
    """The name of the class, or of a subclass that is not abstract, without its Ifc."""
    while entity.is_abstract() and entity.subtypes():
        entity = entity.subtypes()[0]
    return entity.name()[3:]


def record(schema, number, text, make=None):
    """With `make`, a required attribute that is not named gets a value."""
    name, *words = text.split()
    given = dict(word.split("=", 1) for word in words if "=" in word)
    entity = wrapper.schema_by_name(schema).declaration_by_name("Ifc" + name)
    attributes = entity.all_attributes()
    if not set(given) <= {attribute.name() for attribute in attributes}:
        raise LookupError(f"{schema} lacks an attribute of {text}")
    given["GlobalId"] = f"'{ifcopenshell.guid.compress(f'{number:032x}')}'"

    def value(attribute):
        if attribute.name() in given or attribute.optional() or not make:
            return given.get(attribute.name(), "$")
        return filler(attribute.type_of_attribute(), make)

    values = ("*" if d else value(a) for a, d in zip(attributes, entity.derived(), strict=True))
    return f"#{number}=IFC{name.upper()}({','.join(values)});"


def records(schema, rule, text, failing, first=1, filled=False):
    """The records of a case, numbered from `first`, which is the one under test."""
    text = re.sub(r"\{(.*?)\|(.*?)\}", lambda match: match[1 if failing else 2], text)
    while "@" in text:
        text = re.sub(r"@(\w+)", lambda match: PARTS[match[1]], text)
    text = re.sub(r"#(\d)", lambda match: f"#{int(match[1]) - 1 + first}", text)
    made = []

    def make(text):
        made.append(record(schema, first + 1 + len(made), text))
        return f"#{first + len(made)}"

    while inner := re.search(r"<([^<>]*)>", text):
        text = text[: inner.start()] + make(inner[1]) + text[inner.end() :]
    named = re.match(r"\w+:", text)
    own = text.replace(":", "", 1) if named else f"{rule[3:].split('.')[0]} {text}"
    return [record(schema, first, own, make if filled else None), *made]
