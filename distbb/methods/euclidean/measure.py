"""From centres to a cover of all the points. Every upper bound is measured here."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem, Solution, solution_of
from distbb.spaces.euclidean.passes import assign_points
from distbb.spaces.euclidean.space import EuclideanSpace
from distbb.spaces.furthest_first import furthest_first
from distbb.work.meter import SLICE_OPERATIONS, pass_operations

_STRETCHES = 8


@dataclass(frozen=True)
class Coverage:
    """`outliers` are each ball's furthest points in several stretches of the data, at `distances`."""

    solution: Solution
    labels: Ints
    outliers: Ints
    distances: Floats
    owners: Ints


def measure(problem: Problem, centers: Floats, radii: Floats | None = None) -> Solution:
    """For `sum`, the `radii` that were meant say which ball takes which point."""
    coverage = cover(problem, centers, radii)
    assert coverage is not None
    return coverage.solution


def cover(
    problem: Problem,
    centers: Floats,
    radii: Floats | None = None,
    keep_going: Callable[[], bool] = lambda: True,
) -> Coverage | None:
    """One pass over the points. None if it was called off."""
    (m, n), count = problem.points.shape, len(centers)
    centers = np.array(centers, order="C")
    credit = np.array(radii) if radii is not None and problem.objective == "sum" else np.zeros(count)
    slice_length = int(SLICE_OPERATIONS / pass_operations(count, n)) + 1
    wanted = max(_STRETCHES, n // 16)  # a ball may rest on n + 1 points
    length = min(slice_length, max(m // wanted, 1000 * _STRETCHES // wanted) + 1)
    starts = np.arange(0, m, length)
    labels = np.empty(m, np.int64)
    reach, furthest = np.full((len(starts), count), -1.0), np.zeros((len(starts), count), np.int64)
    for stretch, start in enumerate(starts):
        if stretch and m > slice_length and not keep_going():
            return None
        rows = slice(start, start + length)
        assign_points(problem.points[rows], centers, credit, labels[rows], reach[stretch], furthest[stretch])
    stretches, owners = np.nonzero(reach >= 0)
    return Coverage(
        solution_of(problem, centers, np.sqrt(reach.max(axis=0, initial=0.0))),
        labels,
        outliers=furthest[stretches, owners] + starts[stretches],
        distances=np.sqrt(reach[stretches, owners]),
        owners=owners,
    )


def spread_out(problem: Problem, origin: int, keep_going: Callable[[], bool]) -> tuple[Solution, Ints]:
    """Furthest-first's cover. Also returns the points that it picked, and then the furthest that is left."""
    space, fixed = EuclideanSpace(problem), problem.fixed_centers
    traversal = furthest_first(space, fixed, problem.k, origin=origin, keep_going=keep_going)
    radii = np.zeros(len(traversal.centers))
    np.maximum.at(radii, traversal.labels, traversal.distances)
    return solution_of(problem, traversal.centers, radii), traversal.witnesses()[0]
