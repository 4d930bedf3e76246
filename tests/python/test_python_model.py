"""Opening, counting, checking, editing and writing; errors and warnings; the manual's examples."""

import doctest
import errno
import gzip
import json
import pickle
import re
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support.program import FIXTURES, ROOT, run

PLANT = FIXTURES[0].read_bytes()
PIPES = PLANT.count(b"=IFCPIPESEGMENT(")


def test_the_manual_is_true(ifcsift):
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for script in re.findall(r"^```python\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        Path("plant.ifc.gz").write_bytes(gzip.compress(PLANT))
        exec(script, {})
    assert Path("pipes.ifc").read_bytes().count(b"=IFCPIPESEGMENT(") == PIPES
    examples = doctest.DocTestParser().get_doctest(page.replace("```", ""), {}, "python.md", "", 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    failed, attempted = doctest.DocTestRunner(optionflags=flags).run(examples)
    assert attempted and not failed


def test_opens_every_kind_of_file(ifcsift):
    Path("a.gz").write_bytes(gzip.compress(PLANT))
    with zipfile.ZipFile("a.ifczip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.ifc", PLANT)
    for name in "-", "Süd 1.ifc":
        Path(name).write_bytes(PLANT)
    for path in "a.gz", Path("a.ifczip"), Path("-"), "Süd 1.ifc", b"plant.ifc":
        with ifcsift.open(path, threads=1) as model:
            assert model.count("IfcPipeSegment") == PIPES
    with ifcsift.open("plant.ifc", schema="IFC4X3") as model:
        assert model.stats()["read_as"] == "IFC4X3_ADD2"


def test_selects_by_ids_boxes_and_links(plant):
    valves = plant.table("IfcValve", "GlobalId").column("GlobalId")
    assert plant.count(ids=iter(valves)) == PLANT.count(b"=IFCVALVE(")
    assert plant.table(ids=valves[1:2], columns=["Tag"]).column("Tag") == ["V-2"]
    assert plant.count("Tag=V-1", connected=True, hops=0) == 1
    assert plant.count("Tag=V-1", connected=True, hops=1) == 3
    assert plant.count("IfcPipeSegment", box=["-1km", -1e6, -1e6, 1e6, 1e6, "1km"]) == PIPES
    assert plant.count("IfcPipeSegment", box=[1e6, 1e6, 1e6, 2e6, 2e6, 2e6]) == 0


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_no_ids_select_nothing(plant):
    assert len(plant.table(ids=[])) == 0


def test_findings_are_the_commands(plant):
    findings = plant.check(require=[Path("handover.ids")], columns=["Tag"])
    words = ["check", "--require", "handover.ids", "-c", "Tag", "--format", "jsonl", "plant.ifc"]
    assert findings == [json.loads(line) for line in run(*words, status=1).stdout.splitlines()]
    assert not findings.passed and {"ids", "where"} <= {finding.group for finding in findings}
    assert all((finding.specification is None) == (finding.group != "ids") for finding in findings)
    assert pickle.loads(pickle.dumps(findings)) == findings

    Path("known.json").write_text(json.dumps(findings))
    assert plant.check(require="handover.ids", baseline="known.json").passed
    assert plant.check(only="flow").passed and not plant.check(only=["flow"], strict=True).passed


def test_a_report_does_not_change_what_check_finds(ifcsift):
    Path("wide.ifc").write_bytes(PLANT.decode().encode("utf-16"))
    with pytest.warns(ifcsift.Warning, match="UTF-16"), ifcsift.open("wide.ifc") as model:
        assert model.count("IfcProject") == 1
        assert any("UTF-16" in finding.message for finding in model.check(only="syntax"))


def test_edits_are_the_commands(plant):
    assert plant.apply("fix").messages[0].startswith("fix: closed 7 gaps")
    assert plant.apply("set", "IfcPipeSegment", "Survey.Zone=Süd", "then", "extract", "pipes")
    assert plant.table("IfcPipeSegment", "Survey.Zone").column("Survey.Zone") == ["Süd"] * PIPES
    plant.write(Path("out.ifc.gz"))
    chain = ["fix", "then", "set", "IfcPipeSegment", "Survey.Zone=Süd", "then", "extract", "pipes"]
    assert gzip.decompress(Path("out.ifc.gz").read_bytes()) == run(*chain, "plant.ifc").stdout


def test_a_stage_that_passes_no_model_on_warns(ifcsift, plant):
    for words in ["extract", "IfcWindow"], ["check", "--gate"]:
        with pytest.warns(ifcsift.Warning) as caught:
            assert not plant.apply(*words)
        assert f"{words[0]} passed no model on" in str(caught[-1].message)


def test_run_gives_output_and_prints_nothing(ifcsift, capfd):
    assert ifcsift.run("extract", "IfcProject", Path("plant.ifc"), "-j", 2).output.endswith(b";\n")
    assert ifcsift.run("grep", "-c", "IfcPipeSegment", "plant.ifc").text == f"{PIPES}\n"
    with pytest.raises(ifcsift.Error, match="goes there already"):
        ifcsift.run("fix", "--log", "-", "plant.ifc")
    assert capfd.readouterr() == ("", "")


def test_a_warning_points_at_the_caller(ifcsift, plant):
    with pytest.warns(ifcsift.Warning, match="Nmae") as caught:
        plant.table("pipes", ["Nmae"])
    assert [warning.filename for warning in caught] == [__file__]


def test_text_of_unknown_encoding_is_warned_of_once(ifcsift, recwarn):
    Path("raw.ifc").write_bytes(PLANT.replace(b"'V-1'", b"'V-\xe4'"))
    with ifcsift.open("raw.ifc") as model:
        assert model.count("Tag=V-ä") == model.count("Tag=V-ä") == 1
    assert sum("Windows-1252" in str(warning.message) for warning in recwarn) == 1


def test_errors_have_a_kind_and_a_place(ifcsift, plant):
    def failure(function, *arguments, **options):
        with pytest.raises(ifcsift.Error) as caught:
            function(*arguments, **options)
        error = pickle.loads(pickle.dumps(caught.value))
        assert str(error) == str(caught.value) != ""
        return error.kind, error.file, error.line, error.errno

    Path("cut.ifc").write_bytes(b"\n".join(PLANT.split(b"\n")[:20])[:-5])
    Path("bad.ids").write_text("<?xml version='1.0'?>\n<ids>\n</idz>\n")
    Path("bad.csv").write_text('GlobalId,Name\n"a\n')
    assert failure(ifcsift.open, "absent.ifc") == ("system", "absent.ifc", None, errno.ENOENT)
    assert failure(ifcsift.open, "cut.ifc") == ("input", "cut.ifc", 20, None)
    assert failure(plant.check, require="bad.ids") == ("input", "bad.ids", 3, None)
    assert failure(plant.apply, "set", "--from", "bad.csv") == ("input", "bad.csv", 2, None)
    assert failure(plant.write, "absent/out.ifc") == ("system", None, None, errno.ENOENT)
    assert failure(plant.count, "IfcPmup") == ("usage", None, None, None)
    assert failure(plant.table, "pipes", "Tag", group_by="Tag")[0] == "usage"
    assert failure(ifcsift.open, "plant.ifc", threads=-1)[0] == "usage"
    assert plant.count("IfcPipeSegment") == PIPES


def test_wrong_arguments_are_not_passed_on(plant):
    with pytest.raises(TypeError, match="'output'"):
        plant.check(output="findings.csv")
    with pytest.raises(TypeError, match="either a query"):
        plant.table()
    with pytest.raises(TypeError, match="not NoneType"):
        plant.apply("extract", None)
    with pytest.raises(ValueError, match="null"):
        plant.count("pipes\0, Tag=A")


def test_a_closed_model_refuses_calls(ifcsift, plant):
    plant.close()
    assert plant.closed
    for call in plant.check, plant.stats, lambda: plant.table("pipes"), lambda: plant.write("x"):
        with pytest.raises(ifcsift.Error, match="closed"):
            call()


def test_threads_share_a_model_even_as_it_is_closed(ifcsift, plant):
    def use(turn):
        try:
            return plant.close() if turn == 60 else len(plant.table("IfcPipeSegment"))
        except ifcsift.Error as error:
            return str(error)

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(use, range(100))) == {PIPES, None, "the model is closed"}


def test_the_module_is_the_command(ifcsift):
    def module(*words):
        command = [sys.executable, "-m", "ifcsift", *words]
        ended = subprocess.run(command, input=PLANT, capture_output=True)
        return ended.returncode, ended.stdout

    assert module("grep", "-c", "IfcPipeSegment") == (0, b"%d\n" % PIPES)
    assert module("grep", "IfcPmup") == (2, b"")
