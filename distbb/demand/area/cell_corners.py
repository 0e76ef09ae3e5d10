"""The corners that lie inside an area's polygons: the vertices of Voronoi cells.

Each cell is clipped by half-planes, which is sound however many centres lie on one circle. A vertex is
(x, y, w) in a frame at the cell's centre. In the plane w is 1. On the globe the vertex is the direction of
x and y along the ground and w up, so that the sides of a cell are straight there too.
"""

import math

from distbb import jit
from distbb.demand.area.corners import COUNT, FLOOR, OPERATIONS, WORST, Corners, add_corner, nearest
from distbb.demand.area.outline import Outline, is_inside
from distbb.demand.area.vectors import Vector, cross, distance, dot, minus, moved, put, row, times, unit
from distbb.sets.sparse import signed

Frame = tuple[Vector, Vector, Vector]  # the directions of x and y, and the centre

_WIDEST = 1.2  # a chord of the unit sphere. Past it, cells are clipped from all six faces of a cube
_GROWTH = 1.3  # of the reach, each time that it proves too short


@jit.inner
def add_cell_corners(outline: Outline, corners: Corners) -> None:
    """To be called after the paths' corners, as it needs a reach that no path goes beyond."""
    count = corners.tallies[COUNT]
    reach = _GROWTH * max(corners.levels[WORST], corners.levels[FLOOR], outline.blur)
    cell = signed(0)
    while cell < len(corners.ranked):
        frame = _frame_at(row(corners.ranked, cell), outline.is_on_globe)
        if outline.is_on_globe and reach > _WIDEST:
            _add_wide_cell(outline, corners, cell, frame)
        elif not _add_cell(outline, corners, cell, frame, reach):
            corners.tallies[COUNT], reach = count, reach * _GROWTH
            continue
        cell, count = cell + 1, corners.tallies[COUNT]


@jit.inner
def _add_cell(outline: Outline, corners: Corners, cell: int, frame: Frame, reach: float) -> bool:
    """False if the cell has points of the area beyond the reach.

    No path comes that far out. So each part of the cell beyond the reach lies wholly inside the area or
    wholly outside, and the ray to a vertex meets every such part.
    """
    side = math.tan(2 * math.asin(reach / 2)) if outline.is_on_globe else reach
    for vertex in range(4):
        put(corners.polygons, vertex, (side if vertex < 2 else -side, side if 0 < vertex < 3 else -side, 1.0))
    first, size = _clip_by_neighbors(outline, corners, cell, frame, reach)
    floor = corners.levels[FLOOR]  # a chord is no longer than its tangent
    for vertex in range(first, first + size):
        x, y, _ = row(corners.polygons, vertex)
        out = math.sqrt(x * x + y * y)
        if out > side:
            if is_inside(outline, _point_at(outline, frame, (x * side / out, y * side / out, 1.0))):
                return False
        elif out > floor:
            _add_vertex(outline, corners, cell, frame, vertex, vertex - 1 + size * (vertex == first))
    return True


@jit.inner
def _add_wide_cell(outline: Outline, corners: Corners, cell: int, frame: Frame) -> None:
    """Past a quarter turn, the furthest point may be the antipode of the centre or of a side's middle."""
    _add_antipode(outline, corners, cell, cell)
    for face in range(6):
        sign = 1.0 if face < 3 else -1.0
        for vertex in range(4):
            corners.polygons[vertex, face % 3] = sign
            corners.polygons[vertex, (face + 1) % 3] = 1.0 if vertex < 2 else -1.0
            corners.polygons[vertex, (face + 2) % 3] = 1.0 if 0 < vertex < 3 else -1.0
        first, size = _clip_by_neighbors(outline, corners, cell, frame, math.inf)
        for vertex in range(first, first + size):
            _add_vertex(outline, corners, cell, frame, vertex, vertex - 1 + size * (vertex == first))
            if corners.sides[vertex] > cell:
                _add_antipode(outline, corners, cell, corners.sides[vertex])


@jit.inner
def _add_antipode(outline: Outline, corners: Corners, cell: int, other: int) -> None:
    middle = moved(row(corners.ranked, cell), row(corners.ranked, other), 1.0)
    point = times(unit(middle), -1.0)
    if dot(middle, middle) > 0 and is_inside(outline, point):
        owner, away = nearest(corners, outline.axis, point, cell)
        if away >= distance(point, row(corners.ranked, cell)) - outline.blur:
            add_corner(corners, point, away, (cell, other, owner), (0.5, 0.5, 0.0))


