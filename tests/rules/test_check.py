"""The groups `syntax` and `schema` on cases of our own, and all three strict groups on public
conformance files and against IfcOpenShell."""

import re

import pytest
from support.checking import check, listed_rules, model, off_the_fast_path
from support.faults import seeded
from support.program import corpus, fixtures, models, run
from support.validation import statements

POINT = "#9=IFCCARTESIANPOINT((0.,0.));"


def material(name):
    return f"#1=IFCMATERIAL({name},$,$);"


def value(text):
    return f"#1=IFCPROPERTYSINGLEVALUE('A',$,{text},$);"


SYNTAX = {
    "token": [
        *(value(f"IFCREAL({n})") for n in ("-1.#IND", "2e-06", "1.e5", "4.5E+12.", ".5", "1E5")),
        *(value(f"IFCREAL({n})") for n in ("1.E", "inf", "-nan(ind).", "1. 2.", "1.,2.", "")),
        *map(value, ("#0", "#", "#1a", ".1A.", ".A-B.", '"4F"', '"0f"', "", "'a' 'b'", "$$")),
        "#1=IFCMATERIAL('A',$,);",
        "#1=IFCMATERIAL('A')($,$);",
        "#0=IFCMATERIAL('A',$,$);",
        "#1=(A(),B());",
    ],
    "letter-case": ["#1=IfcMaterial('A',$,$);", value("IfcLabel('A')"), value("IFCBOOLEAN(.t.)")],
    "escape": [
        material(f"'{text}'")
        for text in (
            *(r"C:\jobs", "a\\", r"\X2\00e4\X0" "\\", r"\X2\00E\X0" "\\", r"\X2\\X0" "\\"),
            *(r"\X2\00E4", r"\X4\00E4\X0" "\\", r"\X\E", r"\PZ" "\\", r"a\S\''b", "C:\\S\\"),
        )
    ],
    "character": [material("'W\xe4nd'"), material("'a\tb'"), material("'12345678\x7f'")],
    "duplicate-id": [material("'A'") + material("'B'")],
    None: [
        *(value(f"IFCREAL({n})") for n in ("+1.", "-0.5E-3", "1.E5", "1\n2.\r\n5")),
        *(material(f"'{t}'") for t in (r"a\\b", "2'' pipe", r"\X\E4", r"a\S\'b", r"\PB\\S\9")),
        material("'\\X2\\00E4\n00FC\\X0\\\\X4\\0001F527\\X0\\'"),
        value('IFCBINARY("0FF")'),
        "#1 /* it's #2; */ = IFCMATERIAL ( 'a/*b' , /* c */ $ , $ ) ;",
        "#1=IFCMAT\nERIAL('A',$,$);",
        "#1=(A()B(1,C(2))) ;#2=!OWN(1);",
    ],
}

