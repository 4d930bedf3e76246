"""The group bsi: buildingSMART's own test files, and cases of ours for each rule."""

import pytest
from support.cases import (
    below,
    element,
    findings,
    flagged,
    given,
    guid,
    members,
    model,
    pset,
    refs,
    single,
    typed,
    wrap,
)
from support.program import FIXTURES, corpus, run

NEW = "IFC4 IFC4X3"
ALL = "IFC2X3 IFC4 IFC4X3"
GAP = "PredefinedType=.USERDEFINED."
PIPE = "1 IfcPipeSegment"
TYPE = "2 IfcPipeSegmentType PredefinedType="
WALLS = "1 IfcWall;2 IfcWall;9 IfcBuilding"
GROUPS = ";".join(f"{number} IfcGroup" for number in range(1, 7))
REFERENCE = single("Reference", "IFCIDENTIFIER('A')")
ANGLE = single("BendAngle", "IFCPOSITIVEPLANEANGLEMEASURE(1.)")
LENGTH = "IfcQuantityLength Length LengthValue=1."
HISTORY = "3 IfcPerformanceHistory;4 IfcRelAssignsToControl RelatingControl=#3 RelatedObjects=(#1)"


def contained(*objects):
    return (
        f"99 IfcRelContainedInSpatialStructure RelatingStructure=#9 RelatedElements={refs(objects)}"
    )


def on_fitting(name, *properties, kind="BEND", cls="IfcPipeFitting", holder=1, schema="IFC4"):
    return ";".join([element(schema, 1, cls, kind), pset(50, name, *properties), given(50, holder)])


def common(*properties):
    return on_fitting("Pset_PipeFittingTypeCommon", *properties)


def on_2x3(name, *properties, **how):
    return on_fitting(name, *properties, schema="IFC2X3", **how)


def status(text):
    return f"IfcPropertyEnumeratedValue Status EnumerationValues=(IFCLABEL('{text}'))"


def pressure(measure):
    return f"IfcPropertyBoundedValue PressureRange UpperBoundValue={measure}(9.)"


PART = below("IfcRelAggregates", 1, 2)
NESTED = below("IfcRelNests", 1, 2)
VOID = (
    "2 IfcOpeningElement;5 IfcRelVoidsElement RelatingBuildingElement=#1 RelatedOpeningElement=#2"
)

