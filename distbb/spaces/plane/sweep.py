"""Every set of points that one circle can hold, found by rolling a circle around each point.

The centres that hold a set form an intersection of discs. The outward normals of its boundary arcs
leave no gap of more than half a turn, so one arc has a centre that lies level with or above the arc's
own point. It is enough to roll the centre over the upper half of the circle around each point.
"""

import math
from typing import NamedTuple

from distbb import jit
from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import Ids, signed
from distbb.work.steps import SLICE

# Rounding may never lose a cover, so each arc is widened by far more than its error.
_COSINE_SLACK = 1 - 1e-14
_ANGLE_SLACK = 1e-13


class Arcs(NamedTuple):
    """A centre at an angle from `enters[i]` to `leaves[i]` holds the point `neighbors[i]`."""

    neighbors: Ids
    enters: Floats
    leaves: Floats
    sorted_enters: Floats
    sorted_leaves: Floats


class Candidates(NamedTuple):
    """Set `c` has the next `sizes[c]` of `members`. It was found by rolling around `pivots[c]`."""

    sizes: Ints
    pivots: Ints
    members: Ids


@jit.entry
def roll(points: Floats, radius: float, first: int, arcs: Arcs, out: Candidates) -> tuple[int, int, int, int]:
    """Rolls around the points, which are sorted by x, from `first` on until `out` may overflow.

    Returns the next point, and the numbers of sets, members and operations.
    """
    sets = filled = operations = signed(0)
    for pivot in range(first, len(points)):
        count, scanned = _find_arcs(points, radius, pivot, arcs)
        if operations > SLICE or sets + count > len(out.sizes) or filled + count * count > len(out.members):
            return pivot, sets, filled, operations
        left = 0
        for entered in range(count):
            angle = arcs.sorted_enters[entered]
            while arcs.sorted_leaves[left] < angle:
                left += 1
            # A set is worth keeping only if a point leaves it before the next one enters.
            if entered + 1 == count or arcs.sorted_leaves[left] < arcs.sorted_enters[entered + 1]:
                size = _list_members(arcs, count, angle, out.members, filled)
                out.sizes[sets], out.pivots[sets] = size, pivot
                sets, filled, operations = sets + 1, filled + size, operations + count
        operations += scanned + 130 * count
    return len(points), sets, filled, operations


@jit.inner
def _find_arcs(points: Floats, radius: float, pivot: int, arcs: Arcs) -> tuple[int, int]:
    """Returns the number of arcs, and of points looked at."""
    reach = 2 * radius / _COSINE_SLACK
    x, y = points[pivot, 0], points[pivot, 1]
    first = last = pivot
    while first > 0 and x - points[first - 1, 0] <= reach:
        first -= 1
    while last < len(points) and points[last, 0] - x <= reach:
        last += 1
    count = signed(0)
    for other in range(first, last):
        if abs(points[other, 1] - y) <= reach:
            enter, leave = _arc((points[other, 0] - x) / reach, (points[other, 1] - y) / reach)
            if enter <= leave:
                arcs.neighbors[count] = other
                arcs.enters[count] = arcs.sorted_enters[count] = enter
                arcs.leaves[count] = arcs.sorted_leaves[count] = leave
                count += 1
    _sort(arcs.sorted_enters, count)
    _sort(arcs.sorted_leaves, count)
    return count, last - first


@jit.inline
def _arc(dx: float, dy: float) -> tuple[float, float]:
    """The angles in the upper half that hold a point at (dx, dy), in diameters. They may be none."""
    if dx == 0 and dy == 0:
        return 0.0, math.pi
    cosine = math.sqrt(dx * dx + dy * dy)
    if cosine > 1:
        return 1.0, 0.0
    direction, width = math.atan2(dy, dx), math.acos(cosine) + _ANGLE_SLACK
    if direction < -math.pi / 2:
        direction += 2 * math.pi
    if direction + width >= 2 * math.pi or direction - width <= -math.pi:
        return 0.0, math.pi  # all but on the pivot and right below it, the arc touches both ends
    return max(direction - width, 0.0), min(direction + width, math.pi)


@jit.inline
def _list_members(arcs: Arcs, count: int, angle: float, members: Ids, start: int) -> int:
    end = start
    for arc in range(count):
        members[end] = arcs.neighbors[arc]
        end += (arcs.enters[arc] <= angle) & (angle <= arcs.leaves[arc])
    return end - start


@jit.inner
def _sort(values: Floats, count: int) -> None:
    """Shell sort, since numba's own sort takes seconds to compile."""
    stride = 1
    while stride < count // 6:
        stride = 3 * stride + 1
    while stride:
        for index in range(stride, count):
            value, place = values[index], index
            while place >= stride and values[place - stride] > value:
                values[place] = values[place - stride]
                place -= stride
            values[place] = value
        stride //= 3
