"""What `link` joins, and what it leaves alone, on small models in millimetres.

The elements of a model are #1, #2 and so on. Most lie along the x axis.
"""

import csv
import io

import pytest
from support.program import run
from support.shapes import (
    arc,
    axes,
    brep,
    circle,
    direction,
    extrusion,
    ifc,
    mapped,
    model,
    polygon,
    product,
    profile,
    rectangle,
    representation,
    walls,
)

X, Y, Z = (1, 0, 0), (0, 1, 0), (0, 0, 1)


def rod(start, end, radius=25, y=0):
    return extrusion(profile("Circle", radius), end - start, (start, y, 0), X)


def bar(start, end, width=400, height=200, z=0):
    return extrusion(profile("Rectangle", width, height), end - start, (start, 0, z), X, Y)


def facets(outline, start, end, capped=True, triangles=False):
    rings = [[(x, a, b) for a, b in outline] for x in (start, end)]
    return brep([*walls(rings, triangles), *([[ring] for ring in rings] if capped else [])])


def pipe(*sizes, cls="PipeSegment", **more):
    return product([rod(*sizes, **more)], cls)


def duct(*sizes, cls="DuctSegment", **more):
    return product([bar(*sizes, **more)], cls)


def port(owner, at, flow=None, kind=None, system=None):
    """The port, and the relationship that gives it to its owner."""
    placement = ifc.LocalPlacement(None, axes(at))
    made = ifc.DistributionPort("@", None, None, None, None, placement, None, flow, kind, system)
    return made, ifc.RelNests("@", None, None, None, owner, [made])


def in_system(name, *members):
    system = ifc.System("@", None, f"'{name}'")
    return ifc.RelAssignsToGroup("@", None, None, None, list(members), None, system)


def link(*roots, options=(), schema="IFC4"):
    """The new links as "1-2 faces", and the messages. A second run must change nothing."""
    source = model(*roots, schema=schema)
    listed = run("link", "--dry-run", *options, stdin=source)
    once = run("link", *options, stdin=source).stdout
    assert run("link", *options, stdin=once).stdout == once
    rows = list(csv.DictReader(io.StringIO(listed.out)))
    assert once.count(b"=IFCRELCONNECTSPORTS") - source.count(b"=IFCRELCONNECTSPORTS") == len(rows)
    pairs = [(*sorted([int(row["id"]), int(row["new"])]), row["source"]) for row in rows]
    return [f"{a}-{b} {kind}" for a, b, kind in sorted(pairs)], listed.err


def joints(*roots, **options):
    return link(*roots, **options)[0]


def assert_doubtful(cause, *roots, count=1):
    found, messages = link(*roots)
    assert found == []
    assert f"left open where {cause}" in messages
    assert f"; {count} doubtful joint" in messages


def revolved(area, centre, axis, angle, origin):
    about = ifc.Axis1Placement(centre, direction(*axis))
    return ifc.RevolvedAreaSolid(area, axes(origin, X, Y), about, float(angle))


def one_face_each(outline, start, end):
    rings = [[(x, a, b) for a, b in outline] for x in (start, end)]
    faces = [brep([face]).attributes[0].attributes[0] for face in walls(rings)]
    return [ifc.ShellBasedSurfaceModel([ifc.OpenShell(face)]) for face in faces]


# Each starts at x = 1000, with a round end of radius 25.
SHAPES = {
    "extrusion": lambda: [rod(1000, 1100)],
    "hollow": lambda: [extrusion(profile("CircleHollow", 25, 3), 100, (1000, 0, 0), X)],
    "backwards": lambda: [extrusion(profile("Circle", 25), 100, (1100, 0, 0), (-1, 0, 0))],
    "cylinder": lambda: [
        ifc.CsgSolid(ifc.RightCircularCylinder(axes((1000, 0, 0), X), 100.0, 25.0))
    ],
    "revolution": lambda: [revolved(profile("Circle", 25), (100, 0, 0), Y, 90, (1000, 0, 0))],
    "swept disk": lambda: [ifc.SweptDiskSolid(arc((1000, 100, 0), 100, 270, 360), 25.0)],
    "polygons": lambda: [facets(circle(25, 16), 1000, 1100)],
    "octagon": lambda: [facets(circle(25, 8), 1000, 1100)],
    "open triangles": lambda: [facets(circle(25, 16), 1000, 1100, False, True)],
    "an item for each face": lambda: one_face_each(circle(25, 12), 1000, 1100),
    "flanged": lambda: [rod(1000, 1010, 60), rod(1010, 1090), rod(1090, 1100, 60)],
    "mapped": lambda: [mapped([rod(0, 50, 12.5)], (2, 2, 2), origin=(1000, 0, 0))],
    "mirrored": lambda: [mapped([rod(-100, 0)], x=(-1, 0, 0), y=Y, origin=(1000, 0, 0))],
    "clipped": lambda: [
        ifc.BooleanClippingResult(
            ".DIFFERENCE.",
            rod(500, 1100),
            ifc.HalfSpaceSolid(ifc.Plane(axes((1000, 0, 0), X)), True),
        )
    ],
}


