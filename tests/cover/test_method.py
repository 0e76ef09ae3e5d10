"""Where the covering method applies, and when it is picked."""

import numpy as np
import pytest

from distbb import InputError, Strategy, fewest, solve
from tests.cover.cases import by, instance

POINTS = instance("uniform", 60, 0)
SLANT = np.array([[0.6, 0.0, 0.8], [0.0, 1.0, 0.0]])
NORMAL = np.array([0.8, 0.0, -0.6])
COVER = Strategy(method="cover")


@pytest.mark.parametrize("height", [1, 1e-3])
def test_one_point_out_of_the_plane_is_refused(height):
    points = instance("uniform", 500, 0) @ SLANT
    points[333] += height * NORMAL
    with pytest.raises(InputError, match="do not lie in one plane"):
        solve(points, 5, strategy=COVER, workers=1)
    with pytest.raises(InputError, match="do not lie in one plane"):
        fewest(points, 0.3, strategy=COVER, workers=1)
    assert by("auto", points, 20, node_limit=1).stats.method == "tree"


def test_flatness_is_judged_against_the_radius():
    """Any three specks lie in a plane, but the balls around them do not."""
    specks = np.random.default_rng(0).random((60, 3)) + 1e9 * np.eye(3)[np.arange(60) % 3]
    with pytest.raises(InputError, match="do not lie in one plane"):
        solve(specks, 12, strategy=COVER, workers=1)


def test_a_plane_stored_in_single_precision_counts():
    result = by("auto", (POINTS @ SLANT).astype(np.float32), 15)
    assert (result.status, result.stats.method) == ("optimal", "cover")
    assert result.objective == pytest.approx(by("cover", POINTS, 15).objective, rel=1e-5)


@pytest.mark.parametrize(
    ("k", "objective", "method"), [(3, "max", "tree"), (20, "max", "cover"), (20, "sum", "tree")]
)
def test_auto_covers_the_plane_with_many_balls(k, objective, method):
    assert by("auto", POINTS, k, objective=objective, node_limit=1).stats.method == method


@pytest.mark.parametrize("setting", [{"traversal": "best"}, {"branching": "furthest"}, {"ball": "away"}])
def test_a_setting_of_the_tree_keeps_auto_on_the_tree(setting):
    assert by("auto", POINTS, 20, strategy=Strategy(**setting), node_limit=1).stats.method == "tree"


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
