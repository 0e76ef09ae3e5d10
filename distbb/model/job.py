"""A checked problem and the settings of its search."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from distbb.model.area import Area
from distbb.model.arrays import Floats, Ints
from distbb.model.options import Checkpoint, Memory, Strategy
from distbb.model.outliers import LEFT_OUT, Outliers
from distbb.model.result import Metric, Objective, Unit

_PAST_THE_GOAL = 1e-11  # far enough for a bound to stay above it, less all rounding


@dataclass(frozen=True, eq=False)
class Problem:
    """Finite, C-contiguous, read-only arrays, in units where squared distances cannot overflow.

    The fixed centres, of shape (f, n) with 0 <= f <= k, count towards k. If there are `sites`, every
    other centre is one of those rows. If there is an `area`, the points are only its vertices.
    """

    points: Floats
    k: int
    objective: Objective
    fixed_centers: Floats
    metric: Metric = "euclidean"
    sites: Floats | None = None
    unit: Unit | None = None  # the caller's, on the globe; the search itself works in angles
    outliers: Outliers | None = None
    area: Area | None = None


@dataclass(frozen=True, eq=False)
class Solution:
    """At most k balls that cover all the points but the outliers, those with fixed centres first.

    The radii are real distances to these centres, so `value` is an upper bound.
    """

    value: float
    centers: Floats
    radii: Floats


def solution_of(problem: Problem, centers: Floats, radii: Floats) -> Solution:
    return Solution(float(radii.sum() if problem.objective == "sum" else radii.max()), centers, radii)


def without_empty_balls(problem: Problem, balls: Solution, labels: Ints) -> tuple[Solution, Ints]:
    """A fixed centre stays, even with no point. So does every ball of an area, which has no labels."""
    if problem.area:
        return balls, labels
    kept = np.bincount(labels[labels != LEFT_OUT], minlength=len(balls.centers)) > 0
    kept[: len(problem.fixed_centers)] = True
    if kept.all():
        return balls, labels
    numbers = np.append(np.cumsum(kept) - 1, LEFT_OUT)
    return solution_of(problem, balls.centers[kept], balls.radii[kept]), numbers[labels]


@dataclass(frozen=True)
class Handicap:
    """The work for which the first of two methods runs alone, and its weight beside the other's 1."""

    head_start: float = 0.0
    weight: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Everything about a search but its data.

    A node is cut when its bound reaches `upper * (1 - gap)`. With a `goal`, the search ends as soon
    as it knows whether a cover of that value exists. The `methods` share the search, and the first has the
    `handicap`. `sample` has points that mattered to a search like this one.
    """

    methods: tuple[str, ...] = ("tree",)
    gap: float = 5e-7
    goal: float | None = None
    time_limit: float | None = None
    node_limit: int | None = None
    seed: int = 0
    handicap: Handicap = field(default_factory=Handicap)
    strategy: Strategy = field(default_factory=Strategy)
    memory: Memory = field(default_factory=Memory)
    checkpoint: Checkpoint | None = None
    sample: Ints | None = field(default=None, compare=False)
    # For a step of `fewest` or `most`: what a checkpoint keeps of the series, with its `problem` and `step`.
    series: dict[str, Any] | None = field(default=None, compare=False)

    def cutoff(self, upper: float) -> float:
        cutoff = upper * (1 - self.gap)
        return cutoff if self.goal is None else min(cutoff, self.goal * (1 + _PAST_THE_GOAL))
