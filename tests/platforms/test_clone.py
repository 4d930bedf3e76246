"""The README's way in: clone, run scripts/quickstart, install. It takes a whole build."""

import gzip
import os
import subprocess

from support.program import FIXTURES, ROOT


def test_a_fresh_clone_does_the_main_job(tmp_path):
    def shell(*words):
        environment = {"PATH": os.environ["PATH"], "HOME": str(tmp_path)}
        return subprocess.check_output(words, cwd=tmp_path, env=environment, text=True)

    shell("git", "clone", "-q", ROOT.as_uri(), "clone")
    assert "build/pipes.ifc holds" in shell("clone/scripts/quickstart")
    shell("make", "-s", "-C", "clone", "install", f"PREFIX={tmp_path}/usr", "LDCONFIG=true")
    assert shell("git", "-C", "clone", "status", "--porcelain") == ""
    shell("rm", "-r", "clone")

    shell("usr/bin/ifcsift", "fix", "then", "extract", "pipes", FIXTURES[0], "-o", "pipes.ifc.gz")
    kept = gzip.decompress((tmp_path / "pipes.ifc.gz").read_bytes())
    pipe = b"=IFCPIPESEGMENT("
    assert kept.count(pipe) == FIXTURES[0].read_bytes().count(pipe) > 0
    assert b"=IFCDUCTSEGMENT(" not in kept
