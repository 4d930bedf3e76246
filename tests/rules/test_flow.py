"""The group flow: cases of ours for each rule, and real exports against IfcOpenShell."""

import shlex

import ifcopenshell
import ifcopenshell.util.system
import pytest
from support.cases import (
    below,
    element,
    findings,
    flagged,
    given,
    members,
    model,
    ports,
    pset,
    single,
    typed,
    wrap,
)
from support.program import FIXTURES, models, run

SCHEMAS = ["IFC2X3", "IFC4", "IFC4X3"]
IN, OUT, BOTH, OPEN = "SINK", "SOURCE", "SOURCEANDSINK", "NOTDEFINED"
SIZES = "Pset_PipeSegmentTypeCommon"


def link(a, b, rest=""):
    return f"{a}{b}06 IfcRelConnectsPorts RelatingPort=#{a} RelatedPort=#{b} {rest}"


def part(schema, number, cls, kind, *descriptions):
    return f"{element(schema, number, cls, kind)};{ports(schema, number, *descriptions)}"


def pipe(schema, number, *descriptions):
    return part(schema, number, "IfcPipeSegment", "RIGIDSEGMENT", *descriptions or (IN, OUT))


def length_unit(prefix):
    return (
        "900 IfcProject UnitsInContext=#901;901 IfcUnitAssignment Units=(#902);"
        f"902 IfcSIUnit Dimensions=* UnitType=.LENGTHUNIT. Prefix={prefix} Name=.METRE."
    )


def place(number, x, above="$"):
    return (
        f"{number} IfcLocalPlacement PlacementRelTo={above} RelativePlacement=#{number + 1};"
        f"{number + 1} IfcAxis2Placement3D Location=#{number + 2};"
        f"{number + 2} IfcCartesianPoint Coordinates=({x},0.,0.)"
    )


def size(name, *numbers, unit="$"):
    values = ",".join(f"IFCPOSITIVELENGTHMEASURE({number})" for number in numbers)
    if len(numbers) == 1:
        return f"{single(name, values)} Unit={unit}"
    return f"IfcPropertyListValue {name} ListValues=({values})"


# The class, its kind, port directions that are right, and some that are wrong.
LAYOUTS = [
    (
        "IfcPipeSegment",
        "SPOOL",
        [(IN, OUT), (OUT, BOTH), (OPEN, OPEN)],
        [(), (IN,), (IN, IN), (IN, OUT, OUT)],
    ),
    ("IfcCableSegment", "CABLESEGMENT", [(OUT, IN)], [(OUT, OUT)]),
    ("IfcPipeFitting", "BEND", [(IN, OUT), (OPEN, IN)], [(IN,), (OUT, OUT), (IN, OUT, OUT)]),
    ("IfcDuctFitting", "CONNECTOR", [(IN, OUT)], [(IN, IN)]),
    ("IfcDuctFitting", "OBSTRUCTION", [(IN, OUT)], [(OUT,)]),
    ("IfcPipeFitting", "TRANSITION", [(BOTH, BOTH)], [()]),
    ("IfcPipeFitting", "ENTRY", [(OUT,), (BOTH,)], [(IN,), (IN, OUT)]),
    ("IfcDuctFitting", "EXIT", [(IN,), (OPEN,)], [(OUT,), (IN, OUT)]),
    ("IfcDuctFitting", "JUNCTION", [(IN, OUT, OUT), (IN, IN, OUT), (OPEN,) * 4], [(IN, OUT)]),
    ("IfcPipeFitting", "NOTDEFINED", [(IN,), (IN, IN, IN)], [()]),
    ("IfcCableCarrierFitting", "BEND", [(IN,)], [()]),
]


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize(("cls", "kind", "right", "wrong"), LAYOUTS)
def test_ports_of_a_kind(schema, cls, kind, right, wrong):
    parts = [part(schema, i + 1, cls, kind, *each) for i, each in enumerate(wrong + right)]
    rule = "segment-ports" if cls.endswith("Segment") else "fitting-ports"
    assert flagged(model(schema, *parts), rule) == list(range(1, len(wrong) + 1))


