"""The root of a tree at a radius: from all the columns if they are few, or from those that prices leave."""

from dataclasses import dataclass, replace

import numpy as np

from distbb.methods.cover.column_generation import ColumnGeneration
from distbb.methods.cover.demand import Demand
from distbb.methods.cover.model import Model
from distbb.methods.cover.sample import Sample
from distbb.model.arrays import Floats, Ints
from distbb.setcover.relaxation import relax
from distbb.setcover.subproblem import Subproblem, reduced
from distbb.sets.sparse import distinct
from distbb.work.steps import Steps

_WORTHWHILE_GAIN = 0.03  # of a round, in columns, and as a share of the slack
_CROWDED = 100  # columns in a row, beyond which the points that have no price are let go again
_SHORT_LIST = 3e-5  # in work, for each row. A longer list is slower than column generation
_MOST_SWEEPS = 600


@dataclass(frozen=True)
class Root:
    """A refuted root has no tree, and a `slack` of at most 0. Nor has one whose columns were not listed."""

    radius: float
    slack: float
    is_refuted: bool = False
    tree: tuple[Model, Subproblem] | None = None


class Roots:
    def __init__(self, demand: Demand, sample: Sample, column_generation: ColumnGeneration) -> None:
        self._demand, self._sample, self._column_generation = demand, sample, column_generation
        self.are_priced = False
        self._prices = np.zeros(demand.size)  # of each point, the last time that it was a row

    @property
    def listable_slack(self) -> float:
        return self._column_generation.listable_slack if self.are_priced else np.inf

    def radius_with(self, slack: float) -> float | None:
        return self._column_generation.radius_with(slack)

    def at(self, radius: float, slack_of_interest: float) -> Steps[Root]:
        root = None if self.are_priced else (yield from self._listed(radius, slack_of_interest))
        self.are_priced = root is None
        return root or (yield from self._priced(radius, slack_of_interest))

    def _listed(self, radius: float, slack_of_interest: float) -> Steps[Root | None]:
        """Adds the points that fractional covers neglect, while that could bring the slack down enough."""
        demand, ids, slack = self._demand, self._points_that_matter(), np.inf
        while model := (yield from self._sample.small_model(ids, radius, _SHORT_LIST)):
            root = yield from self._relaxed(model, self._prices[model.ids])
            if root.tree is None or root.tree[1].is_solved:
                return root
            node, gain, slack = root.tree[1], slack - root.slack, root.slack
            hoped = min(3 * gain, 2 + demand.free / 10)
            if gain < _WORTHWHILE_GAIN * max(slack, 1) or slack - hoped > slack_of_interest:
                return root
            shares = np.zeros(model.width)
            shares[node.origins], shares[node.taken] = node.x, 1.0
            used = np.flatnonzero(shares > 1e-3)
            centers = yield from model.centers_of(demand, used)
            neglected = yield from demand.neglected_by(centers, shares[used], radius, ids)
            if not len(neglected):
                return root
            if len(model.matrix.rows.members) > _CROWDED * len(model.ids):
                ids = self._points_that_matter()
            ids = np.concatenate([ids, neglected])
        return None

    def _priced(self, radius: float, slack_of_interest: float) -> Steps[Root]:
        pricing = self._column_generation
        priced = yield from pricing.price(radius, min(slack_of_interest, max(pricing.listable_slack, 0.1)))
        if priced.is_refuted or priced.prices is None or priced.slack > 1.2 * pricing.listable_slack + 0.05:
            return Root(radius, priced.slack, priced.is_refuted)
        recipe = priced.recipe(self._demand, self._sample.ids)
        model = yield from pricing.model(recipe, self._demand.affordable_work)
        if model is None:
            return Root(radius, priced.slack)
        return (yield from self._relaxed(model, priced.master.prices_of(model.ids)))

    def _relaxed(self, model: Model, prices: Floats) -> Steps[Root]:
        node = yield from reduced(replace(Subproblem.whole(model.matrix, self._demand.free), y=prices))
        if node is None or node.is_solved:
            return Root(model.radius, 0.0, node is None, None if node is None else (model, node))
        relaxed = yield from relax(node, _MOST_SWEEPS)
        self._prices[model.ids] = 0.0
        self._prices[model.ids[node.labels]] = relaxed.node.y
        if relaxed.is_refuted:
            return Root(model.radius, min(relaxed.slack, 0.0), is_refuted=True)
        return Root(model.radius, relaxed.slack, tree=(model, relaxed.node))

    def _points_that_matter(self) -> Ints:
        return distinct(self._sample.ids, np.flatnonzero(self._prices))
