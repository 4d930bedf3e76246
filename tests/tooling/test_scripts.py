"""The scripts that judge the project can themselves say no."""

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
        ("ifc/a.c", '#include "step/value.h"', 0),
        ("ifc/a.c", '#include "ifc/a.h"', 0),
        ("base/a.c", "#include <sys/mman.h>", 0),
        ("step/a.c", '#include "ifc/schema.h"', 1),
        ("step/x86/a.h", "#  include <cli/help.h>", 1),
        ("base/a.c", '#include "../io/input.h"', 1),
        ("misc/a.c", "", 1),
    ],
)
def test_layers(file, line, status, tmp_path):
    write(tmp_path / "src" / file, line + "\n")
    result = script("check_layers.py", cwd=tmp_path)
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
    result = script("run_tests.py", "unit", cwd=tmp_path)
    assert result.stdout.splitlines()[-1] == total
    assert result.returncode == (0 if ", 0 failed" in total else 1)


def test_the_total_counts_pytest_failures_and_errors(tmp_path):
    cases = "def test_a(): pass\ndef test_b(): assert False\ndef test_c(missing): pass\n"
    write(tmp_path / "tests/test_a.py", cases)
    result = script("run_tests.py", "python", cwd=tmp_path)
    assert (result.returncode, result.stdout.splitlines()[-1]) == (1, "1 passed, 2 failed")
