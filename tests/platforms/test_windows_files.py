"""On Windows: names of files, wildcards, and replacing a file with nothing lost."""

import gzip
import json
import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest
from support.program import FIXTURES, run
from support.sketch import model, valves
from support.wine import (
    EXE,
    NETWORK,
    command_line,
    environment,
    exe,
    held,
    paused,
    windows_path,
    wine,
)

pytestmark = pytest.mark.usefixtures("windows")

PLANT = FIXTURES[0].read_bytes()
FIXED = run("fix", FIXTURES[0]).stdout
IN_USE = "another program, such as Excel or a viewer, has it open; close it there and try again"
FILLER = "".join(f"#{n}=IFCMATERIAL('{'x' * 999}',$,$);\n" for n in range(2, 3000))
LARGE = model("#1=IFCPIPESEGMENT(@,...);").replace(b"DATA;", b"DATA;" + FILLER.encode())
# Its log is larger than a pipe, so this job waits with its output open until that is read.
LOGGED_JOB = ["set", "IfcMaterial", "Name=new", "--log", "-"]


def contents(folder="."):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}


def put_plants(*names):
    for name in names:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(PLANT)


def files_counted(*words):
    return [
        line.removesuffix(":17") for line in exe("grep", "-cH", "pipes", *words).out.splitlines()
    ]


@pytest.fixture
def network():
    shutil.rmtree(NETWORK)
    NETWORK.mkdir()
    return NETWORK


# Names


def test_names_and_arguments_are_unicode():
    name, value = "Küche 配管 🔧/план.ifc", "Ω 弁 🔧"
    put_plants(name)
    exe("set", "IfcValve", f"Name={value}", "-i", name)
    assert Path(name).read_bytes() == run("set", "IfcValve", f"Name={value}", "plant.ifc").stdout
    exe("table", f'Name="{value}"', "-c", "Name", name, "-o", "表.csv")
    assert value in Path("表.csv").read_text(encoding="utf-8")
    assert exe("stats", "нет.ifc", status=2).err == "ifcsift: нет.ifc: No such file or directory\n"


@pytest.mark.parametrize(
    "spelling",
    [r"a\m.ifc", r".\a\..\A/M.IFC", r"Z:a\m.ifc", r"{here}\a\m.ifc", r"\\?\{here}\a\m.ifc"],
)
def test_a_path_may_be_spelt_as_windows_does(spelling):
    put_plants("a/m.ifc")
    exe("fix", "-i", spelling.format(here=windows_path(Path.cwd())))
    assert contents("a") == {"m.ifc": FIXED}


@pytest.mark.parametrize(
    "folder", ["N:", "N:\\", "\\\\files\\models\\", "\\\\?\\UNC\\files\\models\\"]
)
def test_a_network_drive_or_a_share_works(folder, network):
    put_plants(network / "m.ifc")
    exe("fix", "-i", f"{folder}*.ifc")
    exe("split", "--by", "class", "-s", "IfcValve", "plant.ifc", "-o", folder)
    exe("split", "--by", "class", "-s", "IfcValve", "plant.ifc", "-o", f"{folder}a\\b")
    assert contents(network) == {"m.ifc": FIXED} | contents(network / "a/b")
    assert list(contents(network / "a/b")) == ["IfcValve.ifc"]


def test_a_path_may_be_longer_than_260_characters():
    names = ["folder-" + "x" * 90] * 6
    exe("split", "--by", "class", "-s", "IfcValve", "plant.ifc", "-o", "\\".join(names))
    exe("set", "IfcValve", "Tag=far", "-i", "\\".join([*names, "*.ifc"]))
    assert b"'far'" in Path(*names, "IfcValve.ifc").read_bytes()


def test_the_folder_is_no_part_of_a_name():
    put_plants("v1.csv/m.ifc")
    exe("check", r"v1.csv\m.ifc", "-o", r"v1.csv\report", status=1)
    assert Path("v1.csv/report").read_text().startswith("v1.csv\\m.ifc:")
    exe("fix", "plant.ifc", "-o", r"v1.csv\packed.ifczip")
    assert zipfile.ZipFile("v1.csv/packed.ifczip").namelist() == ["packed.ifc"]


