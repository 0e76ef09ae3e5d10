"""Bounds from an area's size alone. Lengths are straight lines."""

import math

import numpy as np

from distbb.model.area import Area
from distbb.model.arrays import Floats

_MARGIN = 1 - 1e-9  # far more than the rounding of these sums
_CORNER_COUNTS = 8, 16, 32, 64, 128  # of the polygons that are inscribed in a convex one with more
_SIDES = np.linspace(3.0, 8.0, 101)  # where the tangents are taken


def balls_needed(area: Area, radius: float) -> float:
    """No fewer balls of this radius cover the area, wherever they lie.

    A disc holds pi r^2, and so does a cap whose chord is r. Rounding moves no edge by more than the blur.
    """
    if not area.rings or not radius:
        return 0.0
    size = area.size - area.blur * float(area.edge_lengths.sum())
    counts = [_hexagons_needed(corners, radius + area.blur) for corners in _convex_parts(area)]
    return _MARGIN * max(size / (math.pi * radius**2), *counts, 0.0)


def least_radius(area: Area, k: int, enough: float) -> float:
    """No k balls with less cover the area. Some do with the radius `enough`."""
    low, high = 0.0, enough
    for _ in range(20):
        middle = (low + high) / 2
        low, high = (middle, high) if balls_needed(area, middle) > k else (low, middle)
    return low


def _hexagons_needed(corners: Floats, radius: float) -> float:
    """L. Fejes Toth's argument, for a convex polygon with m corners.

    The Voronoi cells of k centres cut it into convex polygons, each within a disc. If they meet its
    boundary at b points, then by Euler's formula they have 6 k - 6 + m - b sides in all, and an edge of
    length l has at least l / 2r - 1 such points. A polygon of n sides in a disc holds at most
    f(n) = n/2 sin(2 pi / n) r^2. That is concave in n, so any tangent to it bounds the sum.
    """
    offsets = (corners - corners[0]) / radius
    steps = np.roll(offsets, -1, axis=0) - offsets
    size = math.fsum(offsets[:, 0] * steps[:, 1] - offsets[:, 1] * steps[:, 0]) / 2
    spare_sides = len(corners) - 6 - np.floor(np.hypot(*steps.T) / 2 * _MARGIN).sum()
    angles = 2 * math.pi / _SIDES
    held, slopes = _SIDES / 2 * np.sin(angles), (np.sin(angles) - angles * np.cos(angles)) / 2
    return float(((size - slopes * spare_sides) / (held + slopes * (6 - _SIDES))).max())


def _convex_parts(area: Area) -> list[Floats]:
    """Polygons within the area, if it has just one ring and that is convex. The ring has no crossing."""
    if area.rings != 1 or area.is_on_globe:
        return []
    corners = area.vertices[: area.starts[1]]
    corners = corners[1:][np.diff(corners, axis=0).any(axis=1)]
    before, after = corners - np.roll(corners, 1, axis=0), np.roll(corners, -1, axis=0) - corners
    turns = before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0]
    if turns.min() < 0 or len(corners := corners[turns > 0]) < 3:
        return []
    fewer = [
        corners[np.arange(count) * len(corners) // count] for count in _CORNER_COUNTS if count < len(corners)
    ]
    return fewer + [corners] * (len(corners) <= _CORNER_COUNTS[-1])
