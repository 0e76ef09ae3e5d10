"""Better covers where balls are many and small: local search on all the pool at once.

A cover of the sample nearly always misses some point, and with hundreds of balls it takes many rounds to
learn them all. The whole pool needs one round, if its columns can be listed.
"""

import math
from collections.abc import Iterator

import numpy as np

from distbb.methods.cover.demand import Demand
from distbb.methods.cover.model import Model, Recipe
from distbb.methods.cover.sample import Sample
from distbb.setcover.partial_walk import plain_weights, walk_within
from distbb.setcover.reductions import reduced
from distbb.setcover.row_weighting import Walk, columns_in, start_walk
from distbb.setcover.subproblem import Subproblem
from distbb.sets.sparse import clusters_of, restrict, sizes_of
from distbb.work.steps import OPERATION, Steps, for_a_while, metered

_BOLDEST, _MOST_TIMID = 0.04, 0.002  # steps, as shares of the incumbent
_FIRST_TRIAL = 200  # points
_LONGEST_LIST = 2.0  # in work; this also bounds its memory
_PATIENCE = 3  # the work of a walk, for that of its model
_TURN = 0.02


class PoolDescent:
    """It passes its turns to `otherwise` for as long as its model would cost too much."""

    def __init__(
        self, demand: Demand, sample: Sample, random: np.random.Generator, otherwise: Iterator[float]
    ) -> None:
        self._demand, self._sample, self._random, self._otherwise = demand, sample, random, otherwise
        self._weights = np.ones(demand.size, np.int64)
        self.steps = self._descend()

    def _descend(self) -> Iterator[float]:
        demand, step = self._demand, _BOLDEST
        yield from self._wait_until_affordable()
        while True:
            best, cutoff = demand.host.best.value, demand.host.cutoff()
            step = min(step, (1 - demand.lower_bound / best) / 3)
            is_last = step < _MOST_TIMID or best * (1 - step) >= cutoff
            radius = self._sample.radius_under(cutoff if is_last else best * (1 - step))
            model, work = yield from metered(
                Recipe.of(demand, demand.pool, radius).build(demand, _LONGEST_LIST)
            )
            if model is None:
                break
            is_covered = yield from self._attempt(
                model, math.inf if is_last else _PATIENCE * work + 5 * _TURN
            )
            step = min(max(1.3 * step, _MOST_TIMID / 2), _BOLDEST) if is_covered else step / 2
        yield from self._otherwise

    def _wait_until_affordable(self) -> Steps[None]:
        """Lists ever larger random parts of the pool, and foresees the cost of each from the last two."""
        demand, before, foreseen = self._demand, math.inf, 0.0
        shuffled = self._random.permutation(demand.pool)
        for halvings in range(max(int(math.log2(len(shuffled) / _FIRST_TRIAL)), 1), -1, -1):
            while foreseen > min(demand.work, _LONGEST_LIST) or not demand.free:
                yield from for_a_while(self._otherwise, _TURN)
            if halvings:
                recipe = Recipe.of(demand, shuffled[: len(shuffled) >> halvings], demand.host.cutoff())
                model, work = yield from metered(recipe.build(demand, 2 * foreseen + _TURN))
                before, foreseen = work, work * max(work / (before or math.inf), 4) if model else math.inf

    def _attempt(self, model: Model, work: float) -> Steps[bool]:
        demand, radius = self._demand, model.radius
        node = yield from reduced(model.subproblem(demand))
        if node is None:
            demand.prove(radius)
            return False
        cover = node.taken
        if not node.is_solved:
            walk = yield from self._start(model, node)
            while not (yield from walk_within(walk, node.columns, node.rows, node.losses, _TURN)):
                if (work := work - _TURN) < 0 or self._sample.radius_under(radius) < radius:
                    return False
            self._weights[model.ids[node.labels]] = 1 + 10 * walk.weights // int(walk.weights.mean())
            cover = np.concatenate([cover, node.origins[columns_in(walk)]])
        yield from self._sample.learn(model, cover)
        return True

    def _start(self, model: Model, node: Subproblem) -> Steps[Walk]:
        """From those balls of the incumbent that hold most of the rows that are left."""
        demand, ids = self._demand, model.ids[node.labels]
        labels, _ = yield from demand.space.nearest(ids, demand.incumbent_centers())
        clusters, is_kept = clusters_of(labels, demand.free), np.zeros(demand.free, np.bool_)
        is_kept[np.argsort(-sizes_of(clusters), kind="stable")[: node.budget]] = True
        wanted = restrict(clusters, is_kept, np.ones(len(ids), np.bool_))
        yield 1e-4 + 8 * len(node.rows.members) * OPERATION
        weights = plain_weights(node.losses) if node.losses else self._weights[ids]
        return start_walk(node.columns, node.rows, weights, wanted, int(self._random.integers(2**62)))