SCHEMA = {
    "class": ["#1=IFCNOVELTY();", "#1=IFCBUILTELEMENT();", "#1=(A()B());"],
    "abstract": ["#1=IFCCURVE();"],
    "attribute-count": ["#1=IFCMATERIAL('A');", "#1=IFCMATERIAL('A',$,$,$);", "#1=IFCMATERIAL();"],
    "required": [material("$")],
    "derived": [material("*"), "#1=IFCSIUNIT($,.LENGTHUNIT.,$,.METRE.);"],
    "value-type": [
        *map(material, ("1", "IFCLABEL('A')", "('A')", ".A.", "#1")),
        *map(value, ("IFCREAL(1)", "IFCINTEGER(1.)", "IFCBOOLEAN(.U.)", "IFCLABEL($)")),
        *(f"#1=IFCCARTESIANPOINT({text});" for text in ("(0.,0)", "(0.,$)", "0.", "((0.))")),
    ],
    "enumeration": ["#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METER.);"],
    "select": [value("'A'"), value("IFCNOVELTY(1)"), value("IFCDIMENSIONCOUNT(1)")],
    "bounds": [
        *(f"#1=IFCCARTESIANPOINT({text});" for text in ("()", "(0.,0.,0.,0.)")),
        "#1=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(0.,0.)));",
        value("IFCCOMPLEXNUMBER((1.))"),
    ],
    "string-width": [
        material(f"'{'a' * 256}'"),
        "#1=IFCGROUP('short',$,$,$,$);",
        f"#1=IFCGROUP('{'0' * 17}\\X\\41',$,$,$,$);",
    ],
    "repeated-member": [
        "#1=IFCGEOMETRICSET((#9,#9));" + POINT,
        "#1=IFCPROPERTYENUMERATION('A',(IFCLABEL('A'),IFCLABEL('\\X\\41')),$);",
        f"#1=IFCGEOMETRICSET(({''.join(f'#{n},' for n in range(10, 60))}#40));"
        + "".join(POINT.replace("#9", f"#{n}") for n in range(10, 60)),
    ],
    "dangling-reference": ["#1=IFCPOLYLINE((#9,#18446744073709551625));" + POINT],
    "reference-class": ["#1=IFCPOLYLINE((#9,#1));" + POINT, value("#9") + POINT],
    "inverse": [
        "#1=IFCMATERIALLAYER($,1.,$,$,$,$,$);",
        "#1=IFCMATERIALLAYER($,1.,$,$,$,$,$);"
        "#2=IFCMATERIALLAYERSET((#1),$,$);#3=IFCMATERIALLAYERSET((#1),$,$);",
    ],
    "IfcRoot.UR1": [f"#2=IFCGROUP('{'0' * 22}',$,$,$,$);#1=IFCGROUP('{'0' * 22}',$,$,$,$);"],
    "IfcPropertyEnumeration.UR1": [
        "#2=IFCPROPERTYENUMERATION('A',(IFCLABEL('x')),$);"
        "#1=IFCPROPERTYENUMERATION('\\X\\41',(IFCLABEL('y')),$);"
    ],
    "IfcApplication.UR2": [
        "#3=IFCORGANIZATION($,'O',$,$,$);#4=IFCAPPLICATION(#3,'2','A','a');"
        "#2=IFCAPPLICATION(#3,'1','A','b');#1=IFCAPPLICATION(#3,'1','A','c');"
    ],
    None: [
        material(f"'{'a' * 255}'"),
        material("'\\X2\\" + "00E4" * 255 + "\\X0\\'"),
        value("IFCLOGICAL(.U.)"),
        "#1=IfcSIUnit(*,.lengthunit.,$,.METRE.);",
        "#1=IFCPOLYLINE((#9,#9));" + POINT,
        "#1=IFCPOLYLINE((#8000000001,#8000000001));" + POINT.replace("#9", "#8000000001"),
        "#1=IFCMATERIALLAYER($,1.,$,$,$,$,$);#2=IFCMATERIALLAYERSET((#1,#1),$,$);",
    ],
}


def table(group, cases):
    return [(group, rule, text) for rule, texts in cases.items() for text in texts]


@pytest.mark.parametrize(
    ("group", "rule", "text"), table("syntax", SYNTAX) + table("schema", SCHEMA)
)
def test_case(group, rule, text):
    rows = check(model(text), group)
    assert [(row["rule"], row["line"]) for row in rows] == ([(rule, 8)] if rule else [])
    assert all(row["id"] <= 1 for row in rows)


@pytest.mark.parametrize(
    ("old", "new", "rule", "line"),
    [
        ("ISO", "\xef\xbb\xbfISO", "bom", 1),
        ("HEADER;\n", "", "header", 2),
        ("FILE_NAME('',", "FILE_NAME(", "header", 4),
        ("FILE_NAME('',", "FILE_NAME($,", "header", 4),
        ("FILE_NAME('',", "FILE_NAME('D:\\jobs',", "escape", 4),
        ("(''),'2;1'", "(),'2;1'", "header", 3),
        ("FILE_DESCRIPTION((''),'2;1');", "", "header", 7),
        ("ENDSEC;", "FILE_DESCRIPTION((''),'2;1');ENDSEC;", "header", 6),
        ("ENDSEC;", "FILE_INFO('');ENDSEC;", "header", 6),
        ("ENDSEC;", "!FILE_INFO('');SECTION_LANGUAGE($,'eng');ENDSEC;", None, None),
        ("ENDSEC;", "", "header", 7),
        ("ENDSEC;", "ENDSEC;!LATE('');", "header", 6),
        ("DATA", "Data", "letter-case", 7),
        ("END-ISO", "end-ISO", "letter-case", 10),
        ("END-ISO-10303-21;\n", "END-ISO-10303-21;\n\x1a", "character", 11),
    ],
)
def test_header_and_trailer(old, new, rule, line):
    data = model(POINT).decode().replace(old, new, 1).encode("latin-1")
    rows = check(data, "syntax")
    assert [(row["rule"], row["line"]) for row in rows] == ([(rule, line)] if rule else [])


