"""Writes a model of shapes, in millimetres and degrees, for tests that work out sizes by hand.

A record is a `Record`, or a call such as `ifc.Polyline([a, b])`. In its attributes a tuple of
numbers is a point, `None` is unset, and a string is STEP text as it stands.
"""

import itertools
import json
import math
from dataclasses import dataclass

from support.meshes import BOX, SIZES
from support.program import run
from support.sketch import attribute_count


@dataclass(eq=False)
class Record:
    cls: str
    attributes: list


class Maker:
    def __getattr__(self, name):
        return lambda *attributes: Record(f"Ifc{name}", list(attributes))


ifc = Maker()
ORIGIN = (0, 0, 0)


def direction(*ratios):
    return ifc.Direction([float(ratio) for ratio in ratios])


def axes(origin=ORIGIN, z=None, x=None):
    return ifc.Axis2Placement3D(origin, z and direction(*z), x and direction(*x))


def flat(origin=(0, 0), x=None):
    return ifc.Axis2Placement2D(origin, x and direction(*x))


def profile(name, *sizes, at=None):
    return getattr(ifc, f"{name}ProfileDef")(".AREA.", None, at or flat(), *map(float, sizes))


def polygon(*corners):
    return ifc.ArbitraryClosedProfileDef(".AREA.", None, ifc.Polyline([*corners, corners[0]]))


def extrusion(area, depth, origin=ORIGIN, z=None, x=None):
    return ifc.ExtrudedAreaSolid(area, axes(origin, z, x), direction(0, 0, 1), float(depth))


def arc(centre, radius, start, end, forwards=True):
    """Each trim is an angle or a point."""
    trims = [[t if isinstance(t, tuple) else f"IFCPARAMETERVALUE({t}.)"] for t in (start, end)]
    return ifc.TrimmedCurve(
        ifc.Circle(axes(centre), float(radius)), *trims, forwards, ".CARTESIAN."
    )


def composite(*curves):
    return ifc.CompositeCurve([ifc.CompositeCurveSegment(".CONTINUOUS.", True, c) for c in curves])


def representation(items, name="Body"):
    return ifc.ShapeRepresentation(None, f"'{name}'", None, list(items))


def mapped(items, scales=(1, 1, 1), x=None, y=None, origin=ORIGIN):
    a, b, c = map(float, scales)
    target = ifc.CartesianTransformationOperator3DnonUniform(
        x and direction(*x), y and direction(*y), origin, a, None, b, c
    )
    source = (
        items if isinstance(items, Record) else ifc.RepresentationMap(axes(), representation(items))
    )
    return ifc.MappedItem(source, target)


def product(items, cls="FlowSegment", at=None, name="Body", more=()):
    shape = ifc.ProductDefinitionShape(None, None, [representation(items, name), *more])
    placement = at or ifc.LocalPlacement(None, axes())
    return getattr(ifc, cls)("@", None, None, None, None, placement, shape if items else None)


def brep(faces):
    """Each face is a list of loops, and each loop a list of points."""
    made = [ifc.Face([ifc.FaceBound(ifc.PolyLoop(list(p)), True) for p in face]) for face in faces]
    return ifc.FacetedBrep(ifc.ClosedShell(made))


def walls(rings, triangles=False):
    """The faces between each ring of points and the next."""
    for near, far in itertools.pairwise(rings):
        for i in range(len(near)):
            a, b, c, d = near[i - 1], near[i], far[i], far[i - 1]
            yield from ([[a, b, c]], [[a, c, d]]) if triangles else ([[a, b, c, d]],)


def circle(radius, sides):
    angles = (math.tau * i / sides for i in range(sides))
    return [(radius * math.cos(angle), radius * math.sin(angle)) for angle in angles]


def rectangle(width, height):
    return [(x * width / 2, y * height / 2) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]


def units():
    radian = ifc.SIUnit("*", ".PLANEANGLEUNIT.", None, ".RADIAN.")
    factor = ifc.MeasureWithUnit(f"IFCPLANEANGLEMEASURE({math.pi / 180})", radian)
    degree = ifc.ConversionBasedUnit(None, ".PLANEANGLEUNIT.", "'degree'", factor)
    both = ifc.UnitAssignment([ifc.SIUnit("*", ".LENGTHUNIT.", ".MILLI.", ".METRE."), degree])
    return ifc.Project("@", *[None] * 7, both)


def model(*roots, schema="IFC4"):
    """The roots are #1, #2 and so on."""
    records = [*roots, units()]
    numbers = {record: i + 1 for i, record in enumerate(records)}

    def text(value):
        if isinstance(value, tuple):
            value = ifc.CartesianPoint([float(number) for number in value])
        if isinstance(value, Record):
            if value not in numbers:
                records.append(value)
                numbers[value] = len(records)
            return f"#{numbers[value]}"
        if isinstance(value, list):
            return f"({','.join(map(text, value))})"
        if isinstance(value, bool):
            return ".T." if value else ".F."
        return "$" if value is None else f"{value:.9f}" if isinstance(value, float) else str(value)

    lines = []
    for number, record in enumerate(records, 1):
        known = schema if schema in ("IFC2X3", "IFC4X3_ADD2") else "IFC4"
        unset = [None] * (attribute_count(known, record.cls) - len(record.attributes))
        values = text(record.attributes + unset).replace("@", f"'0{number:021}'")
        lines.append(f"#{number}={record.cls.upper()}{values};")
    head = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');"
    body = "\n".join(lines)
    return (
        f"ISO-10303-21;HEADER;{head}FILE_SCHEMA(('{schema}'));ENDSEC;DATA;\n{body}\n"
        "ENDSEC;END-ISO-10303-21;\n"
    ).encode()


def read(paths, *roots, schema="IFC4"):
    """The values of the first root, and the warnings."""
    columns = ",".join(paths)
    result = run("table", "#1", "-c", columns, "--format=jsonl", stdin=model(*roots, schema=schema))
    return list(json.loads(result.out).values()), result.err


def sizes(*roots, **options):
    return read(SIZES, *roots, **options)[0]


def box(*roots, **options):
    return read(BOX, *roots, **options)[0]
