"""The rows of an area: a billion of its points, each of which is computed from its id.

So an id means the same to every worker and in a checkpoint, as it does where the points are listed. The ids
run along the paths first, and then along level lines within the polygons.
"""

import math
from functools import cached_property

import numpy as np

from distbb.demand.area.outline import outline_of
from distbb.demand.area.spread import spans_of, within_rings
from distbb.model.area import Area
from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import distinct

SIZE = 2**31  # ids are stored in 32 bits, with a sign
_ON_PATHS, _WITHIN = 2**28, 2**30  # ids, apart from a few for each vertex and each span
_MOST_SPANS = 2**17
_SHARE_ON_PATHS = 0.25  # of a spread, if there are polygons


class Rows:
    def __init__(self, area: Area) -> None:
        self._area = area
        lengths, self._counts = area.edge_lengths, np.ones(len(area.vertices), np.int64)
        self._length = float(lengths.sum())
        # An even number of steps, so that the middle of an edge is a row.
        self._counts[area.edges] = 2 + 2 * (lengths * (_ON_PATHS / 2 / (self._length or 1.0))).astype(
            np.int64
        )
        self._firsts, self._on_paths = np.cumsum(self._counts) - self._counts, int(self._counts.sum())

    def coordinates(self, ids: Ints) -> Floats:
        """The area's own. Each lies within the blur of the area."""
        found, is_within, vertices = np.empty((len(ids), 2)), ids >= self._on_paths, self._area.vertices
        on_paths = ids[~is_within]
        starts = np.searchsorted(self._firsts, on_paths, "right") - 1
        shares = (on_paths - self._firsts[starts]) / self._counts[starts]
        steps = vertices[starts + (shares > 0)] - vertices[starts]
        found[~is_within] = vertices[starts] + shares[:, None] * steps
        if is_within.any():
            found[is_within] = self._within.coordinates(ids[is_within] - self._on_paths)
        return found

    def on_paths(self, places: Floats) -> Ints:
        """The nearest rows. A place is the number of a vertex, and a share of the edge that follows it."""
        starts = places.astype(np.int64)
        return np.asarray(self._firsts[starts] + np.rint((places - starts) * self._counts[starts]), np.int64)

    def within(self, coordinates: Floats) -> Ints:
        """A row near each of these points of the polygons, unless they are too thin to have one."""
        if not len(coordinates) or self._within.is_empty:
            return np.empty(0, np.int64)
        return self._on_paths + self._within.near(coordinates)

    def spread(self, count: int) -> Ints:
        """About so many at even steps, the ends of every path, and the vertices that stand out most."""
        area = self._area
        along = count
        if area.rings:  # as far apart as within, if that takes no more than their share
            step = math.sqrt(area.size / count)
            along = 1 + int(self._length / max(step, self._length / (count * _SHARE_ON_PATHS)))
        return distinct(
            self._firsts[area.starts[:-1]],
            self._firsts[area.starts[1:] - 1][area.rings :],
            self._firsts[np.argsort(-outline_of(area).strays, kind="stable")[:along]],
            np.arange(along) * self._on_paths // along,
            self.within(within_rings(area, count)),
        )

    @cached_property
    def _within(self) -> "_Within":
        return _Within(self._area)


class _Within:
    """Each span is cut into equal steps, whose middles are numbered from 0."""

    def __init__(self, area: Area) -> None:
        spans = self._spans = spans_of(area, _WITHIN, _MOST_SPANS)
        self._heights, self._widths = spans.heights, spans.east - spans.west
        lengths = self._widths * spans.scales
        self._counts = 1 + (lengths * (_WITHIN / (lengths.sum() or 1.0))).astype(np.int64)
        self._firsts = np.cumsum(self._counts) - self._counts
        self._keys = spans.lines + 1j * spans.west  # complex numbers sort by one part and then the other
        self.is_empty = not len(lengths)

    def coordinates(self, numbers: Ints) -> Floats:
        spans = np.searchsorted(self._firsts, numbers, "right") - 1
        shares = np.minimum((numbers - self._firsts[spans] + 0.5) / self._counts[spans], 1.0)
        return np.column_stack([self._heights[spans], self._spans.west[spans] + shares * self._widths[spans]])

    def near(self, coordinates: Floats) -> Ints:
        heights, along = coordinates.T
        lines = np.rint((heights - self._spans.lowest) / self._spans.rise)
        spans = np.maximum(np.searchsorted(self._keys, lines + 1j * along, "right") - 1, 0)
        widths, counts = self._widths[spans], self._counts[spans]
        shares = np.clip(along - self._spans.west[spans], 0.0, widths) / np.where(widths > 0, widths, 1.0)
        return np.asarray(self._firsts[spans] + np.minimum(np.floor(shares * counts), counts - 1), np.int64)
