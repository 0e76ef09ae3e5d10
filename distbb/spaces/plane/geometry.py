"""Nearest centres and smallest circles in the plane.

`nearest` and `coverage` also take points with a height, and so serve the sphere. They search by the
first coordinates, in which no point is further away than it really is.
"""

import math
from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.model.arrays import Floats, Ints, frozen
from distbb.sets.sparse import Ids, Sets, clusters_of, count_of, members_of, signed
from distbb.work.steps import OPERATION, SLICE, Steps

Point = tuple[float, float]


class _Grid(NamedTuple):
    """Square cells from `corner` on, row by row. Set `c` of `cells` lists the centres in cell `c`."""

    cells: Sets
    corner: Point
    width: float
    columns: int
    rows: int


def nearest(points: Floats, centers: Floats) -> Steps[tuple[Ids, Floats]]:
    """Each point's nearest centre, and its distance. That is infinite if there are no centres."""
    labels, distances = np.zeros(len(points), np.uint32), np.full(len(points), math.inf)
    if len(centers):
        grid, points, done = _grid_of(centers[:, :2]), frozen(points), 0
        while done < len(points):
            done, operations = _find_nearest(points, centers, grid, done, labels, distances)
            yield 1e-4 + operations * OPERATION
    return labels, distances


def _grid_of(centers: Floats) -> _Grid:
    corner = centers.min(axis=0)
    across, up = (centers.max(axis=0) - corner).tolist()
    width = max(math.sqrt(across * up / (2 * len(centers))), (across + up) / len(centers)) or 1.0
    column, row = ((centers - corner) / width).astype(np.uint32).T
    columns, rows = int(column.max()) + 1, int(row.max()) + 1
    return _Grid(
        clusters_of(row * np.uint32(columns) + column, rows * columns),
        tuple(corner.tolist()),
        width,
        columns,
        rows,
    )


def coverage(points: Floats, centers: Floats, shares: Floats, radius: float) -> Steps[Floats]:
    """For each point, the sum of the shares of the circles that hold it. The points are sorted by x."""
    sums = np.zeros(len(points))
    windows = np.searchsorted(points[:, 0], centers[:, :1] + np.array([-radius, radius]) * 1.001)
    length = SLICE // (len(points) + 1) + 1
    for start in range(0, len(centers), length):
        part = slice(start, start + length)
        _add_coverage(points, centers[part], shares[part], radius, windows[part], sums)
        yield 2e-4 + float(np.diff(windows[part]).sum()) * OPERATION
    return sums


def smallest_circles(points: Floats, clusters: Sets) -> Floats:
    """The centre of each cluster that has points."""
    centers = np.zeros((count_of(clusters), 2))
    _recenter(frozen(points), clusters, centers)
    return centers


def worst_in_each_cell(points: Floats, badness: Floats, width: float) -> Ints:
    """Thins out points that lie close together."""
    cells = np.floor((points - points[:1]) / width)
    order = np.lexsort((-badness, cells[:, 0], cells[:, 1]))
    firsts: Ints = order[np.diff(cells[order], axis=0, prepend=np.nan).any(axis=1)]
    return firsts


@jit.entry
def _find_nearest(
    points: Floats, centers: Floats, grid: _Grid, done: int, labels: Ids, distances: Floats
) -> tuple[int, int]:
    """Looks at a square of cells, and widens it until no centre outside can be nearer."""
    operations, starts, has_height = 0, grid.cells.starts, points.shape[1] > 2
    while done < len(points) and operations < SLICE:
        x, y, z = points[done, 0], points[done, 1], points[done, -1]
        column = int(min(max((x - grid.corner[0]) / grid.width, 0.0), grid.columns - 1))
        row = int(min(max((y - grid.corner[1]) / grid.width, 0.0), grid.rows - 1))
        least, label, reach = math.inf, 0, 0
        while least > (reach * grid.width) ** 2 and reach < grid.columns + grid.rows:
            reach += reach // 2 + 1
            left, right = max(column - reach, 0), min(column + reach + 1, grid.columns)
            for line in range(max(row - reach, 0), min(row + reach + 1, grid.rows)):
                for center in grid.cells.members[
                    starts[line * grid.columns + left] : starts[line * grid.columns + right]
                ]:
                    square = (centers[center, 0] - x) ** 2 + (centers[center, 1] - y) ** 2
                    square += (centers[center, 2] - z) ** 2 if has_height else 0.0
                    label, least = signed(center) if square < least else label, min(square, least)
                    operations += 3
                operations += 12
        labels[done], distances[done] = label, math.sqrt(least)
        done += 1
    return done, operations


@jit.entry
def _add_coverage(
    points: Floats, centers: Floats, shares: Floats, radius: float, windows: Ints, sums: Floats
) -> None:
    """Adds each circle's share to the points that it holds, which lie within its window of indices."""
    has_height = points.shape[1] > 2
    for circle in range(len(centers)):
        x, y, z = centers[circle, 0], centers[circle, 1], centers[circle, -1]
        for index in range(np.uint64(windows[circle, 0]), np.uint64(windows[circle, 1])):
            square = (points[index, 0] - x) ** 2 + (points[index, 1] - y) ** 2
            square += (points[index, 2] - z) ** 2 if has_height else 0.0
            sums[index] += shares[circle] * (square <= radius * radius)


@jit.entry
def _recenter(points: Floats, clusters: Sets, centers: Floats) -> None:
    for cluster in range(len(centers)):
        members = members_of(clusters, cluster)
        if len(members):
            x, y = _smallest_circle(points, members)
            centers[cluster, 0], centers[cluster, 1] = points[members[0], 0] + x, points[members[0], 1] + y


@jit.inner
def _smallest_circle(points: Floats, members: Ids) -> Point:
    """The centre, relative to the first member. The furthest point joins the support until none is out."""
    center = a = b = c = (0.0, 0.0)
    square = 0.0
    for _ in range(100):
        far, most = center, 0.0
        for member in members:
            point = (points[member, 0] - points[members[0], 0], points[member, 1] - points[members[0], 1])
            if _square(point, center) > most:
                far, most = point, _square(point, center)
        if most <= square * (1 + 1e-14):
            break
        square, support = math.inf, (a, b)
        for p, q in ((a, a), (b, b), (c, c), (a, b), (a, c), (b, c)):
            trial = _circumcenter(far, p, q)
            reach = max(_square(trial, a), _square(trial, b), _square(trial, c), _square(trial, far))
            if reach < square:
                center, square, support = trial, reach, (p, q)
        a, b, c = support[0], support[1], far
    return center


@jit.inline
def _square(p: Point, q: Point) -> float:
    return (p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2


@jit.inner
def _circumcenter(origin: Point, p: Point, q: Point) -> Point:
    """For points on one line, the middle of the first two."""
    px, py, qx, qy = p[0] - origin[0], p[1] - origin[1], q[0] - origin[0], q[1] - origin[1]
    area = 2 * (px * qy - py * qx)
    if area == 0:
        return origin[0] + px / 2, origin[1] + py / 2
    along_p, along_q = (px * px + py * py) / area, (qx * qx + qy * qy) / area
    return origin[0] + qy * along_p - py * along_q, origin[1] + px * along_q - qx * along_p
