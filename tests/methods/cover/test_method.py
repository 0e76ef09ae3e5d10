"""Where the covering method applies, and when it is picked."""

import numpy as np
import pytest

from distbb import Strategy
from distbb.api.method import choose_methods
from distbb.geometries.registry import space_of
from distbb.model.arrays import frozen
from distbb.model.job import Problem
from distbb.spaces.euclidean.space import EuclideanSpace
from distbb.spaces.plane.space import PlaneSpace
from tests.methods.cover.cases import by, instance

POINTS = instance("uniform", 60, 0)
SLANT = np.array([[0.6, 0.0, 0.8], [0.0, 1.0, 0.0]])
NORMAL = np.array([0.8, 0.0, -0.6])
COVER = Strategy(method="cover")


def problem_of(points, k):
    return Problem(frozen(points), k, "max", frozen(points[:0]))


def space_for(points, k):
    return type(space_of(problem_of(points, k)))


@pytest.mark.parametrize(("height", "space"), [(1, EuclideanSpace), (1e-3, EuclideanSpace), (0, PlaneSpace)])
def test_one_point_out_of_the_plane_is_not_flattened(height, space):
    points = instance("uniform", 500, 0) @ SLANT
    points[333] += height * NORMAL
    assert space_for(points, 5) is space


def test_flatness_is_judged_against_the_radius():
    """Any three specks lie in a plane, but the balls around them do not."""
    specks = np.random.default_rng(0).random((60, 3)) + 1e9 * np.eye(3)[np.arange(60) % 3]
    assert space_for(specks, 12) is EuclideanSpace


def test_a_plane_stored_in_single_precision_counts():
    points = (POINTS @ SLANT).astype(np.float32).astype(float)
    result = by("cover", points, 15)
    assert (result.status, space_for(points, 15)) == ("optimal", PlaneSpace)
    assert result.objective == pytest.approx(by("cover", POINTS, 15).objective, rel=1e-5)


@pytest.mark.parametrize(
    ("n", "k", "method"), [(2, 3, "tree"), (30, 2, "tree"), (2, 60, "cover"), (3, 80, "cover")]
)
def test_auto_ends_by_the_method_that_suits_the_problem(n, k, method):
    result = by("auto", np.random.default_rng(0).random((250, n)), k)
    assert (result.status, result.stats.method) == ("optimal", method)


@pytest.mark.parametrize("setting", [{"traversal": "best"}, {"branching": "furthest"}, {"ball": "away"}])
def test_a_setting_of_the_tree_keeps_auto_on_the_tree(setting):
    assert choose_methods(problem_of(POINTS, 20), Strategy(**setting)) == ("tree",)


@pytest.mark.parametrize("k", [1, 2, 59, 60, 70])
def test_the_fewest_and_the_most_balls(k):
    assert by("cover", POINTS @ SLANT, k).objective == pytest.approx(
        by("tree", POINTS, k).objective, rel=1e-6
    )


def test_no_free_centre():
    result = by("cover", POINTS, 3, fixed_centers=POINTS[:3])
    assert result.status == "optimal"
    assert result.objective == pytest.approx(
        np.linalg.norm(POINTS[:, None] - POINTS[:3], axis=2).min(axis=1).max()
    )


def test_cover_says_that_it_has_no_use_for_a_setting_of_the_tree(caplog):
    assert by("cover", POINTS, 5, strategy=Strategy(method="cover", ball="away")).status == "optimal"
    assert "the cover method has no use for the tree's ball" in caplog.messages
