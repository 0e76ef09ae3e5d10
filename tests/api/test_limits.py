"""Runs that are cut short, and runs that outgrow the kernel's arrays."""

import os
import signal
import subprocess
import sys

import numba
import numpy as np
import pytest
from numba.extending import overload

import distbb
from distbb import Strategy
from distbb.methods.tree import distance_table as sample
from distbb.methods.tree import kernel
from tests.api.checks import assert_is_cover, make_points, solve

HOPELESS = make_points("sphere", 400, 40, seed=0)


@pytest.mark.parametrize("objective", ["max", "sum"])
@pytest.mark.parametrize("limit", [0, 0.001, 0.3])
def test_any_time_limit_gives_a_cover_and_a_bound(limit, objective):
    result = solve(HOPELESS, 12, objective=objective, time_limit=limit)
    assert_is_cover(HOPELESS, result)
    assert result.status == "time_limit"


@pytest.mark.parametrize("objective", ["max", "sum"])
def test_large_k_improves_on_both_ends_of_its_start(objective):
    points = np.random.default_rng(0).random((600, 4))
    start, later = (solve(points, 30, objective=objective, node_limit=nodes) for nodes in (0, 100_000))
    assert_is_cover(points, later)
    assert later.objective < (0.97 if objective == "max" else 1) * start.objective
    assert later.lower_bound > 1.02 * start.lower_bound


def test_the_first_sum_is_no_worse_than_one_ball():
    points = np.random.default_rng(0).random((2000, 3))
    result = solve(points, 50, objective="sum", node_limit=0)
    assert result.stats.initial_upper_bound <= distbb.enclosing_ball(points).radius * (1 + 1e-9)


def test_the_bound_never_falls_and_the_cover_never_worsens():
    seen = []
    result = solve(HOPELESS, 4, time_limit=0.8, progress=seen.append)
    for steps in (seen, result.history):
        assert [step.lower_bound for step in steps] == sorted(step.lower_bound for step in steps)
        assert all(step.lower_bound <= step.objective <= steps[0].objective * (1 + 1e-12) for step in steps)
        assert (steps[-1].lower_bound, steps[-1].objective) == (result.lower_bound, result.objective)


def test_ctrl_c_raises_with_the_result():
    with pytest.raises(KeyboardInterrupt) as caught:
        solve(HOPELESS, 6, progress=lambda _: os.kill(os.getpid(), signal.SIGINT))
    assert caught.value.result.status == "interrupted"
    assert_is_cover(HOPELESS, caught.value.result)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_does_not_wait_for_a_kernel_to_compile(monkeypatch):
    def press_ctrl_c():
        raise NotImplementedError

    @overload(press_ctrl_c)
    def while_compiling():
        signal.raise_signal(signal.SIGINT)
        return lambda: None

    def source():
        press_ctrl_c()

    source.__module__ = kernel.__name__
    uncompiled = numba.njit(source)
    monkeypatch.setattr(kernel.TreeKernel, "run", lambda *_: uncompiled())
    with pytest.raises(distbb.Interrupted) as caught:
        solve(HOPELESS, 6)
    assert not uncompiled.signatures
    assert caught.value.result.status == "interrupted"
    assert_is_cover(HOPELESS, caught.value.result)


def test_a_signal_handler_of_the_callers_may_raise():
    def ring(*_):
        raise TimeoutError

    solve(HOPELESS, 6, node_limit=50_000)
    previous = signal.signal(signal.SIGALRM, ring)
    try:
        for delay in (0.05, 0.1, 0.2):
            # It rings again, because Python drops what is raised inside a callback of the collector.
            signal.setitimer(signal.ITIMER_REAL, delay, 2)
            with pytest.raises(TimeoutError):
                solve(HOPELESS, 6, time_limit=30)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def test_one_worker_repeats_exactly_prints_nothing_and_never_imports_ray():
    program = """
import sys, numpy, distbb
result = distbb.solve(numpy.random.default_rng(0).normal(size=(200, 20)), 5, workers=1, node_limit=60_000)
assert "ray" not in sys.modules
sys.stdout.write(repr((result.stats.nodes, result.stats.prunes, result.lower_bound, result.centers.tolist())))
"""
    runs = [
        subprocess.run([sys.executable, "-c", program], capture_output=True, check=True) for _ in range(2)
    ]
    assert runs[0].stdout == runs[1].stdout
    assert runs[0].stdout.startswith(b"(60000, ")
    assert runs[0].stderr == b""


@pytest.mark.parametrize("objective", ["max", "sum"])
def test_a_sample_gives_the_optimum_of_all_the_points(monkeypatch, objective):
    points = make_points("groups", 1500, 4, seed=2)
    sampled = solve(points, 4, objective=objective)
    monkeypatch.setattr(sample, "_all_points_help", lambda m, n: True)
    assert sampled.status == "optimal"
    assert sampled.objective == pytest.approx(solve(points, 4, objective=objective).objective, rel=1e-6)


@pytest.mark.parametrize("traversal", ["dive", "breadth"])
def test_a_sample_that_has_to_drop_points_gives_the_same_optimum(monkeypatch, traversal):
    points, strategy = (
        np.random.default_rng(0).random((3000, 2)),
        Strategy(method="tree", traversal=traversal),
    )
    roomy = solve(points, 4, strategy=strategy)
    for module in (sample, kernel):
        monkeypatch.setattr(module, "MOST_POINTS", 56)
    cramped = solve(points, 4, strategy=strategy)
    assert cramped.status == "optimal"
    assert cramped.objective == pytest.approx(roomy.objective, rel=1e-6)


def test_many_points_in_separate_groups():
    random = np.random.default_rng(0)
    groups = random.integers(6, size=200_000)
    points = random.normal(size=(len(groups), 5)) + 100 * np.eye(6, 5)[groups]
    result = solve(points, 6)
    assert_is_cover(points, result)
    assert result.status == "optimal"
    widest = max(distbb.enclosing_ball(points[groups == group]).radius for group in range(6))
    assert result.objective == pytest.approx(widest, rel=1e-6)


def test_separate_groups_in_many_dimensions_are_proven_without_a_leaf():
    points = distbb.generate("balls", m=2400, n=400, k=4)
    result = solve(points, 4)
    assert (result.status, result.stats.leaves) == ("optimal", 0)
    widest = max(distbb.enclosing_ball(points[result.labels == group]).radius for group in range(4))
    assert result.objective == pytest.approx(widest, rel=1e-6)


@pytest.mark.parametrize("objective", ["max", "sum"])
@pytest.mark.parametrize("fixed", [None, [(9, 9)]])
def test_a_start_may_have_more_balls_than_there_are_points(objective, fixed):
    points, centers = [(0, 0), (1, 0), (5, 5)], [(0, 0), (1, 1), (2, 2), (5, 5), (7, 7)]
    settings = {"objective": objective, "fixed_centers": fixed}
    assert solve(points, 6, start=centers, **settings).objective == 0
    assert solve(points, 6, start=solve(centers, 6, **settings), **settings).objective == 0
    with pytest.raises(distbb.InputError, match="from 1 to k=4"):
        solve(points, 4, start=centers, **settings)
