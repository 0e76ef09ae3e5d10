"""Circles with many points on the rim."""

import numpy as np
import pytest

from distbb.sets.sparse import sizes_of
from distbb.spaces.arcs import maximal_sets
from distbb.spaces.plane.sweep import roll
from distbb.work.steps import finish


def fullest(radius):
    points = np.column_stack(np.divmod(np.arange(144), 12)).astype(float)
    return sizes_of(finish(maximal_sets(roll, points, radius)).columns).max()


@pytest.mark.parametrize(("radius", "most"), [(0.5, 2), (0.5**0.5, 4), (1, 5), (2.5**0.5, 12), (5, 81)])
def test_the_fullest_circle_on_a_grid_counts_its_rim(radius, most):
    assert fullest(radius) >= most
    if radius < 2:
        assert fullest(radius * (1 - 1e-9)) < most
