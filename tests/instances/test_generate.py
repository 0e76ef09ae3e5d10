import math
import tracemalloc

import numpy as np
import pytest

from distbb import InputError, generate
from distbb.instances import thesis
from distbb.instances.balls import equal_balls


def distances(points, centers):
    return np.linalg.norm(points[:, None] - centers[None], axis=2)


@pytest.mark.parametrize("kind", ["uniform", "normal", "thesis", "balls"])
def test_the_seed_decides_the_points(kind):
    points = generate(kind, m=40, n=3, seed=7)
    assert points.shape == (40, 3)
    assert np.array_equal(points, generate(kind, m=40, n=3, seed=7))
    assert not np.array_equal(points, generate(kind, m=40, n=3, seed=8))


def test_the_grid_has_603_cells():
    cells = thesis.cells()
    assert len(set(cells)) == 603
    assert sum(cell.k == 2 for cell in cells) == 270


@pytest.mark.parametrize(
    ("cell", "radii", "shares"),
    [
        (thesis.Cell(2, 7, 1, 16, 100), [2, 4], (1, 3)),
        (thesis.Cell(2, 9, 3, 16, 100), [3, 4], (3, 1)),
        (thesis.Cell(3, 5, 7, 9, 48), [1, 2, 3], (3, 1, 2)),
        (thesis.Cell(3, 6, 4, 9, 48), [1, 3, 3], (2, 3, 1)),
        (thesis.Cell(3, 7, 2, 9, 48), [2, 2, 2], (3, 2, 1)),
    ],
)
def test_a_cell_has_the_balls_of_the_tables(cell, radii, shares):
    layout = thesis.layout(cell)
    assert layout.radii == pytest.approx(radii)
    assert layout.shares == shares
    apart = distances(layout.centers, layout.centers)[np.triu_indices(cell.k, 1)]
    assert apart == pytest.approx(math.sqrt(cell.n))


@pytest.mark.parametrize("distribution", ["uniform", "pseudo-normal"])
def test_points_lie_in_their_balls_in_random_order(distribution):
    cell = thesis.Cell(2, 2, 1, 25, 1000)
    layout = thesis.layout(cell)
    inside = distances(generate("thesis", **cell._asdict(), distribution=distribution), layout.centers)
    inside = inside <= layout.radii
    assert inside.sum(axis=0).tolist() == [250, 750]
    assert 80 < inside[:500, 0].sum() < 170


@pytest.mark.parametrize(("distribution", "share"), [("uniform", 1 / 27), ("pseudo-normal", 0.6845)])
def test_the_share_within_a_third_of_the_radius(distribution, share):
    points = generate("balls", m=50_000, n=3, k=1, overlap=6, distribution=distribution)
    near = distances(points, equal_balls(1, 3, 6).centers) < 1
    assert near.mean() == pytest.approx(share, abs=0.01)


@pytest.mark.parametrize(("k", "n"), [(2, 1), (5, 1), (3, 2), (10, 2), (27, 3), (10, 1000), (80, 70)])
def test_every_ball_has_a_neighbour_at_distance_one(k, n):
    centers = equal_balls(k, n, 0.5).centers
    assert np.sort(distances(centers, centers), axis=1)[:, 1] == pytest.approx(1)


def test_little_memory_is_used_beside_the_result():
    tracemalloc.start()
    points = generate("balls", m=4000, n=1000, k=10)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.25 * points.nbytes


@pytest.mark.parametrize(
    ("kind", "settings", "cause"),
    [
        ("cube", {}, "kind must be one of"),
        ("uniform", {"m": 0}, "m must be"),
        ("uniform", {"seed": -1}, "seed must be"),
        ("uniform", {"m": 10**9, "n": 10**9}, "m times n"),
        ("normal", {"k": 3}, "k is a setting of"),
        ("thesis", {"k": 4}, "k must be 2 or 3"),
        ("thesis", {"radius_type": 11}, "radius_type must be 1 to 10"),
        ("thesis", {"k": 3, "cluster_type": 3}, "cluster_type must be 1 to 2"),
        ("thesis", {"k": 3, "n": 1}, "n must be at least 2"),
        ("balls", {"overlap": math.nan}, "overlap must be"),
        ("balls", {"k": 11}, "m must be at least"),
        ("balls", {"distribution": "normal"}, "distribution must be"),
    ],
)
def test_a_bad_setting_is_named(kind, settings, cause):
    with pytest.raises(InputError, match=cause):
        generate(kind, **{"m": 10, "n": 2} | settings)
