"""Hexagonal patterns of centres, which are the best covers of a plane with no edge."""

import math

import numpy as np

from distbb.demand.area.outline import embedded
from distbb.model.area import Area
from distbb.model.arrays import Floats, Ints
from distbb.work.steps import OPERATION, Steps

_STRETCH = 0.08  # the spread of the logarithm of a pattern's aspect: a row more or less may then fit
_LEFT_OUT = 0.3, 1.3  # the range of the hexagons that get no centre, for each that is less than half full
_FITTINGS = 2  # of a pattern's radius
_LINED_UP, _LONGEST_EDGES = 0.5, 4  # the share of patterns that run along an edge, which is one of these


def frame_at(middle: Floats) -> Floats:
    """Two directions along the globe and the one up, at right angles, where this vector points."""
    up = middle / np.linalg.norm(middle) if np.abs(middle).max() > 1e-9 else np.eye(3)[2]
    x = np.cross(up, np.eye(3)[np.abs(up).argmin()])
    x /= np.linalg.norm(x)
    return np.array([x, np.cross(up, x), up])


class Lattices:
    """Lays patterns over a map of some points of the area. A centre is the mean of its hexagon's points."""

    def __init__(self, area: Area, points: Floats) -> None:
        self._points, self._is_on_globe = points, area.is_on_globe
        self._middle = points.mean(axis=0)
        self._map = self._mapped(points)
        edges = area.edges[np.argsort(-area.edge_lengths, kind="stable")[:_LONGEST_EDGES]]
        starts, ends = (embedded(area.vertices[each], area.is_on_globe) for each in (edges, edges + 1))
        self._angles = np.angle(self._mapped(ends) - self._mapped(starts))

    def fewest(self, radius: float, tries: int, random: np.random.Generator) -> Steps[Floats]:
        """A centre for each hexagon that has a point, at the best of some shifts and turns."""
        best = np.arange(len(self._map))
        for _ in range(tries):
            cells = yield from self._cells(radius, 1.0, random)
            best = cells if cells.max() < best.max() else best
        return self._means(best)

    def fullest(self, count: int, radius: float, tries: int, random: np.random.Generator) -> Steps[Floats]:
        """At most so many centres, from the pattern whose fullest hexagons leave the fewest points out.

        The radius is a guess. It is first fitted, so that only hexagons at the edge need be left out.
        """
        best, most, left_out = np.empty((0, 3)), -1, random.uniform(*_LEFT_OUT)
        for _ in range(_FITTINGS):
            sizes = np.bincount((yield from self._cells(radius, 1.0, random)))
            slivers = np.count_nonzero(2 * sizes < np.dot(sizes, sizes) / sizes.sum())
            radius *= math.sqrt(len(sizes) / (count + left_out * slivers))
        for _ in range(tries):
            cells = yield from self._cells(radius, math.exp(random.normal(0.0, _STRETCH)), random)
            sizes = np.bincount(cells)
            kept = np.argsort(-sizes, kind="stable")[:count]
            if (held := int(sizes[kept].sum())) > most:
                best, most = self._means(cells)[kept], held
        return best

    def _cells(self, radius: float, aspect: float, random: np.random.Generator) -> Steps[Ints]:
        """Each point's hexagon, numbered from 0. The centres are two rectangular grids, half a step apart."""
        angle = random.uniform(0.0, math.pi)
        if len(self._angles) and random.random() < _LINED_UP:
            angle = random.choice(self._angles) + math.pi / 2 * random.integers(2)
        turned = self._map * np.exp(-1j * angle) / radius
        x = turned.real / (math.sqrt(3) * aspect) + random.random()
        y = turned.imag * aspect / 3 + random.random()
        is_odd = np.abs(x - np.round(x)) + 3 * np.abs(y - np.round(y)) > 1
        names = np.where(is_odd, np.floor(x) + 0.5 + 1j * np.floor(y), np.round(x) + 1j * np.round(y))
        yield 1e-4 + 120 * len(x) * OPERATION
        return np.unique(names.real + names.imag * (np.ptp(x) + 3), return_inverse=True)[1]

    def _means(self, cells: Ints) -> Floats:
        offsets = self._points - self._middle
        sums = np.column_stack([np.bincount(cells, offsets[:, axis]) for axis in range(3)])
        means: Floats = self._middle + sums / np.bincount(cells)[:, None]
        if self._is_on_globe:
            means[~means.any(axis=1), 2] = 1.0
            means /= np.linalg.norm(means, axis=1, keepdims=True)
        return means

    def _mapped(self, points: Floats) -> np.ndarray:
        """As complex numbers. The globe gets Lambert's equal-area map about the middle."""
        if not self._is_on_globe:
            return np.asarray((points - self._middle) @ np.array([1, 1j, 0]))
        x, y, up = frame_at(self._middle)
        return np.asarray((points - up) @ (x + 1j * y) * np.sqrt(2 / np.maximum(1 + points @ up, 1e-9)))
