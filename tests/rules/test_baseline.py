"""--baseline: only what an earlier run did not find is reported."""

import gzip
import json
import random
import re
from collections import Counter

import pytest
from support.checking import model
from support.program import FIXTURES, corpus, fixtures, run

PLANT = FIXTURES[0]
FIELDS_OF_0_1_0 = ["file", "line", "id", "class", "guid", "severity", "group", "rule", "message"]


def findings(text, *options, status=(0, 1)):
    result = run("check", "--format", "jsonl", *options, stdin=text, status=status)
    return [json.loads(line) for line in result.out.splitlines()]


def save(path, rows):
    path.write_text("".join(json.dumps(row) + "\n" for row in rows))
    return path


def as_of_0_1_0(rows):
    return [{key: row[key] for key in FIELDS_OF_0_1_0} for row in rows]


def exported_again(text):
    """The same model with other ids, and its records in another order."""
    head, body, tail = re.fullmatch(rb"(.*?DATA;)(.*)(ENDSEC;.*)", text, re.S).groups()
    string = rb"'[^']*'"
    records = re.findall(rb"#\d+\s*=(?:" + string + rb"|[^';])*;", body)
    random.Random(1).shuffle(records)

    def renumber(found):
        return b"#%d" % (9_000_000 - 3 * int(found[1])) if found[1] else found[0]

    return head + re.sub(string + rb"|#(\d+)", renumber, b"\n".join([b"", *records, b""])) + tail


@pytest.mark.parametrize("path", fixtures() + corpus("mep-more") + corpus("mep", slow_above=1e6))
def test_another_export_has_nothing_new(path, tmp_path):
    text = path.read_bytes()
    rows, again = findings(text), exported_again(text)
    for baseline in (rows, as_of_0_1_0(rows)):
        known = save(tmp_path / "known.jsonl", baseline)
        result = run("check", "--strict", "--baseline", known, stdin=again)
        assert result.out == ""
        assert f"0 errors, 0 warnings, {len(rows)} known" in result.err


def test_each_line_excuses_one_finding(tmp_path):
    text = PLANT.read_bytes()
    rows = findings(text)
    assert len(rows) > 10
    for left_out in range(len(rows)):
        known = save(tmp_path / "known.jsonl", rows[:left_out] + rows[left_out + 1 :])
        assert findings(text, "--baseline", known) == [rows[left_out]]


def pump_with_sets(*names, element=1, first_guid=10):
    records = [f"#1=IFCPUMP('{element:022}',$,$,$,$,$,$,$,$);"]
    for i, name in enumerate(names, first_guid):
        records += [
            f"#{i}=IFCPROPERTYSET('{i:022}',$,'{name}',$,());",
            f"#{i}00=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),#{i});",
        ]
    return model(records)


def test_a_second_fault_of_one_cause_is_new_though_it_comes_first(tmp_path):
    only = ("--only", "PSE001")
    known = save(tmp_path / "known.jsonl", findings(pump_with_sets("Pset_Old"), *only))
    later = pump_with_sets("Pset_New", "Pset_Old", first_guid=20)
    [new] = findings(later, *only, "--baseline", known, status=1)
    assert "Pset_New" in new["message"]


def test_the_same_fault_on_another_element_is_new(tmp_path):
    only = ("--only", "PSE001")
    known = save(tmp_path / "known.jsonl", findings(pump_with_sets("Pset_Old"), *only))
    later = pump_with_sets("Pset_Old", element=2, first_guid=20)
    assert len(findings(later, *only, "--baseline", known, status=1)) == 1


def test_another_cause_on_the_same_element_is_new(tmp_path):
    def pump(name, tag):
        return model(f"#1=IFCPUMP('{1:022}',$,{name},$,$,$,$,{tag},$);")

    only = ("--only", "schema")
    known = save(tmp_path / "known.jsonl", findings(pump("12", "$"), *only))
    assert findings(pump("13", "$"), *only, "--baseline", known, status=0) == []
    [new] = findings(pump("$", "12"), *only, "--baseline", known, status=1)
    assert new["message"].startswith("Tag is 12")


def test_more_new_findings_than_may_wait_keep_their_order(tmp_path):
    def materials(count):
        return model([f"#{i}=IFCMATERIAL({i},$,$);" for i in range(1, count + 1)])

    known = save(tmp_path / "known.jsonl", findings(materials(10), "--only", "schema"))
    result = run("check", "--only", "schema", "--baseline", known, stdin=materials(60000), status=1)
    assert [int(id) for id in re.findall(r"#(\d+)", result.out)] == list(range(11, 60001))


def test_gate_and_summary(tmp_path):
    rows = findings(PLANT.read_bytes())
    known = save(tmp_path / "known.jsonl", rows)
    assert run("check", "--gate", "--baseline", known, PLANT).stdout == PLANT.read_bytes()
    error = next(row for row in rows if row["severity"] == "error")
    save(known, [row for row in rows if row is not error])
    refused = run("check", "--gate", "--baseline", known, PLANT, status=1)
    assert refused.out == ""
    assert f"1 error, 0 warnings, {len(rows) - 1} known" in refused.err
    counts = run("check", "--summary", "--baseline", known, PLANT, status=1).out
    first, *others = counts.splitlines()
    assert first.split(";")[0].split() == ["1", "error", error["group"], error["rule"]]
    assert {tuple(line.split()[:2]) for line in others} == {("0", "known")}
    totals = findings(PLANT.read_bytes(), "--summary", "--baseline", known)
    expected = Counter(row["rule"] for row in rows if row is not error)
    assert {row["rule"]: row["known"] for row in totals if row["known"]} == expected