@pytest.mark.parametrize("cls", ["PipeFitting", "PipeSegment"])
@pytest.mark.parametrize("shape", SHAPES)
def test_any_kind_of_shape_has_ends(shape, cls):
    assert joints(pipe(0, 1000), product(SHAPES[shape](), cls)) == ["1-2 faces"]


def test_fittings_of_one_type_each_have_their_own_ends():
    kind = ifc.RepresentationMap(axes(), representation([rod(0, 100)]))
    plain = product([mapped(kind, origin=(1000, 0, 0))], "PipeFitting")
    moved = product([mapped(kind, origin=(2000, 0, 0))], "PipeFitting")
    placed = product(
        [mapped(kind, origin=(2000, 0, 0))],
        "PipeFitting",
        ifc.LocalPlacement(None, axes((1000, 0, 0))),
    )
    run_of_pipes = [pipe(0, 1000), plain, pipe(1100, 2000), moved, pipe(2100, 3000), placed]
    assert len(joints(*run_of_pipes)) == 5


def test_the_far_end_of_a_bend():
    after = product([extrusion(profile("Circle", 25), 500, (1100, 100, 0), Y)], "PipeSegment")
    for shape in ("revolution", "swept disk"):
        assert joints(product(SHAPES[shape](), "PipeFitting"), after) == ["1-2 faces"]


def test_a_bend_that_is_drawn_in_plan():
    plan = polygon((1000, -200), (1500, -200), (1500, 300), (1100, 300), (1100, 200), (1000, 200))
    bend = product([extrusion(plan, 200, (0, 0, -100))], "DuctFitting")
    after = extrusion(profile("Rectangle", 400, 200), 2000, (1300, 300, 0), Y, X)
    found = joints(duct(-1000, 1000), bend, product([after], "DuctSegment"))
    assert found == ["1-2 faces", "2-3 faces"]


@pytest.mark.parametrize(
    ("gap", "options", "linked"),
    [
        (3, [], True),
        (5, [], False),
        (-3, [], True),
        (5, ["--tolerance=6"], True),
        (20, ["--tolerance=1in"], True),
        (1, ["--tolerance=0"], False),
        (0, ["--tolerance=0"], True),
    ],
)
def test_gaps(gap, options, linked):
    assert joints(pipe(0, 1000), pipe(1000 + gap, 2000), options=options) == ["1-2 faces"] * linked


def test_a_gasket_that_is_drawn_lies_between():
    gasket = pipe(1000, 1002, 40, cls="PipeFitting")
    assert joints(pipe(0, 1000), gasket, pipe(1002, 2000)) == ["1-2 faces", "2-3 faces"]


def test_a_pipe_enters_a_socket():
    assert joints(pipe(0, 1030), pipe(1000, 1200, 30, cls="PipeFitting")) == ["1-2 socket"]


def test_pipes_that_meet_in_a_coupling_are_linked_to_it():
    coupling = pipe(960, 1040, 30, cls="PipeFitting")
    assert joints(pipe(0, 1000), coupling, pipe(1000, 2000)) == ["1-2 socket", "2-3 socket"]


def test_a_pipe_that_passes_through_a_sleeve_is_not_joined_to_it():
    assert joints(pipe(0, 1050), pipe(1000, 1040, 30, cls="PipeFitting")) == []


def test_pipes_of_one_size_that_overlap_are_not_joined():
    assert joints(pipe(0, 1030), pipe(1000, 2000)) == []


def test_insulation():
    lagged = product([rod(0, 1000), rod(0, 1000, 55)], "PipeSegment")
    covering = pipe(1000, 1100, 55, cls="Covering")
    assert joints(lagged, pipe(1000, 1100, cls="PipeFitting"), covering) == ["1-2 faces"]


