"""From a cover of a sample to a cover of all the points."""

import numpy as np

from distbb.demand.covers import assigned, enclosing, fitted
from distbb.methods.interface import Host
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Solution, solution_of
from distbb.spaces.euclidean.passes import find_furthest
from distbb.spaces.interface import Space
from distbb.work.steps import OPERATION, SLICE, Steps, distance_work

_MOST_ROUNDS = 8  # of refitting; later ones gain next to nothing
_STRETCHES = 8  # of the points; each names the point that each ball misses by most


def polish(space: Space, ids: Ints, centers: Floats, radii: Floats, host: Host) -> Steps[tuple[float, Ints]]:
    """Fits the balls to the sample `ids`, and offers them as a cover of all the points.

    Returns their value on the sample, and the points that they miss, the worst first.
    """
    found, labels = yield from _measured(space, ids, centers, radii)
    for _ in range(_MOST_ROUNDS):
        before, centers = labels, (yield from fitted(space, ids, found.centers, labels))
        radii = enclosing(
            space, centers, labels, (yield from space.exact_distances(ids, centers, labels))
        ).radii
        refitted, labels = yield from _measured(space, ids, centers, radii)
        found = min(refitted, found, key=lambda cover: cover.value)
        if found is not refitted or np.array_equal(labels, before):
            break
    problem = space.problem
    if len(ids) == len(problem.points):
        host.offer(found)
        return found.value, ids[:0]
    credit = found.radii * (problem.objective == "sum")
    furthest, distances = yield from _furthest_points(problem.points, found.centers, credit)
    host.offer(solution_of(problem, found.centers, distances.max(axis=0)))
    is_missed = distances > (credit if problem.objective == "sum" else found.value)
    return found.value, furthest[is_missed][np.argsort(-distances[is_missed], kind="stable")]


def _measured(space: Space, ids: Ints, centers: Floats, radii: Floats) -> Steps[tuple[Solution, Ints]]:
    meant = radii if space.problem.objective == "sum" else None
    labels, distances = yield from assigned(space, ids, centers, meant)
    return enclosing(space, centers, labels, distances), labels


def _furthest_points(points: Floats, centers: Floats, credit: Floats) -> Steps[tuple[Ints, Floats]]:
    """Each ball's, and its distance, with a row for each stretch of the points.

    This pass is most of a search of a million points, and takes a fifth of the time of `assigned`.
    """
    (m, n), each = points.shape, distance_work(len(centers), points.shape[1])
    wanted = max(_STRETCHES, n // 16)  # a ball may rest on n + 1 points
    length = min(int(SLICE * OPERATION / each), max(m, 1000 * _STRETCHES) // wanted) + 1
    starts = np.arange(0, m, length)
    reach, furthest = np.zeros((len(starts), len(centers))), np.zeros((len(starts), len(centers)), np.int64)
    for row, start in enumerate(starts):
        find_furthest(stretch := points[start : start + length], centers, credit, reach[row], furthest[row])
        yield 1e-5 + len(stretch) * each
    return furthest + starts[:, None], np.sqrt(reach)
