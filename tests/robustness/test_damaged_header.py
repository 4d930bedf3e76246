"""Damage to a header or trailer is a warning and a finding, unless a record could be lost by it."""

import json

import pytest
from support.packing import gzipped
from support.program import run
from support.stages import STAGES

SOUND = b"""ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('ViewDefinition [ReferenceView]'),'2;1');
FILE_NAME('depot','2025-03-04T05:06:07',('Ann'),(''),'','Sketcher 9','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;
#1=IFCPIPESEGMENT('0Pipe00000000000000001',$,'DATA;',$,$,$,$,$,$);
#2=IFCPIPESEGMENT('0Pipe00000000000000002',$,'B',$,$,$,$,$,$);
ENDSEC;
END-ISO-10303-21;
"""
TRAILER = b"ENDSEC;\nEND-ISO-10303-21;\n"

# What is replaced, by what, and the line to blame.
DAMAGE = {
    "semicolon in brackets": (b"'IFC4'))", b"'IFC4');)", 5),
    "bracket too many": (b"'2;1')", b"'2;1'))", 3),
    "bracket too few": (b"('Ann')", b"('Ann'", 4),
    "apostrophe": (b"Ann", b"Ann O'Neill", 4),
    "apostrophe and DATA": (b"Ann", b"Ann's DATA; mine", 4),
    "apostrophe and comment": (b"'');\nFILE_S", b"');\n/* FILE_SCHEMA(('IFC2X3')); */FILE_S", 4),
    "schema not closed": (b"'IFC4'", b"'IFC4", 5),
    "schema not quoted": (b"'IFC4'", b"IFC4", 5),
    "schema in curly quotes": (b"'IFC4'", "\u2018IFC4\u2019".encode(), 5),
    "no semicolon before the schema": (b"'');\nFILE_S", b"'')\nFILE_S", 5),
    "no semicolon after ENDSEC": (b"ENDSEC;\nDATA", b"ENDSEC\nDATA", 6),
    "no semicolon after DATA": (b"\nDATA;", b"\nDATA", 7),
    "no semicolon on line 1": (b"21;\nHEADER", b"21\nHEADER", 1),
    "no first line": (b"ISO-10303-21;\nHEADER", b"HEADER", 1),
    "garbled byte order mark": (b"ISO-10303-21;\nH", b"?ISO-10303-21;\nH", 1),
    "a note that is no comment": (b"HEADER;\n", b"HEADER;\n// scale=1\n", 3),
    "NUL": (b"depot", b"depot\0\0", 4),
    "no last ENDSEC": (TRAILER, b"END-ISO-10303-21;\n", 10),
    "ENDSEC twice": (TRAILER, b"ENDSEC;\n" + TRAILER, 10),
    "no semicolon after the last ENDSEC": (TRAILER, TRAILER.replace(b"C;", b"C"), 10),
    "no last semicolon": (TRAILER, TRAILER.replace(b"1;", b"1"), 10),
    "trailer twice": (TRAILER, TRAILER * 2, 12),
    "a server's footer": (TRAILER, TRAILER + b"<!-- served in 3 ms -->", 12),
}


@pytest.mark.parametrize(("old", "new", "line"), DAMAGE.values(), ids=DAMAGE)
def test_the_records_are_read_and_check_faults_the_rest(old, new, line, tmp_path):
    assert SOUND.count(old) == 1
    data, path = SOUND.replace(old, new), tmp_path / "m.ifc"
    path.write_bytes(data)
    for name, stdin in (path, b""), ("-", data), ("-", gzipped(data)):
        result = run("stats", "--json", name, stdin=stdin)
        stats = json.loads(result.out)
        assert (stats["records"], stats["read_as"]) == (2, "IFC4")
        assert result.err.count(f":{line}: ") == result.err.count("warning") == 1
    assert run("extract", "pipes", path).stdout == data
    findings = run("check", "--only", "syntax", "--format", "jsonl", path, status=1).out
    assert [(f["rule"], f["line"]) for f in map(json.loads, findings.splitlines())] == [
        ("header", line)
    ]


def test_every_stage_gets_past_a_damaged_header(tmp_path):
    for stage in STAGES.values():
        result = run(
            *stage, "-", stdin=SOUND.replace(b"Ann", b"O'Neill"), status=(0, 1), cwd=tmp_path
        )
        assert "damaged" in result.err


def test_what_follows_the_damage_is_still_used():
    assert "Sketcher 9" in run("stats", stdin=SOUND.replace(b"'2;1')", b"'2;1'")).out


def test_a_stray_quote_before_many_records_with_none(tmp_path):
    points = b"".join(b"#%d=IFCCARTESIANPOINT((0.,0.));\n" % n for n in range(3, 70003))
    data = SOUND.replace(b"Ann", b"O'Neill").replace(b"\nDATA;\n", b"\nDATA;\n" + points)
    (tmp_path / "m.ifc").write_bytes(data)
    for name in tmp_path / "m.ifc", "-":
        assert run("grep", "-c", "IfcCartesianPoint", name, stdin=data).out == "70000\n"


def test_a_sound_header_may_quote_a_model():
    data = SOUND.replace(b"depot", b"ENDSEC;DATA;#9=IFCWALL(")
    result = run("grep", "-c", "/./", stdin=data)
    assert (result.out, result.err) == ("2\n", "")


LOSSES = {
    "no DATA": (b"\nDATA;", b""),
    "a record before DATA": (b"\nDATA;", b"\n#3=IFCMATERIAL('Brass',$,$);\nDATA;"),
    "damage and a record before DATA": (b"));\nENDSEC;", b");\nENDSEC;#3=IFCMATERIAL($,$,$);"),
    "damage and no schema": (b"FILE_SCHEMA(('IFC4'));", b"FILE_SCHEMA((;"),
    "a comment that does not end": (b"HEADER;", b"HEADER;/*"),
    "a record after the end": (TRAILER, TRAILER + b"x #3=IFCMATERIAL('Brass',$,$);"),
    "a record after ENDSEC": (b"\nEND-ISO", b"\n#3=IFCMATERIAL('Brass',$,$);\nEND-ISO"),
    "much text after the end": (TRAILER, TRAILER + b"x" * 70000),
    "no END-ISO-10303-21": (TRAILER, b"ENDSEC;\n"),
}


@pytest.mark.parametrize(("old", "new"), LOSSES.values(), ids=LOSSES)
def test_damage_that_could_hide_a_record_is_refused(old, new):
    assert SOUND.count(old) == 1
    run("stats", stdin=SOUND.replace(old, new), status=2)