def test_a_specification_with_known_findings_has_not_passed(tmp_path):
    ids = ("--only", "H2,H3", "--require", PLANT.with_name("handover.ids"))
    known = save(tmp_path / "known.jsonl", findings(PLANT.read_bytes(), *ids))
    summary = (*ids, "--summary", "--baseline", known)
    pumps, valves = run("check", *summary, PLANT).out.splitlines()
    assert pumps.split()[:2] == ["0", "known"]
    assert pumps.endswith("1 applicable, 1 failed; 1 known finding not counted")
    assert valves.split()[:2] == ["0", "passed"]
    rows = findings(PLANT.read_bytes(), *summary)
    assert [(row["count"], row["failed"], row["known"]) for row in rows] == [(0, 1, 1), (0, 0, 0)]


def test_a_file_that_the_baseline_names_has_only_its_own_lines(tmp_path):
    one, two = (model([f"#{i + 1}=IFCMATERIAL($,$,$);" for i in range(n)]) for n in (1, 2))
    for name in "ab":
        (tmp_path / f"{name}.ifc").write_bytes(one)
    check = ("check", "--only", "schema")
    run(*check, "a.ifc", "b.ifc", "-o", "known.jsonl", cwd=tmp_path, status=1)
    run(*check, "--baseline", "known.jsonl", "a.ifc", "b.ifc", cwd=tmp_path)
    (tmp_path / "b.ifc").write_bytes(two)
    result = run(*check, "--baseline", "known.jsonl", "a.ifc", "./b.ifc", cwd=tmp_path, status=1)
    assert [line.split(":")[0] for line in result.out.splitlines()] == ["./b.ifc"]


def as_lines(rows):
    return "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows)


SPELLINGS = {
    "bom-crlf": lambda rows: as_lines(rows).replace("\n", "\r\n\r\n").encode("utf-8-sig"),
    "utf-16": lambda rows: as_lines(rows).encode("utf-16"),
    "windows-1252": lambda rows: as_lines(rows).encode("cp1252"),
    "array": lambda rows: json.dumps(rows, indent=2, sort_keys=True).encode(),
    "gzip": lambda rows: gzip.compress(as_lines(rows).encode()),
    "more-keys": lambda rows: as_lines(
        row | {"seen": {"by": [1.5, None]}} for row in rows
    ).encode(),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_baseline_as_other_tools_save_it(spelling, tmp_path):
    text = model("#1=IFCPUMP('Gr\\X\\F6\\X\\DFe \"/\\\\',$,$,$,$,$,$,$,$);")
    rows = findings(text, "--only", "PJS003")
    assert rows[0]["guid"] == 'Größe "/\\'
    known = tmp_path / "known"
    known.write_bytes(SPELLINGS[spelling](rows))
    assert findings(text, "--only", "PJS003", "--baseline", known, status=0) == []


def test_characters_beyond_16_bits_and_bytes_that_are_no_text(tmp_path):
    text = model("#1=IFCPUMP('\\X4\\0001F600\\X0\\',$,.\xff\x01.,$,$,$,$,$,$);")
    known = save(tmp_path / "known.jsonl", findings(text, status=1))
    assert "\\ud83d\\ude00" in known.read_text()
    assert findings(text, "--baseline", known, status=0) == []


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("file,line,id\n", ":1: a JSON object"),
        ('\n{"count":1,"rule":"bom"}\n', ':2: this is no finding, since it has no "message"'),
        ('{"rule":"a","message":"b"}\n{"rule":"a","mess', ":2: the text ends too early"),
        ('{"rule":"a","message":"b","guid":12}', ':1: "guid" must be a string or null'),
        ('{"rule":"a","message":"\\q"}', ":1: a backslash starts no escape"),
        ('[{"rule":"a","message":"b"}', ":1: the text ends too early"),
        ('{"a":' + "[" * 9999, ":1: brackets are nested too deeply"),
    ],
)
def test_a_bad_baseline_is_refused_with_its_line(text, error, tmp_path):
    (tmp_path / "known").write_text(text)
    assert f"known{error}" in run("check", "--baseline", tmp_path / "known", PLANT, status=2).err


def test_empty_missing_piped_and_overwritten_baselines(tmp_path):
    known = save(tmp_path / "known.jsonl", [])
    assert ", 0 known" in run("check", "--baseline", known, PLANT, status=1).err
    assert "gone" in run("check", "--baseline", tmp_path / "gone", PLANT, status=2).err
    saved = save(known, findings(PLANT.read_bytes())).read_bytes()
    run("check", "--baseline", "-", PLANT, stdin=saved)
    assert "cannot both" in run("check", "--baseline", "-", stdin=saved, status=2).err
    assert "would replace" in run("check", "--baseline", known, PLANT, "-o", known, status=2).err
    assert known.read_bytes() == saved
