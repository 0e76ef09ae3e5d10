"""Where a search runs. Nothing here starts Ray."""

import logging
import socket
import subprocess
import sys

import pytest

import distbb
from distbb.drivers import cores
from distbb.drivers.ray.connection import session, target
from distbb.drivers.ray.search import handover
from distbb.drivers.ray.tasks.pool import run_tasks
from tests.drivers import paced
from tests.drivers.runs import ROOT, assert_optimal


@pytest.fixture
def closed_port():
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"


@pytest.fixture
def due_at_once(monkeypatch):
    monkeypatch.delenv("RAY_ADDRESS", raising=False)
    monkeypatch.setattr(handover, "_PRIVATE_AFTER", 0.0)


def test_one_worker_never_imports_ray_and_ignores_ray_address(closed_port, monkeypatch):
    monkeypatch.setenv("RAY_ADDRESS", closed_port)
    script = (
        "import sys, distbb; from tests.drivers import paced\n"
        "print(distbb.solve(paced.POINTS, paced.K, workers=1).objective, 'ray' in sys.modules)"
    )
    objective, imported = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert (float(objective), imported) == (pytest.approx(paced.OPTIMUM, rel=1e-6), "False")


@pytest.mark.usefixtures("due_at_once")
def test_one_usable_core_needs_no_ray(monkeypatch):
    monkeypatch.setattr(target, "usable_cores", lambda: 1)
    monkeypatch.setattr(handover, "Session", lambda *_: pytest.fail("Ray was started"))
    assert_optimal(distbb.solve(paced.POINTS, paced.K))


@pytest.mark.usefixtures("due_at_once")
def test_the_search_goes_on_if_ray_cannot_start(monkeypatch, tmp_path, caplog):
    monkeypatch.setattr(session.sys, "executable", str(tmp_path / "no-python"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with caplog.at_level(logging.WARNING, "distbb"):
        assert_optimal(distbb.solve(paced.POINTS, paced.K, workers=2))
    assert "going on in this process" in caplog.text
    assert list(tmp_path.iterdir()) == []


@pytest.mark.usefixtures("due_at_once")
def test_without_ray_the_search_runs_on_threads_and_says_what_is_missing(monkeypatch, caplog):
    monkeypatch.setitem(sys.modules, "ray", None)
    with caplog.at_level(logging.WARNING, "distbb"):
        assert_optimal(distbb.solve(paced.POINTS, paced.K, workers=2))
    assert "Ray is not installed" in caplog.text and "on threads" in caplog.text
    with pytest.raises(distbb.InputError, match="Ray is not installed"):
        distbb.solve(paced.POINTS[:6], 2, address="auto")


@pytest.mark.parametrize(("address", "is_started"), [("local", True), (None, False)])
def test_a_private_ray_that_is_asked_for_starts_as_soon_as_a_cluster(monkeypatch, address, is_started):
    def refuse(*_):
        started.append(True)
        raise session.SessionError

    started = []
    monkeypatch.delenv("RAY_ADDRESS", raising=False)
    monkeypatch.setattr(handover, "_CLUSTER_AFTER", 0.0)
    monkeypatch.setattr(handover, "_START_COST", 1e6)
    monkeypatch.setattr(handover, "Session", refuse)
    distbb.solve(paced.POINTS, paced.K, workers=2, address=address, node_limit=50)
    assert bool(started) == is_started


def test_a_closed_port_is_refused_however_easy_the_problem(closed_port, monkeypatch):
    with pytest.raises(
        distbb.InputError, match=f"cannot reach the Ray cluster at '{closed_port}': .*refused"
    ):
        distbb.solve(paced.POINTS[:6], 2, address=closed_port)
    monkeypatch.setenv("RAY_ADDRESS", closed_port)
    with pytest.raises(distbb.InputError, match=closed_port):
        distbb.solve(paced.POINTS[:6], 2)
    with pytest.raises(distbb.InputError, match=closed_port):
        next(run_tasks(abs, [1], workers=None, address=None))


@pytest.mark.parametrize(
    "address", ["127.0.0.1", "ray://127.0.0.1:1", "127.0.0.1:99999", "127.0.0.1:x", "[::1"]
)
def test_a_malformed_address_is_explained(address):
    with pytest.raises(distbb.InputError, match="HOST:PORT"):
        distbb.solve(paced.POINTS[:6], 2, address=address)


@pytest.mark.parametrize(
    ("membership", "files", "expected"),
    [
        ("0::/job/step", {"job/step/cpu.max": "max 100000", "job/cpu.max": "150000 100000"}, [1.5]),
        ("0::/", {"cpu.max": "max 100000"}, []),
        (
            "3:cpu,cpuacct:/",
            {"cpu,cpuacct/cpu.cfs_quota_us": "400", "cpu,cpuacct/cpu.cfs_period_us": "100"},
            [4],
        ),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, []),
    ],
)
def test_quotas_are_read_from_every_control_group_around_the_process(tmp_path, membership, files, expected):
    contents = {f"sys/fs/cgroup/{name}": text for name, text in files.items()} | {
        "proc/self/cgroup": membership
    }
    for name, text in contents.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert list(cores.quotas(tmp_path)) == expected


@pytest.mark.parametrize(("allowed", "quotas", "expected"), [(8, [], 8), (8, [6.0, 2.5], 3), (2, [4.0], 2)])
def test_usable_cores_is_the_tightest_limit(monkeypatch, allowed, quotas, expected):
    monkeypatch.setattr(cores.os, "sched_getaffinity", lambda _: set(range(allowed)), raising=False)
    monkeypatch.setattr(cores, "quotas", lambda _: quotas)
    assert cores.usable_cores() == expected