def test_utf16_is_not_the_standards_alphabet():
    data = model(POINT).decode().encode("utf-16")
    assert [(row["rule"], row["line"]) for row in check(data, "syntax")] == [("character", 1)]
    run("fix", "then", "check", "--only", "syntax", stdin=data)


def test_the_third_edition_allows_utf8():
    data = model(material("'W\xc3\xa4nd'"))
    assert len(check(data, "syntax")) == 1
    assert check(data.replace(b"'2;1'", b"'4;1'"), "syntax") == []


@pytest.mark.parametrize("path", models(slow_above=1_000_000))
def test_the_fast_path_passes_nothing_that_the_full_check_reports(path):
    """The model is seeded with broken rules, and every 7th record is then damaged."""
    lines = seeded(path.read_bytes()).split(b"\n")
    damage = [
        (b",", b",,"),
        (b"$", b"*"),
        (b".,", b","),
        (b",#", b",#9"),
        (b"'", b"'\\"),
        (b".", b".a"),
    ]
    for at in range(20, len(lines), 7):
        if lines[at].startswith(b"#"):
            lines[at] = lines[at].replace(*damage[at % len(damage)], 1)
    plain = b"\n".join(lines)
    groups = "syntax,schema,where"
    assert check(plain, groups) == check(off_the_fast_path(plain), groups)


def conforms(path, only):
    status = run("check", "--only", only, path, status=None).returncode
    # A stray semicolon between records is refused by every stage, as corrupt.
    expected = 2 if path.name == "fail_double_semi.ifc" else int(path.name.startswith("fail"))
    assert status == expected


@pytest.mark.parametrize("path", corpus("conformance/step-file-parser"))
def test_step_file_parser(path):
    conforms(path, "syntax")


@pytest.mark.parametrize("path", corpus("conformance/ifcopenshell-validate"))
def test_ifcopenshell_validate(path):
    conforms(path, "syntax,schema")


# The rules, or the classes whose rules, each family of files tests.
RULES_UNDER_TEST = {
    "box-alignment": "IfcBoxAlignment.WR1",
    "projects": "IfcSingleProjectInstance",
    "Address-(?!all)": "IfcAddress.WR1",
    "Address-all": "Ifc(Postal|Telecom)Address.WR1",
    "actor-role": "IfcActorRole.WR1",
    "air-terminal-type": "IfcAirTerminalType.WR1",
    "annotation-curve": "IfcAnnotationCurveOccurrence.WR31",
    "annotation-surface": "IfcAnnotationSurface.WR01",
    "arbitrary-profile": "IfcArbitrary(ClosedProfileDef|ProfileDefWithVoids).WR.",
    "assoc-material": "IfcRelAssociatesMaterial.AllowedElements",
    "axis2": "IfcAxis2Placement3D.WR.",
    "bspline": "IfcBSplineCurve.WR41",
    "conv-unit": "IfcNamedUnit.WR1",
    "cshape": "IfcCShapeProfileDef.WR[13]",
    "extrusion-depth": "IfcPositiveLengthMeasure.WR1",
    "extrusion-dir-0": "IfcDirection.MagnitudeGreaterZero",
    "extrusion-dir-1": "IfcExtrudedAreaSolid.WR31",
    "font": "IfcTextStyleFontModel.MeasureOfFontSize",
    "lining-properties": "IfcWindowLiningProperties.WR31",
    "placement": "IfcLocalPlacement.WR21",
    "poly-curve": "IfcIndexedPolyCurve.Consecutive",
    "property-": "IfcPropertySet.WR32",
    "psets": "IfcObject.UniquePropertySetNames",
    "rigid-op": "IfcRigidOperation.SameCoordinateType",
    "shaperep": "IfcShapeRepresentation.WR24",
    "site-latitude": "IfcCompoundPlaneAngleMeasure.WR.",
    "wall-(no-)?mls": "IfcWallStandardCase.WR1",
    "zone-with": "IfcZone.WR1",
}


@pytest.mark.parametrize("path", corpus("conformance/ifcopenshell-rules"))
def test_ifcopenshell_rules(path):
    [tested] = [rule for name, rule in RULES_UNDER_TEST.items() if re.search(name, path.name)]
    found = [row["rule"] for row in check(path, "where")]
    assert bool(found) == path.name.startswith("fail")
    assert all(re.fullmatch(tested, rule) for rule in found)


