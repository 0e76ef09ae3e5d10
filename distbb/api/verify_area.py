"""Checks that circles cover an area, with plain numpy and in another way than the solver measures it.

The paths are halved until each piece lies in one circle. Any gap that is then left lies wholly inside a
polygon, and has a point on its rim where two circles cross, or on the globe holds the antipode of a centre.
Lengths are straight lines through space, and the globe is the unit sphere.
"""

import math
from collections.abc import Iterator

import numpy as np

from distbb.model.area import Area
from distbb.model.arrays import Floats, Ints
from distbb.model.lengths import earth_radius
from distbb.model.result import Result

_TOLERANCE = 1e-9  # as a share of the radius
_MARGIN = 1e-10  # as a share of the area's width: a stated radius may be so much wider, to be safe
_ROUNDING = 8 * 2.0**-52  # as a share of the largest coordinate
_BLOCK = 256  # points that are compared with the centres near them at once


def check_area(area: Area, result: Result) -> tuple[float, list[str]]:
    """The radius that the centres need, and a sentence if the result's leaves a point out."""
    circles, stated = _Circles(area, result.centers), float(result.radii.min())
    scale = earth_radius(result.unit) if area.is_on_globe else circles.scale
    chord = 2 * math.sin(min(stated / scale, math.pi) / 2) if area.is_on_globe else stated / scale
    high = chord * (1 + _TOLERANCE) + circles.rounding
    low = chord * (1 - _TOLERANCE) - _MARGIN * circles.width - 8 * circles.rounding
    missed = circles.uncovered(high)
    if missed is None and (low <= 0 or circles.uncovered(low) is not None):
        return stated, []
    needed = circles.least_radius(0.0, low) if missed is None else circles.least_radius(high, math.inf)
    needed = scale * (2 * math.asin(min(needed / 2, 1.0)) if area.is_on_globe else needed)
    if missed is None:
        return needed, []
    first, second = circles.coordinates_of(missed[None])[0] * (1.0 if area.is_on_globe else scale)
    return needed, [
        f"the area is not covered: no ball of radius {stated:.12g} holds {first:.10g}, {second:.10g}"
    ]


