"""The worst point in each neighbourhood, in any dimension and norm."""

from collections.abc import Iterator

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem
from distbb.spaces.euclidean.neighbors import keep_apart
from distbb.work.steps import SLICE

_GROUP = 512  # the most points that are compared with each other, where many are kept


def thinned(problem: Problem, ids: Ints, badness: Floats, width: float, norm: int) -> Ints:
    """As `Space.thinned`. In many dimensions all points are far apart, so it keeps a few for each ball."""
    points, most, by_badness = problem.points, 8 * problem.k + 50, np.argsort(-badness, kind="stable")
    if min(most, len(ids)) <= 2 * _GROUP:
        worst_first = ids[by_badness[: int(10 * SLICE / (most * (points.shape[1] + 6))) + most]]
        return worst_first[: keep_apart(points, worst_first, width * width, most, norm)]
    worst_first = ids[by_badness[: 4 * most]]
    groups = [worst_first[places] for places in _groups(points, worst_first)]
    kept = [group[: keep_apart(points, group, width * width, most, norm)] for group in groups]
    return worst_first[np.isin(worst_first, np.concatenate(kept))][:most]


def _groups(points: Floats, ids: Ints) -> Iterator[Ints]:
    """Places in `ids`, in rising order, from halving along the widest axis."""
    groups = [np.arange(len(ids))]
    while groups:
        if len(group := groups.pop()) <= _GROUP:
            yield np.sort(group)
        else:
            axis = points[ids[group[:: len(group) // 64]]].std(axis=0).argmax()
            groups += np.array_split(group[np.argpartition(points[ids[group], axis], len(group) // 2)], 2)
