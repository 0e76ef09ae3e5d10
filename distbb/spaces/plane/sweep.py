"""Every set of points that one circle can hold, found by rolling a circle around each point.

The centres that hold a set form an intersection of discs. The outward normals of its boundary arcs
leave no gap of more than half a turn, so one arc has a centre that lies level with or above the arc's
own point. It is enough to roll the centre over the upper half of the circle around each point.
"""

import math

from distbb import jit
from distbb.model.arrays import Floats
from distbb.sets.sparse import signed
from distbb.spaces.arcs import ANGLE_SLACK, Arcs, Candidates, add_arc, has_room, list_sets
from distbb.work.steps import SLICE

_COSINE_SLACK = 1 - 1e-14  # widens each arc by far more than its error


@jit.entry
def roll(points: Floats, radius: float, first: int, arcs: Arcs, out: Candidates) -> tuple[int, int, int, int]:
    """A `Roll`, for points that are sorted by x."""
    sets = filled = operations = signed(0)
    for pivot in range(first, len(points)):
        count, scanned = _find_arcs(points, radius, pivot, arcs)
        if operations > SLICE or not has_room(out, sets, filled, count):
            return pivot, sets, filled, operations
        sets, filled, listing = list_sets(arcs, count, pivot, out, sets, filled)
        operations += scanned + listing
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
            count = add_arc(arcs, count, other, enter, leave)
    return count, last - first


@jit.inline
def _arc(dx: float, dy: float) -> tuple[float, float]:
    """The angles in the upper half that hold a point at (dx, dy), in diameters. They may be none."""
    if dx == 0 and dy == 0:
        return 0.0, math.pi
    cosine = math.sqrt(dx * dx + dy * dy)
    if cosine > 1:
        return 1.0, 0.0
    direction, width = math.atan2(dy, dx), math.acos(cosine) + ANGLE_SLACK
    if direction < -math.pi / 2:
        direction += 2 * math.pi
    if direction + width >= 2 * math.pi or direction - width <= -math.pi:
        return 0.0, math.pi  # all but on the pivot and right below it, the arc touches both ends
    return max(direction - width, 0.0), min(direction + width, math.pi)
