from typing import get_args

import numpy as np
import pytest

from distbb import InputError, enclosing_ball
from distbb.model.options import BallMethod
from tests.api.checks import SHAPES, make_points
from tests.oracles.euclidean import optimum

METHODS = get_args(BallMethod)


def assert_within(points, ball, tolerance):
    assert np.linalg.norm(points - ball.center, axis=1).max() == pytest.approx(ball.radius, rel=1e-12)
    assert ball.lower_bound <= ball.radius <= ball.lower_bound * (1 + tolerance)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shape", SHAPES)
def test_against_exhaustion(shape, method):
    for seed in range(20):
        points = make_points(shape, 1 + seed % 11, 1 + seed % 7, seed)
        ball = enclosing_ball(points, method=method)
        assert_within(points, ball, 1e-9 if method == "active-set" else 1.001e-3)
        assert ball.lower_bound <= optimum(points, 1) * (1 + 1e-12) <= ball.radius * (1 + 1e-10)
        assert optimum(points[ball.support], 1) >= ball.lower_bound * (1 - 1e-10)


@pytest.mark.parametrize(("m", "n"), [(5000, 3), (2000, 30), (300, 200)])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_methods_agree_on_larger_sets(shape, m, n):
    points = make_points(shape, m, n, seed=0)
    exact = enclosing_ball(points)
    assert_within(points, exact, 1e-8)
    for method in METHODS[1:]:
        rough = enclosing_ball(points, method=method, epsilon=1e-2)
        assert_within(points, rough, 1.001e-2)
        assert rough.lower_bound <= exact.radius


def test_every_corner_of_a_simplex_supports_its_ball():
    ball = enclosing_ball(np.eye(150))
    assert ball.radius == pytest.approx((1 - 1 / 150) ** 0.5, rel=1e-10)
    assert ball.support.tolist() == list(range(150))


def test_epsilon_sets_the_accuracy():
    points = make_points("normal", 500, 10, seed=0)
    loose, tight = (enclosing_ball(points, method="away", epsilon=epsilon) for epsilon in (0.1, 1e-7))
    assert tight.radius / tight.lower_bound < 1 + 1.1e-7 < 1.001 < loose.radius / loose.lower_bound


def test_an_unknown_method_is_refused():
    with pytest.raises(InputError, match="method must be one of active-set"):
        enclosing_ball([(0, 0)], method="welzl")
