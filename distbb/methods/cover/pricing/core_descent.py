"""Better covers where the columns are too many to list: local search on those that the prices favour."""

from collections.abc import Iterator

import numpy as np

from distbb.methods.cover.demand import Demand
from distbb.methods.cover.model import Model, Recipe
from distbb.methods.cover.pricing.column_generation import ColumnGeneration
from distbb.methods.cover.pricing.master import RIM, Master, singletons
from distbb.methods.cover.sample import Sample
from distbb.model.arrays import Floats
from distbb.setcover.partial_walk import plain_weights, walk_within
from distbb.setcover.row_weighting import columns_in, start_walk
from distbb.sets.sparse import clusters_of, joined, matrix_of, restrict, sizes_of
from distbb.spaces.interface import Wanted
from distbb.work.steps import OPERATION, Steps

_BOLDEST, _MOST_TIMID = 0.45, 0.06  # steps, as shares of the way down to the radius that has no slack
_SAME_PRICES = 0.004  # radii this close share a master
_FIRST_TRY = 0.93  # of the incumbent, as a guess at that radius
_LITTLE_SLACK = 0.5
_PATIENCE = 3e-5  # the work of a walk, for each row
_HEAVIEST = 30  # the mean weight that one walk hands on to the next


class CoreDescent:
    """The core has the rows that have a price or that covers have missed, and the heaviest columns.

    It is not complete, so failing on it proves nothing. `has_stalled` once it fails just under the incumbent.
    """

    def __init__(
        self,
        demand: Demand,
        sample: Sample,
        pricing: ColumnGeneration,
        random: np.random.Generator,
        has_goal: bool,
    ) -> None:
        self._demand, self._sample, self._pricing = demand, sample, pricing
        self._random, self._has_goal = random, has_goal
        self._master: Master | None = None
        self._failures = 0
        self._failed_under = 0.0
        self.steps = self._descend()

    @property
    def has_stalled(self) -> bool:
        return self._failed_under == self._demand.host.best.value

    def _descend(self) -> Iterator[float]:
        demand, step = self._demand, _BOLDEST
        while True:
            yield 1e-5
            best, cutoff = demand.host.best.value, demand.host.cutoff()
            lowest = min(
                max(demand.lower_bound, self._pricing.curve.radius_with(0.0) or _FIRST_TRY * best), best
            )
            # With little slack, a proof is near, and only a cover just under the incumbent can stop it.
            is_close = 0 < self._pricing.curve.slack_at(best) < _LITTLE_SLACK
            step = 0.0 if self._has_goal or is_close else step
            radius = self._sample.radius_under(min(best - step * (best - lowest), cutoff))
            if (yield from self._attempt(radius)):
                step = max(step, _MOST_TIMID)
            elif step:
                step = step / 3 if step > _MOST_TIMID else 0.0
            else:
                self._failed_under, self._failures, step = best, self._failures + 1, 0.15

    def _attempt(self, radius: float) -> Steps[bool]:
        """False if it gives up. Otherwise the radius is no longer worth trying."""
        demand, sample, master = self._demand, self._sample, self._master
        # The more slack there is, the less do the exact prices matter.
        spare = max(1 - master.value / max(demand.free, 1), 0.0) if master else 0.0
        if master is None or abs(master.radius / radius - 1) > _SAME_PRICES + spare / 8:
            master = self._master = (yield from self._pricing.price(radius, -np.inf)).master
        if (master.radius >= radius and master.value > demand.free + 0.1) or not demand.free:
            return False
        weights = np.ones(demand.size, np.int64)
        weights[master.ids] += (100 * master.prices).astype(np.int64)
        centers = demand.incumbent_centers()
        if self._random.random() < 0.5:
            centers = master.centers[np.argsort(-master.shares, kind="stable")[: demand.free]]
        depth = (0.02 + 3 * max(1 - master.value / demand.free, 0.0)) * 2 ** self._random.uniform(-0.5, 1)
        near_enough = (3 * radius + demand.host.best.value) / 4
        while sample.radius_under(radius) == radius and demand.host.best.value > near_enough:
            model = yield from self._core(master, radius, depth)
            labels, _ = yield from demand.space.nearest(model.ids, centers)
            yield 3e-4 + 20 * len(model.matrix.rows.members) * OPERATION
            seed = int(self._random.integers(2**62))
            losses = demand.losses_of(model.ids)
            first = plain_weights(losses) if losses else weights[model.ids]
            walk = start_walk(*model.matrix, first, clusters_of(labels, demand.free), seed)
            if not (yield from walk_within(walk, *model.matrix, losses, self._patience(len(model.ids)))):
                return sample.radius_under(radius) < radius
            weights[model.ids] = 1 + walk.weights * _HEAVIEST // max(int(walk.weights.mean()), _HEAVIEST)
            centers = yield from sample.learn(model, columns_in(walk))
        return True

    def _patience(self, rows: int) -> float:
        return (_PATIENCE * (rows + 200) + self._demand.work / 50) * (1 + self._failures / 4)

    def _core(self, master: Master, radius: float, depth: float) -> Steps[Model]:
        """A cover's loads fall short of 1 by no more than the slack all told, so most of them are heavy."""
        demand = self._demand
        recipe = Recipe.of(demand, np.concatenate([master.ids[master.prices > 0], self._sample.ids]), radius)
        ids, work = recipe.ids, self._patience(len(recipe.ids)) / 3
        prices: Floats = master.prices_of(ids)
        listed, affordable = None, min(depth, self._pricing.cost.depth_for(work))
        if affordable > depth / 2:
            wanted = Wanted(prices=prices, least_load=1 - affordable, most_work=3 * work)
            listed = yield from self._pricing.columns(ids, radius, wanted)
        if listed is None:
            wanted = Wanted(
                prices=prices + 1e-3,
                least_load=max(1 - depth, 0.75),
                guesses=int(self._random.integers(30, 90)),
            )
            listed = yield from demand.space.columns(ids, radius, wanted)
        pool = yield from demand.space.held_by(ids, master.centers, radius * RIM)
        columns = joined(pool.columns, singletons(len(ids)))
        columns = joined(listed.columns, columns) if listed else columns
        return Model(recipe, matrix_of(restrict(columns, sizes_of(columns) > 0, np.ones(len(ids), np.bool_))))
