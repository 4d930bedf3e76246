"""These tests use the package as `make python-package` leaves it, beside the program."""

import importlib
import os
import shutil

import pytest
from support.program import FIXTURES, PYTHON_PATH, ROOT


@pytest.fixture
def ifcsift(tmp_path, monkeypatch):
    """The package, in a scratch folder that has the bundled files."""
    if os.environ.get("SANITIZE"):
        pytest.skip("Python cannot load a library that was built with sanitizers")
    assert (PYTHON_PATH / "ifcsift").is_dir(), "run `make python-package`"
    for path in [*FIXTURES, ROOT / "fixtures/handover.ids"]:
        shutil.copy(path, tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(PYTHON_PATH)
    monkeypatch.setenv("PYTHONPATH", str(PYTHON_PATH))
    return importlib.import_module("ifcsift")


@pytest.fixture
def plant(ifcsift):
    with ifcsift.open("plant.ifc") as model:
        yield model
