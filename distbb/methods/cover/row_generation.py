"""The root of a proof: the sample, with the further points that its fractional covers neglect."""

from dataclasses import dataclass, replace

import numpy as np

from distbb.methods.cover.demand import Demand
from distbb.methods.cover.sample import Model, Sample
from distbb.model.arrays import Ints
from distbb.setcover.relaxation import Relaxed, relax
from distbb.setcover.subproblem import Subproblem, reduced
from distbb.sets.sparse import distinct
from distbb.work.steps import Steps

_NEGLECTED = 0.97  # a point with less of a fractional cover than this
_WORTHWHILE_GAIN = 0.03  # of a round, in columns, and as a share of the slack
_CROWDED = 100  # columns in a row, beyond which the points that have no price are let go again
_MOST_SWEEPS = 600


@dataclass(frozen=True)
class Root:
    """`node` is None if the model has been refuted. `slack` is then at most 0."""

    model: Model
    node: Subproblem | None
    slack: float


class RowGeneration:
    def __init__(self, demand: Demand, sample: Sample) -> None:
        self._demand, self._sample = demand, sample
        self._prices = np.zeros(demand.size)  # of each point, the last time that it was a row

    def root(self, radius: float, slack_of_interest: float) -> Steps[Root]:
        """Adds points for as long as that pays, and could bring the slack down to that of interest."""
        ids = self._points_that_matter()
        slack = np.inf
        while True:
            model = yield from Model.build(self._demand, ids, radius)
            whole = replace(Subproblem.whole(model.matrix, self._demand.free), y=self._prices[model.ids])
            node = yield from reduced(whole)
            if node is None or node.is_solved:
                return Root(model, node, 0.0)
            relaxed = yield from relax(node, _MOST_SWEEPS)
            self._prices[model.ids] = 0.0
            self._prices[model.ids[node.labels]] = relaxed.node.y
            gain, slack = slack - relaxed.slack, relaxed.slack
            if relaxed.is_refuted:
                return Root(model, None, min(slack, 0.0))
            hoped = min(3 * gain, 2 + self._demand.free / 10)
            if gain < _WORTHWHILE_GAIN * max(slack, 1) or slack - hoped > slack_of_interest:
                break
            neglected = np.setdiff1d((yield from self._neglected(model, relaxed)), ids)
            if not len(neglected):
                break
            if len(model.matrix.rows.members) > _CROWDED * len(model.ids):
                ids = self._points_that_matter()
            ids = np.concatenate([ids, neglected])
        return Root(model, relaxed.node, slack)

    def _points_that_matter(self) -> Ints:
        return distinct(self._sample.ids, np.flatnonzero(self._prices))

    def _neglected(self, model: Model, relaxed: Relaxed) -> Steps[Ints]:
        demand, node, radius = self._demand, relaxed.node, model.radius
        shares = np.zeros(model.width)
        shares[node.origins], shares[node.taken] = node.x, 1.0
        used = np.flatnonzero(shares > 1e-3)
        centers = yield from model.centers_of(demand, used)
        ids = demand.exposed(demand.pool, radius)
        coverage = yield from demand.space.coverage(ids, centers, shares[used], radius * (1 + 1e-9))
        short = np.flatnonzero(coverage < _NEGLECTED)
        return demand.space.thinned(ids[short], -coverage[short], radius / 2)
