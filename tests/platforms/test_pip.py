"""`pip install` from a git URL and `make wheel`, each tried outside the checkout.

The git URL gives what is committed. CC="ccache gcc" makes its build quicker.
"""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from support.bare_debian import bare_debian
from support.program import FIXTURES, PROGRAM, ROOT

PIPES = FIXTURES[0].read_bytes().count(b"=IFCPIPESEGMENT(")
URL = f"git+{ROOT.as_uri()}"
# Prints the pipes as four ways count them, and then the libraries that the package has loaded.
TRIAL = """
gzip -k plant.ifc
"$VENV/bin/ifcsift" grep -c IfcPipeSegment plant.ifc.gz
"$VENV/bin/python" -m ifcsift grep -c IfcPipeSegment plant.ifc.gz
"$VENV/bin/python" - <<'END'
def libraries():
    return {line.split()[-1] for line in open("/proc/self/maps") if ".so" in line}
import ctypes, json, tempfile
before = libraries()
import ifcsift
with ifcsift.open("plant.ifc.gz") as model:
    print(len(list(model.table("IfcPipeSegment, Name=/./", ["Tag", "geometry.length"], si=True))))
    assert any(finding.group == "ids" for finding in model.check(require=["handover.ids"]))
    model.apply("fix", "then", "extract", "pipes")
    model.write("pipes.ifc")
print(open("pipes.ifc").read().count("=IFCPIPESEGMENT("))
print(*libraries() - before)
END
"""


def shell(*words, cwd=None, **variables):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"} | variables
    return subprocess.run(words, cwd=cwd, env=environment, capture_output=True, text=True)


def output_of(*words, **options):
    ended = shell(*words, **options)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


def put_models(folder):
    for path in FIXTURES[0], ROOT / "fixtures/handover.ids":
        shutil.copy(path, folder)


def libraries_of_trial(output):
    *counts, libraries = output.splitlines()
    assert counts == [str(PIPES)] * 4
    return libraries


@pytest.fixture
def venv(tmp_path):
    output_of(sys.executable, "-m", "venv", tmp_path / "venv")
    return tmp_path / "venv"


def try_installed(venv):
    put_models(venv.parent)
    libraries_of_trial(output_of("bash", "-ec", TRIAL, cwd=venv.parent, VENV=str(venv)))
    assert (venv / "bin/ifcsift").read_bytes().startswith(b"\x7fELF")
    assert list(venv.glob("lib/*/site-packages/ifcsift/py.typed"))
    output_of(venv / "bin/pip", "uninstall", "-y", "ifcsift")
    assert not [path for path in venv.rglob("*") if "ifcsift" in str(path.relative_to(venv))]


def test_pip_builds_from_a_git_url(venv):
    output_of(venv / "bin/pip", "install", URL, cwd=venv.parent)
    try_installed(venv)


def test_pip_names_what_is_missing(venv, tmp_path):
    listed = tmp_path / "pkgconfig"
    listed.mkdir()
    for name in "zlib", "libxxhash", "expat":
        shutil.copy(output_of("pkg-config", "--path", name).strip(), listed)
    for variables, advice in [
        ({"PKG_CONFIG_LIBDIR": str(listed)}, r"cannot find: libpcre2-8\n.* libpcre2-dev\n"),
        ({"CC": "absent-cc"}, r"needs absent-cc\.\n.*apt-get install gcc"),
    ]:
        ended = shell(venv / "bin/pip", "install", URL, **variables)
        assert ended.returncode and re.search(advice, ended.stderr), ended.stderr


@pytest.fixture(scope="module")
def wheel():
    built = output_of("make", "-s", f"BUILD={PROGRAM.parent}", "wheel", cwd=ROOT)
    return Path(built.splitlines()[-1])


def test_the_wheel_keeps_its_promises(wheel):
    platform = re.fullmatch(r"ifcsift-[\d.]+-py3-none-(manylinux_\w+)\.whl", wheel.name)[1]
    audit = output_of(PROGRAM.parent / "wheel-tools/bin/auditwheel", "show", wheel)
    assert f'is consistent with the following platform tag: "{platform}"' in " ".join(audit.split())
    with zipfile.ZipFile(wheel) as archive:
        licences = {Path(n).name: archive.read(n) for n in archive.namelist() if "/licenses/" in n}
    assert {"LICENSE", "expat.txt", "libpcre2-8.txt", "libxxhash.txt"} <= set(licences)
    assert all(b"copyright" in text.lower() for text in licences.values())


def test_the_wheel_installs_in_a_fresh_environment(wheel, venv):
    output_of(venv / "bin/pip", "install", "--no-index", wheel)
    try_installed(venv)


def test_the_wheel_works_in_a_bare_debian(wheel, tmp_path):
    with bare_debian(tmp_path) as debian:
        shutil.copy(wheel, debian.home)
        put_models(debian.home)
        debian.run("apt-get update && apt-get install -y --no-install-recommends python3-venv")
        debian.run("python3 -m venv venv && venv/bin/pip install --no-index *.whl")
        assert not debian.has("cc")
        loaded = libraries_of_trial(debian.run(f"VENV=venv\n{TRIAL}"))
        linked = debian.run("ldd venv/bin/ifcsift")
    for name in "expat", "pcre2":
        assert f"/ifcsift.libs/lib{name}" in loaded and f"/lib/ifcsift/lib{name}" in linked
