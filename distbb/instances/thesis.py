"""The grid of instances in chapter 5 of the thesis, by radius type and cluster type."""

import math
from itertools import combinations_with_replacement, product
from typing import NamedTuple

import numpy as np

from distbb.instances.balls import Layout
from distbb.model.errors import InputError

RADIUS_TYPES = range(1, 11)
DIMENSIONS = {2: (25, 50, 100), 3: (10, 25, 50)}
SIZES = {2: (100, 500, 1000), 3: (48, 96, 144)}

_RADIUS_STEPS = {2: 4, 3: 3}
_SHARES_OF_TWO = ((1, 3), (1, 1), (3, 1))
_SHARES_BY_DISTINCT_RADII = {
    1: ((2, 2, 2), (3, 2, 1)),
    2: ((2, 2, 2), (1, 2, 3), (2, 1, 3), (2, 3, 1)),
    3: ((1, 2, 3), (1, 3, 2), (2, 3, 1), (2, 1, 3), (2, 2, 2), (3, 2, 1), (3, 1, 2)),
}


class Cell(NamedTuple):
    """`generate("thesis", **cell._asdict())` draws an instance of it."""

    k: int
    radius_type: int
    cluster_type: int
    n: int
    m: int


def cells() -> list[Cell]:
    """All 603."""
    return [
        Cell(k, radius_type, cluster_type, n, m)
        for k, radius_type in product(SIZES, RADIUS_TYPES)
        for cluster_type, n, m in product(cluster_types(k, radius_type), DIMENSIONS[k], SIZES[k])
    ]


def cluster_types(k: int, radius_type: int) -> range:
    return range(1, len(_shares(k, radius_type)) + 1)


def check(cell: Cell) -> None:
    """Any m and n will do, not only the grid's."""
    known = cluster_types(cell.k, cell.radius_type)
    if cell.cluster_type not in known:
        raise InputError(
            f"cluster_type must be 1 to {known[-1]} for k={cell.k} and radius type {cell.radius_type}, "
            f"not {cell.cluster_type}"
        )
    if cell.k == 3 and cell.n < 2:
        raise InputError("n must be at least 2 for the thesis's three balls")


def layout(cell: Cell) -> Layout:
    k, n = cell.k, cell.n
    spacing = math.sqrt(n)
    centers = np.zeros((k, n))
    if k == 2:
        centers[1] = 1
    else:
        centers[1:, 0] = spacing, spacing / 2
        centers[2, 1:] = math.sqrt(3 * n / (4 * (n - 1)))
    radii = np.array(_radius_steps(k, cell.radius_type)) * (spacing / _RADIUS_STEPS[k])
    return Layout(centers, radii, _shares(k, cell.radius_type)[cell.cluster_type - 1])


def _radius_steps(k: int, radius_type: int) -> tuple[int, ...]:
    if k not in _RADIUS_STEPS:
        raise InputError(f"k must be 2 or 3 in the thesis's grid, not {k}; the kind 'balls' takes any k")
    if radius_type not in RADIUS_TYPES:
        raise InputError(f"radius_type must be 1 to 10, not {radius_type}")
    return list(combinations_with_replacement(range(1, _RADIUS_STEPS[k] + 1), k))[radius_type - 1]


def _shares(k: int, radius_type: int) -> tuple[tuple[int, ...], ...]:
    distinct_radii = len(set(_radius_steps(k, radius_type)))
    return _SHARES_OF_TWO if k == 2 else _SHARES_BY_DISTINCT_RADII[distinct_radii]
