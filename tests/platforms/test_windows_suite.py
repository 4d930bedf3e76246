"""The command-line tests of tests/cli, with the program for Windows."""

import re
import shlex
import subprocess
from pathlib import Path

import pytest
from support.program import ROOT
from support.wine import EXE, environment

# install.bats is about `make install` and Debian packages.
SUITES = [path for path in sorted(ROOT.glob("tests/cli/*.bats")) if path.name != "install.bats"]


@pytest.mark.parametrize("suite", SUITES, ids=lambda path: path.name)
def test_under_wine(suite, windows):
    program = Path("ifcsift").absolute()
    # One start in thousands puts the heap at an address that Wine needs, unless it is not random.
    program.write_text(f'#!/bin/sh\nexec setarch -R wine {shlex.quote(str(EXE))} "$@"\n')
    program.chmod(0o755)
    result = subprocess.run(
        ["bats", "--tap", "--print-output-on-failure", suite],
        env=environment(IFCSIFT=str(program), IFCSIFT_UNDER_WINE="1"),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
    )
    failures = re.sub(r"(?m)^ok .*\n", "", result.stdout)
    assert result.returncode == 0, failures + result.stderr
    assert re.search(r"(?m)^ok (?!.* # skip)", result.stdout), "every case was skipped"