@jit.inner
def _add_vertex(outline: Outline, corners: Corners, cell: int, frame: Frame, vertex: int, last: int) -> None:
    """Of the cells that meet at a vertex, the one of least rank adds it."""
    before, after = corners.sides[last], corners.sides[vertex]
    if 0 <= before < cell or 0 <= after < cell:
        return
    point = _point_at(outline, frame, row(corners.polygons, vertex))
    away = distance(point, frame[2])
    corners.tallies[OPERATIONS] += 150 if outline.is_on_globe else 60
    if away <= corners.levels[FLOOR] or not is_inside(outline, point):
        return
    if before < 0 or after < 0:
        add_corner(corners, point, away, (cell, cell, cell), (1.0, 0.0, 0.0))
        return
    up, own = point if outline.is_on_globe else (0.0, 0.0, 1.0), minus(frame[2], point)
    second, third = minus(row(corners.ranked, before), point), minus(row(corners.ranked, after), point)
    shares = dot(up, cross(second, third)), dot(up, cross(third, own)), dot(up, cross(own, second))
    total = shares[0] + shares[1] + shares[2]
    weights = times(shares, 1 / total) if total else (1.0, 0.0, 0.0)
    add_corner(corners, point, away, (cell, before, after), weights)


@jit.inner
def _clip_by_neighbors(
    outline: Outline, corners: Corners, cell: int, frame: Frame, reach: float
) -> tuple[int, int]:
    """Clips the first four vertices, so that they are right within the reach. Returns where they are now."""
    ranked, axis, first, size = corners.ranked, outline.axis, signed(0), signed(4)
    for vertex in range(size):
        corners.sides[vertex] = -1
    looked = clipped = 0
    for step in (1, -1):
        other = cell + step
        while 0 <= other < len(ranked) and abs(ranked[other, axis] - ranked[cell, axis]) <= 2 * reach:
            apart = minus(row(ranked, other), frame[2])
            squared = dot(apart, apart)
            # Centres that all but coincide have no reliable line between them, and share a cell.
            if (outline.blur / 4) ** 2 < squared <= 4 * reach * reach:
                normal = dot(apart, frame[0]), dot(apart, frame[1]), -squared / 2
                first, size = _clip(corners, first, size, normal, other)
                clipped += 1
            other, looked = other + step, looked + 1
    corners.tallies[OPERATIONS] += 100 + 4 * looked + 45 * clipped
    return first, size


@jit.inline
def _clip(corners: Corners, first: int, size: int, normal: Vector, neighbor: int) -> tuple[int, int]:
    """Keeps the part whose product with the normal is not positive."""
    polygons, is_cut = corners.polygons, False
    for vertex in range(first, first + size):
        is_cut |= dot(row(polygons, vertex), normal) > 0
    if not is_cut:
        return first, size
    half = len(polygons) // 2
    start = filled = half - first
    last = first + size - 1
    before = dot(row(polygons, last), normal)
    for vertex in range(first, first + size):
        now = dot(row(polygons, vertex), normal)
        if (before > 0) != (now > 0) and filled < start + half:
            side = minus(row(polygons, vertex), row(polygons, last))
            put(polygons, filled, moved(row(polygons, last), side, before / (before - now)))
            corners.sides[filled] = neighbor if now > 0 else corners.sides[last]
            filled += 1
        if now <= 0 and filled < start + half:
            put(polygons, filled, row(polygons, vertex))
            corners.sides[filled] = corners.sides[vertex]
            filled += 1
        last, before = vertex, now
    return start, filled - start


@jit.inline
def _frame_at(center: Vector, is_on_globe: bool) -> Frame:
    if not is_on_globe:
        return (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), center
    x = unit(cross(center, (0.0, 0.0, 1.0) if abs(center[2]) < 0.5 else (1.0, 0.0, 0.0)))
    return x, cross(center, x), center


@jit.inline
def _point_at(outline: Outline, frame: Frame, vertex: Vector) -> Vector:
    point = moved(moved(times(frame[2], vertex[2]), frame[0], vertex[0]), frame[1], vertex[1])
    return unit(point) if outline.is_on_globe else point
