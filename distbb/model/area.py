"""An area to be covered: polygons, lines and points."""

import math
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from distbb.model.arrays import Floats, Ints

MOST_BALLS = 20_000  # with more, one measuring of a cover outlasts the slice in which a search looks up

_BLUR = 1e-11  # as a share of the area's width: a curved edge is followed until it is so straight
_ROUNDING = 16 * 2.0**-52  # as a share of the largest coordinate

# How the well-known text of a shape begins, with or without PostGIS's prefix.
WKT = re.compile(
    r'(?i)\s*"?(?:SRID=\d+;\s*)?(?:(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s*Z?M?\s*(?:\(|EMPTY\b)'
)


@dataclass(frozen=True, eq=False)
class Area:
    """Path `p` has the `vertices` from `starts[p]` up to `starts[p + 1]`, joined by straight edges.

    The first `rings` paths end where they began. They bound polygons that do not overlap, with the inside
    to their left. The others are lines, or single points. On the globe a vertex is a latitude and a
    longitude, and edges are straight in degrees.
    """

    vertices: Floats
    starts: Ints
    rings: int
    is_on_globe: bool

    @cached_property
    def blur(self) -> float:
        """The most that a point computed on the area is off by, as a length or an angle."""
        if self.is_on_globe:
            north, east = np.radians(self.vertices).T
            width = max(np.ptp(north), min(np.ptp(east), np.ptp(east % (2 * np.pi))))
            return _BLUR * min(float(width), 2.0) + _ROUNDING
        return float(_BLUR * np.ptp(self.vertices, axis=0).max() + _ROUNDING * np.abs(self.vertices).max())

    @property
    def paths(self) -> list[Floats]:
        return np.split(self.vertices, self.starts[1:-1])

    @cached_property
    def edges(self) -> Ints:
        """The first vertex of each."""
        return np.delete(np.arange(len(self.vertices)), self.starts[1:] - 1)

    @property
    def ring_edges(self) -> Ints:
        return self.edges[: self.starts[self.rings] - self.rings]

    @cached_property
    def size(self) -> float:
        """Of the polygons. On the globe it is that on the unit sphere."""
        edges, level = self.ring_edges, self.vertices[0, 0]
        start, end = self.vertices[edges], self.vertices[edges + 1]
        heights, runs = (start[:, 0] - level + (end[:, 0] - level)) / 2, end[:, 1] - start[:, 1]
        if self.is_on_globe:  # the mean sine of the latitude along each edge
            middles, rises = np.radians(start[:, 0] + end[:, 0]) / 2, end[:, 0] - start[:, 0]
            heights, runs = np.sin(middles) * np.sinc(rises / 360), np.radians(runs)
        return abs(math.fsum(heights * runs))

    @cached_property
    def edge_lengths(self) -> Floats:
        """On the globe they are rough."""
        edges = self.edges
        steps = self.vertices[edges + 1] - self.vertices[edges]
        if self.is_on_globe:
            steps = np.radians(steps)
            steps[:, 1] *= np.cos(np.radians(self.vertices[edges, 0]) + steps[:, 0] / 2)
        return np.hypot(steps[:, 0], steps[:, 1])
