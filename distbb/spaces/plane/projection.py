"""The plane that the points lie in, if there is one."""

from dataclasses import dataclass, replace

import numpy as np

from distbb.model.arrays import Floats, frozen
from distbb.model.job import Problem
from distbb.spaces.euclidean.space import EuclideanSpace
from distbb.spaces.furthest_first import furthest_first

# As shares of the radius. A point at height h above a circle of radius r is about h^2 / 2r further
# from its centre, so neither costs more than a billionth of the radius.
_MOST_HEIGHT = 3e-5
_MOST_BLUR = 1e-9

_PAIRS_TO_COMPARE = 30_000_000


@dataclass(frozen=True, eq=False)
class Plane:
    """`points` are the shadows of the problem's points. Rounding has moved none by more than `blur`.

    Casting a shadow lengthens no distance, so a lower bound for the shadows holds for the points.
    The fixed centres need not lie in the plane.
    """

    points: Floats
    origin: Floats
    axes: Floats
    blur: float = 0.0

    def lift(self, centers: Floats) -> Floats:
        return self.origin + centers @ self.axes

    def project(self, centers: Floats) -> Floats:
        return (centers - self.origin) @ self.axes.T


def plane_of(problem: Problem) -> Plane | None:
    """None if the points stand out of every plane by enough to matter to the radius."""
    points = problem.points
    n = points.shape[1]
    if n <= 2:
        return _along_coordinates(points, [0, 1][:n])
    glimpse = points[:: len(points) // 64 + 1]
    if np.count_nonzero((glimpse != points[0]).any(axis=0)) <= 2:
        varying = np.flatnonzero((points != points[0]).any(axis=0))
        if len(varying) <= 2:
            return _along_coordinates(points, varying.tolist())
    # A few points rule out most data without a pass over it.
    if _slanted(glimpse)[1] > 0.01 * np.ptp(glimpse, axis=0).max() > 1e-9 * np.abs(glimpse).max():
        return None
    if problem.outliers:  # no bound on the radius is at hand to judge the height by
        return None
    plane, height = _slanted(points)
    radius = _least_radius(problem)
    if radius is None:
        return plane
    return plane if height <= _MOST_HEIGHT * radius and plane.blur <= _MOST_BLUR * radius else None


def _along_coordinates(points: Floats, columns: list[int]) -> Plane:
    """Nothing is rounded."""
    origin, axes = points[0].copy(), np.zeros((2, points.shape[1]))
    origin[columns] = 0.0
    axes[range(len(columns)), columns] = 1.0
    return Plane(frozen(points if columns == [0, 1] and len(origin) == 2 else points @ axes.T), origin, axes)


def _slanted(points: Floats) -> tuple[Plane, float]:
    """The plane through three points that are far apart, and the greatest height above it.

    No matrix product is used, so that workers on different processors round alike.
    """
    offsets = points - points[0]
    longest, height = _longest(offsets)
    blur = 8 * (points.shape[1] + 2) * float(np.finfo(float).eps) * height
    rest, axes, shadows = offsets.copy(), np.zeros((2, points.shape[1])), np.zeros((len(points), 2))
    for axis in range(2):
        if height > blur:  # or else the points lie on a line
            direction = rest[longest] - (rest[longest] * axes[0]).sum() * axes[0]
            axes[axis] = direction / _longest(direction[None])[1]
            shadows[:, axis] = (offsets * axes[axis]).sum(axis=1)
            rest -= np.outer(shadows[:, axis], axes[axis])
            longest, height = _longest(rest)
    return Plane(frozen(shadows), points[0].copy(), axes, blur), height


def _longest(vectors: Floats) -> tuple[int, float]:
    squares = (vectors * vectors).sum(axis=1)
    return int(squares.argmax()), float(np.sqrt(squares.max()))


def _least_radius(problem: Problem) -> float | None:
    """A lower bound, from as many points as are quick to compare with k centres. None if the optimum is 0."""
    stride = max(len(problem.points) // max(_PAIRS_TO_COMPARE // problem.k, 2 * problem.k), 1)
    some = replace(problem, points=frozen(np.ascontiguousarray(problem.points[::stride])))
    space = EuclideanSpace(some)
    bound = space.first_bound(*furthest_first(space, some.fixed_centers, some.k).witnesses())
    return None if bound == 0 and stride == 1 else bound
