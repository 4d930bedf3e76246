"""Lengths and cross-sections of segments, against values that are worked out by hand."""

import itertools
import math

import pytest
from support.meshes import SIZES
from support.program import run
from support.shapes import (
    ORIGIN,
    arc,
    axes,
    box,
    brep,
    circle,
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
    rectangle,
    representation,
    sizes,
    walls,
)

X, Y, Z = (1, 0, 0), (0, 1, 0), (0, 0, 1)
QUARTER = math.pi / 2
NOTHING = [None] * 4


def round_(length, diameter):
    return [length, diameter, None, None]


def square(length, width, height):
    return [length, None, width, height]


def pipe(length=1000, radius=25, origin=ORIGIN, z=X):
    return extrusion(profile("Circle", radius), length, origin, z)


def plate(length, width, height, origin=ORIGIN):
    return extrusion(profile("Rectangle", width, height), length, origin, X, Y)


def disk(curve, start=None, end=None):
    return ifc.SweptDiskSolid(curve, 10.0, 8.0, start, end)


def clipped(solid, point, normal):
    """Cuts away the side that the normal points to."""
    half = ifc.HalfSpaceSolid(ifc.Plane(axes(point, normal)), False)
    return ifc.BooleanClippingResult(".DIFFERENCE.", solid, half)


def less(solid, other):
    return ifc.BooleanResult(".DIFFERENCE.", solid, other)


def bent_rings(outline, steps=6):
    """A level quarter turn of radius 500."""
    turns = [QUARTER * i / steps for i in range(steps + 1)]
    return [
        [((500 + u) * math.cos(t), (500 + u) * math.sin(t), v) for u, v in outline] for t in turns
    ]


def rings_at(*levels):
    return [[(x, u, v) for u, v in outline] for x, outline in levels]


def capped(rings):
    return brep([*walls(rings), [rings[0]], [rings[-1]]])


CORNER = ifc.Polyline([ORIGIN, (300, 0, 0), (300, 400, 0)])
HOOK = composite(ifc.Polyline([(100, -200, 0), (100, 0, 0)]), arc(ORIGIN, 100, 0, 90))
POINTS = ifc.CartesianPointList3D(
    [[100.0, -200.0, 0.0], [100.0, 0.0, 0.0], [0.0, 100.0, 0.0], [-100.0, 0.0, 0.0]]
)
INDEXED = ifc.IndexedPolyCurve(POINTS, ["IFCLINEINDEX((1,2))", "IFCARCINDEX((2,3,4))"])
# A quarter circle of radius 1000.
SPLINE = ifc.RationalBSplineCurveWithKnots(
    2,
    [(1000, 0, 0), (1000, 1000, 0), (0, 1000, 0)],
    None,
    False,
    False,
    [3, 3],
    [0.0, 1.0],
    None,
    [1.0, 0.5**0.5, 1.0],
)
CHORDS = 6 * 2 * 500 * math.sin(QUARTER / 12)
DUCT = profile("Rectangle", 100, 300)
BESIDE = profile("Circle", 10, at=flat((0, 20)))
CHANNEL = [(-150, 0), (150, 0), (150, 60), (148, 60), (148, 2), (-148, 2), (-148, 60), (-150, 60)]
RUNGS = [extrusion(profile("Rectangle", 20, 10), 280, (x, -140, 0), Y, X) for x in (100, 900)]
SOCKET = [(0, circle(50, 12)), (900, circle(50, 12)), (900, circle(60, 12)), (1000, circle(60, 12))]
BORE = [(1000, circle(52, 12)), (920, circle(52, 12)), (920, circle(45, 12)), (0, circle(45, 12))]

