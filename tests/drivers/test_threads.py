"""Searches on the threads of the calling process. Nothing here starts Ray."""

import logging
import signal
import threading
import time

import numba
import numpy as np
import pytest

import distbb
from distbb import jit
from distbb.drivers.ray.search import handover
from distbb.drivers.threads import in_process
from distbb.drivers.threads.throttle import Throttle, Usage, runnable_seconds
from distbb.drivers.watch import Watch
from distbb.worker.worker import Worker
from tests.drivers import paced
from tests.drivers.runs import assert_optimal, assert_true_result

SLOW_TREE = distbb.Strategy(method="tree", branching="furthest")


@pytest.fixture(autouse=True)
def without_ray(monkeypatch):
    monkeypatch.delenv("RAY_ADDRESS", raising=False)
    monkeypatch.setattr(handover.Handover, "prepare", lambda *_: False)
    monkeypatch.setattr(in_process, "_ALONE", 0.0)
    yield
    assert [thread for thread in threading.enumerate() if thread.name.startswith("distbb-thread")] == []


@pytest.fixture
def in_other_threads(monkeypatch):
    """Runs a function as a proof's lease begins on any thread but the caller's."""

    def install(function):
        run = Worker.run

        def run_after(worker, lease, keep_going):
            if lease.task.proves and threading.current_thread() is not threading.main_thread():
                function()
            return run(worker, lease, keep_going)

        monkeypatch.setattr(Worker, "run", run_after)

    return install


def solve(workers=3, **options):
    return distbb.solve(paced.POINTS, paced.K, workers=workers, strategy=SLOW_TREE, **options)


def raising(error):
    def fail():
        raise error

    return fail


def test_threads_share_a_proof():
    result = solve()
    assert_optimal(result)
    assert result.stats.workers > 1


@pytest.mark.parametrize(("workers", "alone"), [(1, 0.0), (4, 1e6)])
def test_one_worker_and_a_short_search_start_no_thread(monkeypatch, workers, alone):
    monkeypatch.setattr(in_process, "_ALONE", alone)
    monkeypatch.setattr(threading.Thread, "start", lambda _: pytest.fail("a thread was started"))
    assert_optimal(solve(workers))


def test_threads_keep_the_node_limit_and_save_every_open_node(tmp_path):
    checkpoint = distbb.Checkpoint(tmp_path / "checkpoint")
    result = solve(node_limit=2000, checkpoint=checkpoint)
    assert (result.status, result.stats.nodes) == ("node_limit", 2000)
    assert_true_result(result)
    assert_optimal(solve(checkpoint=checkpoint))


def test_the_work_of_a_thread_without_memory_goes_to_the_others(in_other_threads, caplog):
    in_other_threads(raising(MemoryError()))
    with caplog.at_level(logging.WARNING, "distbb"):
        assert_optimal(solve())
    assert "ran out of memory" in caplog.text


def test_a_search_goes_on_where_no_thread_can_start(monkeypatch, caplog):
    monkeypatch.setattr(threading.Thread, "start", lambda _: raising(RuntimeError("can't start"))())
    with caplog.at_level(logging.WARNING, "distbb"):
        assert_optimal(solve())
    assert "can't start" in caplog.text


def test_a_threads_error_reaches_the_caller(in_other_threads):
    in_other_threads(raising(ZeroDivisionError()))
    with pytest.raises(ZeroDivisionError):
        solve()


def endless_compilation(began):
    def kernel():
        return wait()

    def wait():
        pass

    @numba.extending.overload(wait)
    def never_typed():
        began()
        while True:
            time.sleep(0.01)

    kernel.__module__ = "distbb.kernel"
    return numba.njit(kernel)


def test_ctrl_c_ends_a_thread_that_compiles_and_the_clock_stands_still_meanwhile(in_other_threads):
    watch, readings = Watch(), []

    def interrupt():
        readings.extend([watch.now(), time.sleep(0.05) or watch.now()])
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    in_other_threads(endless_compilation(interrupt))
    with pytest.raises(distbb.Interrupted) as raised:
        solve(workers=2)
    assert_true_result(raised.value.result)
    assert readings[0] == readings[1] and not jit.compile_timer.is_running


@pytest.mark.parametrize(("cores_worth", "counts", "lost"), [(32, {32}, 0.0), (3, range(3, 7), 9.0)])
def test_threads_that_wait_for_the_gil_are_thinned_out(cores_worth, counts, lost):
    throttle, usage = Throttle(32), np.zeros(2)
    for step in range(41):
        count = throttle.count(step / 4, lambda: Usage(*usage))  # noqa: B023
        usage += np.array([count, min(count, cores_worth)]) / 4
    assert count in counts
    assert throttle.lost_seconds == pytest.approx(lost, abs=0.1)


def test_a_blocked_thread_is_not_counted_as_running():
    before = runnable_seconds(threading.current_thread())
    time.sleep(0.5)
    slept = runnable_seconds(threading.current_thread())
    while runnable_seconds(threading.current_thread()) < slept + 0.01:
        pass
    assert slept - before < 0.4
