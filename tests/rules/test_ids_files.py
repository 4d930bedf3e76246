"""How IDS files are read and refused, and how their results are reported."""

import csv
import gzip
import json

import pytest
from support import sketch
from support.ids import (
    Xml,
    attribute,
    check,
    document,
    element,
    entity,
    one_of,
    parameter,
    part_of,
    pattern,
    prop,
    restriction,
    specification,
)
from support.program import FIXTURES, ROOT, run

PLANT, HANDOVER = FIXTURES[0], ROOT / "fixtures/handover.ids"
WALL, NAMED = entity("IFCWALL"), attribute("Name", "Süd")
WALLS = r"""
#1=IFCWALL(@,$,'S\X\FCd',...);
#2=IFCWALL(@,$,'Nord',...);
#3=IFCPROPERTYSINGLEVALUE('P',$,IFCBOOLEAN(.T.),$);
#4=IFCPROPERTYSET(@,$,'S',$,(#3));
#5=IFCRELDEFINESBYPROPERTIES(@,$,$,$,(#1),#4);
#6=IFCSYSTEM(@,$,'Süd',...);
#7=IFCRELASSIGNSTOGROUP(@,$,$,$,(#1),$,#6);
"""
PLAIN = document(specification(WALL, NAMED))


def requiring(facet):
    return document(specification(WALL, facet))


def named(value):
    return requiring(attribute("Name", value))


def old_property(**attributes):
    parts = parameter("propertySet", "S"), parameter("name", "P"), parameter("value", "TRUE")
    return requiring(element("property", *parts, **attributes))


def rows_of(*arguments, **more):
    result = run("check", "--format", "jsonl", *arguments, status=(0, 1), **more)
    return [json.loads(line) for line in result.out.splitlines()]


@pytest.mark.parametrize(
    "text, warning",
    [
        (PLAIN, None),
        (PLAIN.encode("utf-8-sig"), None),
        (PLAIN.encode("utf-16"), None),
        (f'<?xml version="1.0" encoding="ISO-8859-1"?>{PLAIN}'.encode("latin-1"), None),
        (PLAIN.replace("<", "<i:").replace("<i:/", "</i:").replace("xmlns=", "xmlns:i="), None),
        (PLAIN.encode("cp1252"), "read as Windows-1252"),
        (PLAIN.replace("xmlns=", "other="), "t.ids:1: <ids> does not declare the namespace"),
        (PLAIN.replace("</title>", "</title><author>Kim</author>"), "not an e-mail address"),
        (PLAIN.replace("_ADD2", ""), "t.ids:2: ifcVersion 'IFC4X3' is none of"),
        (PLAIN.replace("IFC4 ", ""), "IFC4 is not the ifcVersion of 1 specification"),
        (PLAIN.replace("IFCWALL", "IfcWall"), "not in upper case"),
        (PLAIN.replace(">Name<", ">name<"), "'name' is read as Name"),
        (PLAIN.replace("Süd", "\n  Süd\n"), "line breaks"),
        (PLAIN.replace("unbounded", "1"), "sets no number"),
        (named(Xml("Süd")), "text in place of a <simpleValue>"),
        (named(pattern("^S.d$")), "starts with ^"),
        (named(pattern("(?:S).d")), "as in Perl"),
        (named(Xml(one_of("Ost") + one_of("Süd"))), "any may be met"),
        (requiring(prop("S", restriction())), "<restriction> is empty"),
        (requiring(prop("S", "P", "True")), "'True' is read as that"),
        (requiring(prop("S", "P", cardinalty="optional")), "did you mean cardinality?"),
        (document(specification(entity(one_of("IFCWALL", "IFCSLAP")), NAMED)), "mean IfcSlab?"),
        (old_property(measure="IfcBoolean", minOccurs=1), "t.ids:2: this is IDS 0.9"),
        (old_property(datatype="IfcBoolean"), "IDS 0.9"),
        (requiring(part_of("IFCSYSTEM", relation="IfcRelAssignsToGroup", minOccurs=1)), "IDS 0.9"),
        (requiring(element("partOf", entity="IfcSystem", minOccurs=1)), "IDS 0.9"),
    ],
    ids=lambda each: each if each is None or len(each) < 60 else "",
)
def test_what_is_plainly_meant_is_checked(text, warning, tmp_path):
    result = check(tmp_path, text, WALLS)
    assert [row["id"] for row in result.rows] == [2]
    assert warning in result.err if warning else "warning:" not in result.err


