"""The job files in cluster/, under a real Slurm."""

import time
from contextlib import closing

import numpy as np
import pytest

import distbb
from distbb.campaigns.schema import SCALARS
from distbb.campaigns.store import Store
from tests.drivers import paced
from tests.drivers.hosts import can_make_hosts
from tests.drivers.runs import assert_optimal, assert_true_result, wait_until
from tests.drivers.slurm import NODES, Slurm, has_slurm

SPEC = f"""
[[instances]]
file = "points.npy"
solve = {{k = {paced.K}, method = "tree", branching = "furthest", seed = [0, 1]}}
"""


@pytest.fixture(scope="module")
def slurm(tmp_path_factory):
    if not (has_slurm() and can_make_hosts()):
        pytest.skip("needs slurm-wlm and munge, and root, iproute2 and util-linux to make hosts")
    with closing(Slurm(tmp_path_factory.mktemp("slurm"))) as slurm:
        slurm.start()
        yield slurm


@pytest.fixture
def solve(tmp_path):
    """The arguments of sbatch."""
    np.save(tmp_path / "points.npy", paced.POINTS)
    problem = [tmp_path / "points.npy", "-k", paced.K, "--method=tree", "--branching=furthest"]
    files = ["--checkpoint", tmp_path / "checkpoint", "-o", tmp_path / "result.json"]
    return ["cluster/slurm.sbatch", *problem, *files, "--checkpoint-interval=1e6"]


def await_state(slurm, job, state):
    def has_ended():
        time.sleep(0.3)
        return not {"PENDING", "RUNNING", "COMPLETING"} & set(slurm.facts(job, "JobState"))

    wait_until(has_ended, "the end of the job")
    assert set(slurm.facts(job, "JobState")) == {state}


def await_both_nodes(folder):
    wait_until(lambda: all(any(folder.glob(f"searched.{node}-*")) for node in NODES), "work on both nodes")


def test_scancel_leaves_a_result_a_checkpoint_and_no_process(slurm, solve, tmp_path):
    job = slurm.submit(tmp_path, *solve, requeues=1)
    await_both_nodes(tmp_path)
    slurm.ask("scancel", job)
    await_state(slurm, job, "CANCELLED")
    wait_until(lambda: not slurm.processes_of_jobs(), "the job's processes to end")
    assert "Traceback" not in (tmp_path / "output").read_text()
    assert_true_result(stopped := distbb.read_result(tmp_path / "result.json"))
    checkpoint, strategy = distbb.Checkpoint(tmp_path / "checkpoint"), distbb.Strategy(method="tree")
    result = distbb.solve(paced.POINTS, paced.K, workers=1, checkpoint=checkpoint, strategy=strategy)
    assert_optimal(result)
    assert result.history[0].nodes >= stopped.stats.nodes > 0


def test_a_solve_and_an_array_go_on_after_their_time_is_up(slurm, solve, tmp_path):
    """Side by side, as Slurm looks at the time only every 30 s."""
    (tmp_path / "spec.toml").write_text(SPEC)
    store = Store(tmp_path / "results")
    campaign = ["cluster/campaign.sbatch", tmp_path / "spec.toml", "--output", tmp_path / "results"]
    job = slurm.submit(tmp_path, *solve, requeues=1)
    array = slurm.submit(tmp_path / "array", "--array=0-1", *campaign, requeues=1)
    await_both_nodes(tmp_path)
    assert slurm.processes_of_jobs() and len(list(tmp_path.glob("compiled.*"))) == len(NODES)
    wait_until(lambda: len(store.read()) == 2, "both shards")

    for each in (job, array):
        slurm.ask("scontrol", "update", f"JobId={each}", "TimeLimit=2")
    wait_until(
        lambda: (
            time.sleep(0.5) or all(set(slurm.facts(each, "JobState")) == {"PENDING"} for each in (job, array))
        ),
        "the requeue",
    )
    stopped = distbb.read_result(tmp_path / "result.json")
    assert stopped.status == "interrupted" and (tmp_path / "checkpoint").exists()
    assert_true_result(stopped)
    assert [row["status"] for row in store.read()] == ["unfinished"] * 2

    for mark in tmp_path.glob("searched.*"):
        mark.unlink()
    (tmp_path / "array/release").touch()
    for each in (job, array):
        slurm.ask("scontrol", "update", f"JobId={each}", "TimeLimit=60", "StartTime=now")
    await_both_nodes(tmp_path)
    (tmp_path / "release").touch()
    await_state(slurm, job, "COMPLETED")
    result = distbb.read_result(tmp_path / "result.json")
    assert_optimal(result)
    assert result.history[0].nodes >= stopped.stats.nodes > 0
    wait_until(lambda: not slurm.processes_of_jobs(), "the job's processes to end")

    await_state(slurm, array, "COMPLETED")
    runs = store.read([*SCALARS, "sittings"])
    assert [run["value"] for run in runs] == pytest.approx([paced.OPTIMUM] * 2)
    for run in runs:
        assert run["status"] == "optimal" and run["host"] in NODES
        assert [sitting["from_checkpoint"] for sitting in run["sittings"]] == [False, True]
    assert not any(store.checkpoints.iterdir())
