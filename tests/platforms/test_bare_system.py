"""The README's two commands, on a system that has no compiler, no make and no Python."""

import os
import re
import shlex
import subprocess

import pytest
from support.bare_debian import bare_debian
from support.program import FIXTURES, ROOT

# CFLAGS=-O0 makes the builds quicker.
FLAGS = f"CFLAGS={shlex.quote(os.environ['CFLAGS'])}" if "CFLAGS" in os.environ else ""


@pytest.fixture(scope="module")
def debian(tmp_path_factory):
    with bare_debian(tmp_path_factory.mktemp("bare")) as system:
        subprocess.run(["git", "clone", "-q", ROOT.as_uri(), system.home / "ifcsift"], check=True)
        yield system


def test_quickstart(debian):
    output = debian.run(f"cd ifcsift; {FLAGS} scripts/quickstart")
    print(output)
    pipe = b"=IFCPIPESEGMENT("
    count = FIXTURES[0].read_bytes().count(pipe)
    assert f"\n{count}\n" in output
    assert (debian.home / "ifcsift/build/pipes.ifc").read_bytes().count(pipe) == count
    assert not re.search(r"(?im)^(debconf|E|W):|\bwarning:|not found", output)


def test_all_tests_pass(debian):
    output = debian.run(f"cd ifcsift; {FLAGS} scripts/test")
    print(output)
    assert re.match(r"[1-9]\d* passed, 0 failed", output.splitlines()[-1])
