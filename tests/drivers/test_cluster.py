"""Three hosts that share a switch and nothing else."""

import json
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import psutil
import pytest

import distbb
from distbb.campaigns.schema import SCALARS
from distbb.campaigns.store import Store
from tests.drivers.hosts import HEAD, Cluster, can_make_hosts
from tests.drivers.runs import PATIENCE, ROOT, assert_optimal, assert_true_result, wait_until


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    if not can_make_hosts():
        pytest.skip("needs root, iproute2 and util-linux, to make hosts of namespaces")
    with closing(Cluster(tmp_path_factory.mktemp("cluster"))) as cluster:
        yield cluster


@pytest.fixture
def solve(cluster, start):
    def solve(environment=None, **options):
        environment = cluster.environment | (environment or {})
        return start(prefix=cluster.hosts["head"].prefix, environment=environment, **options)

    return solve


def hosts_of(workers):
    return sorted(name.partition("-")[0] for name in workers)


def test_a_node_that_joins_gets_work(cluster, solve):
    cluster.need("a")
    if "b" in cluster.hosts:
        cluster.kill("b")
    run = solve(address=HEAD)
    assert hosts_of(run.new_workers(2)) == ["a", "head"]
    cluster.need("b")
    assert hosts_of(run.new_workers(1)) == ["b"]
    assert_optimal(run.release())


def test_a_whole_solve_has_a_worker_on_each_cpu_and_its_files_on_the_callers_disk(cluster, solve):
    cluster.need("a", "b")
    checkpoint = cluster.disk / "checkpoint"
    run = solve({"RAY_ADDRESS": HEAD}, checkpoint_path=str(checkpoint), checkpoint_interval=1e6)
    assert hosts_of(run.new_workers(3)) == ["a", "b", "head"]
    run.await_more_nodes()
    result = run.release()
    assert_optimal(result)
    assert result.stats.workers == 3
    cluster.hosts["head"].run(f"test -s {checkpoint}")
    cluster.hosts["a"].run(f"test ! -e {checkpoint}")


def test_a_wrong_token_is_a_clear_error(cluster, solve):
    cluster.need()
    error = solve({"RAY_AUTH_TOKEN": "0" * 64}, address=HEAD).finish()
    assert isinstance(error, distbb.InputError)
    assert f"cannot reach the Ray cluster at '{HEAD}'" in str(error) and "token" in str(error)


def test_a_node_needs_no_copy_of_distbb(cluster, tmp_path):
    cluster.need("a", "b")
    script = (
        "import json; from distbb.drivers.ray.tasks.pool import run_tasks\n"
        "from tests.drivers.tasks import meet\n"
        f"tasks = run_tasks(meet, [({str(tmp_path)!r}, 3)] * 3, workers=None, address={HEAD!r})\n"
        "print(json.dumps(dict(value for _, value in tasks)))"
    )
    cache = f"{cluster.environment['XDG_CACHE_HOME']}/distbb"
    cluster.hosts["a"].run(f"mount -t tmpfs bare {ROOT}/distbb; mount --mkdir -t tmpfs bare {cache}")
    try:
        command = [*cluster.hosts["head"].prefix, sys.executable, "-c", script]
        sources = json.loads(subprocess.check_output(command, env=cluster.environment, timeout=PATIENCE))
    finally:
        cluster.hosts["a"].run(f"umount --lazy {ROOT}/distbb {cache}")
    assert sources["head"] == sources["b"] == str(ROOT / "distbb/__init__.py")
    assert sources["a"].startswith(f"{cache}/source-")


@pytest.mark.parametrize(("fault", "victim"), [("cut_off", "a"), ("kill", "b")])
def test_a_node_is_lost_with_a_lease(cluster, solve, fault, victim):
    cluster.need(victim)
    run = solve(address=HEAD, patience=8.0)  # test_faults.py waits out the real deadline
    while hosts_of(workers := run.new_workers(1)) != [victim]:
        pass
    run.order(workers[0], "hold")
    getattr(cluster, fault)(victim)
    run.await_more_nodes()
    assert_optimal(run.release())
    if victim in cluster.hosts:
        cluster.kill(victim)


def test_the_caller_searches_while_the_cluster_has_no_worker(cluster, solve):
    cluster.need("a")
    if "b" in cluster.hosts:
        cluster.kill("b")
    with cluster.holding_the_heads_cpu():
        run = solve(address=HEAD, patience=8.0)
        assert hosts_of(run.new_workers(1)) == ["a"]
        cluster.kill("a")
        run.wait_until(lambda: "waiting for a node with a free CPU" in run.output, "the warning")
        run.await_more_nodes()
    assert hosts_of(run.new_workers(1)) == ["head"]
    run.wait_until(lambda: "a worker has come" in run.output, "the news")
    assert_optimal(run.release())


def test_a_campaigns_run_goes_on_from_its_checkpoint_when_its_node_is_lost(cluster, tmp_path):
    """The folder is on the head's own disk."""
    cluster.need("a")
    if "b" in cluster.hosts:
        cluster.kill("b")
    head, spec, folder = cluster.hosts["head"], tmp_path / "spec.toml", cluster.disk / "campaign"
    spec.write_text('[[instances]]\ngenerate = "normal"\nm = 400\nn = 30\nsolve.k = 8\n')
    store = Store(Path(f"/proc/{head.pid}/root{folder}"))

    def sittings():
        assert campaign.poll() is None, log.read_text()
        return [each for row in store.read([*SCALARS, "sittings"]) for each in row["sittings"]]

    with cluster.holding_the_heads_cpu():
        command = ["-m", "distbb", "campaign", "run", spec, "-o", folder, "--address", HEAD]
        log, campaign = cluster.spawn("head", sys.executable, *command)
        wait_until(sittings, "a checkpoint")
        cluster.kill("a")
    wait_until(lambda: len(sittings()) == 2, "the second sitting")
    lost, resumed = sittings()
    psutil.Process(campaign.pid).children()[0].terminate()
    assert campaign.wait(PATIENCE) == 143
    assert [(each["host"], each["from_checkpoint"]) for each in (lost, resumed)] == [
        ("a", False),
        ("head", True),
    ]
    assert resumed["lower_bound"] >= lost["lower_bound"] > 0


def test_nodes_on_which_no_worker_can_start_are_a_clear_error(cluster, solve):
    cluster.need()
    run = solve(address=HEAD, workers=1)
    run.signal("broken")
    error = run.finish()
    assert isinstance(error, distbb.SearchError)
    assert "no worker could start: ImportError: a library is missing" in str(error)
    assert_true_result(error.result)
