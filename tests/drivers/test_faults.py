"""Real processes are killed and frozen. That may cost time, but never the answer."""

import random
import signal
import time
from contextlib import suppress

import psutil

import distbb
from tests.drivers import paced
from tests.drivers.runs import Remains, assert_optimal, assert_true_result, is_running, wait_until


def resume(path, **options):
    return distbb.solve(paced.POINTS, paced.K, workers=1, checkpoint=distbb.Checkpoint(path), **options)


def test_lost_workers_are_replaced_and_a_slow_one_is_not(start):
    run = start(workers=3)
    slow, deadlocked, victim = run.new_workers(3)
    processes = {name: run.process_of(name) for name in (slow, deadlocked)}
    run.order(slow, "compute")  # as when compiling: one long step, and no slice ends

    run.order(victim, "hold")
    run.process_of(victim).kill()
    (victim,) = run.new_workers(1)
    run.order(victim, "exhaust")
    (stopped,) = run.new_workers(1)

    run.order(deadlocked, "deadlock")
    run.order(stopped, "hold")
    processes[stopped] = run.process_of(stopped)
    processes[stopped].suspend()
    run.new_workers(2)
    run.wait_until(lambda: [*filter(is_running, processes.values())] == [processes[slow]], "their end")
    result = run.release()
    assert_optimal(result)
    assert result.stats.workers == 3


def test_a_lease_that_kills_every_worker_ends_the_run(start):
    run = start(workers=2)
    run.signal("poison")
    error = run.finish()
    assert isinstance(error, distbb.SearchError)
    assert "killed or froze 4 workers" in str(error) and "MemoryError: a poisoned lease" in str(error)
    assert_true_result(error.result)


def kill_and_go_on(run, title):
    run.new_workers(2)
    run.await_more_nodes()
    remains, before, deaths = Remains(run), run.progress, run.output.count("going on")
    run.member(title).kill()
    run.wait_until(lambda: run.output.count("going on") > deaths, "the warning")
    assert not any(map(is_running, remains.processes))
    run.wait_until(lambda: run.progress.seconds > before.seconds + 1, "progress")
    assert run.progress.lower_bound >= before.lower_bound and run.progress.objective <= before.objective
    assert run.progress.nodes >= before.nodes


def test_the_search_outlives_its_coordinator_and_goes_on_from_the_checkpoint(start):
    run = start(workers=2, checkpoint_interval=0.1)
    kill_and_go_on(run, "ray::Coordinator")
    assert_optimal(run.release())
    assert "coordinator has died" in run.output and "from the last checkpoint" in run.output


def test_the_third_end_of_ray_is_an_error_that_keeps_the_result(start):
    run = start(workers=2, spill_limit="2K")
    kill_and_go_on(run, "drivers.ray.connection.host")
    kill_and_go_on(run, "raylet/raylet")
    run.new_workers(2)
    run.wait_until(lambda: any(run.temporary.rglob("*.arrow")), "a spill file")
    remains, seen = Remains(run), run.progress
    run.member("ray::Coordinator").kill()
    error = run.finish()
    assert isinstance(error, distbb.SearchError)
    assert "Ray failed during the search" in str(error) and "died" in str(error)
    assert_true_result(error.result)
    assert error.result.lower_bound >= seen.lower_bound and error.result.stats.nodes >= seen.nodes
    assert run.output.count("from the best cover and bound") == 2
    assert remains.left() == []


def test_a_job_goes_on_after_sigkill_sigterm_and_an_error_of_the_callers(start, tmp_path):
    checkpoint = tmp_path / "checkpoint"
    run = start(workers=2, checkpoint_interval=0.1)
    run.new_workers(2)
    nodes = run.progress.nodes
    for _ in range(2):  # the second was begun after that count
        checkpoint.unlink()
        run.wait_until(checkpoint.exists, "a checkpoint")
    remains = Remains(run)
    time.sleep(random.uniform(0, 0.5))
    run.caller.kill()
    wait_until(lambda: not remains.left(), "Ray to follow its caller")

    run = start(workers=2, checkpoint_interval=1e6, spill_limit="2K")
    run.new_workers(1)
    run.await_more_nodes()
    for process in [*run.family(), run.caller]:  # as Slurm and systemd do
        with suppress(psutil.NoSuchProcess):
            process.terminate()
    error = run.finish()
    assert isinstance(error, distbb.Interrupted) and error.signal_number == signal.SIGTERM
    assert error.result.stats.nodes > nodes
    assert resume(checkpoint, node_limit=0).stats.nodes == error.result.stats.nodes

    run = start(workers=2, checkpoint_interval=1e6)
    run.new_workers(1)
    run.await_more_nodes()
    nodes = run.progress.nodes
    run.signal("raise")
    assert isinstance(run.finish(), ZeroDivisionError)
    assert resume(checkpoint, node_limit=0).stats.nodes >= nodes

    assert_optimal(resume(checkpoint))
