"""From the caller's `start` to a cover."""

from typing import Any

import numpy as np

from distbb.api.inputs import as_centers
from distbb.api.units import Units
from distbb.model.arrays import Floats
from distbb.model.errors import InputError
from distbb.model.job import Problem, Solution
from distbb.model.result import Result
from distbb.spaces.euclidean.measure import measure
from distbb.spaces.euclidean.partition import Partition
from distbb.work.meter import Meter


def known_cover(start: Any, problem: Problem, units: Units) -> Solution | None:
    """`start` is a result, a table of centres, or a label for each point. Nothing in it is trusted."""
    if start is None:
        return None
    if not isinstance(start, Result) and np.asarray(start, dtype=object).ndim == 1:
        return _from_labels(np.asarray(start), problem)
    given = start.centers if isinstance(start, Result) else start
    centers = units.inward(as_centers(given, problem.points.shape[1], "start"))
    radii = np.ldexp(start.radii, -units.exponent) if isinstance(start, Result) else np.zeros(len(centers))
    return _from_balls(centers, radii, problem)


def _from_balls(centers: Floats, radii: Floats, problem: Problem) -> Solution:
    """The fixed centres come first, whether or not the start lists them."""
    fixed_radii, is_free = np.zeros(len(problem.fixed_centers)), np.ones(len(centers), np.bool_)
    for ball, center in enumerate(problem.fixed_centers):
        for same in np.flatnonzero((centers == center).all(axis=1) & is_free)[:1]:
            fixed_radii[ball], is_free[same] = radii[same], False
    centers = np.concatenate([problem.fixed_centers, centers[is_free]])
    _check_count(len(centers), problem)
    return measure(problem, centers, np.concatenate([fixed_radii, radii[is_free]]))


def _from_labels(labels: np.ndarray[Any, Any], problem: Problem) -> Solution:
    """The labels 0, 1, ... name the fixed centres, as far as there are any. Any other names a free ball."""
    fixed = len(problem.fixed_centers)
    if len(labels) != len(problem.points):
        raise InputError(f"start has {len(labels):,} labels for {len(problem.points):,} points")
    try:
        names, numbers = np.unique(labels, return_inverse=True)
    except TypeError:
        raise InputError("the labels in start must be all numbers or all text") from None
    places = {ball: ball for ball in range(fixed)}
    balls = np.array([places.setdefault(name, len(places)) for name in names.tolist()])
    _check_count(len(places), problem)
    partition = Partition(problem, problem.fixed_centers, np.zeros(fixed), Meter(0), balls[numbers])
    partition.refit(lambda: True)
    fitted = partition.solution()
    return measure(problem, fitted.centers, fitted.radii)


def _check_count(count: int, problem: Problem) -> None:
    if not 1 <= count <= problem.k:
        counted = ", the fixed centres included" if len(problem.fixed_centers) else ""
        raise InputError(f"start has {count} balls{counted}, but must have from 1 to k={problem.k}")
