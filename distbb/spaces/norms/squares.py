"""Every set of points in the plane that one square can hold, upright or turned by 45 degrees.

A square can be moved until a point of its set, the pivot, lies on its left side. It then slides along that
side, and holds each neighbour for a stretch of the way, as a rolling circle does for an arc.
"""

from distbb import jit
from distbb.model.arrays import Floats
from distbb.sets.sparse import signed
from distbb.spaces.arcs import Arcs, Candidates, add_arc, has_room, list_sets
from distbb.work.steps import SLICE

_SLACK = 1e-14  # of a side. Offsets from the pivot are turned, not coordinates, so their error is far less


@jit.entry
def slide(
    is_turned: bool, points: Floats, radius: float, first: int, arcs: Arcs, out: Candidates
) -> tuple[int, int, int, int]:
    """A `Roll` but for its first argument. The points are sorted by their first coordinate."""
    sets = filled = operations = signed(0)
    for pivot in range(first, len(points)):
        count, scanned = _find_stretches(is_turned, points, 2 * radius * (1 + _SLACK), pivot, arcs)
        if operations > SLICE or not has_room(out, sets, filled, count):
            return pivot, sets, filled, operations
        sets, filled, listing = list_sets(arcs, count, pivot, out, sets, filled)
        operations += 2 * scanned + listing
    return len(points), sets, filled, operations


@jit.inner
def _find_stretches(is_turned: bool, points: Floats, side: float, pivot: int, arcs: Arcs) -> tuple[int, int]:
    """Of the places of the square's upper side. Returns their number, and that of the points looked at."""
    x, y = points[pivot, 0], points[pivot, 1]
    first = pivot
    while first > 0 and x - points[first - 1, 0] <= (side if is_turned else 0.0):
        first -= 1
    count, other = signed(0), first
    while other < len(points) and points[other, 0] - x <= side:
        right, up = points[other, 0] - x, points[other, 1] - y
        if is_turned:
            right, up = right + up, right - up
        if -_SLACK * side <= right <= side:
            count = add_arc(arcs, count, other, max(up, 0.0), min(up, 0.0) + side)
        other += 1
    return count, other - first
