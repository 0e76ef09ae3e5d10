"""One dimension, where the best clusters are runs of the sorted points."""

import math

import numpy as np

from distbb import jit
from distbb.kernels.covering import measure
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem, Solution


def solve_line(problem: Problem) -> tuple[Solution, float]:
    """The best cover and its value without rounded centres. Only `max` may have fixed centres."""
    values, free = np.sort(problem.points[:, 0]), problem.k - len(problem.fixed_centers)
    if problem.objective == "sum":
        starts = runs_of_least_sum(values, free)
        bound = float(half_lengths(values, starts).sum())
    else:
        to_fixed = _distances_to_nearest(values, np.sort(problem.fixed_centers[:, 0]))
        bound = _least_radius(values, to_fixed, free)
        values = values[to_fixed > bound]
        starts = np.empty(free + 1, np.int64)
        starts = starts[: _greedy_runs(values, np.full(len(values), math.inf), bound, starts)]
    radii = half_lengths(values, starts)
    centers = np.concatenate([problem.fixed_centers, (values[starts] + radii)[:, None]])
    return measure(problem, centers, radii), bound


def runs_of_least_sum(values: Floats, k: int) -> Ints:
    """The runs' lengths add up to the range less the gaps between them, so cut at the widest gaps."""
    gaps = np.diff(values)
    cuts = np.argpartition(-gaps, k - 1)[: k - 1] if k <= len(gaps) else np.arange(len(gaps))
    return np.concatenate([[0], np.sort(cuts) + 1])


def half_lengths(values: Floats, starts: Ints) -> Floats:
    ends = np.append(starts[1:], len(values))[: len(starts)] - 1
    return (values[ends] - values[starts]) / 2


def _distances_to_nearest(values: Floats, centers: Floats) -> Floats:
    fenced = np.concatenate([[-math.inf], centers, [math.inf]])
    above = np.searchsorted(fenced, values)
    return np.minimum(fenced[above] - values, values - fenced[above - 1])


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
