"""Some of the points. Any subset is a relaxation, so its lower bounds hold for the whole."""

from dataclasses import replace

import numpy as np

from distbb.model.arrays import Ints, frozen
from distbb.model.job import Problem
from distbb.work.meter import SLICE_OPERATIONS, pass_operations


class Subset:
    """`problem` is the same problem over the rows `ids` of the whole."""

    def __init__(self, whole: Problem, ids: Ints | None = None) -> None:
        self.whole = whole
        self.problem = whole
        self.ids = np.arange(len(whole.points)) if ids is None else ids
        if ids is not None:
            self.replace(ids)

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def is_whole(self) -> bool:
        return len(self.ids) == len(self.whole.points)

    def add(self, ids: Ints) -> int:
        """Appends those that are new, in their order, and returns how many they are."""
        new = without_repeats(ids[~np.isin(ids, self.ids, kind="sort")])
        if len(new):
            self.replace(np.concatenate([self.ids, new]))
        return len(new)

    def replace(self, ids: Ints) -> None:
        self.ids = ids
        self.problem = replace(self.whole, points=frozen(self.whole.points[ids]))


def without_repeats(ids: Ints) -> Ints:
    return ids[np.sort(np.unique(ids, return_index=True)[1])]


def affordable_subset(problem: Problem, random: np.random.Generator) -> Subset:
    """All the points, or a random part if comparing each with each centre would outlast a few slices."""
    m, n = problem.points.shape
    affordable = int(min(20_000, 3 * SLICE_OPERATIONS / pass_operations(problem.k, n)))
    if m <= affordable:
        return Subset(problem)
    return Subset(
        problem, np.sort(random.choice(m, min(affordable, 100 * problem.k + 1000) + 1, replace=False))
    )
