"""The corners that lie on an area's paths."""

from distbb import jit
from distbb.demand.area.corners import COARSE, COUNT, FINE, FLOOR, Corners, add_corner, nearest, note_distance
from distbb.demand.area.outline import DEEPEST, EDGE, Outline
from distbb.demand.area.vectors import Vector, distance, dot, minus, moved, on_sphere, put, row
from distbb.sets.sparse import signed

_PLACE = 3  # the column of `Corners.ends` after the point
_OWNER, _STRETCH = range(2)


@jit.inner
def add_path_corners(outline: Outline, corners: Corners) -> None:
    owner = signed(0)
    for path in range(len(outline.wholes)):
        first, last = outline.starts[path], outline.starts[path + 1] - 1
        start, end = row(outline.points, first), row(outline.points, last)
        owner, away = nearest(corners, outline.axis, start, owner)
        if start != end:
            _add_end(corners, start, away, owner, float(first))
        _push(outline, corners, signed(0), end, float(last), owner, outline.wholes[path])
        _follow(outline, corners, start, float(first), owner)


@jit.inner
def _follow(outline: Outline, corners: Corners, start: Vector, place: float, owner: int) -> None:
    """Goes from the start to each end on the stack in turn, and splits the stretches that could matter."""
    top = signed(0)
    while top >= 0:
        end, end_place = row(corners.ends, top), corners.ends[top, _PLACE]
        end_owner, stretch = corners.end_links[top, _OWNER], corners.end_links[top, _STRETCH]
        strays = (
            outline.sags[int(place)] * (end_place - place) ** 2
            if stretch == EDGE
            else outline.strays[stretch]
        )
        # Along a straight line, the distance from any one centre is greatest at an end.
        here, there = row(corners.ranked, owner), row(corners.ranked, end_owner)
        away = distance(end, there)
        most = min(max(distance(start, here), distance(end, here)), max(distance(start, there), away))
        if most + strays > corners.levels[FLOOR]:
            is_bent = strays > corners.levels[COARSE if owner == end_owner else FINE]
            # An exact crossing is placed on its own edge, even where several edges lie in line.
            needs_edge = owner != end_owner and stretch != EDGE and corners.levels[FINE] < outline.blur
            if (is_bent or needs_edge) and top + 1 < DEEPEST:
                _split(outline, corners, top, place, owner)
                top += 1
                continue
            if owner != end_owner:
                count = corners.tallies[COUNT]
                _add_crossings(outline, corners, start, owner, end, end_owner)
                for corner in range(count, corners.tallies[COUNT]):
                    share = distance(row(corners.points, corner), start) / distance(end, start)
                    corners.places[corner] = place + (end_place - place) * (share if share < 1 else 1.0)
            _add_end(corners, end, away, end_owner, end_place)
        start, place, owner, top = end, end_place, end_owner, top - 1


@jit.inner
def _add_end(corners: Corners, point: Vector, away: float, owner: int, place: float) -> None:
    count = corners.tallies[COUNT]
    add_corner(corners, point, away, (owner, owner, owner), (1.0, 0.0, 0.0))
    if corners.tallies[COUNT] > count:
        corners.places[count] = place


@jit.inline
def _split(outline: Outline, corners: Corners, top: int, place: float, owner: int) -> None:
    stretch = corners.end_links[top, _STRETCH]
    if stretch == EDGE:
        edge, middle, vertices = int(place), (place + corners.ends[top, _PLACE]) / 2, outline.vertices
        point = on_sphere(
            vertices[edge, 0] + (middle - edge) * (vertices[edge + 1, 0] - vertices[edge, 0]),
            vertices[edge, 1] + (middle - edge) * (vertices[edge + 1, 1] - vertices[edge, 1]),
        )
    else:
        point, middle = row(outline.points, stretch), float(stretch)
        corners.end_links[top, _STRETCH], stretch = outline.halves[stretch, 1], outline.halves[stretch, 0]
    _push(outline, corners, top + 1, point, middle, owner, stretch)


@jit.inner
def _push(
    outline: Outline, corners: Corners, top: int, point: Vector, place: float, guess: int, stretch: int
) -> None:
    owner, away = nearest(corners, outline.axis, point, guess)
    note_distance(corners, point, away)
    put(corners.ends, top, point)
    corners.ends[top, _PLACE] = place
    corners.end_links[top, _OWNER], corners.end_links[top, _STRETCH] = owner, stretch


@jit.inner
def _add_crossings(
    outline: Outline, corners: Corners, start: Vector, owner: int, end: Vector, end_owner: int
) -> None:
    """Where the line is as far from one end's centre as from the other's, unless a third is nearer."""
    top, direction = signed(0), minus(end, start)
    put(corners.crossings, top, end)
    corners.crossing_owners[top] = end_owner
    while top >= 0:
        end, other = row(corners.crossings, top), corners.crossing_owners[top]
        here, there = row(corners.ranked, owner), row(corners.ranked, other)
        apart = minus(there, here)
        rate = dot(apart, minus(end, start))
        share = (dot(apart, apart) / 2 - dot(apart, minus(start, here))) / rate if rate > 0 else 0.0
        point = moved(start, minus(end, start), min(max(share, 0.0), 1.0))
        away = max(distance(point, here), distance(point, there))
        if away > corners.levels[FLOOR]:
            third, least = nearest(corners, outline.axis, point, owner)
            if least < away - outline.blur / 4 and owner != third != other and top <= len(corners.ranked):
                top += 1
                put(corners.crossings, top, point)
                corners.crossing_owners[top] = third
                continue
            weight = dot(minus(there, point), direction) / dot(apart, direction) if rate > 0 else 1.0
            add_corner(corners, point, away, (owner, other, other), (weight, 1 - weight, 0.0))
        start, owner, top = end, other, top - 1