def common_cases(s):
    """The rule, the model, and the records on which the rule must fire; None is the file."""
    two = f"{pipe(s, 1)};{pipe(s, 2)}"
    duct = part(s, 2, "IfcDuctFitting", "BEND", IN, OUT)
    placed = f"{pipe(s, 1, 'SOURCE ObjectPlacement=#70')};{pipe(s, 2, 'SINK ObjectPlacement=#80')}"
    placed += f";{link(11, 21)};{place(60, '40.')};{place(70, '60.', '#60')}"
    mm, m = length_unit(".MILLI."), length_unit("$")
    second_owner = "7 IfcRelConnectsPortToElement RelatingPort=#11 RelatedElement=#2"
    bare = element(s, 1, "IfcPipeSegment")
    system = f"{two};8 IfcSystem;9 IfcGroup"

    def sized(*properties, holder=1000):
        return f"{pipe(s, 1)};{mm};{pset(50, SIZES, *properties)};{given(50, holder)}"

    inner, outer = "InnerDiameter", "OuterDiameter"
    metre = "903 IfcSIUnit Dimensions=* UnitType=.LENGTHUNIT. Name=.METRE."
    override = f"{pset(60, SIZES, size(inner, '70.'))};{given(60, 1)}"
    on_type = f"1000 IfcPipeSegmentType HasPropertySets=(#50);{given(50, 999)}"
    return [
        ("port-owner", two, []),
        ("port-owner", f"{two};{second_owner}", [11]),
        ("port-owner", "5 IfcDistributionPort", [5]),
        ("port-links", f"{two};{link(12, 21)};{link(21, 12)}", []),
        ("port-links", f"{two};{link(12, 21)};{link(22, 12)}", [12]),
        ("open-end", f"{two};{link(12, 21)}", [11, 22]),
        ("open-end", f"{two};{link(12, 21)};{link(11, 22)}", []),
        ("link-direction", f"{two};{link(12, 21)};{link(11, 22)}", []),
        ("link-direction", f"{two};{link(21, 11)};{link(12, 22)}", [11, 12]),
        ("link-direction", f"{pipe(s, 1, BOTH)};{pipe(s, 2, BOTH)};{link(11, 21)}", []),
        ("pipe-to-duct", f"{two};{link(12, 21)}", []),
        ("pipe-to-duct", f"{pipe(s, 1)};{duct};{link(21, 12)}", [12]),
        ("ports-apart", f"{placed};{place(80, '105.')};{mm}", []),
        ("ports-apart", f"{placed};{place(80, '115.')};{mm}", [11]),
        ("ports-apart", f"{placed};{place(80, '100.005')};{m}", []),
        ("ports-apart", f"{placed};{place(80, '100.015')};{m}", [11]),
        ("ports-apart", f"{placed};{place(80, '9.')};{link(11, 21, 'RealizingElement=#1')}", []),
        ("ports-apart", f"{placed};{place(80, '9.', '#80')}", []),
        ("no-system", f"{system};{members(8, 1)};{members(9, 2)}", [2]),
        ("no-system", f"{system};{members(8, 1, 9)};{members(9, 2, 8)}", []),
        ("no-system", f"{system};{members(8, 11, 21)}", []),
        (
            "no-system",
            f"{system};{members(8, 3)};3 IfcElementAssembly;{below('IfcRelAggregates', 3, 1, 2)}",
            [],
        ),
        ("no-system,file-without-systems", f"{two};8 IfcZone;{members(8, 1)}", [None]),
        ("file-without-systems", "1 IfcWall", []),
        ("segment-ports,file-without-ports", f"{bare};{element(s, 2, 'IfcDuctSegment')}", [None]),
        ("file-without-ports", two, []),
        ("untyped-segment", f"{bare};2 IfcFlowSegment", [2]),
        ("inner-diameter", sized(size(inner, "50."), size(outer, "60.")), []),
        ("inner-diameter", sized(size(inner, "60."), size(outer, "60.")), [50]),
        ("inner-diameter", sized(size(inner, "0."), size(outer, "0.")), []),
        (
            "inner-diameter",
            f"{sized(size(inner, '0.07', unit='#903'), size(outer, '60.'))};{metre}",
            [50],
        ),
        ("inner-diameter", sized(size(inner, "50.", "20."), size(outer, "60.", "30.")), []),
        ("inner-diameter", sized(size(inner, "50."), size(outer, "60.", "30.")), [50]),
        (
            "inner-diameter",
            f"{sized(size(inner, '50.'), size(outer, '60.'))};{on_type};{override}",
            [60],
        ),
        ("per-port-list", sized(size("NominalDiameter", "50.", "25.")), []),
        ("per-port-list", sized(size("NominalDiameter", "50.", "25.", "25.")), [50]),
        ("per-port-list", sized(size("NominalDiameter", "50.", "25.", "25."), holder=1), [50]),
        ("per-port-list", sized(size("Coats", "1.", "2.", "3.")), []),
    ]


