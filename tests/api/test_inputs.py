"""What `solve` takes, and what it refuses."""

import numpy as np
import pandas as pd
import pytest

import distbb
from distbb import InputError
from tests.api.checks import assert_is_cover, make_points, solve

POINTS = make_points("groups", 60, 3, seed=0).round(2)


@pytest.mark.parametrize(
    "form",
    [np.ndarray.tolist, pd.DataFrame, np.asfortranarray, np.ma.array, lambda points: points.astype(">f8")],
)
def test_any_table_of_numbers_will_do(form):
    assert solve(form(POINTS), 3).objective == solve(POINTS, 3).objective


def test_the_callers_array_is_left_alone():
    points = POINTS.copy()
    solve(points, 3, fixed_centers=points[:1]).centers[:] = 0
    assert points.flags.writeable
    assert np.array_equal(points, POINTS)


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ([], "no points"),
        (np.empty((3, 0)), "no coordinates"),
        ([(1, 2), (3,)], r"points\[1\] has length 1"),
        ([(1, 2), (3, np.nan)], r"points\[1, 1\] is NaN"),
        ([(1, -np.inf)], r"points\[0, 1\] is -inf"),
        ([(1, 1e308)], "at most 1e"),
        (np.ma.array([(1, 2)], mask=[(0, 1)]), "NaN"),
        (pd.DataFrame({"x": [1], "town": ["Ely"]}), "'Ely', not a number, in row 0, column town"),
        ([(1j, 2)], "real numbers"),
        (np.zeros((2, 2, 2)), "shape"),
        ("points.csv", "not str"),
        (np.broadcast_to(0.0, (10**13, 3)), "memory"),
    ],
)
def test_bad_points_are_refused_with_the_cause(points, cause):
    with pytest.raises(InputError, match=cause):
        solve(points, 2)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        *(({"k": k}, "k must be") for k in (0, -1, 2.5, "2", None, True)),
        ({"objective": "mean"}, "objective must be one of max, sum"),
        ({"gap": 1}, "gap"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"node_limit": -1}, "node limit"),
        ({"workers": 0}, "workers"),
        ({"seed": -1}, "seed"),
        ({"strategy": "best"}, "Strategy"),
        ({"checkpoint": "run.arrow"}, "Checkpoint"),
        ({"progress": True}, "function"),
        ({"fixed_centers": POINTS[:3]}, "count towards k"),
        ({"fixed_centers": [(1, 2)]}, "3 coordinates"),
        ({"start": POINTS[:3]}, "3 balls"),
        ({"start": [0, 1]}, "2 labels for 60 points"),
        ({"start": np.arange(60)}, "60 balls"),
    ],
)
def test_bad_settings_are_refused_by_name(settings, cause):
    with pytest.raises(InputError, match=cause):
        distbb.solve(POINTS, **{"k": 2, "workers": 1} | settings)


@pytest.mark.parametrize("fixed", [None, POINTS[:1] + 0.1], ids=["free", "fixed"])
@pytest.mark.parametrize("objective", ["max", "sum"])
def test_a_start_is_the_first_incumbent(objective, fixed):
    settings = {"objective": objective, "fixed_centers": fixed}
    best = solve(POINTS, 6, **settings)
    assert solve(POINTS, 6, node_limit=0, **settings).objective > best.objective * 1.001
    for start in [best, best.labels] + [best.centers] * (objective == "max"):
        result = solve(POINTS, 6, start=start, node_limit=0, **settings)
        assert_is_cover(POINTS, result)
        assert result.objective <= best.objective * (1 + 1e-9)


def test_a_start_may_have_fewer_balls_or_come_from_other_points():
    fewer = solve(POINTS, 5)
    assert solve(POINTS, 6, start=fewer, node_limit=0).objective <= fewer.objective
    moved = solve(POINTS * 2, 5, start=fewer)
    assert_is_cover(POINTS * 2, moved)
    assert moved.objective == pytest.approx(2 * fewer.objective, rel=1e-6)


def test_each_ball_is_the_smallest_around_its_own_points():
    result = solve(POINTS, 5)
    smallest = [distbb.enclosing_ball(POINTS[result.labels == ball]).radius for ball in range(5)]
    assert result.radii == pytest.approx(smallest)
