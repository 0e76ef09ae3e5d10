"""The smallest cap around points that lie well within a hemisphere.

It is cut off by their smallest ball, whose radius is the sine of its angle. That ball's centre is a mean
of the points, and stays exact within a village, where the normal of a plane through three would not.
"""

import math

from distbb import jit
from distbb.model.arrays import Flags, Floats
from distbb.sets.sparse import Ids, Sets, members_of

Vector = tuple[float, float, float]

_WIDEST = 1 - 1e-6  # a squared radius; beyond it the ball's centre is too near the sphere's to point anywhere


@jit.entry
def fit_small_caps(points: Floats, clusters: Sets, centers: Floats, is_wide: Flags) -> None:
    """Sets the centre of each cluster that has points, or else marks the cluster as too wide."""
    for cluster in range(len(centers)):
        members = members_of(clusters, cluster)
        if len(members):
            offset, square = _smallest_ball(points, members)
            is_wide[cluster] = square > _WIDEST
            center = _plus(_row(points, members[0]), 1.0, offset)
            length = math.sqrt(_dot(center, center)) if 0 < square <= _WIDEST else 1.0
            for axis in range(3):
                centers[cluster, axis] = center[axis] / length


@jit.inner
def _smallest_ball(points: Floats, members: Ids) -> tuple[Vector, float]:
    """Its centre, seen from the first member, and its squared radius. It rests on at most three points."""
    origin, square = _row(points, members[0]), 0.0
    center = (0.0, 0.0, 0.0)
    support = (center, center, center)
    for _ in range(100):
        far, most = center, 0.0
        for member in members:
            offset = _plus(_row(points, member), -1.0, origin)
            if _square(offset, center) > most:
                far, most = offset, _square(offset, center)
        if most <= square * (1 + 1e-14) or square > _WIDEST:
            break
        center, square, support = _ball_through(far, support)
    return center, square


@jit.inner
def _ball_through(
    far: Vector, old: tuple[Vector, Vector, Vector]
) -> tuple[Vector, float, tuple[Vector, Vector, Vector]]:
    """The least of the balls through `far` and one or two of the old support, when grown to hold it all."""
    best, least, support = far, math.inf, old
    for first in range(3):
        for second in range(first + 1):
            center = _circumcenter(far, old[first], old[second])
            square = _square(center, far)
            for point in old:
                square = max(square, _square(center, point))
            if square < least:
                best, least, support = center, square, (far, old[first], old[second])
    return best, least, support


@jit.inline
def _circumcenter(origin: Vector, p: Vector, q: Vector) -> Vector:
    """In the plane of the three. If the last two are the same, halfway to them."""
    u, v = _plus(p, -1.0, origin), _plus(q, -1.0, origin)
    middle, across = _plus(origin, 0.5, u), _plus(v, -_dot(u, v) / _dot(u, u), u)
    height = _dot(across, across)
    return _plus(middle, _dot(v, _plus(v, -1.0, u)) / (2 * height), across) if height > 0 else middle


@jit.inline
def _row(points: Floats, index: int) -> Vector:
    return points[index, 0], points[index, 1], points[index, 2]


@jit.inline
def _plus(p: Vector, times: float, q: Vector) -> Vector:
    return p[0] + times * q[0], p[1] + times * q[1], p[2] + times * q[2]


@jit.inline
def _dot(p: Vector, q: Vector) -> float:
    return p[0] * q[0] + p[1] * q[1] + p[2] * q[2]


@jit.inline
def _square(p: Vector, q: Vector) -> float:
    difference = _plus(p, -1.0, q)
    return _dot(difference, difference)