CASES = {
    "pipe": ([pipe()], round_(1000, 50)),
    "round stub": ([pipe(10, 200, z=Z)], round_(10, 400)),
    "level stub": ([plate(50, 600, 400)], square(50, 600, 400)),
    "duct on its side": ([extrusion(DUCT, 900, ORIGIN, X, Z)], square(900, 300, 100)),
    "hollow stub": ([extrusion(profile("RectangleHollow", 600, 400, 2), 50)], square(50, 600, 400)),
    "channel": (
        [extrusion(profile("UShape", 300, 60, 2, 2), 2000, ORIGIN, X, Z)],
        square(2000, 300, 60),
    ),
    "oval": ([extrusion(profile("RoundedRectangle", 400, 200, 100), 90)], round_(90, None)),
    "plan of a duct": ([extrusion(profile("Rectangle", 3000, 400), 200)], square(3000, 400, 200)),
    "plan of a mitred duct": (
        [extrusion(polygon((0, 0), (3000, 0), (2600, 400), (0, 400)), 200)],
        square(2800, 400, 200),
    ),
    "block of no direction": ([extrusion(profile("Rectangle", 500, 400), 300)], NOTHING),
    "riser": ([extrusion(profile("Rectangle", 600, 400), 2800)], square(2800, 600, 400)),
    "short riser, or a piece of a high duct": ([extrusion(DUCT, 500)], NOTHING),
    "plan of a piece of a high duct": (
        [extrusion(polygon((900, 700), (1080, 700), (1080, 930), (900, 930)), 500)],
        NOTHING,
    ),
    "ragged plan of a piece of a high duct": (
        [extrusion(polygon((0, 20), (90, 0), (220, 0), (220, 230), (60, 200), (0, 170)), 500)],
        NOTHING,
    ),
    "taper": (
        [
            ifc.ExtrudedAreaSolidTapered(
                profile("Circle", 50), axes(), direction(*Z), 300.0, profile("Circle", 25)
            )
        ],
        round_(300, None),
    ),
    "cylinder": ([ifc.CsgSolid(ifc.RightCircularCylinder(axes(), 700.0, 20.0))], round_(700, 40)),
    "revolved": (
        [
            ifc.RevolvedAreaSolid(
                profile("Circle", 25), axes(), ifc.Axis1Placement((200, 0, 0), direction(*Y)), 90.0
            )
        ],
        round_(200 * QUARTER, 50),
    ),
    "corner": ([disk(CORNER)], round_(700, 20)),
    "from 0 to 1": ([disk(CORNER, 0.0, 1.0)], round_(700, 20)),
    "part of a polyline": ([disk(CORNER, 0.5, 1.5)], round_(350, 20)),
    "fillet": (
        [ifc.SweptDiskSolidPolygonal(CORNER, 10.0, None, None, None, 50.0)],
        round_(600 + 50 * QUARTER, 20),
    ),
    "composite": ([disk(HOOK, 0.0, 91.0)], round_(200 + 100 * QUARTER, 20)),
    "part of a composite": ([disk(HOOK, 0.0, 46.0)], round_(200 + 50 * QUARTER, 20)),
    "the long way round": (
        [disk(arc(ORIGIN, 100, (100, 0, 0), (0, 100, 0), False))],
        round_(300 * QUARTER, 20),
    ),
    "indexed": ([disk(INDEXED)], round_(200 + 200 * QUARTER, 20)),
    "spline": ([disk(SPLINE)], round_(1000 * QUARTER, 20)),
    "swept duct": (
        [ifc.FixedReferenceSweptAreaSolid(DUCT, axes(), CORNER, None, None, direction(*Z))],
        square(700, 300, 100),
    ),
    "beside its directrix": (
        [ifc.SurfaceCurveSweptAreaSolid(BESIDE, axes(), HOOK, None, None, ifc.Plane(axes()))],
        round_(200 + 120 * QUARTER, 20),
    ),
    "mitred": (
        [clipped(clipped(pipe(), (900, 0, 0), (1, 1, 0)), (50, 0, 0), (-1, 0, 1))],
        round_(850, 50),
    ),
    "bored": ([less(pipe(), pipe(1200, 20, (-100, 0, 0)))], round_(1000, 50)),
    "end cut by a solid": ([less(pipe(), pipe(200, 40, (900, 0, 0)))], NOTHING),
    "scaled": ([mapped([pipe()], (3, 2, 2))], round_(3000, 100)),
    "squashed": ([mapped([pipe()], (1, 2, 1))], round_(1000, None)),
    "bend scaled unevenly": ([mapped([disk(CORNER)], (1, 2, 1))], NOTHING),
    "insulated": ([pipe(), pipe(radius=45)], round_(1000, 90)),
    "with a core": ([pipe(), pipe(radius=5, origin=(0, 10, 0))], round_(1000, 50)),
    "flanged": ([pipe(), pipe(20, 60, (-20, 0, 0)), pipe(20, 60, (1000, 0, 0))], round_(1040, 50)),
    "flanged duct": (
        [plate(1000, 400, 200), plate(10, 460, 260, (990, 0, 0))],
        square(1000, 400, 200),
    ),
    "plates": (
        [plate(2000, 300, 2), *(plate(2000, 2, 60, (0, y, 29)) for y in (-149, 149))],
        square(2000, 300, 60),
    ),
    "ladder": (
        [*(plate(1000, 20, 60, (0, y, 0)) for y in (-140, 140)), *RUNGS],
        square(1000, 300, 60),
    ),
    "runs": (
        [pipe(), pipe(400, 25, (1000, 0, 0), Y), pipe(1000, 25, (0, 400, 0))],
        round_(2400, 50),
    ),
    "runs apart": ([pipe(), pipe(origin=(0, 900, 0))], NOTHING),
    "manifold": ([pipe(5, 60, (x, 0, 0), Z) for x in (0, 200, 400)], NOTHING),
    "branch": ([pipe(), pipe(300, 25, (500, 0, 0), Y)], NOTHING),
    "faceted bend": ([capped(bent_rings(circle(50, 12)))], round_(CHORDS, 100)),
    "faceted bent duct": ([capped(bent_rings(rectangle(200, 100)))], square(CHORDS, 200, 100)),
    "faceted tray": ([capped(rings_at((0, CHANNEL), (100, CHANNEL)))], square(100, 300, 60)),
    "faceted socket": ([brep(walls(rings_at(*SOCKET, *BORE, SOCKET[0])))], round_(1000, 100)),
    "each face an item": ([brep([f]) for f in walls(rings_at(*SOCKET[:2]))], round_(900, 100)),
}


