"""Points drawn inside generating balls."""

from __future__ import annotations

import math
from typing import Literal, NamedTuple

import numpy as np

from distbb.model.arrays import Floats, Ints

Distribution = Literal["uniform", "pseudo-normal"]

_BLOCK_VALUES = 1 << 18
_DEVIATIONS_PER_RADIUS = 3.0


class Layout(NamedTuple):
    """The generating balls, and each one's share of the points."""

    centers: Floats
    radii: Floats
    shares: tuple[int, ...]


def equal_balls(k: int, n: int, overlap: float) -> Layout:
    """Balls of diameter `overlap` whose neighbouring centres are 1 apart."""
    centers = _simplex(k, n) if k <= n + 1 else _lattice(k, n)
    return Layout(centers, np.full(k, overlap / 2), (1,) * k)


def draw_inside(layout: Layout, m: int, distribution: Distribution, rng: np.random.Generator) -> Floats:
    """The rows come in random order. They are made block by block, so only the result is large."""
    n = layout.centers.shape[1]
    owners = np.repeat(np.arange(len(layout.shares), dtype=np.int32), _sizes(layout.shares, m))
    rng.shuffle(owners)
    points = rng.standard_normal((m, n))
    rows = max(1, _BLOCK_VALUES // n)
    for first in range(0, m, rows):
        block, owner = points[first : first + rows], owners[first : first + rows]
        depths = rng.random(len(block)) ** (1 / n) if distribution == "uniform" else _bell(len(block), rng)
        block *= (layout.radii[owner] * depths / np.linalg.norm(block, axis=1))[:, None]
        block += layout.centers[owner]
    return points


def _sizes(shares: tuple[int, ...], m: int) -> Ints:
    ends = np.cumsum(shares, dtype=np.int64) * m // sum(shares)
    return np.diff(ends, prepend=0)


def _bell(count: int, rng: np.random.Generator) -> Floats:
    """Half-normal distances from the centre, drawn again until they lie inside the unit ball."""
    depths = np.full(count, np.inf)
    while (outside := depths > 1).any():
        depths[outside] = np.abs(rng.standard_normal(int(outside.sum()))) / _DEVIATIONS_PER_RADIUS
    return depths


def _simplex(k: int, n: int) -> Floats:
    corners = np.eye(k, n)
    corners[n:] = (1 - math.sqrt(n + 1)) / n
    return corners / math.sqrt(2)


def _lattice(k: int, n: int) -> Floats:
    side = max(2, math.floor(k ** (1 / n)))
    while side**n < k:
        side += 1
    centers, rest = np.zeros((k, n)), np.arange(k)
    for axis in range(n):
        rest, centers[:, axis] = np.divmod(rest, side)
    return centers
