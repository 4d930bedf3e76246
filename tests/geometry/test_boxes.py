"""Boxes of products, against values that are worked out by hand; and shapes that are broken."""

import math

import pytest
from support.meshes import BOX
from support.program import run
from support.shapes import (
    ORIGIN,
    arc,
    axes,
    box,
    composite,
    direction,
    extrusion,
    flat,
    ifc,
    mapped,
    model,
    polygon,
    product,
    profile,
    read,
)

X, Y, Z = (1, 0, 0), (0, 1, 0), (0, 0, 1)
HALF = 0.5**0.5
ROD = extrusion(profile("Circle", 10), 100)
BLOCK = ifc.Block(axes(), 10.0, 20.0, 30.0)
WEDGE = polygon((0, 0), (40, 0), (0, 20))
CORNER = ifc.Polyline([ORIGIN, (100, 0, 0), (100, 100, 0)])


def slab(area):
    return extrusion(area, 5)


def dome():
    vertex = ifc.VertexPoint((50, 0, 0))
    edge = ifc.OrientedEdge(
        "*", "*", ifc.EdgeCurve(vertex, vertex, ifc.Circle(axes(), 50.0), True), True
    )
    bounds = [ifc.FaceBound(ifc.EdgeLoop([edge]), True)]
    return ifc.AdvancedBrep(
        ifc.ClosedShell([ifc.AdvancedFace(bounds, ifc.SphericalSurface(axes(), 50.0), True)])
    )


