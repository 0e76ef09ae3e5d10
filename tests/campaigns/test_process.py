"""Campaigns as real processes: signals, the terminal and Ray."""

import os
import pty
import signal
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.campaigns.samples import stored, tiny

PATIENCE = 300
SHORT = tiny(instances='seed = "1..3"')
ENDLESS = SHORT + '[[instances]]\ngenerate = "normal"\nm = 400\nn = 30\nsolve.k = 8\nseed = [0, 1]\n'


def await_runs(process, count):
    """A run that is under way is stored with its first checkpoint."""
    deadline = time.monotonic() + PATIENCE
    while not any(Path("out/runs").glob("*.parquet")) or len(stored()) < count:
        assert process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.1)


def unfinished():
    return [run for run in stored() if run["status"] == "unfinished"]


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def test_a_killed_campaign_goes_on_where_it_was(launch, campaign, cli, solves):
    process = launch(ENDLESS, workers=1)
    await_runs(process, 4)
    assert "unfinished" in cli("campaign report out --table").out
    process.kill()
    process.wait()
    before = stored()
    solves.limits = {"node_limit": 1}
    assert "5 of 5 runs done, 3 solved, 2 hit a limit" in campaign(ENDLESS).out
    assert stored()[:3] == before[:3]
    killed, resumed = before[3], stored()[3]
    assert [each["from_checkpoint"] for each in resumed["sittings"]] == [False, True]
    assert resumed["seconds"] > killed["seconds"] >= 1
    assert resumed["nodes"] >= killed["nodes"] > 100
    assert resumed["lower_bound"] >= killed["lower_bound"]


@pytest.mark.parametrize(("workers", "number"), [(1, signal.SIGTERM), (2, signal.SIGINT)])
def test_a_signal_stops_the_whole_campaign_and_saves_the_runs_under_way(launch, workers, number):
    process = launch(ENDLESS, workers)
    await_runs(process, 3 + workers)
    family = psutil.Process(process.pid).children(recursive=True)
    assert bool(family) == (workers > 1)
    os.killpg(process.pid, number)
    _, errors = process.communicate(timeout=PATIENCE)
    assert process.returncode == 128 + number
    assert "stopped at 3 of 5" in errors
    assert "Traceback" not in errors
    assert len(unfinished()) == workers
    for run in unfinished():
        assert run["centers"] and 0 < run["lower_bound"] < run["value"]
        assert Path(f"out/checkpoints/{run['run_id']}.checkpoint").exists()
    deadline = time.monotonic() + 60
    while any(map(alive, family)):
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_a_terminal_gets_a_bar_and_one_worker_needs_no_ray(launch, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    monkeypatch.setenv("PYTHONUTF8", "1")
    screen, terminal = pty.openpty()
    process = launch(SHORT, workers=1, stderr=terminal)
    os.close(terminal)
    shown = b""
    with suppress(OSError), open(screen, "rb", buffering=0) as stream:  # noqa: PTH123
        while chunk := stream.read(1 << 16):
            shown += chunk
    assert process.wait() == 0
    assert "━" in shown.decode()
    assert "3 of 3 runs done" in shown.decode()
    imported = {line.split("|")[-1].strip() for line in shown.decode().splitlines()}
    assert "pyarrow" in imported
    assert "ray" not in imported