@pytest.mark.parametrize(
    "path, uri",
    [
        (r"a b\m.ifc", "a%20b/m.ifc"),
        (r"N:\m.ifc", "file:///N:/m.ifc"),
        (r"\\files\models\m.ifc", "file://files/models/m.ifc"),
    ],
)
def test_sarif_names_a_file_by_its_uri(path, uri, network):
    put_plants("a b/m.ifc", network / "m.ifc")
    result = json.loads(exe("check", "--format", "sarif", path, status=1).out)["runs"][0][
        "results"
    ][0]
    assert result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] == uri


def test_a_table_finds_its_models_in_another_folder():
    put_plants("old/a/m.ifc", "old/b/m.ifc", "new/a/m.ifc", "new/b/m.ifc")
    table = exe("table", "IfcValve", "-c", "file,GlobalId,Tag", r"old\*\m.ifc").out.splitlines()
    rows = [row.rsplit(",", 1)[0] + (",in-a" if "\\a\\" in row else ",in-b") for row in table[1:]]
    Path("t.csv").write_text("\n".join([table[0], *rows]))
    exe("set", "--from", "t.csv", "-i", "new/a/m.ifc", r"new\b\m.ifc")
    for folder in "ab":
        wanted = run("set", "IfcValve", f"Tag=in-{folder}", "plant.ifc").stdout
        assert Path(f"new/{folder}/m.ifc").read_bytes() == wanted


@pytest.mark.parametrize(
    "name, cause",
    [
        ("nul.ifc", "Windows keeps this name for a device"),
        ("aux.ifc", "Windows keeps this name for a device"),
        ("plant.ifc:hidden", 'Windows allows none of < > : " | ? * in a name'),
        ("*.ifc", 'Windows allows none of < > : " | ? * in a name'),
        (r"missing\a.ifc", "No such file or directory"),
        (".", "it is a folder"),
    ],
)
def test_a_name_that_cannot_be_a_file_is_refused(name, cause):
    before = contents()
    assert (
        exe("fix", "plant.ifc", "-o", name, status=2).err
        == f"ifcsift: cannot write {name}: {cause}\n"
    )
    assert contents() == before


def test_nul_takes_any_output_and_is_no_terminal():
    before = contents()
    assert exe("fix", "-q", "plant.ifc", "-o", "NUL", "--log", "nul").stdout == b""
    assert contents() == before
    line = f"{windows_path(EXE)} fix -q plant.ifc >NUL"
    assert subprocess.run(["wine", "cmd", "/c", line], env=environment()).returncode == 0


def test_split_avoids_reserved_names_and_names_that_differ_in_case():
    values = ["CON", "nul", "Com1", "LPT9", "aux.", "a:b", "Pump", "PUMP", "Äußere", "äußere", "x "]
    Path("m.ifc").write_bytes(valves(*values))
    exe("split", "--by", "Name", "m.ifc", "-o", "out\\")
    found = [
        run("table", "IfcValve", "-c", "id", path).out.split()[1:] for path in Path("out").iterdir()
    ]
    assert sorted(int(id.lstrip("#")) for (id,) in found) == list(range(1, len(values) + 1))


def test_one_file_under_two_spellings_is_known_as_one():
    before = contents()
    clash = exe("fix", "plant.ifc", "-o", "out.ifc", "--log", r".\OUT.IFC", status=2)
    assert "the job's output goes there already" in clash.err
    check = exe("check", "--require", "handover.ids", "plant.ifc", "-o", "HANDOVER.IDS", status=2)
    assert "-o would overwrite handover.ids" in check.err
    assert contents() == before


def test_two_outputs_may_share_a_folder():
    exe("fix", "plant.ifc", "-o", "out.ifc", "--log", "log.csv")
    assert contents()["log.csv"] == run("fix", "--dry-run", "plant.ifc").stdout
    assert contents()["out.ifc"] == FIXED


# Wildcards