def test_flow_and_return_stay_apart_at_any_tolerance():
    pipes = [pipe(start, start + 1000, y=y) for y in (0, 50) for start in (0, 1000)]
    assert joints(*pipes, options=["--tolerance=100mm"]) == ["1-2 faces", "3-4 faces"]


def test_stacked_trays_are_joined_only_along_their_runs():
    parts = [(-2000, 0, "Segment"), (0, 300, "Fitting"), (300, 500, "Fitting")]
    trays = [
        duct(start, end, 400, 60, z, cls=f"CableCarrier{role}")
        for z in (0, 60)
        for start, end, role in parts
    ]
    found, messages = link(*trays)
    assert found == ["1-2 faces", "2-3 faces", "4-5 faces", "5-6 faces"]
    assert "may be sides" in messages


def test_boxes_that_touch_are_not_joined():
    assert joints(duct(0, 600, cls="AirTerminal"), duct(600, 1200, cls="AirTerminal")) == []
    assert joints(duct(0, 600, cls="Pump"), duct(600, 1200, cls="Pump"), pipe(-900, 0)) == [
        "1-3 faces"
    ]
    boxes = [duct(start, start + 600, cls="DuctFitting") for start in (0, 600)]
    assert_doubtful("the faces may be sides", *boxes)


def test_a_tap_is_not_joined_to_the_side_of_a_duct():
    tap = product([extrusion(profile("Circle", 50), 80, (1000, 0, 100))], "DuctFitting")
    assert joints(duct(0, 2000), tap) == []


def test_a_tee_that_is_written_as_a_segment():
    half = [(1500, -200), (1500, 200), (200, 200), (200, 1500)]
    plan = polygon(*half, *[(-x, y) for x, y in reversed(half)])
    tee = product([extrusion(plan, 200, (0, 0, -100))], "DuctSegment")
    grille = extrusion(profile("Rectangle", 900, 200), 50, (0, 1500, 0), Y, X)
    found = joints(tee, duct(-4000, -1500), duct(1500, 4000), product([grille], "AirTerminal"))
    assert found == ["1-2 faces", "1-3 faces", "1-4 faces"]


def test_a_hollow_faceted_duct():
    hollow = product([facets(rectangle(400, 200), 0, 300, capped=False)], "DuctFitting")
    assert joints(hollow, duct(300, 3000)) == ["1-2 faces"]


def test_pipes_that_end_on_a_radiator():
    radiator = duct(1000, 1800, 600, 100, cls="SpaceHeater")
    pipes = [pipe(0, 1000, 10, y=y) for y in (-250, 250, 400)]
    assert joints(radiator, *pipes) == ["1-2 surface", "1-3 surface"]
    assert_doubtful("more than two", radiator, pipes[0], pipe(500, 1000, 10, y=-250))


def test_a_corner_without_a_fitting():
    def turned(heading):
        return product(
            [extrusion(profile("Circle", 25), 900, (1000, 0, 0), heading)], "PipeSegment"
        )

    assert joints(pipe(0, 1000), turned(Y)) == ["1-2 corner"]
    assert joints(pipe(0, 1000), turned((-1, 1, 0))) == []
    assert_doubtful("more than two", pipe(0, 1000), turned(Y), turned(X))
    manhole = extrusion(profile("Circle", 500), 2000, (1000, 0, -200))
    chamber = product([manhole], "DistributionChamberElement")
    assert_doubtful("two segments meet inside", pipe(0, 1000), turned(Y), chamber)


def test_duplicates():
    assert_doubtful("more than two", pipe(0, 1000), pipe(1000, 2000), pipe(1000, 2000))
    twins = [product(SHAPES["flanged"](), "Valve") for _ in range(2)]
    assert joints(*twins) == []


def test_a_thousand_ends_at_one_point():
    pipes = [pipe(start, start + 1000) for start in (0, 1000) for _ in range(500)]
    ports = [port(each, (1000, 0, 0))[1] for each in pipes]
    assert_doubtful("more than two", *pipes, *ports)


@pytest.mark.parametrize("cls", ["DuctSegment", "CableSegment", "Damper"])
def test_services_are_not_joined(cls):
    assert_doubtful("the services differ", pipe(0, 1000), pipe(1000, 2000, cls=cls))


def test_services_are_not_joined_through_an_untyped_fitting():
    between = pipe(1000, 1100, cls="FlowFitting")
    ducting = pipe(1100, 2000, cls="DuctSegment")
    assert_doubtful("the services differ", pipe(0, 1000), between, ducting, count=2)


