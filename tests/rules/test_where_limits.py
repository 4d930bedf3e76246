"""The group `where` on rules of the whole file, on its messages, and on hostile models."""

import re

import pytest
from support.checking import check, listed_rules, off_the_fast_path
from support.program import run
from support.sketch import model
from support.validation import findings
from support.where_cases import SCHEMAS, cases, records

SAME_WORLD = "IfcRepresentationContextSameWCS"


def found(data, only="where"):
    """The findings as (id, rule), which must be the same on the fast path and off it."""
    rows = check(data, only)
    assert rows == check(off_the_fast_path(data), only)
    return [(row["id"], row["rule"]) for row in rows]


def two_contexts(schema, origin="0.,0.,0.", x="1.,0.,0.", precision="1.E-5"):
    text = f"""
        #1=IFCCARTESIANPOINT((0.,0.,0.));
        #2=IFCAXIS2PLACEMENT3D(#1,$,$);
        #3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#2,$);
        #4=IFCCARTESIANPOINT(({origin}));
        #5=IFCDIRECTION((0.,0.,2.));
        #6=IFCDIRECTION(({x}));
        #7=IFCAXIS2PLACEMENT3D(#4,#5,#6);
        #8=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',3,{precision},#7,$);
        #9=IFCGEOMETRICREPRESENTATIONSUBCONTEXT($,'Plan',*,*,*,*,#8,$,.PLAN_VIEW.,$);
    """
    return model(text, schema)


def worlds(schema):
    return [
        ({}, False),
        ({"x": "1.,0.000001,0."}, False),
        ({"x": "1.,0.001,0."}, True),
        ({"precision": "1.E-3"}, True),
        ({"precision": "$"}, True),
        ({"origin": "5.,0.,0."}, schema == "IFC4X3_ADD2"),
    ]


@pytest.mark.parametrize("schema", SCHEMAS.values())
def test_contexts_share_one_world(schema):
    for change, fails in worlds(schema):
        assert found(two_contexts(schema, **change)) == [(8, SAME_WORLD)] * fails, change


@pytest.mark.slow
@pytest.mark.parametrize("schema", SCHEMAS.values())
def test_ifcopenshell_agrees_on_contexts(schema, tmp_path):
    for change, fails in worlds(schema):
        (tmp_path / "m.ifc").write_bytes(two_contexts(schema, **change))
        assert (SAME_WORLD in {rule for _, rule in findings(tmp_path / "m.ifc", True)}) == fails


def test_a_material_has_one_set_of_each_kind_of_properties():
    rules = [rule for rule in listed_rules("IFC2X3") if rule.endswith("Properties.UR11")]
    assert len(rules) == 8
    for rule in rules:
        keyword = rule.split(".")[0].upper()
        sets = "".join(f"#{n}={keyword}(#{m},...);\n" for n, m in ((3, "1"), (4, "2"), (5, "01")))
        data = model(f"#1=IFCMATERIAL('A');\n#2=IFCMATERIAL('A');\n{sets}", "IFC2X3")
        assert found(data, rule) == [(5, rule)]


def test_no_si_unit_of_capacitance_passes_before_ifc4():
    farad = "#1=IFCSIUNIT(*,.ELECTRICCAPACITANCEUNIT.,$,.FARAD.);"
    assert found(model(farad)) == []
    assert "by a mistake in IFC2X3" in check(model(farad, "IFC2X3"), "where")[0]["message"]


@pytest.mark.parametrize(
    ("number", "fails"),
    [
        ("1.E-400", True),
        (f"0.{'0' * 400}1", True),
        ("-0.", True),
        ("00.0", True),
        ("0.0001", False),
    ],
)
def test_a_number_counts_as_the_double_that_it_rounds_to(number, fails):
    data = model(f"#1=IFCCURVESTYLEFONTPATTERN(1.,{number});\n#2=IFCDIRECTION((0.,{number}));")
    assert [number for number, _ in found(data)] == [1, 2] * fails


def test_a_record_breaks_the_rule_of_a_type_once():
    data = model("#1=IFCCOLOURRGB($,2.,3.,4.);")
    assert found(data) == [(1, "IfcNormalisedRatioMeasure.WR1")]
    assert check(data, "where", "--skip", "IfcNormalisedRatioMeasure.WR1") == []


