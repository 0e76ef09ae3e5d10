"""An area's paths, arranged so that a question about them looks at few of their vertices."""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from distbb import jit
from distbb.demand.area.vectors import Vector, distance, dot, minus, moved, on_sphere, put, row
from distbb.model.area import Area
from distbb.model.arrays import Flags, Floats, Ints

EDGE = -1  # in place of a stretch that has no vertex between its ends
DEEPEST = 160  # the splits from a whole path down to a piece of an edge that is straight within the blur

_FREE_SPLITS = 24  # below this depth stretches are halved, so that a spiral cannot make the tree deep
_BANDS_PER_EDGE = 4  # on average; it bounds the memory of the bands


class Outline(NamedTuple):
    """Each path is a tree of stretches, as in Douglas and Peucker's simplification.

    A stretch is named by the vertex at which it splits. It strays from the straight line between its ends
    by at most `strays`, and its parts are its `halves`. `wholes` has the stretch of each path.

    Band `b` is a range of the first coordinate, and the edges of rings that reach into it are
    `band_edges[band_starts[b] : band_starts[b + 1]]`. The area is longest along the `axis`.
    """

    vertices: Floats
    points: Floats
    starts: Ints
    wholes: Ints
    halves: Ints
    strays: Floats
    sags: Floats  # how far each edge strays from a straight line, which it does only on the globe
    band_starts: Ints
    band_edges: Ints
    lowest: float
    bands_per_unit: float
    west: float
    east: float
    is_on_globe: bool
    axis: int
    blur: float


_OUTLINES: WeakKeyDictionary[Area, Outline] = WeakKeyDictionary()


def outline_of(area: Area) -> Outline:
    if area not in _OUTLINES:
        _OUTLINES[area] = _arranged(area)
    return _OUTLINES[area]


def embedded(coordinates: Floats, is_on_globe: bool) -> Floats:
    points = np.zeros((len(coordinates), 3))
    if is_on_globe:
        _embed(np.array(coordinates, order="C"), points)
    else:
        points[:, :2] = coordinates
    return points


def are_inside(outline: Outline, points: Floats) -> Flags:
    found = np.empty(len(points), np.bool_)
    _mark_inside(outline, points, found)
    return found


def _arranged(area: Area) -> Outline:
    vertices, count = np.array(area.vertices, order="C"), len(area.vertices)
    points, sags = embedded(vertices, area.is_on_globe), _sags(area)
    widths = np.ptp(points, axis=0) + sags.max()
    outline = Outline(
        vertices,
        points,
        np.array(area.starts),
        np.empty(len(area.starts) - 1, np.int64),
        np.empty((count, 2), np.int64),
        np.zeros(count),
        sags,
        *_bands(vertices[:, 0], area.ring_edges),
        float(vertices[:, 1].min()),
        float(vertices[:, 1].max()),
        area.is_on_globe,
        int(widths.argmax()),
        area.blur,
    )
    _split_paths(outline, np.empty((DEEPEST, 5), np.int64))
    return outline


def _sags(area: Area) -> Floats:
    """A curve strays from its chord by at most an eighth of its greatest second derivative."""
    sags = np.zeros(len(area.vertices))
    if area.is_on_globe:
        edges = area.edges
        start, end = np.radians(area.vertices[edges]), np.radians(area.vertices[edges + 1])
        north, east = np.abs(end - start).T
        widest = np.where(start[:, 0] * end[:, 0] > 0, np.cos([start[:, 0], end[:, 0]]).max(axis=0), 1.0)
        sags[edges] = (north**2 + 2 * north * east + widest * east**2) / 8
    return sags