class _Circles:
    def __init__(self, area: Area, centers: Floats) -> None:
        largest = max(np.abs(area.vertices).max(), np.abs(centers).max())
        self.scale = 1.0 if area.is_on_globe else 2.0 ** math.frexp(largest)[1]
        self._area, self._vertices = area, area.vertices / self.scale
        self._points, centers = self._in_space(self._vertices), self._in_space(centers / self.scale)
        spans = np.ptp(self._points, axis=0)
        self.width = float(
            np.ptp(np.radians(area.vertices), axis=0).max() if area.is_on_globe else spans.max()
        )
        self.rounding, self._axis = _ROUNDING, int(spans.argmax())
        self._centers = centers[np.argsort(centers[:, self._axis])]

    def uncovered(self, radius: float) -> Floats | None:
        """A point of the area that no circle of this radius has inside it, if there is one."""
        suspects = self._gaps_on_paths(radius), self._gaps_within(radius)
        return next((points[0] for each in suspects for points in each if len(points)), None)

    def least_radius(self, low: float, high: float) -> float:
        while high - low > _TOLERANCE * low / 4 + self.rounding:
            middle = min((low + high) / 2, 2 * low + _MARGIN) if high == math.inf else (low + high) / 2
            low, high = (low, middle) if self.uncovered(middle) is None else (middle, high)
        return high

    def coordinates_of(self, points: Floats) -> Floats:
        x, y, z = points.T
        if self._area.is_on_globe:
            return np.column_stack([np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))])
        return points[:, :2]

    def _in_space(self, coordinates: Floats) -> Floats:
        if not self._area.is_on_globe:
            return np.column_stack([coordinates, np.zeros(len(coordinates))])
        north, east = np.radians(coordinates).T
        return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])

    def _gaps_on_paths(self, radius: float) -> Iterator[Floats]:
        yield self._points[self._nearest(self._points, radius)[1] > radius]
        starts, ends = self._vertices[self._area.edges], self._vertices[self._area.edges + 1]
        while len(starts):
            middles = (starts + ends) / 2
            first, middle, last = map(self._in_space, (starts, middles, ends))
            nearest, away = self._nearest(middle, radius)
            yield middle[away > radius]
            bend = np.radians(np.abs(ends - starts).sum(axis=1)) ** 2 / 8 * self._area.is_on_globe
            reach = np.maximum(*(_lengths(end - self._centers[nearest]) for end in (first, last))) + bend
            is_open = reach > radius * (1 + _TOLERANCE / 8) + self.rounding
            starts = np.concatenate([starts[is_open], middles[is_open]])
            ends = np.concatenate([middles[is_open], ends[is_open]])

    def _gaps_within(self, radius: float) -> Iterator[Floats]:
        if not self._area.rings or (self._area.is_on_globe and radius >= 2):
            return
        for points in self._rim_points(radius):
            points = points[
                self._nearest(points, radius)[1] > radius * (1 - _TOLERANCE / 8) - self.rounding / 2
            ]
            for point, place in zip(points, self.coordinates_of(points), strict=True):
                if self._is_inside(*place):
                    yield point[None]

    def _rim_points(self, radius: float) -> Iterator[Floats]:
        centers = self._centers
        if self._area.is_on_globe:
            yield -centers
        for block, near, distances in self._blocks(centers, 2 * radius):
            firsts, seconds = np.nonzero((distances > 0) & (distances < 2 * radius) & (block[:, None] < near))
            one, other, half = centers[block[firsts]], centers[near[seconds]], distances[firsts, seconds] / 2
            middle, up, squared = (
                (one + other) / 2,
                np.array([0.0, 0.0, 1.0]),
                (radius - half) * (radius + half),
            )
            with np.errstate(invalid="ignore", divide="ignore"):
                if self._area.is_on_globe:
                    up = middle / _lengths(middle)[:, None]
                    drop = (radius**2 / 2 - half**2 / (1 + _lengths(middle))) / _lengths(middle)
                    middle, squared = up * (1 - drop[:, None]), drop * (2 - drop)
                across = np.cross(up, other - one)
                across *= (np.sqrt(squared) / _lengths(across))[:, None]
            points = np.concatenate([middle + across, middle - across])
            yield points[np.isfinite(points).all(axis=1)]

    def _is_inside(self, first: float, second: float) -> bool:
        edges = self._area.ring_edges
        edges = edges[(self._vertices[edges, 0] > first) != (self._vertices[edges + 1, 0] > first)]
        start, step = self._vertices[edges], self._vertices[edges + 1] - self._vertices[edges]
        crossings = start[:, 1] + step[:, 1] * (first - start[:, 0]) / step[:, 0]
        return bool(np.count_nonzero(crossings > second) % 2)

    def _nearest(self, points: Floats, reach: float) -> tuple[Ints, Floats]:
        """Where no centre is within the reach, the distance is only known to be greater."""
        nearest, away = np.zeros(len(points), np.int64), np.full(len(points), math.inf)
        for block, near, distances in self._blocks(points, reach):
            nearest[block], away[block] = near[distances.argmin(axis=1)], distances.min(axis=1)
        return nearest, away

    def _blocks(self, points: Floats, reach: float) -> Iterator[tuple[Ints, Ints, Floats]]:
        """Some of the points, centres among which are all within their reach, and the distances between."""
        order, heights = np.argsort(points[:, self._axis]), self._centers[:, self._axis]
        for start in range(0, len(points), _BLOCK):
            block = order[start : start + _BLOCK]
            low, high = points[block[[0, -1]], self._axis]
            margin = reach + self.rounding
            if len(near := np.arange(*np.searchsorted(heights, [low - margin, high + margin]))):
                yield block, near, _lengths(points[block, None] - self._centers[near])


def _lengths(vectors: Floats) -> Floats:
    lengths: Floats = np.sqrt(np.einsum("...i,...i->...", vectors, vectors))
    return lengths
