"""Settings for the tests against IfcOpenShell. Their helpers are in support.py."""

import pytest
from support.program import SLOW, readable_copy


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: a long comparison, run only with IFCSIFT_SLOW=1")


def pytest_collection_modifyitems(config, items):
    if not SLOW:
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture
def source(path, tmp_path):
    """The model of a test that is parametrized by `path`, in a form that both readers open."""
    return readable_copy(path, tmp_path)
