"""A whole job, killed at random moments."""

import json
import random
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from distbb import solve

ROOT = Path(__file__).parents[2]


def saved_at(path):
    return path.stat().st_mtime_ns if path.exists() else None


def kill_after_saves(command, checkpoint, saves, delay):
    """Counting saves rather than seconds lets the search advance on a machine of any speed."""
    seen, deadline = {saved_at(checkpoint)}, time.monotonic() + 300
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL) as job:
        try:
            while len(seen) <= saves and job.poll() is None and time.monotonic() < deadline:
                seen.add(saved_at(checkpoint))
                time.sleep(0.005)
            time.sleep(delay)
        finally:
            job.kill()


def test_the_same_command_goes_on_to_the_optimum(tmp_path):
    points = np.random.default_rng(0).normal(size=(64, 30))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    expected = solve(points, 2, workers=1)
    np.savetxt(tmp_path / "points.csv", points, delimiter=",")
    checkpoint, dice = tmp_path / "search.checkpoint", random.Random(0)
    command = [sys.executable, "-m", "distbb", "solve", tmp_path / "points.csv", "-k", "2", "--workers", "1"]
    command += ["--memory-limit", "4K", "--spill-dir", tmp_path / "spill"]
    command += ["--checkpoint", checkpoint, "--checkpoint-interval", "0", "--json"]

    def run(*options):
        return json.loads(subprocess.run([*command, *options], cwd=ROOT, stdout=subprocess.PIPE).stdout)

    for _ in range(3):
        kill_after_saves(command, checkpoint, dice.randint(3, 6), dice.uniform(0, 0.02))
    halfway, result = run("--node-limit", "0"), run()
    assert halfway["lower_bound"] <= expected.objective
    assert 0 < halfway["stats"]["nodes"] <= result["stats"]["nodes"]
    assert result["stats"]["spilled_nodes"] > 0
    assert result["status"] == "optimal"
    assert result["objective"] == pytest.approx(expected.objective, rel=1e-6)
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["points.csv", "search.checkpoint", "spill"]