def newer_cases(s):
    def made_of(cls, *names):
        lines = [f"{51 + i} IfcMaterialConstituent Name={name}" for i, name in enumerate(names)]
        lines += ["50 IfcMaterialConstituentSet MaterialConstituents=(#51,#52,#53,#54)"]
        lines += ["7 IfcRelAssociatesMaterial RelatingMaterial=#50 RelatedObjects=(#1,#2)"]
        return ";".join([f"1 {cls};2 {cls}", *lines])

    coil = f"2 IfcCoil;{ports(s, 2, 'SINK PredefinedType=.PIPE.', 'SINK PredefinedType=.DUCT.')}"
    return [
        (
            "constituent-name",
            made_of("IfcDuctFitting", "'Casing'", "'Coating'", "'Insulation'", "'Lining'"),
            [],
        ),
        ("constituent-name", made_of("IfcPipeFitting", "'Casing'", "'Skin'", "$"), [50, 50]),
        ("constituent-name", made_of("IfcCableSegment", "'Sheath'"), []),
        ("open-end", f"1 IfcPumpType;{ports(s, 1, IN, OUT)}", []),
        (
            "open-end",
            f"{pipe(s, 1, IN)};{ports(s, 11, IN, IN)};{pipe(s, 2, OUT)};{link(111, 21)}",
            [],
        ),
        ("pipe-to-duct", f"{pipe(s, 1)};{coil};{link(11, 21)};{link(12, 22)}", [12]),
        ("untyped-segment", "1 IfcPipeSegment", []),
        ("untyped-segment", f"1 IfcFlowSegment;2 IfcPipeSegmentType;{typed(2, 1)}", []),
    ]


FITTINGS = (
    "1 IfcFlowFitting PredefinedType=.PIPEFITTING.;2 IfcFlowFitting PredefinedType=.DUCTFITTING."
)
OLD_LINK = "7 IfcRelConnectsPorts RelatingElement=#1 RelatedElement="
OLDEST_CASES = [
    ("set-service", f"{FITTINGS};{pset(50, 'Pset_PipeFitting')};{given(50, 1)}", []),
    ("set-service", f"{FITTINGS};{pset(50, 'Pset_PipeFitting')};{given(50, 1, 2)}", [50]),
    ("set-service", f"{FITTINGS};{pset(50, 'Pset_DuctFitting')};{given(50, 1)}", [50]),
    ("pipe-to-duct", f"{FITTINGS};{OLD_LINK}#2", [1]),
    ("pipe-to-duct", f"{FITTINGS};3 IfcFlowSegment PredefinedType=.PIPESEGMENT.;{OLD_LINK}#3", []),
    ("untyped-segment", "1 IfcFlowSegment PredefinedType=.NOTDEFINED.", [1]),
    ("untyped-segment", "1 IfcFlowSegment PredefinedType=.GUTTERSEGMENT.", []),
    ("fitting-ports,file-without-ports", FITTINGS, [None]),
]
CASES = [
    *[(schema, *case) for schema in SCHEMAS for case in common_cases(schema)],
    *[(schema, *case) for schema in SCHEMAS[1:] for case in newer_cases(schema)],
    *[("IFC2X_FINAL", *case) for case in OLDEST_CASES],
]