@pytest.mark.parametrize(
    "pattern, found",
    [
        (r"m\*.ifc", [r"m\B.IFC", r"m\a.ifc", r"m\long name.ifc", r"m\ä.ifc"]),
        ("m/?.ifc", ["m/B.IFC", "m/a.ifc", "m/ä.ifc"]),
        (r"m\Ä*", [r"m\ä.ifc"]),
        (r"m\*n*e.*", [r"m\long name.ifc"]),
        (r"m\*\x.ifc", [r"m\one.ifc\x.ifc", r"m\two\x.ifc"]),
        (r"?\t*\*", [r"m\two\x.ifc"]),
        (r"m\.*", [r"m\.hidden.ifc"]),
    ],
)
def test_wildcards_are_expanded_in_file_names(pattern, found):
    names = "a.ifc,B.IFC,ä.ifc,long name.ifc,c.ifczip,.hidden.ifc,one.ifc/x.ifc,two/x.ifc,other/y"
    put_plants(*(f"m/{name}" for name in names.split(",")))
    assert files_counted(pattern) == found
    assert files_counted("--", pattern) == found


def test_a_wildcard_that_matches_nothing_is_an_error():
    assert exe("stats", "*.stp", status=2).err == "ifcsift: *.stp: No such file or directory\n"


@pytest.mark.parametrize(
    "job",
    [
        ["grep", "-c", "/.*/"],
        ["table", "pipes", "-c", "*"],
        ["set", "pipes", "Tag=*"],
        ["grep", "*"],
    ],
)
def test_wildcards_are_left_alone_in_queries_and_values(job):
    put_plants("Tag=a")
    ours, wanted = exe(*job, "plant.ifc", status=None), run(*job, "plant.ifc", status=None)
    assert (ours.returncode, ours.out, ours.err) == (wanted.returncode, wanted.out, wanted.err)


# Replacing a file


@pytest.mark.parametrize("how", [["-i"], ["-o", "PLANT.IFC"]])
def test_a_mapped_model_is_replaced(how):
    before = contents()
    exe("fix", "plant.ifc", *how)
    assert contents() == before | {"plant.ifc": FIXED}


