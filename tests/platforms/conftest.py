"""What the tests of Windows share."""

import shutil

import pytest
from support import wine
from support.program import FIXTURES, ROOT


@pytest.fixture(scope="session")
def wine_server():
    with wine.running():
        yield


@pytest.fixture
def windows(wine_server, tmp_path, monkeypatch):
    """Runs a test with Wine up, in a scratch folder that holds the bundled model."""
    monkeypatch.chdir(tmp_path)
    for path in (FIXTURES[0], ROOT / "fixtures/handover.ids"):
        shutil.copy(path, tmp_path)