def two_sided(faces):
    return brep([side for face in faces for side in (face, [face[0][::-1]])])


def revolved_wall(angle):
    wall = polygon((70, 0), (75, 0), (75, 900), (70, 900))
    return ifc.RevolvedAreaSolid(wall, axes(), ifc.Axis1Placement(ORIGIN, direction(*Y)), angle)


def prism(outline, length):
    return capped(rings_at((0, outline), (length, outline)))


def rounded_pipe():
    """A thin pipe on a slant, whose coordinates have one decimal."""
    rings = [
        [
            (round(0.8 * x - 0.6 * u, 1), round(0.6 * x + 0.8 * u, 1), round(v, 1))
            for x, u, v in ring
        ]
        for ring in rings_at((0.03, circle(7.5, 12)), (1000.03, circle(7.5, 12)))
    ]
    caps = [[[ring[0], a, b]] for ring in rings for a, b in itertools.pairwise(ring[1:])]
    return brep([*walls(rings, True), *caps])


def filleted(radius, *points):
    return ifc.SweptDiskSolidPolygonal(ifc.Polyline(list(points)), 10.0, None, None, None, radius)


TRUNKING = [(-50, 0), (50, 0), (50, 50), (45, 50), (45, 5), (-45, 5), (-45, 50), (-50, 50)]
ANGLE = [(0, 0), (80, 0), (80, 6), (6, 6), (6, 80), (0, 80)]
SHEET = [(-150, 60), (-150, 0), (150, 0), (150, 60)]
HALF_OVAL = [(150 + v, -u) for u, v in circle(100, 12)[:7]]
OVAL = HALF_OVAL + [(-u, -v) for u, v in HALF_OVAL]
U_PLAN = [(50 * u, 50 * v) for u, v in TRUNKING]
RIM, BARREL = circle(330, 16), circle(300, 16)
WIRES = [pipe(1000, 2, (0, y, z)) for y in (-148, 148) for z in (0, 46)]
CASES |= {
    "stub of trunking": ([extrusion(polygon(*TRUNKING), 90, ORIGIN, X, Y)], square(90, 100, 50)),
    "faceted stub of trunking": ([prism(TRUNKING, 30)], square(30, 100, 50)),
    "stub of an angle": ([extrusion(polygon(*ANGLE), 90, ORIGIN, X, Y)], round_(90, None)),
    "faceted oval stub": ([prism(OVAL, 90)], round_(90, None)),
    "plan of a U": ([extrusion(polygon(*U_PLAN), 200)], square(9500, 250, 200)),
    "two-sided tray": (
        [two_sided(walls(rings_at((0, CHANNEL), (3000, CHANNEL))))],
        square(3000, 300, 60),
    ),
    "two-sided pipe": ([two_sided(walls(rings_at(*SOCKET[:2]), True))], round_(900, 100)),
    "bent sheet": (
        [brep(list(walls(rings_at((0, SHEET), (3000, SHEET))))[1:])],
        square(3000, 300, 60),
    ),
    "faceted taper": (
        [capped(rings_at((0, rectangle(600, 400)), (3000, rectangle(400, 300))))],
        round_(3000, None),
    ),
    "thin flange": (
        [capped(rings_at((0, BARREL), (395, BARREL), (395, RIM), (400, RIM)))],
        round_(400, 600),
    ),
    "round rungs": (
        [*(plate(700, 20, 60, (0, y, 0)) for y in (-290, 290))]
        + [pipe(560, 8, (x, -280, 0), Y) for x in (50, 350, 650)],
        square(700, 600, 60),
    ),
    "wire tray": (
        WIRES + [pipe(296, 2, (x, -148, 0), Y) for x in (100, 500, 900)],
        square(1000, 300, 50),
    ),
    "duct that turns back": (
        [plate(1000, 200, 100, (0, y, 0)) for y in (0, 900)]
        + [extrusion(profile("Rectangle", 200, 100), 900, (1000, 0, 0), Y, X)],
        square(2900, 200, 100),
    ),
    "side view of a duct": (
        [extrusion(profile("Rectangle", 3000, 200), 400, ORIGIN, Y, X)],
        square(3000, 400, 200),
    ),
    "gutter": ([revolved_wall(180.0)], round_(900, None)),
    "revolved wall": ([revolved_wall(360.0)], round_(900, 150)),
    "parameters in radians": ([disk(HOOK, 0.0, 1 + QUARTER)], round_(200 + 100 * QUARTER, 20)),
    "fillet at a repeated point": (
        [filleted(50.0, ORIGIN, (300, 0, 0), (300, 0, 0), (300, 400, 0))],
        round_(600 + 50 * QUARTER, 20),
    ),
    "fillet that does not fit": ([filleted(500.0, ORIGIN, (300, 0, 0), (300, 400, 0))], NOTHING),
}