@pytest.mark.parametrize(
    ("schema", "rule", "lines", "expected"), CASES, ids=[f"{c[1]}-{c[0]}" for c in CASES]
)
def test_rule(schema, rule, lines, expected):
    assert flagged(model(schema, lines), rule) == expected


def test_a_link_out_of_the_selection_is_checked():
    data = model("IFC4", pipe("IFC4", 1), pipe("IFC4", 2), link(11, 21))
    assert flagged(data, "link-direction", "-s", "#2") == [21]


@pytest.mark.parametrize("path", FIXTURES, ids=lambda path: path.name)
def test_the_bundled_models_have_only_open_ends(path):
    assert {f["rule"] for f in findings(path.read_bytes(), "--only", "flow")} == {"open-end"}


@pytest.mark.parametrize("path", models(slow_above=1_000_000))
def test_open_ends_agree_with_ifcopenshell(source):
    file = ifcopenshell.open(source)
    expected = {
        port.id()
        for owner in file.by_type("IfcElement")
        for port in ifcopenshell.util.system.get_ports(owner)
        if not port.ConnectedTo and not port.ConnectedFrom
    }
    assert sorted(flagged(source.read_bytes(), "open-end")) == sorted(expected)


@pytest.mark.parametrize("depth", [20_000, pytest.param(1_000_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("closed", [False, True])
def test_deep_placements_and_assemblies(depth, closed):
    """Each level is a part of the one above, 1 mm further on, with a port that links to it."""
    records = ["#1=IFCCARTESIANPOINT((0.001,0.,0.));", "#2=IFCAXIS2PLACEMENT3D(#1,$,$);"]
    records += ["#3=IFCSYSTEM($,$,$,$,$);", "#4=IFCRELASSIGNSTOGROUP($,$,$,$,(#11),$,#3);"]
    records += ["#5=IFCPIPESEGMENT($,$,$,$,$,$,$,$,$);", "#6=IFCRELNESTS($,$,$,$,#5,(#12));"]
    records += [f"#7=IFCRELCONNECTSPORTS($,$,$,$,#12,#{depth}2,$);"]
    for i in range(1, depth + 1):
        above = i - 1 or (depth if closed else 0)
        records.append(f"#{i}0=IFCLOCALPLACEMENT({f'#{above}0' if above else '$'},#2);")
        records.append(f"#{i}1=IFCPUMP($,$,$,$,$,$,$,$,$);")
        records.append(f"#{i}2=IFCDISTRIBUTIONPORT($,$,$,$,$,#{i}0,$,$,$,$);")
        if above:
            records.append(f"#{i}3=IFCRELAGGREGATES($,$,$,$,#{above}1,(#{i}1));")
            records.append(f"#{i}4=IFCRELCONNECTSPORTS($,$,$,$,#{above}2,#{i}2,$);")
    assert flagged(wrap("IFC4", records), "no-system,ports-apart") == ([5] if closed else [5, 12])


@pytest.mark.parametrize(
    ("rule", "lines"),
    [
        ("segment-ports", pipe("IFC4", 1, IN, IN)),
        ("link-direction", f"{pipe('IFC4', 1)};{pipe('IFC4', 2)};{link(12, 22)}"),
        ("untyped-segment", "1 IfcFlowSegment"),
        ("QTY001", "1 IfcElementQuantity Name='Qto_PipeSegmentBaseQuantities'"),
    ],
)
def test_the_named_command_repairs_the_finding(rule, lines):
    data = model("IFC4", lines)
    [finding] = findings(data, "--only", rule)
    _, *command = shlex.split(finding["message"].split("`")[1])
    assert flagged(run(*command, stdin=data).stdout, rule) == []