CASES = {
    "slanting rod": (
        extrusion(profile("Circle", 10), 100, ORIGIN, (1, 0, 1)),
        [-10 * HALF, -10, -10 * HALF, 110 * HALF, 10, 110 * HALF],
    ),
    "turned ellipse": (
        slab(profile("Ellipse", 30, 10, at=flat((5, 0), (0, 1)))),
        [-5, -30, 0, 15, 30, 5],
    ),
    "I": (slab(profile("IShape", 100, 200, 5, 8)), [-50, -100, 0, 50, 100, 5]),
    "L": (slab(profile("LShape", 100, 60, 5)), [-30, -50, 0, 30, 50, 5]),
    "T": (slab(profile("TShape", 100, 60, 5, 5)), [-30, -50, 0, 30, 50, 5]),
    "C": (slab(profile("CShape", 100, 60, 2, 10)), [-30, -50, 0, 30, 50, 5]),
    "Z": (slab(profile("ZShape", 100, 60, 4, 4)), [-58, -50, 0, 58, 50, 5]),
    "asymmetric I": (
        slab(profile("AsymmetricIShape", 100, 200, 5, 8, 0, 140)),
        [-70, -100, 0, 70, 100, 5],
    ),
    "trapezium": (slab(profile("Trapezium", 100, 40, 20, 30)), [-50, -10, 0, 50, 10, 5]),
    "mirrored": (slab(ifc.MirroredProfileDef(".AREA.", None, WEDGE, "*")), [-40, 0, 0, 0, 20, 5]),
    "derived": (
        slab(
            ifc.DerivedProfileDef(
                ".AREA.",
                None,
                WEDGE,
                ifc.CartesianTransformationOperator2D(direction(0, 1), None, (1, 0), 2.0),
            )
        ),
        [-39, 0, 0, 1, 80, 5],
    ),
    "composite": (
        slab(ifc.CompositeProfileDef(".AREA.", None, [WEDGE, profile("Circle", 5)])),
        [-5, -5, 0, 40, 20, 5],
    ),
    "centre line": (
        slab(
            ifc.CenterLineProfileDef(".AREA.", None, ifc.Polyline([(0, 0), (50, 0), (50, 50)]), 4.0)
        ),
        [0, -2, 0, 52, 50, 5],
    ),
    "arc": (arc(ORIGIN, 100, 45, 135), [-100 * HALF, 100 * HALF, 0, 100 * HALF, 100, 0]),
    "arc backwards": (arc(ORIGIN, 100, 45, 135, False), [-100, -100, 0, 100, 100 * HALF, 0]),
    "swept bend": (
        ifc.SweptDiskSolid(arc(ORIGIN, 100, 0, 180), 10.0),
        [-110, 0, -10, 110, 110, 10],
    ),
    "swept corner": (
        ifc.FixedReferenceSweptAreaSolid(
            profile("Rectangle", 4, 20), axes(), CORNER, None, None, direction(*Z)
        ),
        [0, -10, -2, 110, 100, 2],
    ),
    "revolved": (
        ifc.RevolvedAreaSolid(WEDGE, axes(), ifc.Axis1Placement((-10, 0, 0), direction(*Y)), 90.0),
        [-10, 0, -50, 40, 20, 0],
    ),
    "closed sweep": (
        ifc.SweptDiskSolid(
            ifc.Polyline([ORIGIN, (100, 100, 0), (0, 200, 0), (-100, 100, 0), ORIGIN]), 10.0
        ),
        [-100 - 20 * HALF, -20 * HALF, -10, 100 + 20 * HALF, 200 + 20 * HALF, 10],
    ),
    "sphere": (ifc.Sphere(axes((1, 2, 3)), 10.0), [-9, -8, -7, 11, 12, 13]),
    "cone": (ifc.RightCircularCone(axes(), 30.0, 10.0), [-10, -10, 0, 10, 10, 30]),
    "dome": (dome(), [-50, -50, -50, 50, 50, 50]),
    "union": (ifc.BooleanResult(".UNION.", ROD, BLOCK), [-10, -10, 0, 10, 20, 100]),
    "difference": (ifc.BooleanResult(".DIFFERENCE.", BLOCK, ROD), [0, 0, 0, 10, 20, 30]),
    "turned map": (mapped([ROD], x=(1, 1, 0)), [-10, -10, 0, 10, 10, 100]),
    "mirrored map": (mapped([BLOCK], (2, 3, 4), X, (0, -1, 0)), [0, -60, 0, 20, 0, 120]),
    "map in a map": (
        mapped([mapped([BLOCK], origin=(5, 0, 0))], (2, 2, 2)),
        [10, 0, 0, 30, 40, 60],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_shape(name):
    item, expected = CASES[name]
    assert box(product([item])) == pytest.approx(expected, abs=1e-6)


def test_a_sectioned_solid_is_enclosed():
    line = ifc.Polyline([ORIGIN, (1000, 0, 0)])
    places = [
        ifc.Axis2PlacementLinear(
            ifc.PointByDistanceExpression(f"IFCLENGTHMEASURE({d}.)", None, None, None, line)
        )
        for d in (100, 700)
    ]
    solid = ifc.SectionedSolidHorizontal(line, [profile("Circle", 10)] * 2, places)
    values, _ = read([*BOX, "geometry.length"], product([solid]), schema="IFC4X3_ADD2")
    assert values == pytest.approx([90, -10, -10, 710, 10, 10, 600], abs=0.02)


def test_linear_placement():
    point = ifc.PointByDistanceExpression(
        f"IFCLENGTHMEASURE({50 * math.pi})", 20.0, 5.0, None, arc(ORIGIN, 100, 0, 180)
    )
    at = ifc.LinearPlacement(None, ifc.Axis2PlacementLinear(point))
    assert box(product([BLOCK], at=at), schema="IFC4X3_ADD2") == pytest.approx(
        [-10, 60, 5, 0, 80, 35]
    )


def test_grid_placement():
    u = ifc.GridAxis(None, ifc.Polyline([(0, 200), (900, 200)]), True)
    v = ifc.GridAxis(None, ifc.Polyline([(300, 0), (300, 900)]), True)
    grid = ifc.Grid(
        "@", None, None, None, None, ifc.LocalPlacement(None, axes((1000, 0, 0))), None, [u], [v]
    )
    at = ifc.GridPlacement(ifc.VirtualGridIntersection([u, v], [5.0, 7.0, 9.0]))
    assert box(product([BLOCK], at=at), grid) == [1293, 205, 9, 1303, 225, 39]


def test_parts_stand_in_for_a_body_even_in_a_cycle():
    whole, parts = product([], "ElementAssembly"), [product([ROD]), product([BLOCK])]
    has = ifc.RelAggregates("@", None, None, None, whole, [*parts, whole])
    assert box(whole, has) == [-10, -10, 0, 10, 20, 100]


def nested(wrap, item, depth):
    for _ in range(depth):
        item = wrap(item)
    return item


def cycle(record, close):
    close(record.attributes, record)
    return record


BROKEN = {
    "dangling": (extrusion("#99999", 5), "malformed IfcExtrudedAreaSolid"),
    "dangling point": (ifc.Polyline([ORIGIN, X, "#99999"]), "malformed IfcPolyline"),
    "not a number": (ifc.Block(axes(), "-1.#IND", 1.0, 1.0), "malformed IfcBlock"),
    "too large": (ifc.Block(axes(), "1.E300", 1.0, 1.0), "malformed IfcBlock"),
    "unbounded": (ifc.Line(ORIGIN, ifc.Vector(direction(*X), 1.0)), "IfcLine, which cannot be"),
    "circular map": (
        cycle(mapped([ROD]), lambda a, me: a[0].attributes[1].attributes[3].append(me)),
        "IfcMappedItem is circular",
    ),
    "circular result": (
        cycle(ifc.BooleanResult(".UNION.", ROD), lambda a, me: a.append(me)),
        "IfcBooleanResult is circular",
    ),
    "deep maps": (nested(lambda item: mapped([item]), ROD, 40), "nested too deeply"),
    "doubling maps": (nested(lambda item: mapped([item, item]), ROD, 30), "nested too deeply"),
    "doubling curves": (
        nested(lambda curve: composite(curve, curve), CORNER, 30),
        "nested too deeply",
    ),
    "doubling unions": (
        nested(lambda item: ifc.BooleanResult(".UNION.", item, item), ROD, 60),
        "nested too deeply",
    ),
}


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_shape_is_null_with_a_warning(name):
    item, cause = BROKEN[name]
    values, warnings = read([*BOX, "geometry.length"], product([ROD, item]))
    assert values == [None] * 7
    assert warnings.count(cause) == 2
    assert "no box for 1 product" in warnings
    assert "no length or size for 1 segment" in warnings


def test_threads_share_maps_and_warnings():
    source = mapped([ROD]).attributes[0]
    good = [product([mapped(source, origin=(i, 0, 0))]) for i in range(3000)]
    text = model(*good, *(product([BROKEN["deep maps"][0]]) for _ in range(300)))
    one, many = (run("table", "segments", "--sum=geometry.x", f"-j{n}", stdin=text) for n in (1, 4))
    assert (one.out, one.err) == (many.out, many.err)
    assert f"{sum(range(3000))},3300,300" in one.out
    assert "no box for 300 products" in one.err


ROW = model(*(product([extrusion(profile("Circle", 10), 100, (x, 0, 0))]) for x in (0, 1000, 2000)))


@pytest.mark.parametrize(
    "options, ids",
    [
        (["--box", "10,0,0,989,1,1"], [1]),
        (["--box", "11,0,0,0.99m,1,1"], [2]),
        (["--box", "3m,1m,1m,-1m,-1m,100mm"], [1, 2, 3]),
        (["--box", "0,0,101,9ft,9ft,9ft"], []),
        (["--box", "10,0,0,989,1,1", "-v"], [2, 3]),
    ],
)
def test_box_option(options, ids):
    result = run("grep", "segments", *options, stdin=ROW, status=int(not ids))
    assert [int(line[1]) for line in result.out.splitlines()] == ids


@pytest.mark.parametrize(
    "text, error",
    [
        ("1,2,3", "has 3 numbers"),
        ("0,0,0,1,1,x", "not a number"),
        ("0,0,0,1,1,1kg", "'kg' is not a unit of length"),
    ],
)
def test_bad_box(text, error):
    assert error in run("grep", "segments", "--box", text, stdin=ROW, status=2).err


def test_box_alone_is_a_selection():
    result = run("check", "--only=untyped-segment", "--format=csv", "--box=0,0,0,1,1,1", stdin=ROW)
    assert result.out.count("untyped-segment") == 1


def test_shared_origin_points_to_geometry():
    assert "geometry.x" in run("grep", "segments, x>500", stdin=ROW, status=1).err
    assert run("grep", "-c", "segments, geometry.x>500", stdin=ROW).out == "2\n"
    assert not run("table", "#1", "-c", "x", stdin=ROW).err


def test_a_set_named_geometry_wins():
    edited = run("set", "#1", '"geometry".length=7', stdin=ROW).stdout
    assert run("table", "#1 + #2", "-c", "id,geometry.length", stdin=edited).out.split()[1:] == [
        "1,7",
        "2,",
    ]


def test_a_measured_column_is_not_applied(tmp_path):
    table = tmp_path / "table.csv"
    table.write_text(f"GlobalId,Name,geometry.length\n{1:022},Riser,5\n")
    edited = run("set", "--from", table, stdin=ROW).out
    assert "Riser" in edited
    assert "geometry" not in edited


def test_unknown_word_gets_a_hint():
    assert (
        "did you mean geometry.length?"
        in run("table", "#1", "-c", "geometry.lenght", stdin=ROW).err
    )
