"""One dimension, where the best clusters are runs of the sorted points."""

import math

import numpy as np

from distbb import jit
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem


def solve_line(problem: Problem) -> tuple[Floats, Ints, float]:
    """The best centres, the labels, and the value if centres were not rounded.

    Only `max` may have fixed centres.
    """
    given, fixed = problem.points[:, 0], problem.fixed_centers[:, 0]
    values, free = np.sort(given), problem.k - len(fixed)
    if problem.objective == "sum":
        starts = runs_of_least_sum(values, free)
        radii = half_lengths(values, starts)
        labels = np.searchsorted(values[starts], given, side="right") - 1
        return values[starts] + radii, labels, float(radii.sum())
    to_fixed = (
        np.abs(values - fixed[_nearest(values, fixed)]) if len(fixed) else np.full(len(values), math.inf)
    )
    bound = _least_radius(values, to_fixed, free)
    values = values[to_fixed > bound]
    starts = np.empty(free + 1, np.int64)
    starts = starts[: _greedy_runs(values, np.full(len(values), math.inf), bound, starts)]
    centers = np.concatenate([fixed, values[starts] + half_lengths(values, starts)])
    return centers, _nearest(given, centers), bound


def runs_of_least_sum(values: Floats, k: int) -> Ints:
    """The runs' lengths add up to the range less the gaps between them, so cut at the widest gaps."""
    gaps = np.diff(values)
    cuts = np.argpartition(-gaps, k - 1)[: k - 1] if k <= len(gaps) else np.arange(len(gaps))
    return np.concatenate([[0], np.sort(cuts) + 1])


def half_lengths(values: Floats, starts: Ints) -> Floats:
    ends = np.append(starts[1:], len(values))[: len(starts)] - 1
    lengths: Floats = values[ends] - values[starts]
    return lengths / 2


def _nearest(values: Floats, centers: Floats) -> Ints:
    order = np.argsort(centers)
    fenced = np.concatenate([[-math.inf], centers[order], [math.inf]])
    above = np.searchsorted(fenced, values)
    nearest: Ints = order[above - 1 - (values - fenced[above - 1] <= fenced[above] - values)]
    return nearest


def _least_radius(values: Floats, to_fixed: Floats, free: int) -> float:
    """Bisects over the floats themselves, whose bit patterns are in order."""
    starts = np.empty(free + 1, np.int64)
    too_small, enough = -1, int(np.float64(math.inf).view(np.int64))
    while enough - too_small > 1:
        middle = (too_small + enough) // 2
        if _greedy_runs(values, to_fixed, float(np.int64(middle).view(np.float64)), starts) <= free:
            enough = middle
        else:
            too_small = middle
    return float(np.int64(enough).view(np.float64))


@jit.entry
def _greedy_runs(values: Floats, to_fixed: Floats, radius: float, starts: Ints) -> int:
    """Some ball must hold the leftmost uncovered point, and none does better than one that starts there."""
    count = point = 0
    while point < len(values) and count < len(starts):
        if to_fixed[point] <= radius:
            point += 1
            continue
        starts[count], first, beyond = point, values[point], len(values)
        count += 1
        while point < beyond:
            middle = (point + beyond) // 2
            if (values[middle] - first) / 2 <= radius:
                point = middle + 1
            else:
                beyond = middle
    return count
