"""The source of a descent's columns where they are too many to list: those that the prices favour."""

import numpy as np

from distbb.methods.cover.descent import ColumnSource, Trial
from distbb.methods.cover.model import Model, Recipe
from distbb.methods.cover.pricing.column_generation import ColumnGeneration
from distbb.methods.cover.pricing.master import RIM, Master
from distbb.methods.cover.sample import Sample
from distbb.methods.cover.state import SearchState
from distbb.model.arrays import Floats
from distbb.sets.sparse import joined, matrix_of, restrict, singletons, sizes_of
from distbb.spaces.interface import Wanted
from distbb.work.steps import OPERATION, Steps

_SAME_PRICES = 0.004  # radii that differ by less than this share use one master
_FIRST_GUESS = 0.93  # of the incumbent, for the radius that has no slack
_LITTLE_SLACK = 0.5  # in columns
_WALK_PER_ROW = 3e-5  # in work


class HeavyColumns(ColumnSource):
    """Its rows are those that have a price or that covers have missed."""

    is_complete = False

    def __init__(
        self, state: SearchState, sample: Sample, random: np.random.Generator, pricing: ColumnGeneration
    ) -> None:
        super().__init__(state, sample, random)
        self._pricing = pricing
        self._master: Master | None = None
        self._depth = 0.0  # how far under 1 a column's load may be

    def lowest_radius(self) -> float:
        """With little slack, a proof is near, and only a cover just under the incumbent can stop it."""
        curve, best = self._pricing.curve, self.state.host.best.value
        if 0 < curve.slack_at(best) < _LITTLE_SLACK:
            return best
        return max(self.state.lower_bound, curve.radius_with(0.0) or _FIRST_GUESS * best)

    def first_centers(self, radius: float) -> Steps[Floats | None]:
        free, master = self.state.demand.free, self._master
        # The more slack there is, the less do the exact prices matter.
        if (
            master is None
            or abs(master.radius / radius - 1) > _SAME_PRICES + _share_of_slack(master, free) / 8
        ):
            master = self._master = (yield from self._pricing.price(radius, -np.inf)).master
        if (master.radius >= radius and master.value > free + 0.1) or not free:
            return None
        self.weights[self.weights.ids] = 1
        self.weights[master.ids] += (100 * master.prices).astype(np.int64)
        self._depth = (0.02 + 3 * _share_of_slack(master, free)) * 2 ** self.random.uniform(-0.5, 1)
        if self.random.random() < 0.5:
            return master.centers[np.argsort(-master.shares, kind="stable")[:free]]
        return self.state.incumbent_centers()

    def trial(self, radius: float, failures: int) -> Steps[Trial]:
        """A cover's loads fall short of 1 by no more than the slack all told, so most of them are heavy."""
        demand, master, depth = self.state.demand, self._master, self._depth
        assert master is not None
        recipe = Recipe.of(demand, np.concatenate([master.ids[master.prices > 0], self.sample.ids]), radius)
        ids, prices = recipe.ids, master.prices_of(recipe.ids)
        work = (_WALK_PER_ROW * (len(ids) + 200) + self.state.work / 50) * (1 + failures / 4)
        listed, affordable = None, min(depth, self._pricing.cost.depth_for(work / 3))
        if affordable > depth / 2:
            wanted = Wanted(prices=prices, least_load=1 - affordable, most_work=work)
            listed = yield from self._pricing.columns(ids, radius, wanted)
        if listed is None:
            guesses = int(self.random.integers(30, 90))
            wanted = Wanted(prices=prices + 1e-3, least_load=max(1 - depth, 0.75), guesses=guesses)
            listed = yield from demand.space.columns(ids, radius, wanted)
        known = yield from demand.space.held_by(ids, master.centers, radius * RIM)
        columns = joined(known.columns, singletons(len(ids)))
        columns = joined(listed.columns, columns) if listed else columns
        model = Model(
            recipe, matrix_of(restrict(columns, sizes_of(columns) > 0, np.ones(len(ids), np.bool_)))
        )
        yield 3e-4 + 12 * len(model.matrix.rows.members) * OPERATION
        return Trial(model, model.subproblem(demand), work)


def _share_of_slack(master: Master, free: int) -> float:
    return max(1 - master.value / max(free, 1), 0.0)
