"""Points that are spread evenly over an area's polygons, in its own coordinates."""

import math
from typing import NamedTuple

import numpy as np

from distbb.model.area import Area
from distbb.model.arrays import Floats, Ints

_GOLDEN = 0.6180339887498949  # lines that are shifted by multiples of it never line up


class Spans(NamedTuple):
    """The parts of level lines that lie in the polygons, in order. Line `i` is at `lowest + i * rise`."""

    lowest: float
    rise: float
    lines: Ints
    west: Floats
    east: Floats
    scales: Floats  # the length of a unit along each, which on the globe is the cosine of its latitude

    @property
    def heights(self) -> Floats:
        return self.lowest + self.lines * self.rise


def spans_of(area: Area, points: int, most: int) -> Spans:
    """As far apart as the rows of a square grid of so many points, if that makes no more than `most`."""
    vertices, edges = area.vertices, area.ring_edges
    step = math.sqrt(area.size / points)
    travel = float(np.abs(vertices[edges + 1, 0] - vertices[edges, 0]).sum())
    rise = max(math.degrees(step) if area.is_on_globe else step, travel / (2 * most)) or 1.0
    rise = float(np.float32(rise))  # so that processors whose sines differ agree on it
    lowest = float(vertices[edges, 0].min(initial=vertices[0, 0])) + rise / 2
    before, after = (vertices[edges, 0] - lowest) / rise, (vertices[edges + 1, 0] - lowest) / rise
    crossed, lines = _ranges(np.minimum(before, after), np.maximum(before, after))
    start, end = vertices[edges[crossed]], vertices[edges[crossed] + 1]
    shares = (lines - before[crossed]) / (after - before)[crossed]
    crossings = start[:, 1] + shares * (end[:, 1] - start[:, 1])
    order = np.lexsort((crossings, lines))
    (west, east), lines = crossings[order].reshape(-1, 2).T, lines[order][::2]
    scales = np.cos(np.radians(lowest + lines * rise) * area.is_on_globe).round(4)
    return Spans(lowest, rise, lines, west, east, np.maximum(scales, 1e-4))


def within_rings(area: Area, count: int) -> Floats:
    """About so many. They lie on spans, so that the space between islands costs nothing."""
    spans, origin = spans_of(area, count, 4 * count), area.vertices[0, 1]
    if not (length := float(((spans.east - spans.west) * spans.scales).sum())):
        return area.vertices[:0]
    runs, shifts = length / count / spans.scales, spans.lines * _GOLDEN % 1
    which, places = _ranges((spans.west - origin) / runs - shifts, (spans.east - origin) / runs - shifts)
    return np.column_stack([spans.heights[which], origin + (places + shifts[which]) * runs[which]])


def _ranges(lows: Floats, highs: Floats) -> tuple[Ints, Ints]:
    """The whole numbers from each low up to but not including its high, and the range that each is from."""
    first = np.ceil(lows).astype(np.int64)
    counts = np.ceil(highs).astype(np.int64) - first
    ranges = np.repeat(np.arange(len(counts)), counts)
    return ranges, np.arange(len(ranges)) + (first - np.cumsum(counts) + counts)[ranges]