@pytest.mark.parametrize(
    "occurs, of_walls, of_doors, of_property",
    [
        ("", [], [None], [2]),
        ('minOccurs="0" maxOccurs="unbounded"', [], [], []),
        ('minOccurs="0" maxOccurs="0"', [1, 2], [], [1]),
    ],
)
def test_cardinality_in_both_versions(occurs, of_walls, of_doors, of_property, tmp_path):
    def ids_of(text):
        return [row["id"] for row in check(tmp_path, text, WALLS).rows]

    for name, wanted in (("IFCWALL", of_walls), ("IFCDOOR", of_doors)):
        for old, new in ((occurs, ""), ("", occurs)):
            text = f"<applicability {new}>{entity(name)}</applicability>"
            assert ids_of(document(f"<specification {old}>{text}</specification>")) == wanted
    assert ids_of(old_property().replace("<property>", f"<property {occurs}>")) == of_property


def test_an_empty_applicability_means_every_object(tmp_path):
    result = check(tmp_path, document(specification("", attribute("Description"))), WALLS)
    assert [row["id"] for row in result.rows] == [1, 2, 6]


@pytest.mark.parametrize(
    "text, error",
    [
        ("", "t.ids:1: the file is empty"),
        ("GlobalId,Name\n", "t.ids:1: this is not XML"),
        ("ISO-10303-21;\n", "t.ids:1: this is a model"),
        ("\n<html></html>", "t.ids:2: this is not an IDS: its root element is <html>"),
        (PLAIN[:-6], "t.ids:3: not well-formed XML"),
        ('<!DOCTYPE ids [<!ENTITY a "b">]>' + PLAIN, "t.ids:1: a document type declaration"),
        (document(), "t.ids:1: the IDS has no <specification>"),
        (document("<specification/>"), "t.ids:2: <specification> has no <applicability>"),
        (PLAIN.replace("requirements>", "requirement>"), "did you mean <requirements>?"),
        (requiring("<propery/>"), "t.ids:2: <propery> is no facet"),
        (requiring(prop("S", None)), "<property> has no <baseName>"),
        (PLAIN.replace("</value>", "</value><value/>"), "has a second <value>"),
        (requiring(prop("S", "P", cardinality="maybe")), "cardinality 'maybe'"),
        (requiring(part_of("IFCSYSTEM", relation="IFCRELX")), "relation 'IFCRELX'"),
        (named(restriction(minInclusive="1,5")), "'1,5', which is no number"),
        (named(restriction(maxLength="-1")), "not a whole number"),
        (named(restriction(assertion="x")), "cannot hold <assertion>"),
        *[(named(pattern(bad)), "t.ids:2: the pattern") for bad in ("*a", "a**", "(a", "a)", "[a")],
        *[(named(pattern(bad)), "not valid") for bad in ("[z-a]", r"\p{Q}", r"\q", "a\\", "(?R)")],
        (requiring("<a>" * 70), "nested more than 64"),
        (document(*[specification(WALL)] * 10001), "more than 10000 specifications"),
    ],
    ids=lambda each: each if len(each) < 60 else "",
)
def test_what_is_no_ids_is_refused(text, error, tmp_path):
    result = check(tmp_path, text, WALLS, status=2)
    assert error in result.err and not result.out


def test_an_endless_file_is_refused():
    assert "limit of 64 MiB" in run("check", "--require", "/dev/zero", PLANT, status=2).err


def test_mistakes_on_the_command_line(tmp_path):
    def error(*arguments):
        return run(*arguments, status=2, cwd=tmp_path).err

    assert "gone.ids: No such file" in error("check", "--require", "gone.ids", PLANT)
    assert "--only ids needs --require" in error("check", "--only", "ids", PLANT)
    assert f"check --require {HANDOVER}" in error("grep", "--ids", HANDOVER, PLANT)
    assert "both be standard input" in error("check", "--require", "-", "-")
    (tmp_path / "t.ids").write_text(PLAIN)
    assert "would overwrite" in error("check", "--require", "t.ids", "-o", "./t.ids", PLANT)
    assert (tmp_path / "t.ids").read_text() == PLAIN


def test_a_finding_says_what_was_found_and_required(tmp_path):
    text = document(
        specification(WALL, NAMED, identifier="A.1", instructions="ask\n  Kim"),
        specification(WALL, prop("S", "P", dataType="IFCLABEL"), name="Labels"),
        specification(entity("IFCBUILDINGELEMENT"), name="Any"),
    )
    rows = check(tmp_path, text, WALLS).rows
    assert [(row["id"], row["rule"], row["specification"]) for row in rows] == [
        (1, "Labels", 2),
        (2, "A.1", 1),
        (2, "Labels", 2),
        (None, "Any", 3),
    ]
    assert [row["message"] for row in rows[:3]] == [
        "S.P is true, as an IfcBoolean; it must be given as an IfcLabel",
        "Name is 'Nord'; it must be 'Süd'; ask Kim",
        "S.P is missing, and so is the set; it must be given as an IfcLabel",
    ]
    assert "the subclass IfcWall" in rows[3]["message"]


def test_a_long_enumeration_is_cut_short(tmp_path):
    rows = check(tmp_path, named(one_of(*map(str, range(800)), "Süd")), WALLS).rows
    assert [row["message"] for row in rows] == [
        "Name is 'Nord'; it must be 0, 1, 2, 3, 4, 5 or 795 others"
    ]


