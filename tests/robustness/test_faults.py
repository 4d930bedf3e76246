"""Whatever goes wrong, a run fails in plain sight, and leaves the old file or the new one."""

import contextlib
import functools
import os
import shutil
import signal
import subprocess
import zipfile

import pytest
from support.packing import PACKINGS, gzipped, zipped
from support.program import PROGRAM, run
from support.sketch import model
from support.stages import STAGES, TRAILER, WRITERS

GAP = "#1=IFCPIPESEGMENT(@,$,'a;''b',/*c*/$,$,$,$,$,.USERDEFINED.);"
SMALL = model(GAP)
FIXED = SMALL.replace(b"/*c*/$,$", b"/*c*/$,'a;''b'")
FILLER = "\n".join(f"#{n}=IFCMATERIAL('{'x' * 999}',$,$);" for n in range(2, 3000))
LARGE = SMALL.replace(b"DATA;", b"DATA;" + FILLER.encode())  # more than any pipe holds
every_stage = pytest.mark.parametrize("stage", STAGES)


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def path(tmp_path):
    (tmp_path / "m.ifc").write_bytes(SMALL)
    return tmp_path / "m.ifc"


def shell(script, *arguments, stdin=b""):
    """Runs a script in which "$@" is ifcsift with the arguments."""
    command = ["sh", "-c", script, "sh", PROGRAM, *arguments]
    return subprocess.run(command, input=stdin, capture_output=True)


def assert_refused(stage, data, piped, path):
    path.write_bytes(data)
    result = run(*STAGES[stage], "-" if piped else path.name, stdin=data, status=2)
    assert ("(standard input)" if piped else path.name) in result.err
    assert result.out == ""
    assert not list(path.parent.glob("parts/*"))


@pytest.mark.parametrize("packing", PACKINGS)
@pytest.mark.parametrize("stages", ["in turn", pytest.param("all", marks=pytest.mark.slow)])
def test_a_cut_at_any_byte_is_refused(packing, stages, path):
    data, names = PACKINGS[packing](SMALL.strip()), list(STAGES)
    for size in range(len(data)):
        for stage in names if stages == "all" else [names[size % len(names)]]:
            assert_refused(stage, data[:size], size % 2, path)


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


@every_stage
def test_a_bad_checksum_is_refused(stage, path):
    member, stored = gzipped(SMALL), zipped(SMALL, zipfile.ZIP_STORED)
    first = len(gzipped(SMALL[:99]))
    damaged = [
        flipped(member, len(member) - 8),
        flipped(member, len(member) - 4),
        flipped(gzipped(SMALL, [99]), first - 8),
        flipped(stored, stored.index(b"a;")),
    ]
    for number, data in enumerate(damaged):
        assert_refused(stage, data, number % 2, path)


@pytest.mark.parametrize("stage", sorted(STAGES.keys() - {"split"}))
def test_a_full_or_closed_standard_output_is_an_error(stage, path):
    for script in '"$@" >/dev/full', '"$@" >&-':
        result = shell(script, *STAGES[stage], "m.ifc")
        assert result.returncode == 2
        assert b"cannot write standard output" in result.stderr


@pytest.mark.parametrize("target", ["-i", "-om.ifc", "-onew.ifc", "-onew.gz", "-onew.ifczip"])
def test_a_full_disk_leaves_the_old_file_and_no_litter(target, path):
    result = shell('ulimit -f 0; "$@"', "fix", "m.ifc", target, "--log", "log.csv")
    assert (result.returncode, os.listdir(), path.read_bytes()) == (2, ["m.ifc"], SMALL)
    assert b"cannot write" in result.stderr


def test_a_full_spool_names_its_folder():
    data = SMALL.replace(b"DATA;", b"DATA;" + b" " * (17 << 20))
    result = shell('ulimit -f 8; TMPDIR=. "$@"', "fix", stdin=data)
    assert (result.returncode, result.stdout, os.listdir()) == (2, b"", [])
    assert b"temporary file in . (TMPDIR" in result.stderr


@pytest.mark.parametrize("closed", ["<&-", ">&-", "2>&-", "<&- 2>&-", ">&- 2>&-", "<&- >&- 2>&-"])
def test_no_message_lands_in_a_model_when_streams_are_closed(closed, path):
    assert shell(f'"$@" {closed}', "fix", "m.ifc", "-o", "new.ifc").returncode == 0
    assert path.with_name("new.ifc").read_bytes() == FIXED


def test_a_closed_standard_input_is_no_model():
    result = shell('"$@" <&-', "fix", "-o", "new.ifc")
    assert (result.returncode, os.listdir()) == (2, [])
    assert b"(standard input):1: cannot read" in result.stderr


@pytest.mark.parametrize("stage", ["fix", "extract", "grep", "table"])
@pytest.mark.parametrize(
    "tail", ["m.ifc >>m.ifc", "<m.ifc >>m.ifc", "m.ifc 1<>m.ifc", "m.ifc -o /dev/stdout >>m.ifc"]
)
def test_standard_output_may_not_run_into_the_input(stage, tail, path):
    result = shell(f'"$@" {tail}', *STAGES[stage])
    assert (result.returncode, path.read_bytes()) == (2, SMALL)
    assert b"input" in result.stderr


