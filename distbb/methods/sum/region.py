"""The groups of balls that a node's decisions make."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from distbb.methods.sum.decisions import Decision, Kind
from distbb.model.arrays import Floats
from distbb.model.job import Problem


@dataclass(frozen=True)
class Group:
    """The `count` balls from rank `first` on, which the decisions do not tell apart."""

    first: int
    count: int
    low: float
    high: float
    has: tuple[int, ...]
    lacks: tuple[int, ...]
    center: Floats | None

    @property
    def is_anonymous(self) -> bool:
        return not self.has and not self.lacks and self.center is None


class Region:
    """What a node's decisions leave open, among the covers below the cutoff."""

    def __init__(self, problem: Problem, decisions: tuple[Decision, ...], cutoff: float) -> None:
        k, fixed = problem.k, len(problem.fixed_centers)
        low, high = np.zeros(k), np.full(k, math.inf)
        named: dict[tuple[int, int], tuple[int, ...]] = {}
        for kind, subject, value in decisions:
            if kind == Kind.AT_MOST:
                ranks = slice(subject, subject + 1 if subject < fixed else k)
                high[ranks] = np.minimum(high[ranks], value)
            elif kind == Kind.AT_LEAST:
                ranks = slice(min(subject, fixed), subject + 1)
                low[ranks] = np.maximum(low[ranks], value)
            else:
                named[kind, subject] = (*named.get((kind, subject), ()), int(value))
        is_first = np.concatenate([[True], (low[1:] != low[:-1]) | (high[1:] != high[:-1]), [True]])
        is_first[: fixed + 1] = True
        for _, rank in named:
            is_first[rank : rank + 2] = True
        firsts = np.flatnonzero(is_first).tolist()
        self.least_sum = float(low.sum())
        self.groups = [
            Group(
                first,
                end - first,
                float(low[first]),
                float(min(high[first], _affordable(low, first, fixed, cutoff))),
                named.get((Kind.HAS, first), ()),
                named.get((Kind.LACKS, first), ()),
                problem.fixed_centers[first] if first < fixed else None,
            )
            for first, end in pairwise(firsts)
        ]
        self.points = np.array(sorted(set[int]().union(*named.values())), np.int64)

    @property
    def is_empty(self) -> bool:
        return any(group.low > group.high for group in self.groups)


def _affordable(low: Floats, rank: int, fixed: int, cutoff: float) -> float:
    """Any larger, and the sum passes the cutoff: the free balls before this one are at least as large."""
    alone = cutoff - (low.sum() - low[rank])
    together = (cutoff - low[:fixed].sum() - low[rank + 1 :].sum()) / max(rank - fixed + 1, 1)
    return float(alone if rank < fixed else min(alone, together)) + 1e-14 * cutoff
