"""On Windows: pipes, the console, and the command lines of the manual."""

import gzip
import re
from pathlib import Path

import pytest
from support.program import FIXTURES, ROOT, run
from support.sketch import model, valves
from support.wine import BUILD, HARNESS, command_line, exe, windows_path, wine

pytestmark = pytest.mark.usefixtures("windows")

PLANT = FIXTURES[0].read_bytes()
POINTS = "".join(f"#{n}=IFCCARTESIANPOINT(({n}.,0.));\n" for n in range(2, 100000))
LARGE = model("#1=IFCPIPESEGMENT(@,...);").replace(b"DATA;", b"DATA;" + POINTS.encode())


def in_cmd(*lines):
    Path("job.bat").write_text("\n".join(["@echo off", *lines, ""]), newline="\r\n")
    return wine("cmd", "/c", "job.bat", status=None, WINEPATH=windows_path(BUILD))


def on_console(*arguments, typed="", **variables):
    """The exit status, and the lines of the screen."""
    shown = wine(HARNESS, "in-console", "console", command_line(*arguments), typed, **variables)
    status, escapes, *rows = shown.out.rstrip().split("\n")
    assert escapes == "escapes on"
    return int(status.split()[1]), [row.rstrip() for row in rows]


def test_pipes_and_redirections_are_binary():
    data = PLANT.replace(b"\n", b"\r\n", 20).replace(b"DATA;", b"DATA;/* \x1a \r \xff */")
    Path("m.ifc").write_bytes(data)
    wanted = run("fix", "m.ifc").stdout
    assert exe("fix", stdin=data).stdout == wanted
    assert exe("fix", stdin=gzip.compress(data)).stdout == wanted
    in_cmd("ifcsift fix <m.ifc >a.ifc", "ifcsift fix m.ifc | ifcsift fix >b.ifc")
    assert Path("a.ifc").read_bytes() == Path("b.ifc").read_bytes() == wanted


def test_appending_to_the_input_is_refused():
    assert "the input is also the output" in in_cmd("ifcsift grep pipes plant.ifc >>plant.ifc").err
    assert Path("plant.ifc").read_bytes() == PLANT


def test_a_named_pipe_is_read():
    name = r"\\.\pipe\model"
    job = command_line("grep", "-c", "IfcCartesianPoint", name, "-o", "count.txt")
    assert wine(HARNESS, "serve", name, job, stdin=LARGE).out == "status 0\n"
    assert Path("count.txt").read_text() == "99998\n"


def test_a_closed_pipe_ends_the_job_quietly():
    Path("m.ifc").write_bytes(LARGE)
    result = wine(HARNESS, "head", command_line("grep", "IfcCartesianPoint", "m.ifc"))
    assert (result.out, result.err) == ("status 141\n", "")


def test_a_job_that_is_done_does_not_wait_for_its_pipe():
    unfinished = LARGE[: LARGE.index(b"ENDSEC", LARGE.index(b"DATA;"))]
    job = command_line("grep", "-j2", "-m99990", "IfcCartesianPoint", "-o", "found.txt")
    assert wine(HARNESS, "stall", job, stdin=unfinished).out == "status 0\n"
    assert Path("found.txt").read_bytes().count(b"\n") == 99990


def test_the_console_shows_any_letter_whatever_its_code_page():
    names = [f"Ωж€ő{n}" * 12 for n in range(150)]  # more than is converted at a time
    Path("m.ifc").write_bytes(valves(*names))
    job = ["table", "IfcValve", "-c", "Name", "--format", "csv", "m.ifc"]
    assert on_console(*job, NO_COLOR="1") == (0, ["Name", *names])
    missing = on_console("stats", "нет.ifc", NO_COLOR="1")
    assert missing == (2, ["ifcsift: нет.ifc: No such file or directory"])


# Wine's console does not act on the codes for colour, so they show on its screen.
def test_the_console_gets_colour_and_a_pipe_does_not():
    assert "[1;31mifcsift: " in on_console("stats", "missing.ifc")[1][0]
    assert "[1;31m" not in exe("stats", "missing.ifc", status=2).err


def test_a_table_is_fitted_to_the_console():
    Path("m.ifc").write_bytes(valves("x" * 150))
    job = ["table", "IfcValve", "-c", "Name,class", "m.ifc"]
    rows = on_console(*job, NO_COLOR="1", COLUMNS="")[1]
    assert re.fullmatch(r"x+…x+ +IfcValve", rows[1])
    assert 90 < len(rows[1]) <= 100


def test_a_model_is_neither_read_from_the_console_nor_written_to_it():
    assert "no input: name a file" in on_console("stats")[1][0]
    assert "a model is not written to a terminal" in on_console("fix", "plant.ifc")[1][0]


def test_queries_may_be_typed_at_the_console():
    Path("m.ifc").write_bytes(valves("жук", "муха"))
    status, rows = on_console("grep", "-c", "-f", "-", "m.ifc", typed="Name=жук\r\x1a\r")
    assert (status, rows[-1]) == (0, "1")


def manual_examples():
    """Each command of the manual's ```bat blocks, with the output below it."""
    page = (ROOT / "docs/windows.md").read_text(encoding="utf-8")
    for block in re.findall(r"(?ms)^```bat\n(.*?)^```$", page):
        yield from re.findall(r"(?m)^> (.*)\n((?:[^>].*\n)*)", block)


def test_the_examples_for_cmd_print_what_they_show():
    examples = list(manual_examples())
    assert len(examples) > 4
    for command, shown in examples:
        result = in_cmd(command)
        assert result.err + result.out == shown, command


# PowerShell does not run under Wine. This is what version 5 makes of `ifcsift ... > FILE`.
def test_a_table_that_powershell_saved_as_utf16_still_applies():
    table = exe("table", "IfcValve", "-c", "GlobalId,Tag", "plant.ifc").out.splitlines()
    rows = [table[0], *(row.split(",")[0] + ",V" for row in table[1:]), ""]
    Path("t.csv").write_bytes("\r\n".join(rows).encode("utf-16"))
    wanted = run("set", "IfcValve", "Tag=V", "plant.ifc").stdout
    assert exe("set", "--from", "t.csv", "plant.ifc").stdout == wanted
