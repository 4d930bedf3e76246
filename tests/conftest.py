"""Settings for the Python tests. Their helpers are in support/."""

import pytest
from support.program import SLOW, readable_copy

LEFT_OUT = pytest.StashKey[int]()

collect_ignore = ["platforms"]  # they run only when they are named


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: a long comparison, run only with IFCSIFT_SLOW=1")


def pytest_collection_modifyitems(config, items):
    left_out = [] if SLOW else [item for item in items if item.get_closest_marker("slow")]
    config.hook.pytest_deselected(items=left_out)
    items[:] = [item for item in items if SLOW or not item.get_closest_marker("slow")]
    config.stash[LEFT_OUT] = len(left_out)
    if hasattr(config, "workeroutput"):
        config.workeroutput["left_out"] = len(left_out)


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    """With xdist, only the workers collect tests. Each of them collects all."""
    node.config.stash[LEFT_OUT] = getattr(node, "workeroutput", {}).get("left_out", 0)


def pytest_terminal_summary(terminalreporter, config):
    if count := config.stash.get(LEFT_OUT, 0):
        terminalreporter.write_line(f"left out: {count} slow cases; IFCSIFT_SLOW=1 runs them")


@pytest.fixture
def source(path, tmp_path):
    """The model of a test that is parametrized by `path`, in a form that both readers open."""
    return readable_copy(path, tmp_path)
