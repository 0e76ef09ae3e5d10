"""The bound from prices on a grid."""

import math

import numpy as np
import pytest
import shapely

import distbb
from distbb.demand.area.discs import disc_of, gather
from distbb.demand.area.grid_prices import GridBounds
from distbb.work.steps import finish, finish_within
from tests.demand.area.test_measure import demand_for
from tests.oracles.areas import SQUARE, TRIANGLE, placed, star


@pytest.mark.parametrize("radius", [0.4, 1.0, 2.5, 4.3])
def test_a_disc_has_every_node_that_a_ball_near_its_middle_holds(radius):
    values, found = np.zeros((2, 41, 41), np.float32)
    values[20, 20] = 1
    finish(gather(values, disc_of(radius), found))
    nodes = np.mgrid[-20:21, -20:21].reshape(2, -1).T
    to_square = np.linalg.norm(np.maximum(np.abs(nodes) - 0.5, 0), axis=1)
    assert found.ravel().tolist() == (to_square <= radius).tolist()


@pytest.mark.parametrize("is_greatest", [False, True])
def test_gathering_against_a_loop(is_greatest):
    values, found, disc = *np.zeros((2, 30, 34), np.float32), disc_of(3.2)
    values[10:20, 10:24] = np.random.default_rng(0).integers(4, size=(10, 14))
    finish(gather(values, disc, found, is_greatest))
    offsets = [(up, aside) for aside in range(-3, 4) for up in range(-disc[abs(aside)], disc[abs(aside)] + 1)]
    shifted = np.array([np.roll(values, offset, (0, 1)) for offset in offsets])
    assert found.tolist() == (shifted.max(axis=0) if is_greatest else shifted.sum(axis=0)).tolist()


@pytest.mark.parametrize(
    ("shape", "metric", "fixed", "free", "optimum"),
    [
        (SQUARE, None, [], 4, 2**0.5 / 4),
        (SQUARE, None, [(0.25, 0.25, 0), (0.75, 0.75, 0)], 2, 2**0.5 / 4),
        (TRIANGLE, None, [], 3, 3**0.5 / 6),
        (shapely.box(-180, 70, 180, 90), "great-circle", [], 1, 2 * math.sin(math.radians(10))),
    ],
    ids=["square", "fixed", "triangle", "cap"],
)
def test_it_nears_a_known_optimum_from_below(shape, metric, fixed, free, optimum):
    """The relaxation is tight for these, so prices that were too high would pass the optimum."""
    demand, proven = demand_for(shape, metric), [0.8 * optimum]
    covers, span = demand.covers, lambda: (max(proven), 1.2 * optimum)
    points = covers.in_space(demand.space.points(demand.space.rows.spread(500)))
    grids, counts = GridBounds(covers.measure.outline, points, np.reshape(fixed, (-1, 3))), []
    finish_within(grids.on_radius(free, span, proven.append), 0.25, lambda: True)
    assert 0.9 * optimum < max(proven) <= optimum
    finish_within(grids.on_count(optimum, counts.append), 0.1, lambda: True)
    assert 0.8 * free < max(counts) <= free


def test_many_balls_get_its_bound_and_heed_a_node_limit():
    shape, options = placed(star(0, 40), 5, 20, 40), {"metric": "great-circle", "workers": 1}
    first, later = (distbb.solve(shape, 60, node_limit=limit, **options) for limit in (0, 30))
    assert later.status == "node_limit"
    assert 1.02 * first.lower_bound < later.lower_bound < later.objective <= first.objective
    assert distbb.verify(shape, later)
