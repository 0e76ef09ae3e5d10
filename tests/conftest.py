"""How the tests are shared among pytest-xdist's workers."""

import signal
from pathlib import Path

import pytest

DRIVERS = Path(__file__).parent / "drivers"
ON_HOSTS_OF_THEIR_OWN = ("test_cluster.py", "test_slurm.py")


def pytest_configure():
    """A shell's background job ignores SIGINT, and distbb respects that. The tests of Ctrl-C need it."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file stays on one worker, with its fixtures. Tests that start Ray form two queues, which go first."""
    for item in items:
        if item.path.is_relative_to(DRIVERS) or "launch" in item.fixturenames:
            item.add_marker("ray")
        queue = "ray" if item.get_closest_marker("ray") else f"{item.path.parent.name}-{item.path.stem}"
        queue = "hosts" if item.path.name in ON_HOSTS_OF_THEIR_OWN else queue
        item.add_marker(pytest.mark.xdist_group(queue))
    items.sort(key=lambda item: not item.get_closest_marker("ray"))


@pytest.fixture
def cuts_everywhere(monkeypatch):
    """Even the easiest node of a covering tree then looks for cuts."""
    monkeypatch.setattr("distbb.setcover.cutting._EASY_SLACK", -float("inf"))


@pytest.fixture
def few_cuts(monkeypatch):
    """One round of cuts at each node and none before, so that even a small covering proof needs a tree."""
    monkeypatch.setattr("distbb.methods.cover.roots.Roots._is_worth_cutting", lambda self, node: False)
    monkeypatch.setattr("distbb.setcover.cutting._LEAST_GAIN", float("inf"))