def test_the_summary_counts_elements_for_each_specification(tmp_path):
    text = document(
        specification(WALL, NAMED + prop("S", "P")),
        specification(entity("IFCSYSTEM")),
        specification(entity("IFCDOOR")),
    )
    keys = "specification", "rule", "count", "applicable", "failed"
    rows = check(tmp_path, text, WALLS, "--summary").rows
    assert [[row[key] for key in keys] for row in rows] == [
        [1, "S", 2, 2, 1],
        [2, "S", 0, 1, 0],
        [3, "S", 1, 0, 0],
    ]
    table = run("check", "--require", HANDOVER, "--summary", "--format=csv", *FIXTURES, status=1)
    rows = list(csv.DictReader(table.out.splitlines()))
    assert rows[0]["applicable"] == "" and (rows[-5]["rule"], rows[-5]["applicable"]) == (
        "H1",
        "33",
    )


def test_specifications_are_chosen_by_identifier_or_name(tmp_path):
    names = {"1.2": "Flow", "2": "Walls, named"}
    text = document(*(specification(WALL, NAMED, identifier=i, name=n) for i, n in names.items()))
    (tmp_path / "t.ids").write_text(text)

    def rules(*choice):
        rows = rows_of("--require", "t.ids", *choice, "-", stdin=sketch.model(WALLS), cwd=tmp_path)
        return [row["rule"] for row in rows if row["group"] == "ids"]

    assert rules("--only", "2") == rules("--only", "walls, named") == ["2"]
    assert rules("--skip", "flow") == ["1.2", "2"]
    listed = rows_of("--list-rules", "--only", "ids", "--require", tmp_path / "t.ids")
    assert {row["rule"]: row["description"] for row in listed} == names


def test_several_files_and_functional_parts_go_together(tmp_path):
    other = tmp_path / "a, b [draft.txt"
    other.write_text(document(specification(entity("IFCDOOR"))))
    part, skip = "fp_model_flow_fitting[Pipe,Bend]", "--skip=where,bsi,flow"
    parts = [rows_of(skip, "--require", x, PLANT) for x in (HANDOVER, part, other)]
    rows = rows_of(skip, "--require", HANDOVER, "--require", part, "--require", other, PLANT)
    assert all(parts) and sorted(map(str, rows)) == sorted(map(str, sum(parts, [])))
    assert {row.get("ids_file") for row in rows} == {str(HANDOVER), str(other), None}


def test_a_selection_narrows_the_elements_but_not_what_must_exist(tmp_path):
    text = document(specification(WALL, NAMED), specification(entity("IFCDOOR")))
    for query, wanted in (("#1", [None]), ("#2", [2, None]), ("IfcSystem", [None])):
        assert [row["id"] for row in check(tmp_path, text, WALLS, "-s", query).rows] == wanted


def test_failures_are_one_pipe_away_from_repair(tmp_path):
    pumps = "check", "--only", "H2", "--require", HANDOVER
    table = run(*pumps, "--format", "csv", PLANT, status=1).stdout
    maker = "Pset_ManufacturerTypeInformation.Manufacturer=Vellum"
    mended = run("set", "--ids", "-", maker, PLANT, stdin=table).stdout
    assert run(*pumps, "--gate", "-", stdin=mended).stdout == mended
    assert run("set", "IfcPump", maker, "then", *pumps, "--gate", PLANT).stdout == mended
    assert not run(*pumps, "--gate", PLANT, status=1).stdout


def test_the_answer_is_the_same_however_the_model_is_read(tmp_path):
    """Enough sets to fill the caches several times over."""
    count = 30000
    records = "".join(
        f"#{n}=IFCWALL(@,$,$,$,$,$,$,$,$);\n"
        f"#{count + n}=IFCPROPERTYSINGLEVALUE('P',$,IFCINTEGER({n % 7}),$);\n"
        f"#{2 * count + n}=IFCPROPERTYSET(@,$,'S',$,(#{count + n}));\n"
        f"#{3 * count + n}=IFCRELDEFINESBYPROPERTIES(@,$,$,$,(#{n - 1},#{n}),#{2 * count + n});\n"
        for n in range(2, count, 2)
    ) + "".join(f"#{n}=IFCWALL(@,$,$,$,$,$,$,$,$);\n" for n in range(1, count - 2, 2))
    (tmp_path / "t.ids").write_text(requiring(prop("S", "P", restriction(minInclusive=1))))
    wanted = {each for n in range(14, count, 14) for each in (n - 1, n)}
    data = sketch.model(records)
    for threads, source in ((1, data), (4, gzip.compress(data, 1))):
        arguments = "--only=ids", "--require", "t.ids", "-j", threads, "-"
        assert {row["id"] for row in rows_of(*arguments, stdin=source, cwd=tmp_path)} == wanted
