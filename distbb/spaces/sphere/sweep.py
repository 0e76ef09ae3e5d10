"""Every set of points that one cap can hold, found by rolling a cap around each point.

Call the second axis north. The centres that hold a set form a region. If that does not have the north
pole, then at its most northerly point the way north leads out of some point's cap. Seen from that point,
at latitude `l`, the centre has a bearing `b` with `cos b >= tan l * tan r`. Only those bearings are needed.
A point whose cap has a pole is rolled all the way round, and that finds the other regions. Nothing
here asks that a cap be less than a hemisphere.
"""

import math

from distbb import jit
from distbb.model.arrays import Floats
from distbb.sets.sparse import signed
from distbb.spaces.arcs import ANGLE_SLACK, Arcs, Candidates, add_arc, has_room, list_sets
from distbb.work.steps import SLICE

_SLACK = 1e-14  # relative, and some ten times the rounding of what it is applied to
_UNEVEN = 1e-30  # what two vectors' lengths, which are not quite 1, can add to their squared chord


@jit.entry
def roll(points: Floats, radius: float, first: int, arcs: Arcs, out: Candidates) -> tuple[int, int, int, int]:
    """A `Roll`, for unit vectors that are sorted by their first coordinate, and an angle above 0."""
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
    """Returns the number of arcs, and of points looked at.

    A centre in the direction `u` holds the point at the chord `d` if `u . d >= cot r * |d|^2 / 2`.
    """
    x, y, z = points[pivot, 0], points[pivot, 1], points[pivot, 2]
    from_axis, cotangent = math.sqrt(x * x + z * z), 1 / math.tan(radius)
    limit = _widest_bearing(y, from_axis, cotangent)
    out_x, out_z = (x / from_axis, z / from_axis) if from_axis > 1e-100 else (1.0, 0.0)
    reach = 2 * math.sin(min(radius, math.pi / 2)) + _SLACK
    first = last = pivot
    while first > 0 and x - points[first - 1, 0] <= reach:
        first -= 1
    while last < len(points) and points[last, 0] - x <= reach:
        last += 1
    count = signed(0)
    for other in range(first, last):
        dx, dy, dz = points[other, 0] - x, points[other, 1] - y, points[other, 2] - z
        square = dx * dx + dy * dy + dz * dz
        if square <= reach * reach:
            east, north = dx * out_z - dz * out_x, dy * from_axis - y * (dx * out_x + dz * out_z)
            needed = cotangent * square / 2
            needed -= _SLACK * (math.sqrt(square) + abs(needed)) + _UNEVEN * abs(cotangent)
            count = _add_arcs(arcs, count, other, east, north, needed, limit)
    return count, 2 * (last - first)


@jit.inline
def _widest_bearing(height: float, from_axis: float, cotangent: float) -> float:
    reach = from_axis * cotangent * (1 - 1e-9)
    if abs(height) >= reach:  # the cap has a pole
        return math.pi
    return math.acos(max(height / reach - 1e-8, -1.0))


@jit.inline
def _add_arcs(
    arcs: Arcs, count: int, other: int, east: float, north: float, needed: float, limit: float
) -> int:
    """The bearings within the limit that hold the point. Around due south they fall into two arcs."""
    along = math.sqrt(east * east + north * north)
    if needed > along:
        return count
    width = math.pi if needed <= -along else math.acos(needed / along) + ANGLE_SLACK
    if width >= math.pi - ANGLE_SLACK:
        return add_arc(arcs, count, other, -limit, limit)
    bearing = math.atan2(east, north)
    for middle in (bearing, bearing - math.copysign(2 * math.pi, bearing)):
        count = add_arc(arcs, count, other, max(middle - width, -limit), min(middle + width, limit))
    return count