@pytest.mark.parametrize("name", CASES)
def test_shape(name):
    items, expected = CASES[name]
    assert sizes(product(items)) == pytest.approx(expected, abs=0.2 if name == "spline" else 0.011)


@pytest.mark.parametrize(
    "outline, ends, triangles, mitre, length",
    list(
        itertools.product(
            ["round", "square"], ["open", "solid", "hollow"], [False, True], [0, 0.1], [60, 2000]
        )
    ),
)
def test_facets(outline, ends, triangles, mitre, length):
    def rings(scale):
        points = (
            circle(200 * scale, 16) if outline == "round" else rectangle(400 * scale, 300 * scale)
        )
        return [[(x + tilt * u, u, v) for u, v in points] for x, tilt in ((0, 0), (length, mitre))]

    outer, inner = rings(1), rings(0.98)
    faces = list(walls(outer, triangles))
    if ends == "solid":
        faces += [[ring] for ring in outer]
    if ends == "hollow":
        faces += [*walls(inner, triangles), *zip(outer, inner, strict=True)]
    expected = round_(length, 400) if outline == "round" else square(length, 400, 300)
    if (outline, ends, length) == ("square", "solid", 60):
        expected = NOTHING  # nothing says which way a small block runs
    turned = ifc.LocalPlacement(None, axes((7, 8, 9), Z, (3, 4, 0)))
    assert sizes(product([brep(faces)], at=turned)) == pytest.approx(expected, abs=0.011)


def test_segments_that_share_an_item_without_a_map():
    def barrel(start, end):
        return capped(rings_at((start, BARREL), (end, BARREL)))

    shared = barrel(0, 1000)
    segments = [product([shared, barrel(1000, end)]) for end in (1500, 1700, 1900)]
    text = model(*segments)
    assert text.count(b"IFCFACETEDBREP") == 4
    result = run("table", "segments", "-c", "geometry.length", stdin=text)
    assert result.out.split()[1:] == ["1500", "1700", "1900"]


def test_coarsely_rounded_facets():
    assert sizes(product([rounded_pipe()]))[:2] == pytest.approx([1000, 15], abs=0.1)


def open_profile(curve):
    return ifc.ArbitraryOpenProfileDef(".CURVE.", None, curve)


@pytest.mark.parametrize(
    "surface",
    [
        ifc.CylindricalSurface(axes(ORIGIN, X), 25.0),
        ifc.SurfaceOfLinearExtrusion(
            open_profile(ifc.Circle(flat(), 25.0)), axes(ORIGIN, X), direction(*Z), 800.0
        ),
        ifc.SurfaceOfRevolution(
            open_profile(ifc.Polyline([(0, 25), (800, 25)])),
            axes(),
            ifc.Axis1Placement(ORIGIN, direction(*X)),
        ),
    ],
)
def test_advanced_brep(surface):
    def rim(x):
        vertex = ifc.VertexPoint((x, 25, 0))
        edge = ifc.EdgeCurve(vertex, vertex, ifc.Circle(axes((x, 0, 0), X, Y), 25.0), True)
        return ifc.FaceBound(ifc.EdgeLoop([ifc.OrientedEdge("*", "*", edge, True)]), True)

    side = ifc.AdvancedFace([rim(0), rim(800)], surface, True)
    ends = [ifc.AdvancedFace([rim(x)], ifc.Plane(axes((x, 0, 0), X)), True) for x in (0, 800)]
    assert sizes(product([ifc.AdvancedBrep(ifc.ClosedShell([side, *ends]))])) == round_(800, 50)


