"""Breeds covers with a few balls too many, and joins the best parts of them.

Distant balls hardly interact, so covers from independent starts are each good in different regions. Every
worker adds to the population and draws on it, and so their gains add up.
"""

import math
from typing import NamedTuple

import numpy as np

from distbb.methods.cover.descent import Descent, Trial
from distbb.model.arrays import Floats, Ints
from distbb.setcover.fewer_columns import completed, recombined, walk_from, with_fewer
from distbb.setcover.row_weighting import columns_in, is_cover
from distbb.setcover.subproblem import Subproblem
from distbb.sets.sparse import clusters_of
from distbb.work.steps import OPERATION, Steps, first_to_end

_FRESH = 0.4  # the share of new covers that have no parents
_RIVALS = 3  # members, of which the smallest is the one that a new cover starts from
_WALK_PER_ENTRY = 200  # operations for each entry of the matrix, in one walk
_HEAD_START = 4  # in walks, for the one from the incumbent


class _Member(NamedTuple):
    centers: Floats
    columns: Ints
    is_whole: bool  # whether they cover the model


class Recombination(Descent):
    """Just under the incumbent, the endless walk from there takes turns with the population."""

    def _walk(self, trial: Trial, centers: Floats) -> Steps[Ints | None]:
        node, walking = trial.node, super()._walk(trial, centers)
        if trial.work < math.inf or node.losses or node.is_solved or not node.budget:
            return walking
        work = _WALK_PER_ENTRY * (len(node.rows.members) + 30 * len(node.y)) * OPERATION
        return first_to_end(walking, self._breed(trial, centers, work), _HEAD_START * work)

    def _breed(self, trial: Trial, centers: Floats, work: float) -> Steps[Ints | None]:
        (model, node, _), population = trial, self._state.population
        members, incumbent = list[_Member](), (yield from self._member(trial, centers))
        while not self._state.is_beaten(model.radius):
            known, members = {id(each.centers): each for each in members}, []
            for each in list(population.covers):
                members.append(known.get(id(each)) or (yield from self._member(trial, each)))
            child = yield from self._child(node, [incumbent, *members], work)
            columns = np.concatenate([node.taken, node.origins[child]])
            if len(child) <= node.budget:
                return columns
            population.add_own((yield from model.centers_of(self._state.demand, columns)))
        return None

    def _child(self, node: Subproblem, members: list[_Member], work: float) -> Steps[Ints]:
        random = self._source.random
        if len(members) <= _RIVALS or random.random() < _FRESH:
            start = yield from completed(node, np.empty(0, np.int64), work / 5, random)
            return (yield from with_fewer(node, start, 1.5 * work, random))
        rivals = (members[place] for place in random.choice(len(members), _RIVALS, replace=False))
        first = min(rivals, key=lambda each: len(each.columns))
        start = first.columns
        if not first.is_whole:
            start = yield from completed(node, start, work / 5, random)
        joined = yield from recombined(node, [start, *(each.columns for each in members)], work, random)
        return (yield from with_fewer(node, joined, work, random))

    def _member(self, trial: Trial, centers: Floats) -> Steps[_Member]:
        """For each centre, the column that holds most of the rows that are nearest to it."""
        model, node, _ = trial
        labels, _ = yield from self._state.demand.space.nearest(model.ids[node.labels], centers)
        walk = yield from walk_from(node, clusters_of(labels, len(centers)), self._source.random)
        return _Member(centers, columns_in(walk), is_cover(walk))