@pytest.mark.parametrize("tail", ["-i link", "link -o link", "-o link <m.ifc"])
def test_a_rewrite_follows_a_link_and_keeps_the_mode(tail, path):
    path.chmod(0o640)
    os.symlink("m.ifc", "link")
    assert shell(f'umask 077; "$@" {tail}', "fix").returncode == 0
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (FIXED, 0o640)
    assert os.readlink("link") == "m.ifc"
    assert sorted(os.listdir()) == ["link", "m.ifc"]


@pytest.mark.parametrize("other", ["m.ifc", "./m.ifc", "link"])
@pytest.mark.parametrize("exists", [True, False])
def test_a_log_never_replaces_the_new_model(other, exists, path):
    os.symlink("m.ifc", "link")
    if not exists:
        path.unlink()
    assert "--log" in run("fix", "-o", "m.ifc", "--log", other, stdin=SMALL, status=2).err
    assert path.read_bytes() == SMALL if exists else not path.exists()


def test_a_fifo_or_a_device_is_written_to_but_not_rewritten(path):
    os.mkfifo("fifo")
    reader = os.open("fifo", os.O_RDONLY | os.O_NONBLOCK)
    run("fix", "m.ifc", "-o", "fifo")
    assert os.read(reader, 9999) == FIXED
    os.close(reader)
    assert "regular files" in run("fix", "-i", "fifo", status=2).err
    run("fix", "m.ifc", "-o", "/dev/null")
    assert path.with_name("fifo").is_fifo()


@contextlib.contextmanager
def held_up(*arguments):
    """A run that waits, during the block, for its standard output to be read. Then it ends."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen([PROGRAM, *arguments], **pipes) as process:
        assert process.stdout.read(1)
        yield process
        process.out, process.err = process.communicate()


@pytest.mark.parametrize("size", [0, len(LARGE) - 9], ids=["to nothing", "within a page"])
@pytest.mark.parametrize("job", [["fix"], ["grep", "IfcMaterial"], ["table", "IfcMaterial"]])
def test_an_input_that_shrinks_is_an_error(job, size, path):
    path.write_bytes(LARGE)
    with held_up(*job, "m.ifc") as process:
        os.truncate(path, size)
    assert process.returncode == 2
    assert any(word in process.err for word in (b"shrank", b"changed", b"corrupt"))
    assert TRAILER not in process.out


# Its change list is larger than a pipe, and is written after the reading and before the writing.
LONG_EDIT = ["set", "IfcMaterial", "Name=new", "--log", "-", "-i", "m.ifc"]


@pytest.mark.parametrize("way", ["replaced", "changed"])
def test_a_rewrite_does_not_undo_what_another_saved_meanwhile(way, path):
    path.write_bytes(gzipped(LARGE))
    with held_up(*LONG_EDIT) as process:
        if way == "replaced":
            path.unlink()
        path.write_bytes(SMALL)
    assert (process.returncode, path.read_bytes()) == (2, SMALL)
    assert way.encode() in process.err


@pytest.mark.skipif(not shutil.which("strace"), reason="needs strace")
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize("call", ["write", "fchmod", "fsync", "linkat", "renameat", "fsync:when=2"])
def test_a_signal_at_each_step_of_a_rewrite_leaves_a_whole_file(ending, call, path):
    tracer = ["strace", "-o", os.devnull]
    if subprocess.run([*tracer, "true"], capture_output=True).returncode:
        pytest.skip("strace may not trace here")
    name = call.replace("renameat", "/^renameat")
    command = [*tracer, f"-einject={name}:signal={ending.name}", PROGRAM, "fix", "-qi", "m.ifc"]
    heeding = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    assert subprocess.run(command, preexec_fn=heeding).returncode == -ending
    assert path.read_bytes() in (SMALL, FIXED)
    # No call links a file over another, so between the link and the rename a kill leaves both.
    both = ending == signal.SIGKILL and call in ("linkat", "renameat")
    left = [other.read_bytes() for other in path.parent.iterdir() if other != path]
    assert left == [] or (both and left == [FIXED])


@pytest.mark.parametrize("report", [["fix", "--dry-run"], ["table", "pipes"], ["stats"]])
def test_a_stage_that_gets_no_model_reports_nothing(report, path):
    job = ["extract", "ducts", "then", *report]
    assert run(*job, stdin=SMALL, status=1).out == ""
    run(*job, "-o", "m.ifc", stdin=SMALL, status=1)
    assert path.read_bytes() == SMALL


@pytest.mark.parametrize("stage", WRITERS)
def test_a_failed_run_leaves_its_target_alone(stage, path):
    run(*STAGES[stage], "-o", "m.ifc", stdin=SMALL[:-9], status=2)
    assert (os.listdir(), path.read_bytes()) == (["m.ifc"], SMALL)


@pytest.mark.parametrize(("option", "item"), [("--ids", "GlobalId"), ("-f", "query")])
def test_a_list_that_is_empty_or_shares_the_pipe_is_named(option, item, path):
    assert f"holds no {item}" in run("grep", option, "-", "m.ifc", stdin=b"\n", status=1).err
    assert run("grep", "-c", option, "-", "m.ifc", stdin=b"0" * 22).err == ""
    assert "cannot both come" in run("grep", option, "-", stdin=SMALL, status=2).err


def test_an_ending_that_promises_another_format_gets_a_warning(path):
    assert "plain STEP" in run("fix", "m.ifc", "-o", "new.ifc.zst").err
    assert "plain STEP" not in run("fix", "m.ifc", "-o", "new.stp").err