@pytest.mark.parametrize(
    "schema", ["IFC2X_FINAL", "IFC2X2_FINAL", "IFC2X3", "IFC4", "IFC4X1", "IFC4X2", "IFC4X3_ADD2"]
)
def test_every_schema(schema):
    assert sizes(product([pipe()]), schema=schema) == round_(1000, 50)


@pytest.mark.parametrize(
    "surface",
    [
        ifc.ToroidalSurface(axes(), 200.0, 25.0),
        ifc.SurfaceOfRevolution(
            open_profile(ifc.Circle(flat((200, 0)), 25.0)),
            axes(ORIGIN, (0, -1, 0), X),
            ifc.Axis1Placement(ORIGIN, direction(*Y)),
        ),
    ],
)
def test_a_bend_on_a_torus(surface):
    """Its one face is bounded by its two rims, and twice by a seam along the inside of the bend."""
    start, end = ifc.VertexPoint((175, 0, 0)), ifc.VertexPoint((0, 175, 0))
    seam = ifc.EdgeCurve(start, end, ifc.Circle(axes(), 175.0), True)
    first = ifc.EdgeCurve(start, start, ifc.Circle(axes((200, 0, 0), Y, Z), 25.0), True)
    last = ifc.EdgeCurve(end, end, ifc.Circle(axes((0, 200, 0), X, Z), 25.0), True)
    senses = ((first, True), (seam, True), (last, True), (seam, False))
    loop = ifc.EdgeLoop([ifc.OrientedEdge("*", "*", edge, sense) for edge, sense in senses])
    face = ifc.AdvancedFace([ifc.FaceBound(loop, True)], surface, True)
    bend = product([ifc.AdvancedBrep(ifc.ClosedShell([face]))])
    assert sizes(bend) == pytest.approx(round_(200 * QUARTER, 50))
    assert box(bend) == pytest.approx([0, 0, -25, 225, 225, 25], abs=0.04)


def test_an_axis_stands_in_for_a_body():
    assert sizes(product([CORNER], name="Axis")) == round_(700, None)


def test_only_segments_have_a_length():
    assert read(SIZES, product([pipe()], "FlowFitting")) == (NOTHING, "")


BLOCK = [extrusion(profile("Rectangle", 100, 600), 400)]


def stating(segment, length):
    value = ifc.PropertySingleValue("'Length'", None, f"IFCLENGTHMEASURE({length}.)")
    pset = ifc.PropertySet("@", None, "'Sizes'", None, [value])
    return ifc.RelDefinesByProperties("@", None, None, None, [segment], pset)


def test_what_says_which_way_a_block_runs():
    def with_ports(*points):
        segment = product(BLOCK)
        ports = [product([], "DistributionPort", ifc.LocalPlacement(None, axes(p))) for p in points]
        return sizes(segment, ifc.RelNests("@", None, None, None, segment, ports))

    stub, segment = square(100, 600, 400), product(BLOCK)
    assert sizes(product(BLOCK, more=[representation([ifc.Polyline([ORIGIN, X])], "Axis")])) == stub
    assert with_ports((-50, 0, 200), (50, 0, 200)) == stub
    assert with_ports((-50, 0, 0), (50, 0, 0)) == NOTHING
    assert sizes(segment, stating(segment, 100)) == stub
    assert "1 segment whose IfcExtrudedAreaSolid could run in more" in read(SIZES, segment)[1]


@pytest.mark.parametrize(
    "length, stated, reported",
    [
        (2000, 2100, False),
        (2000, 2101, True),
        (2000, 1899, True),
        (200, 250, False),
        (200, 251, True),
    ],
)
def test_stated_length(length, stated, reported):
    segment = product([pipe(length)])
    text = model(segment, stating(segment, stated))
    result = run("check", "--only=stated-length", "--strict", stdin=text, status=int(reported))
    assert (f"Sizes.Length is {stated} mm, but the shape is {length} mm" in result.out) == reported