def their_findings(path, evaluated):
    """As (id, rule), where all that is not a WHERE rule counts as one.

    The second set has the rules that raised an exception, which IfcOpenShell reports as broken.
    """
    found, undecided = set(), set()
    for each in statements(path):
        message = each["message"]
        if each["type"] != "schema":
            if evaluated.get(each["attribute"]):
                decided = "Violated by:\n    false" in message
                number = each["id"] if "." in each["attribute"] else None
                (found if decided else undecided).add((number, each["attribute"]))
        elif unique := re.search(r"Rule (Ifc\w+\.UR\d)", message):
            # The standard does not say which of the records that share a value is at fault.
            found.add((None, unique[1]))
        elif "IfcGloballyUniqueId" in message:
            continue  # the schema gives only a width; the alphabet is the rule PJS003
        elif each["id"]:
            found.add((each["id"], "schema"))
        elif named := re.search(r":\s+#(\d+)\s*=", message):
            found.add((int(named[1]), "schema"))
    return found, undecided


def key(row):
    if ".UR" in row["rule"] or (row["group"] == "where" and "." not in row["rule"]):
        return None, row["rule"]
    return row["id"], row["rule"] if row["group"] == "where" else "schema"


def only_ours(row):
    """Whether this is of a kind that the standard forbids, and IfcOpenShell may let pass.

    ISO 10303-11 gives a SET and a LIST OF UNIQUE no two equal members, and a STRING its width.
    Of the UNIQUE rules, IfcOpenShell checks only those of IfcRoot and IfcApplication.
    ISO 10303-21 writes an attribute that a subclass derives as *, and a real with a point, even in
    a list beside others that have one. A record of an unknown class IfcOpenShell simply drops.
    """
    kinds = ("repeated-member", "string-width", "derived", "class", "IfcPropertyEnumeration.UR1")
    return row["rule"] in kinds or "each member must be a real number" in row["message"]


# These are cut short, or are not IFC 2x, or have a header that IfcOpenShell cannot read.
UNREAD = ("adt-truncated", "blis-", "openroads-bom", "single-backslash")


def referrers(path, ids):
    """The records that name any of these."""
    text = re.sub(r"'[^']*'", "", path.read_text(encoding="latin-1"))
    found = re.findall(r"#(\d+)\s*=([^;]*);", text) if ids else []
    return {int(n) for n, body in found if ids & set(map(int, re.findall(r"#(\d+)", body)))}


def compared():
    files = corpus("mep", slow_above=16_000) + corpus("mep-more", slow_above=1)
    files += corpus("other", "*.ifc", slow_above=1)
    slow = [pytest.param(*each.values, id=each.id, marks=pytest.mark.slow) for each in fixtures()]
    return slow + [each for each in files if not each.id.startswith(UNREAD)]


@pytest.mark.parametrize("faults", ["as-it-is", "seeded"])
@pytest.mark.parametrize("path", compared())
def test_agrees_with_ifcopenshell(source, faults, tmp_path):
    if faults == "seeded":
        data, source = seeded(source.read_bytes()), tmp_path / "seeded.ifc"
        source.write_bytes(data)
    schema = re.search(rb"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", source.read_bytes())[1].decode()
    rows = check(source, "schema,where")
    ours = set(map(key, rows))
    theirs, undecided = their_findings(source, listed_rules(schema))
    assert {key(row) for row in rows if not only_ours(row)} - theirs - undecided == set()

    # Having dropped a record, IfcOpenShell reports those that refer to it. We report the record.
    excused = referrers(source, {row["id"] for row in rows if row["rule"] == "class"})
    # It also reads on past a malformed token, which `syntax` reports, without that value.
    malformed = {row["id"] for row in check(source, "token,duplicate-id")}
    excused |= malformed | referrers(source, malformed)
    # A context's placement that breaks rules of its own has no axes for us to compare.
    placements = {row["id"] for row in rows if row["rule"].startswith("IfcAxis2Placement")}
    contexts = re.findall(rb"#(\d+)\s*=\s*IFCGEOMETRICREPRESENTATIONCONTEXT", source.read_bytes())
    if referrers(source, placements) & set(map(int, contexts)):
        theirs.discard((None, "IfcRepresentationContextSameWCS"))
    # The z of a 2D axis is unknown in EXPRESS. To IfcOpenShell, it is not 0.
    flat = {row["id"] for row in rows if row["rule"].startswith("IfcAxis1Placement")}
    excused |= referrers(source, flat)
    assert {each for each in theirs - ours if each[0] not in excused} == set()
