"""A start for many balls among dense points: the thinnest lattice cover of a plane or of a space."""

import math

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.work.steps import OPERATION, Steps

# Each lattice is the corners and the middles of boxes with these sides, if its balls have the radius 1.
_SIDES = {2: np.array([math.sqrt(3), 3.0]), 3: np.full(3, 4 / math.sqrt(5))}
_FLAT = 0.3  # of the radius: how far the points may lie off the lattice's flat, on average
_SPACINGS = 4  # that are tried
_MOST_CELLS = 2**20  # along an axis, so that three numbers of cells make one integer


def lattice_centers(
    points: Floats, count: int, radius: float, random: np.random.Generator
) -> Steps[Floats | None]:
    """At most so many, for a cover of about this radius. None if the points fill no plane or space."""
    if (axes := _flat_of(points, radius)) is None:
        return None
    shadows, d = (points - points[0]) @ axes.T, len(axes)
    if np.ptp(shadows) > radius * _MOST_CELLS / 100:
        return None
    # The cells on the rim are a share of about count^(-1/d). Their neighbours can take in the emptiest.
    wanted, shift = count * (1 + count ** (-1 / d)), random.random(d)
    for _ in range(_SPACINGS):
        sides = radius * _SIDES[d]
        cells, offsets = _nearest_nodes(shadows, sides, shift)
        sizes = np.bincount(cells)
        radius *= max(len(sizes) / wanted, 0.5) ** (1 / d)
        yield 200 * len(points) * OPERATION
    nodes = np.zeros((len(sizes), points.shape[1]))
    np.add.at(nodes, cells, points - offsets @ axes)
    return (nodes / sizes[:, None])[np.argsort(-sizes, kind="stable")[:count]]


def _flat_of(points: Floats, radius: float) -> Floats | None:
    """Two or three axes. The given ones are kept if they will do, as data often ends along them."""
    glimpse, n = points[:: len(points) // 1000 + 1], points.shape[1]
    _, spreads, axes = np.linalg.svd(glimpse - glimpse.mean(axis=0), full_matrices=False)
    for d in _SIDES:
        if d <= len(axes) and np.square(spreads[d:]).sum() <= len(glimpse) * (_FLAT * radius) ** 2:
            return np.eye(n) if d == n else np.array(axes[:d])
    return None


def _nearest_nodes(shadows: Floats, sides: Floats, shift: Floats) -> tuple[Ints, Floats]:
    """For each point a number of its nearest node, from 0 up, and its offset from that node."""
    places = shadows / sides + shift
    corners, middles = np.round(places), np.floor(places) + 0.5
    is_corner = (np.square(places - corners) - np.square(places - middles)) @ np.square(sides) < 0
    nodes = np.where(is_corner[:, None], corners, middles)
    keys = (2 * nodes).astype(np.int64) @ _MOST_CELLS ** np.arange(len(sides))
    return np.unique(keys, return_inverse=True)[1], (places - nodes) * sides