def _bands(heights: Floats, edges: Ints) -> tuple[Ints, Ints, float, float]:
    if not len(edges):
        return np.zeros(1, np.int64), np.empty(0, np.int64), 0.0, 0.0
    low, high = np.sort([heights[edges], heights[edges + 1]], axis=0)
    lowest, bands_per_unit = float(low.min()), _BANDS_PER_EDGE * len(edges) / float((high - low).sum())
    bands_per_unit = min(bands_per_unit, _BANDS_PER_EDGE * len(edges) / float(high.max() - lowest))
    first, last = (((ends - lowest) * bands_per_unit).astype(np.int64) for ends in (low, high))
    counts = last - first + 1
    bands = np.arange(counts.sum()) + np.repeat(first - np.cumsum(counts) + counts, counts)
    starts = np.concatenate([[0], np.cumsum(np.bincount(bands))])
    return starts, np.repeat(edges, counts)[np.argsort(bands, kind="stable")], lowest, bands_per_unit


@jit.entry
def _embed(degrees: Floats, points: Floats) -> None:
    for place in range(len(degrees)):
        put(points, place, on_sphere(degrees[place, 0], degrees[place, 1]))


@jit.entry
def _split_paths(outline: Outline, stack: Ints) -> None:
    """A row of the stack is a stretch's ends, its depth, its parent, and which half of that it is."""
    for path in range(len(outline.wholes)):
        stack[0, 0], stack[0, 1], stack[0, 2] = outline.starts[path], outline.starts[path + 1] - 1, 0
        size = 1
        while size:
            size -= 1
            first, last, depth, split = stack[size, 0], stack[size, 1], stack[size, 2], EDGE
            if last > first + 1:
                furthest, strays = _furthest_from_chord(outline, first, last)
                split = furthest if depth < _FREE_SPLITS else (first + last) // 2
                outline.strays[split] = strays
            if depth:
                outline.halves[stack[size, 3], stack[size, 4]] = split
            else:
                outline.wholes[path] = split
            for half in range(0 if split == EDGE else 2):
                stack[size, 0], stack[size, 1] = (split, last) if half else (first, split)
                stack[size, 2], stack[size, 3], stack[size, 4] = depth + 1, split, half
                size += 1


@jit.inline
def _furthest_from_chord(outline: Outline, first: int, last: int) -> tuple[int, float]:
    start = row(outline.points, first)
    chord = minus(row(outline.points, last), start)
    squared, furthest, most, sag = dot(chord, chord), (first + last) // 2, 0.0, outline.sags[first]
    for vertex in range(first + 1, last):
        point = row(outline.points, vertex)
        along = min(max(dot(minus(point, start), chord) / squared, 0.0), 1.0) if squared else 0.0
        away, sag = distance(point, moved(start, chord, along)), max(sag, outline.sags[vertex])
        if away > most:
            furthest, most = vertex, away
    return furthest, most + sag


@jit.entry
def _mark_inside(outline: Outline, points: Floats, found: Flags) -> None:
    shared = jit.reference(outline)
    for number in range(len(points)):
        found[number] = is_inside(shared, row(points, number))


@jit.inner
def is_inside(outline: Outline, point: Vector) -> bool:
    """Whether a polygon holds the point. Within the blur of a ring, either answer may come."""
    x, y, z = point
    if not outline.is_on_globe:
        return _is_ringed(outline, x, y)
    latitude, longitude = math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x))
    longitude += 360 * math.ceil((outline.west - longitude) / 360)
    while longitude <= outline.east:
        if _is_ringed(outline, latitude, longitude):
            return True
        longitude += 360
    return False


@jit.inline
def _is_ringed(outline: Outline, height: float, along: float) -> bool:
    """Whether a ray from the point crosses an odd number of edges."""
    place, is_odd = (height - outline.lowest) * outline.bands_per_unit, False
    if 0 <= place < len(outline.band_starts) - 1:
        vertices, band = outline.vertices, int(place)
        for entry in range(outline.band_starts[band], outline.band_starts[band + 1]):
            edge = outline.band_edges[entry]
            before, after = vertices[edge, 0] - height, vertices[edge + 1, 0] - height
            if (before > 0) != (after > 0):
                run = vertices[edge + 1, 1] - vertices[edge, 1]
                is_odd ^= vertices[edge, 1] - along + run * before / (before - after) > 0
    return is_odd