# The rule, the schemas, the model, and the records on which the rule must fire.
CASES = [
    ("OJT001", NEW, f"{PIPE} {GAP}", [1]),
    ("OJT001", NEW, f"{PIPE} {GAP} ObjectType=''", [1]),
    ("OJT001", NEW, f"{PIPE} {GAP} ObjectType='Riser'", []),
    ("OJT001", NEW, f"{TYPE}.USERDEFINED.", [2]),
    ("OJT001", "IFC2X3", f"{TYPE}.USERDEFINED.", []),
    ("OJT001", NEW, f"2 IfcTaskType {GAP} ProcessType='Flush'", []),
    ("OJT001", NEW, f"{PIPE} PredefinedType=.SPOOL.;{TYPE}.SPOOL.;{typed(2, 1)}", [1]),
    ("OJT001", NEW, f"{PIPE} PredefinedType=.NOTDEFINED.;{TYPE}.SPOOL.;{typed(2, 1)}", [1]),
    ("OJT001", NEW, f"{PIPE};{TYPE}.SPOOL.;{typed(2, 1)}", []),
    ("OJT001", NEW, f"{PIPE} PredefinedType=.SPOOL.;{TYPE}.NOTDEFINED.;{typed(2, 1)}", []),
    ("PJS003", f"IFC2X_FINAL {ALL}", "1 IfcGroup GlobalId='3azAZ09_$azAZ09_$azAZ0'", []),
    *[("PJS003", "IFC4", f"1 IfcGroup GlobalId='{'0' * 21}{c}'", [1]) for c in "/:@[`{-é"],
    ("PJS003", "IFC4", f"1 IfcGroup GlobalId='0+{'0' * 20}'", [1]),
    ("PJS003", ALL, f"1 IfcGroup GlobalId='4{'0' * 21}'", [1]),
    ("PJS003", ALL, f"1 IfcGroup GlobalId='{'0' * 21}';2 IfcGroup GlobalId='{'0' * 23}'", [1, 2]),
    ("PJS003", "IFC4", f"1 IfcGroup GlobalId='{'0' * 22}''x'", [1]),
    ("GRP001", ALL, f"{GROUPS};{members(1, 1)}", [1]),
    (
        "GRP001",
        ALL,
        f"{GROUPS};{members(1, 2, 3)};{members(2, 4)};{members(3, 4)};{members(4, 5)}",
        [],
    ),
    # 3 lies between two cycles, and on neither.
    (
        "GRP001",
        ALL,
        f"{GROUPS};{members(1, 2)};{members(2, 3, 1)};"
        f"{members(3, 4)};{members(4, 5)};{members(5, 6, 4)}",
        [1, 2, 4, 5],
    ),
    ("GRP001", ALL, f"{GROUPS};{members(1, 2, 3)};{members(2, 1)};{members(3, 2)}", [1, 2, 3]),
    ("SPS003", ALL, f"{WALLS};{PART};{contained(1, 2)}", [2]),
    ("SPS003", ALL, f"{WALLS};{PART};{contained(1)}", []),
    ("SPS003", "IFC2X3", f"{WALLS};{NESTED};{contained(1, 2)}", [2]),
    ("SPS003", NEW, f"{WALLS};{NESTED};{contained(1, 2)}", []),
    ("SPS005", ALL, f"{WALLS};{contained(1)}", [2]),
    ("SPS005", ALL, f"{WALLS};{NESTED};{contained(1, 2)}", [2]),
    ("SPS005", ALL, f"{WALLS};{NESTED};{contained(1)}", []),
    ("SPS005", ALL, f"{WALLS};{VOID};{contained(1)}", []),
    ("SPS005", ALL, f"{WALLS};{VOID};{contained(1, 2)}", [2]),
    ("SPS007", ALL, f"{WALLS};{contained(1)}", [2]),
    ("SPS007", ALL, f"{WALLS};{PART};{contained(1, 2)}", [2]),
    ("SPS007", ALL, f"{WALLS};{NESTED};{contained(1)}", []),
    ("SPS007", f"IFC2X_FINAL {ALL}", f"{WALLS};{VOID};{contained(1)}", []),
    ("SPS007", ALL, "1 IfcGrid;2 IfcAnnotation;3 IfcDistributionPort", [1, 2]),
    (
        "SPS007",
        ALL,
        f"1 IfcGrid;2 IfcAnnotation;3 IfcDistributionPort;9 IfcSite;{contained(1, 2, 3)}",
        [3],
    ),
    ("PSE001", NEW, common(REFERENCE, status("NEW"), pressure("IFCPRESSUREMEASURE")), []),
    ("PSE001", NEW, common(status("new")), [50]),
    ("PSE001", NEW, common(pressure("IFCREAL")), [50]),
    ("PSE001", NEW, common(single("Status", "IFCLABEL('NEW')")), [50]),
    ("PSE001", NEW, common(single("Reference", "IFCLABEL('A')")), [50]),
    ("PSE001", NEW, common(single("Reference", "$")), []),
    ("PSE001", NEW, common(single("Hue", "$"), single("Shade", "$")), [50]),
    ("PSE001", NEW, on_fitting("Pset_Ours", REFERENCE), [50]),
    ("PSE001", "IFC4X1", on_fitting("Pset_Ours", REFERENCE), []),
    ("PSE001", NEW, on_fitting("Pset_DuctFittingTypeCommon", REFERENCE), [50]),
    ("PSE001", NEW, on_fitting("Pset_PipeFittingTypeCommon", REFERENCE, holder=1000), []),
    ("PSE001", NEW, on_fitting("Pset_PipeFittingOccurrence"), []),
    ("PSE001", NEW, on_fitting("Pset_PipeFittingOccurrence", holder=1000), [50]),
    ("PSE001", "IFC4X3", on_fitting("Pset_FittingBend", ANGLE), []),
    ("PSE001", "IFC4X3", on_fitting("Pset_FittingBend", ANGLE, kind="JUNCTION"), [50]),
    ("PSE001", "IFC4", on_fitting("Pset_FittingBend", ANGLE), [50]),
    ("PSE001", "IFC4", on_fitting("Pset_PipeFittingTypeBend", ANGLE), []),
    ("PSE001", NEW, on_fitting("Pset_PipeFittingPHistory"), [50]),
    ("PSE001", NEW, f"{on_fitting('Pset_PipeFittingPHistory', holder=3)};{HISTORY}", []),
    ("PSE001", NEW, f"{on_fitting('Pset_DuctFittingPHistory', holder=3)};{HISTORY}", [50]),
    ("PSE001", "IFC2X3", on_2x3("Pset_PipeFittingPHistory"), [50]),
    ("PSE001", "IFC2X3", f"{on_2x3('Pset_PipeFittingPHistory', holder=3)};{HISTORY}", []),
    ("PSE001", "IFC2X3", on_2x3("Pset_PipeFittingTypeCommon"), []),
    ("PSE001", "IFC2X3", on_2x3("Pset_DuctFittingTypeCommon"), [50]),
    # A shared set is reported once; and a shared property is checked for each set that holds it.
    ("PSE001", NEW, f"{WALLS};{pset(50, 'Pset_PipeFittingTypeCommon')};{given(50, 1, 2)}", [50]),
    (
        "PSE001",
        NEW,
        f"{common(REFERENCE)};60 IfcPropertySet Name='Pset_Warranty' HasProperties=(#51)",
        [60],
    ),
    ("PSE002", f"IFC2X_FINAL {ALL}", pset(50, "PSET_Ours"), [50]),
    ("PSE002", ALL, pset(50, "PsetOurs"), [50]),
    ("PSE002", ALL, f"{pset(50, 'Pset_Ours')};{pset(60, 'Our_Pset')};{pset(70, 'Ps')}", []),
    ("QTY001", NEW, on_fitting("Qto_PipeFittingBaseQuantities", LENGTH), []),
    ("QTY001", NEW, on_fitting("Qto_DuctFittingBaseQuantities", LENGTH), [50]),
    ("QTY001", NEW, on_fitting("Qto_PipeFittingBaseQuantities", "IfcQuantityArea Length"), [50]),
    ("QTY001", NEW, on_fitting("Qto_PipeFittingBaseQuantities", "IfcQuantityArea Skin"), [50]),
    ("QTY001", NEW, "50 IfcElementQuantity Name='Qto_PipeFittingBaseQuantities'", [50]),
    ("QTY001", "IFC4", on_fitting("Qto_PipeFittingBaseQuantities", LENGTH, holder=1000), [50]),
    ("QTY001", "IFC4X3", on_fitting("Qto_PipeFittingBaseQuantities", LENGTH, holder=1000), []),
    ("QTY001", NEW, pset(50, "Qto_Ours", LENGTH), [50]),
    ("QTY001", "IFC2X3", pset(50, "Qto_Ours", LENGTH), []),
]