def test_an_edited_record_is_checked_as_it_now_is():
    data = model("#1=IFCDIRECTION((1.,0.,0.));\n#2=IFCVECTOR(#1,1.);")
    result = run("set", "#2", "Magnitude=-1", "then", "check", stdin=data, status=1)
    assert "IfcVector.MagGreaterOrEqualZero" in result.out


@pytest.mark.parametrize("schema", SCHEMAS.values())
def test_each_finding_says_what_is_wrong_and_what_must_hold(schema):
    lines = []
    for case in (case for case in cases() if case.schema == schema):
        lines += records(*case[:3], failing=True, first=len(lines) + 1)
    rows = check(model("\n".join(lines), schema), "where")
    assert len(rows) > 20
    for row in rows:
        assert not re.search(r"^;|; ?$|  |\(null\)|; ;", row["message"]), row
        assert "; " in row["message"] or "USERDEFINED" in row["message"], row


CYCLES = """
    #1=IFCTRIMMEDCURVE(#1,(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(1.)),.T.,.PARAMETER.);
    #2=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#1);
    #3=IFCBOOLEANRESULT(.UNION.,#3,#3);
    #4=IFCCOMPOSITECURVEONSURFACE((#5,#5,#5,#5,#5,#5,#5,#5),.F.);
    #5=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#4);
    #6=IFCORIENTEDEDGE(*,*,#6,.T.);
    #7=IFCEDGELOOP((#6));
    #8=IFCRECTANGULARTRIMMEDSURFACE(#8,0.,0.,1.,1.,.T.,.T.);
    #9=IFCRECTANGULARTRIMMEDSURFACE(#9,0.,0.,1.,1.,.T.,.T.);
    #10=IFCPCURVE(#8,#1);
    #11=IFCPCURVE(#9,#1);
    #12=IFCSEAMCURVE(#1,(#10,#11),.CURVE3D.);
    #13=IFCGEOMETRICREPRESENTATIONSUBCONTEXT($,$,*,*,*,*,#13,$,.PLAN_VIEW.,$);
    #14=IFCLOCALPLACEMENT(#14,#14);
"""


@pytest.mark.parametrize("schema", ["IFC4", "IFC4X3_ADD2"])
def test_what_depends_on_a_cycle_is_unknown(schema):
    assert found(model(CYCLES, schema)) == [
        (1, "IfcTrimmedCurve.NoTrimOfBoundedCurves"),
        (6, "IfcOrientedEdge.EdgeElementNotOriented"),
        (13, "IfcGeometricRepresentationSubContext.ParentNoSub"),
    ]


# A long record, #1, whose last member breaks a rule of each record that refers to it.
SHARED_RECORDS = {
    "IfcAdvancedBrep.HasAdvancedFaces": (
        "#1=IFCCLOSEDSHELL(({}#3));\n#2=IFCADVANCEDFACE($,$,$);\n#3=IFCFACE($);",
        "IFCADVANCEDBREP(#1)",
    ),
    "IfcBooleanResult.FirstOperandClosed": (
        "#1=IFCTRIANGULATEDFACESET($,({}#2),.F.,$,$);",
        "IFCBOOLEANRESULT(.UNION.,#1,#1)",
    ),
    "IfcShapeRepresentation.CorrectItemsForType": (
        "#1=IFCGEOMETRICSET(({}#3));\n#2=IFCLINE($,$);\n#3=IFCPLANE($);",
        "IFCSHAPEREPRESENTATION($,'Plan','GeometricCurveSet',(#1))",
    ),
    "IfcAdvancedFace.RequiresEdgeCurve": (
        "#1=IFCEDGELOOP(({}#3));\n#2=IFCORIENTEDEDGE(*,*,#9,.T.);\n"
        "#3=IFCORIENTEDEDGE(*,*,#4,.T.);\n#4=IFCEDGE($,$);\n#5=IFCFACEBOUND(#1,.T.);",
        "IFCADVANCEDFACE((#5),$,.T.)",
    ),
}


@pytest.mark.parametrize("rule", SHARED_RECORDS)
def test_many_records_may_share_a_long_one(rule):
    """Reading the long record once for each of the others would take many minutes."""
    shared, referrer = SHARED_RECORDS[rule]
    count = 30_000
    referrers = "".join(f"\n#{n}={referrer};" for n in range(10, 10 + count))
    data = model(shared.format("#2," * 1_000_000) + referrers)
    result = run("check", "--only", rule, "--summary", stdin=data, status=1)
    assert result.out.split()[0] == str(count)