def test_a_compressed_model_is_replaced():
    Path("m.ifc.gz").write_bytes(gzip.compress(LARGE))
    with zipfile.ZipFile("m.ifczip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("m.ifc", LARGE)
        archive.writestr("notes.txt", "kept")
    exe("set", "pipes", "Tag=T", "-j2", "-i", "m.*")
    wanted = run("set", "pipes", "Tag=T", stdin=LARGE).stdout
    assert gzip.decompress(Path("m.ifc.gz").read_bytes()) == wanted
    with zipfile.ZipFile("m.ifczip") as archive:
        assert (archive.read("m.ifc"), archive.read("notes.txt")) == (wanted, b"kept")


def test_a_replaced_file_keeps_its_permissions():
    Path("plant.ifc").chmod(0o600)  # Wine shows this as an access list
    exe("fix", "-i", "plant.ifc")
    assert (Path("plant.ifc").stat().st_mode & 0o007, Path("plant.ifc").read_bytes()) == (0, FIXED)


def test_a_read_only_file_is_not_replaced():
    Path("plant.ifc").chmod(0o444)
    assert "the file is read-only" in exe("fix", "-i", "plant.ifc", status=2).err
    assert Path("plant.ifc").read_bytes() == PLANT


@pytest.mark.parametrize("holder", ["Excel", "a viewer", "a reader that shares all"])
@pytest.mark.parametrize(
    "target, job",
    [("t.xlsx", ["table", "pipes", "plant.ifc", "-o"]), ("plant.ifc", ["fix", "-qi"])],
)
def test_a_target_that_is_open_elsewhere_is_named_and_kept(target, job, holder):
    Path("t.xlsx").write_bytes(b"old")
    before = contents()
    with held(target, holder):
        assert exe(*job, target, status=2).err == f"ifcsift: cannot write {target}: {IN_USE}\n"
    assert contents() == before
    exe(*job, target)
    assert contents()[target] != before[target]


def test_an_open_target_is_reported_before_the_model_is_read():
    Path("t.xlsx").write_bytes(b"old")
    with held("t.xlsx"):
        assert IN_USE in exe("table", "pipes", "missing.ifc", "-o", "t.xlsx", status=2).err


def test_one_open_file_does_not_stop_the_others():
    put_plants("m/a.ifc", "m/b.ifc", "m/c.ifc")
    with held("m/b.ifc", "a viewer"):
        assert "1 of 3 files failed" in exe("fix", "-i", r"m\*.ifc", status=2).err
    assert contents("m") == {"a.ifc": FIXED, "b.ifc": PLANT, "c.ifc": FIXED}


def test_a_workbook_is_read_while_excel_has_it_open():
    exe("table", "pipes", "plant.ifc", "-o", "t.xlsx")
    with held("t.xlsx"):
        assert exe("set", "--from", "t.xlsx", "plant.ifc").stdout == PLANT
    with held("plant.ifc", "a writer that shares nothing"):
        assert exe("stats", "plant.ifc", status=2).err == f"ifcsift: plant.ifc: {IN_USE}\n"


def waiting_job(*arguments):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    process = subprocess.Popen(["wine", EXE, *LOGGED_JOB, *arguments], env=environment(), **pipes)
    assert os.read(process.stdout.fileno(), 1)
    return process


def test_a_target_that_is_opened_during_the_job_is_kept():
    Path("in.ifc").write_bytes(LARGE)
    before = contents()
    with waiting_job("in.ifc", "-o", "plant.ifc") as job, held("plant.ifc", "a viewer"):
        assert IN_USE in job.communicate()[1].decode()
    assert (job.returncode, contents()) == (2, before)


def test_what_was_saved_during_the_job_is_not_overwritten():
    Path("in.ifc").write_bytes(LARGE)
    with waiting_job("-i", "in.ifc") as job:
        Path("plant.ifc").replace("in.ifc")
        assert b"is not overwritten" in job.communicate()[1]
    assert (job.returncode, Path("in.ifc").read_bytes()) == (2, PLANT)


# On a network drive the temporary file is removed by the program, and elsewhere by Windows.
@pytest.mark.parametrize(
    "ending, drive, status",
    [("interrupt", "", 0xC000013A), ("interrupt", "N:", 0xC000013A), ("terminate", "", 1)],
)
def test_an_interrupted_job_leaves_nothing(ending, drive, status, network):
    Path("in.ifc").write_bytes(LARGE)
    folder = network if drive else Path()
    (folder / "out.ifc").write_bytes(b"old")
    before = contents(folder)
    job = command_line(*LOGGED_JOB, "in.ifc", "-o", f"{drive}out.ifc")
    with paused("in-console", ending, job) as harness:
        assert len(list(folder.glob(".ifcsift-*"))) == 1
    assert harness.out == f"status {status}\n"
    assert contents(folder) == before


# Size


def test_a_pipe_is_spooled_in_the_folder_that_tmpdir_names():
    data = LARGE.replace(b"DATA;", b"DATA;" + b" " * (17 << 20))
    Path("времянка").mkdir()
    assert exe("fix", stdin=data).stdout == data
    # Wine keeps files of its own under TMPDIR, so that is set from inside.
    line = "set TMPDIR={}&& " + command_line("fix")
    assert wine("cmd", "/c", line.format("времянка"), stdin=data).stdout == data
    assert not os.listdir("времянка")
    failure = wine("cmd", "/c", line.format("нет"), stdin=data, status=2)
    assert "cannot keep a temporary file in нет" in failure.err


def test_a_file_may_be_larger_than_4_gib():
    head, tail = model("#1=IFCPIPESEGMENT(@,$,'beyond',...);").split(b"DATA;")
    block, count = b"'" + b"x" * (1 << 20) + b"',$,$);\n", 4100
    try:
        with open("m.ifc", "wb") as file:
            file.write(head + b"DATA;\n")
            for n in range(count):
                file.write(b"#%d=IFCMATERIAL(%s" % (2**32 + n, block))
            file.write(tail)
        size = os.path.getsize("m.ifc")
        assert size > 2**32
        assert exe("grep", "-c", "IfcMaterial", "m.ifc").out == f"{count}\n"
        exe("set", "Name=beyond", "Name=BEYOND", "-i", "m.ifc")
        with open("m.ifc", "rb") as file:
            file.seek(size - len(tail))
            assert file.read() == tail.replace(b"beyond", b"BEYOND")
    finally:
        os.remove("m.ifc")