@pytest.mark.parametrize(("rule", "schemas", "lines", "expected"), CASES, ids=[c[0] for c in CASES])
def test_rule(rule, schemas, lines, expected):
    for schema in schemas.split():
        assert flagged(model(schema, lines), rule) == expected, schema


@pytest.mark.parametrize("path", corpus("conformance/gherkin", "*/*.ifc"))
def test_conformance(path):
    fails = path.name.startswith("fail")
    result = run("check", "--strict", "--only", path.parent.name, path, status=int(fails))
    assert (f"[{path.parent.name.upper()}]" in result.out) == fails


def documented_sets(path):
    """The sets on a page of the standard: each with its predefined type or "", and its members."""
    sets = []
    for line in path.read_text().splitlines():
        if line.startswith(("  • Pset_", "  • Qto_")):
            name, _, kind = line.removeprefix("  • ").partition(" ")
            sets.append((name, kind, []))
        elif line.startswith("    • "):
            sets[-1][2].append(line.removeprefix("    • "))
    return sets


@pytest.mark.parametrize("path", corpus("../standard", "Ifc*Fitting-IFC4X3.txt"))
def test_every_set_of_a_fitting_is_known(path):
    """With every member of a wrong kind, each must be reported by name, and the set must fit."""
    cls, sets = path.name.split("-")[0], documented_sets(path)
    assert len(sets) > 25
    for name, kind, names in sets:
        wrong = "IfcQuantityTime" if name.startswith("Qto") else "IfcComplexProperty"
        history = name.endswith("PHistory")
        how = {"kind": kind or "EXIT", "cls": cls, "holder": 3 if history else 1}
        lines = on_fitting(name, *[f"{wrong} {each}" for each in names], **how)
        found = findings(model("IFC4X3", lines, HISTORY), "--only", "PSE001,QTY001")
        assert [f["message"].split()[0] for f in found] == [f"{name}.{each}" for each in names]


def test_borrowed_tables_are_noted():
    data = model("IFC4X1", pset(50, "Pset_Ours"))
    assert [f["rule"] for f in findings(data, "--only", "bsi")] == ["no-set-tables"]


def test_a_selection_covers_its_sets_once():
    lines = f"1 IfcWall;2 IfcPipeSegment;3 IfcPipeSegment;{pset(50, 'Pset_A')};{pset(60, 'Pset_B')}"
    data = model("IFC4", lines, given(50, 1), given(60, 1, 2, 3))
    assert flagged(data, "PSE001", "-s", "pipes") == [2]


@pytest.mark.parametrize("path", FIXTURES, ids=lambda path: path.name)
def test_the_bundled_models_have_only_gaps(path):
    assert findings(run("fix", path).stdout, "--only", "bsi") == []


@pytest.mark.parametrize(
    ("own", "command"),
    [
        ("SPOOL", ["fix", "--conflicts"]),
        ("USERDEFINED", ["fix"]),
        ("GUTTER", ["set", f"'{guid(1)}'", "PredefinedType=NULL"]),
    ],
)
def test_the_named_command_repairs_a_conflict(own, command):
    data = model("IFC4", f"{PIPE} PredefinedType=.{own}.;{TYPE}.SPOOL.", typed(2, 1))
    [finding] = findings(data, "--only", "OJT001")
    assert f"`ifcsift {' '.join(command)}`" in finding["message"]
    repaired = run(*[word.strip("'") for word in command], stdin=data).stdout
    assert flagged(repaired, "OJT001") == []
    assert b".SPOOL." in repaired


@pytest.mark.parametrize("depth", [50_000, pytest.param(1_000_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("closed", [False, True])
def test_deep_groups(depth, closed):
    records = []
    for i in range(1, depth + 1):
        member = i + 1 if i < depth else int(closed)
        records.append(f"#{i}=IFCGROUP($,$,$,$,$);")
        records.append(f"#{depth + i}=IFCRELASSIGNSTOGROUP($,$,$,$,(#{member}),$,#{i});")
    data = wrap("IFC4", records)
    result = run("check", "--only", "GRP001", "--summary", stdin=data, status=int(closed))
    assert result.out.split()[:1] == ([str(depth)] if closed else [])
