"""The program for Windows gives the bytes of the one for Linux: files, messages and exit status."""

import gzip
import shlex
import shutil
from pathlib import Path

import pytest
from support.program import FIXTURES, SHARED, corpus, needs_shared, run
from support.stages import stages_without
from support.wine import exe

pytestmark = pytest.mark.usefixtures("windows")

MEASURES = ",".join(
    ["GlobalId,Name,x,y,z,geometry.length,geometry.diameter"]
    + [f"geometry.{end}_{axis}" for end in ("min", "max") for axis in "xyz"]
)
# Each is run on a folder of models, m/*, so that Wine starts once for all of them.
JOBS_FOR_MANY = [
    "stats",
    "stats --json --properties",
    "grep -n '/(?i)pump|rohr|é/'",
    "grep --json flow",
    f"table IfcProduct -c {MEASURES}",
    "table IfcElement --all-properties --si -o out/t.xlsx",
    "table IfcElement -c Name,class,type.Name --sort class --format jsonl",
    "table flow --group-by class,system.Name --sum geometry.length",
    "check",
    "check --format sarif -o out/r.sarif.gz",
    "check --require handover.ids -o out/r.html",
    "check --only flow,where -o out/r.bcf",
    "fix --dry-run",
    "link --dry-run --tolerance 20mm",
    "fix then set IfcElement Pset_Site.Mass=1.25kg Name=Größe -i",
]
JOBS_FOR_ONE = [
    "extract IfcElement --drop people -o out/e.ifczip",
    "link then graph --format jsonl",
    "split --by class --format ifc.gz -o out",
    "diff plant.ifc",
]


def outcome(program, job, models, stdin=b""):
    for folder in ("m", "out"):
        shutil.rmtree(folder, ignore_errors=True)
        Path(folder).mkdir()
    names = [shutil.copyfile(path, f"m/{path.name}") for path in models]
    result = program(*shlex.split(job), *names, stdin=stdin, status=None)
    files = {
        str(path): path.read_bytes() for path in [*Path("m").iterdir(), *Path("out").iterdir()]
    }
    return {"status": result.returncode, "out": result.stdout, "err": result.stderr, **files}


def compare(job, models, stdin=b""):
    """Returns the outcome, which is the same on both."""
    ours, wanted = outcome(exe, job, models, stdin), outcome(run, job, models, stdin)
    assert ours.keys() == wanted.keys()
    assert ours.pop("status") == wanted["status"], ours["err"]
    for name, data in ours.items():
        for number, lines in enumerate(
            zip(data.split(b"\n"), wanted[name].split(b"\n"), strict=False)
        ):
            assert lines[0] == lines[1], f"{job}: {name}, line {number + 1}"
        assert len(data) == len(wanted[name]), f"{job}: {name}"
    return wanted


def test_every_stage_is_compared():
    assert not stages_without(
        [job.split() for job in JOBS_FOR_MANY + JOBS_FOR_ONE] + [["graph"], ["set"]]
    )


@pytest.mark.parametrize("job", JOBS_FOR_MANY + JOBS_FOR_ONE)
def test_a_job_works_on_the_bundled_model(job):
    assert compare(job, FIXTURES[1:2])["status"] in (0, 1)


@needs_shared
@pytest.mark.parametrize("folder", ["mep", "other"])
@pytest.mark.parametrize("job", JOBS_FOR_MANY)
def test_a_job_on_many_real_models(job, folder):
    models = sorted((SHARED / "corpus" / folder).iterdir())
    assert len(models) > 20
    compare(job, models)


@pytest.mark.parametrize("path", corpus("mep", slow_above=200_000))
def test_jobs_on_one_real_model(path):
    for job in JOBS_FOR_ONE:
        assert compare(job, [path])["status"] in (0, 1)


@pytest.mark.parametrize("path", corpus("mep", "ddscad6-heating-electrical*"))
@pytest.mark.parametrize("threads", [1, 7])
def test_a_pipe_and_any_number_of_threads(path, threads):
    packed = gzip.compress(path.read_bytes(), 1)
    for job in ["fix -o out/m.ifc.gz", f"table IfcProduct -c {MEASURES}"]:
        assert compare(f"{job} -j {threads}", [], packed)["status"] in (0, 1)


@needs_shared
def test_ids_files():
    for path in sorted((SHARED / "corpus/ids").glob("[er]*/*.ids")):
        shutil.copyfile(path, "demands.ids")
        compare("check --only ids --require demands.ids", FIXTURES)
