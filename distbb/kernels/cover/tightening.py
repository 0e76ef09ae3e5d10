"""The root of a proof: the sample, with the further points that its fractional covers neglect."""

from dataclasses import dataclass, replace

import numpy as np

from distbb.kernels.cover.geometry import add_coverage, worst_in_each_cell
from distbb.kernels.cover.relaxation import Relaxed, relax
from distbb.kernels.cover.sample import Model, Sample
from distbb.kernels.cover.steps import OPERATION, SLICE, Steps
from distbb.kernels.cover.subproblem import Subproblem, reduced
from distbb.kernels.cover.terrain import Terrain, distinct
from distbb.model.arrays import Ints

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


class Tightener:
    def __init__(self, terrain: Terrain, sample: Sample) -> None:
        self._terrain, self._sample = terrain, sample
        self._prices = np.zeros(len(terrain.points))  # of each point, the last time that it was a row

    def root(self, radius: float, slack_of_interest: float) -> Steps[Root]:
        """Adds points for as long as that pays, and could bring the slack down to that of interest."""
        ids = self._points_that_matter()
        slack = np.inf
        while True:
            model = yield from Model.build(self._terrain, ids, radius)
            whole = replace(Subproblem.whole(model.circles, self._terrain.free), y=self._prices[model.ids])
            node = yield from reduced(whole)
            if node is None or node.is_solved:
                return Root(model, node, 0.0)
            relaxed = yield from relax(node, _MOST_SWEEPS)
            self._prices[model.ids] = 0.0
            self._prices[model.ids[node.labels]] = relaxed.node.y
            gain, slack = slack - relaxed.slack, relaxed.slack
            if relaxed.is_refuted:
                return Root(model, None, min(slack, 0.0))
            hoped = min(3 * gain, 2 + self._terrain.free / 10)
            if gain < _WORTHWHILE_GAIN * max(slack, 1) or slack - hoped > slack_of_interest:
                break
            neglected = np.setdiff1d((yield from self._neglected(model, relaxed)), ids)
            if not len(neglected):
                break
            if len(model.circles.rows.members) > _CROWDED * len(model.ids):
                ids = self._points_that_matter()
            ids = np.concatenate([ids, neglected])
        return Root(model, relaxed.node, slack)

    def _points_that_matter(self) -> Ints:
        return distinct(self._sample.ids, np.flatnonzero(self._prices))

    def _neglected(self, model: Model, relaxed: Relaxed) -> Steps[Ints]:
        terrain, node, radius = self._terrain, relaxed.node, model.radius
        shares = np.zeros(len(model.circles.centers))
        shares[node.circles], shares[node.taken] = node.x, 1.0
        used = np.flatnonzero(shares > 1e-3)
        centers = model.centers_of(terrain, used)
        ids = terrain.exposed(terrain.pool, radius)
        points, coverage, shares = terrain.points[ids], np.zeros(len(ids)), shares[used]
        windows = np.searchsorted(points[:, 0], centers[:, :1] + np.array([-radius, radius]) * 1.001)
        length = SLICE // (len(ids) + 1) + 1
        for start in range(0, len(centers), length):
            part = slice(start, start + length)
            add_coverage(points, centers[part], shares[part], radius * (1 + 1e-9), windows[part], coverage)
            yield 2e-4 + float(np.diff(windows[part]).sum()) * OPERATION
        short = np.flatnonzero(coverage < _NEGLECTED)
        return ids[short[worst_in_each_cell(points[short], -coverage[short], radius / 2)]]
