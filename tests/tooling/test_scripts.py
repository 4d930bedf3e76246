"""The scripts that judge the project can themselves say no."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).resolve().parents[2] / "scripts"


def script(name, *arguments, cwd):
    command = [sys.executable, SCRIPTS / name, *arguments]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True)


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)


@pytest.mark.parametrize(
    "file, line, status",
    [
        ("ifc/a.c", '#include "step/lex/value.h"', 0),
        ("ifc/a.c", '#include "ifc/a.h"', 0),
        ("base/a.c", "#include <sys/mman.h>", 0),
        ("step/a.c", '#include "schema/schema.h"', 1),
        ("step/x86/a.h", "#  include <cli/help.h>", 1),
        ("base/a.c", '#include "../io/read/input.h"', 1),
        ("misc/a.c", "", 1),
    ],
)
def test_layers(file, line, status, tmp_path):
    write(tmp_path / "src" / file, line + "\n")
    result = script("lib/check_layers.py", cwd=tmp_path)
    assert result.returncode == status
    assert (file in result.stdout) == bool(status)


@pytest.mark.parametrize(
    "suite, total",
    [
        ("echo 1..2; echo ok 1 - a; echo ok 2 - b", "2 passed, 0 failed"),
        ("echo 1..2; echo ok 1 - a; echo 'not ok 2 # SKIP b'", "1 passed, 0 failed, 1 skipped"),
        ("echo 1..2; echo ok 1 - a; echo not ok 2 - b; exit 1", "1 passed, 1 failed"),
        ("echo 1..3; echo ok 1 - a", "1 passed, 2 failed"),
        ("echo 1..1; echo ok 1 - a; kill -KILL $$", "1 passed, 1 failed"),
        ("true", "0 passed, 1 failed"),
        (None, "0 passed, 1 failed"),
    ],
)
def test_the_total_counts_failed_crashed_empty_and_missing_suites(suite, total, tmp_path):
    write(tmp_path / "tests/unit/a_test.c", "")
    if suite:
        write(tmp_path / "build/tests/unit/a_test", f"#!/bin/sh\n{suite}\n")
    result = script("lib/run_tests.py", "unit", cwd=tmp_path)
    assert result.stdout.splitlines()[-1] == total
    assert result.returncode == (0 if ", 0 failed" in total else 1)


def test_the_total_counts_pytest_failures_and_errors(tmp_path):
    cases = "def test_a(): pass\ndef test_b(): assert False\ndef test_c(missing): pass\n"
    write(tmp_path / "tests/test_a.py", cases)
    result = script("lib/run_tests.py", "python", cwd=tmp_path)
    assert (result.returncode, result.stdout.splitlines()[-1]) == (1, "1 passed, 2 failed")


def test_slow_cases_that_are_left_out_are_counted(tmp_path, monkeypatch):
    monkeypatch.delenv("IFCSIFT_SLOW", raising=False)
    monkeypatch.setenv("PYTHONPATH", str(SCRIPTS.parent / "tests"))
    write(tmp_path / "tests/conftest.py", (SCRIPTS.parent / "tests/conftest.py").read_text())
    slow = "@pytest.mark.slow\n@pytest.mark.parametrize('n', range(3))\ndef test_b(n): assert 0\n"
    write(tmp_path / "tests/test_a.py", f"import pytest\ndef test_a(): pass\n{slow}")
    lines = script("lib/run_tests.py", "python", cwd=tmp_path).stdout.splitlines()
    assert lines[-2:] == ["left out: 3 slow cases; IFCSIFT_SLOW=1 runs them", "1 passed, 0 failed"]


@pytest.mark.parametrize("suites, passed", [([], 1), (["platforms"], 2)])
def test_platform_tests_run_only_when_named(suites, passed, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(SCRIPTS.parent / "tests"))
    write(tmp_path / "tests/conftest.py", (SCRIPTS.parent / "tests/conftest.py").read_text())
    write(tmp_path / "tests/test_a.py", "def test_a(): pass\n")
    write(tmp_path / "tests/platforms/test_b.py", "def test_b(): pass\ndef test_c(): pass\n")
    lines = script("lib/run_tests.py", *suites, cwd=tmp_path).stdout.splitlines()
    assert lines[-1] == f"{passed} passed, 0 failed"


def bench(behaviour, folder, monkeypatch):
    """One job's result, when the program is a shell script."""
    write(folder / "program", f'#!/bin/sh\n[ "$1" = --version ] && exit\n{behaviour}\n')
    write(folder / "brep-1.ifc", "#1=A();\n")
    monkeypatch.setenv("IFCSIFT", str(folder / "program"))
    monkeypatch.setenv("IFCSIFT_BENCH_DIR", str(folder))
    options = "--models brep --size 1 --jobs extract --runs 1 --json out.json"
    ended = script("bench/bench.py", *options.split(), cwd=folder)
    (result,) = json.loads((folder / "out.json").read_text())["results"]
    return ended, result


@pytest.mark.parametrize("behaviour", ["exit 2", "exit 1", "kill -KILL $$"])
def test_bench_gives_a_failed_job_no_time(behaviour, tmp_path, monkeypatch):
    ended, result = bench(behaviour, tmp_path, monkeypatch)
    assert ended.returncode == 1 and "FAILED" in ended.stdout
    assert result["ratio"] is None and result["seconds"] is None


def test_bench_runs_a_job_under_its_limit(tmp_path, monkeypatch):
    ended, result = bench('[ "$(ulimit -d)" = 65536 ]', tmp_path, monkeypatch)
    assert ended.returncode == 0 and result["ratio"] > 0


def test_bench_judges_the_size_of_output_and_keeps_earlier_results(tmp_path, monkeypatch):
    bench("true", tmp_path, monkeypatch)
    write(tmp_path / "igzip", '#!/bin/sh\nprintf 12345 >"$3"\n')
    write(tmp_path / "program", '#!/bin/sh\n[ "$1" = --version ] || printf 123456 >"$5"\n')
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    options = "--models brep --size 1 --jobs fix-to-zip --runs 1 --reuse out.json --json out.json"
    script("bench/bench.py", *options.split(), cwd=tmp_path)
    earlier, result = json.loads((tmp_path / "out.json").read_text())["results"]
    assert earlier["job"]["name"] == "extract"
    assert result["size_ratio"] == 1.2 and result["verdict"].endswith("size")