def test_a_cable_in_a_conduit():
    kinds = ("CableSegment", "CableCarrierSegment")
    both = [pipe(start, start + 1000, cls=cls) for cls in kinds for start in (0, 1000)]
    assert joints(*both) == ["1-2 faces", "3-4 faces"]


def test_sizes_that_do_not_fit():
    assert_doubtful("the ends differ", pipe(0, 1000), pipe(1000, 2000, 100))
    assert_doubtful("the ends differ", duct(0, 2000), duct(2000, 4000, 200, 400))


def test_systems():
    a, b, boiler = pipe(0, 1000), pipe(1000, 2000), pipe(1000, 2000, cls="Boiler")
    assert_doubtful("the systems differ", a, b, in_system("Flow", a), in_system("Return", b))
    assert joints(a, b, in_system("Flow", a), in_system("Flow", b)) == ["1-2 faces"]
    assert joints(a, b, in_system("Flow", a)) == ["1-2 faces"]
    assert joints(a, boiler, in_system("Flow", a), in_system("Gas", boiler)) == ["1-2 faces"]


def test_only_the_selected_elements_are_linked():
    pipes = [pipe(start, start + 1000) for start in (0, 1000, 2000)]
    assert joints(*pipes, options=["-s", "#2 + #3"]) == ["2-3 faces"]


def test_open_ports_that_coincide():
    a, b = product([], "Pump"), product([], "Valve")
    found, messages = link(a, b, port(a, (5, 5, 5))[1], port(b, (5, 5, 7))[1])
    assert found == ["1-2 ports"]
    assert messages == "link: would add 1 link\n"


@pytest.mark.parametrize(
    ("cause", "ours", "theirs"),
    [
        ("both ports are sources", {"flow": ".SOURCE."}, {"flow": ".SOURCE."}),
        ("the systems differ", {"system": ".HEATING."}, {"system": ".GAS."}),
        ("the services differ", {}, {"kind": ".CABLE."}),
    ],
)
def test_ports_that_do_not_suit(cause, ours, theirs):
    a, b, at = pipe(0, 1000), pipe(1000, 1200, cls="Boiler"), (1000, 0, 0)
    assert_doubtful(cause, a, b, port(a, at, **ours)[1], port(b, at, **theirs)[1])


def test_misplaced_ports():
    a, b, far = pipe(1000, 2000), pipe(5000, 6000), (0, 0, 900)
    assert_doubtful("an element has a misplaced", a, b, port(a, far)[1], port(b, far)[1])
    b = pipe(2000, 3000)
    assert_doubtful("an element has a misplaced", a, b, port(a, far)[1])


def test_an_open_port_is_used_again():
    a, b = pipe(0, 1000), pipe(1000, 2000)
    found, messages = link(a, b, port(a, (1000, 0, 0))[1])
    assert found == ["1-2 faces"]
    assert "1 link and 1 port\n" in messages


def test_a_stated_link_stays_the_only_one_of_its_end():
    a, b, far = pipe(0, 1000), pipe(1000, 2000), pipe(7000, 8000)
    (ours, nest), (theirs, other_nest) = port(a, (1000, 0, 0)), port(far, (7000, 0, 0))
    stated = ifc.RelConnectsPorts("@", None, None, None, ours, theirs)
    assert link(a, b, far, nest, other_nest, stated) == ([], "link: no links to add\n")


@pytest.mark.parametrize(
    ("schema", "owning"),
    [
        ("IFC2X3", b"IFCRELCONNECTSPORTTOELEMENT"),
        ("IFC4", b"IFCRELNESTS"),
        ("IFC4X1", b"IFCRELNESTS"),
        ("IFC4X3_ADD2", b"IFCRELNESTS"),
    ],
)
def test_ports_are_owned_in_the_way_of_the_schema(schema, owning):
    pipes = [pipe(start, start + 1000, cls="FlowSegment") for start in (0, 1000)]
    assert run("link", stdin=model(*pipes, schema=schema)).stdout.count(owning) == 2


def test_a_shape_that_cannot_be_read_is_counted():
    broken = product([ifc.ExtrudedAreaSolid(None, axes(), direction(*Z), 1.0)], "Valve")
    found, messages = link(pipe(0, 1000), pipe(1000, 2000), broken)
    assert found == ["1-2 faces"]
    assert "no ends for 1 element whose shape or placement cannot be read; it is #3" in messages
