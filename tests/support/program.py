"""Where the program and the models are, and how tests run the one on the others."""

import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("IFCSIFT", ROOT / "build/ifcsift")).resolve()
PYTHON_PATH = PROGRAM.parent / "python"
SHARED = Path(os.environ.get("IFCSIFT_SHARED", ROOT.parent / "shared") or os.devnull).resolve()
SLOW = os.environ.get("IFCSIFT_SLOW") == "1"
FIXTURES = [ROOT / "fixtures" / name for name in ("plant.ifc", "plant-2x3.ifc", "plant-4x3.ifc")]
NO_SHARED = "no corpus: set IFCSIFT_SHARED"

needs_shared = pytest.mark.skipif(not (SHARED / "corpus").is_dir(), reason=NO_SHARED)


def run(*arguments, stdin=b"", status=0, cwd=None, env=None):
    """Run ifcsift, and require an exit status: one, any of a tuple, or with None any at all.

    The result has `stdout` and `stderr` as bytes, and `out` and `err` as text.
    """
    result = subprocess.run(
        [PROGRAM, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        cwd=cwd,
        env=os.environ | (env or {}),
    )
    result.out = result.stdout.decode(errors="replace")
    result.err = result.stderr.decode(errors="replace")
    allowed = (0, 1, 2) if status is None else status if isinstance(status, tuple) else (status,)
    assert result.returncode in allowed, f"{result.args}: exit {result.returncode}\n{result.err}"
    return result


def corpus(folder, pattern="*", slow_above=None):
    """The files of a corpus folder, for `parametrize`. Those above a size in bytes are slow."""
    if not (SHARED / "corpus").is_dir():
        return [pytest.param(None, id=folder, marks=needs_shared)]
    paths = sorted(path for path in (SHARED / "corpus" / folder).glob(pattern) if path.is_file())
    assert paths, f"no {pattern} in corpus/{folder}"
    return [
        pytest.param(
            path,
            id=path.name,
            marks=[pytest.mark.slow] if slow_above and path.stat().st_size > slow_above else [],
        )
        for path in paths
    ]


def fixtures():
    return [pytest.param(path, id=path.name) for path in FIXTURES]


def models(slow_above=None):
    """The bundled models and the real MEP exports, for `parametrize`."""
    return fixtures() + corpus("mep", slow_above=slow_above)


def readable_copy(path, folder):
    """`path`, or a copy in `folder` that names the nearest schema that IfcOpenShell opens.

    Give the result to both readers.
    """
    data = path.read_bytes()
    found = re.search(rb"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", data)
    if found[1] in (b"IFC2X3", b"IFC4", b"IFC4X3_ADD2"):
        return path
    name = found[1].upper()
    nearest = (
        b"IFC2X3" if name.startswith(b"IFC2X") else b"IFC4X3_ADD2" if b"X" in name else b"IFC4"
    )
    copy = folder / path.name
    copy.write_bytes(data[: found.start(1)] + nearest + data[found.end(1) :])
    return copy
