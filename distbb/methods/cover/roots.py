"""The root of a tree at a radius: from all the columns if they are few, or from those that prices leave."""

from dataclasses import dataclass, replace

import numpy as np

from distbb.methods.cover.cut_pool import CutPool
from distbb.methods.cover.model import Model
from distbb.methods.cover.pricing.column_generation import ColumnGeneration
from distbb.methods.cover.sample import Sample
from distbb.methods.cover.state import SearchState
from distbb.model.arrays import Floats, Ints
from distbb.model.messages import RootCuts
from distbb.setcover.cutting import is_worth_cutting, pays_at_root, tightened
from distbb.setcover.reductions import reduced
from distbb.setcover.relaxation import relax
from distbb.setcover.subproblem import Subproblem
from distbb.sets.by_row import ByRow
from distbb.sets.inclusion import is_too_wide_to_compare
from distbb.sets.sparse import Matrix, distinct, loads_of, sizes_of
from distbb.work.steps import Steps, metered

_WORTHWHILE_GAIN = 0.03  # of a round, in columns, and as a share of the slack
_CROWDED = 100  # columns in a row, beyond which the points that have no price are let go again
_MOST_SWEEPS = 600
_SWEEPS_BEFORE_CUTS = 90  # the rounds of cuts go on from there
_CUTTING_EFFORT = 0.3  # for one root, as a share of all work so far: the bound stands still meanwhile
_ONCE = 1.02


@dataclass(frozen=True)
class Root:
    """A refuted root has no tree, and a `slack` of at most 0. Nor has one whose columns were not listed."""

    radius: float
    slack: float
    is_refuted: bool = False
    tree: tuple[Model, Subproblem] | None = None


class Roots:
    def __init__(self, state: SearchState, sample: Sample, pricing: ColumnGeneration) -> None:
        self._state, self._demand, self._sample, self._pricing = state, state.demand, sample, pricing
        self._pool, self._random = CutPool(), np.random.default_rng(0)
        self._news: tuple[RootCuts, ...] = ()
        self.curve = pricing.curve
        self._prices = ByRow(0.0)  # of each point, the last time that it was a row

    def listable_slack(self, effort: float) -> float:
        """`effort` is the work that one list may take, as a share of all so far."""
        return self._pricing.cost.depth_for(self._work_for(effort)) if self._state.is_priced else np.inf

    def at(self, radius: float, slack_of_interest: float, effort: float) -> Steps[Root]:
        root = yield from self._listed(radius, slack_of_interest, effort)
        return root or (yield from self._priced(radius, slack_of_interest, effort))

    def take_news(self) -> tuple[RootCuts, ...]:
        """Those of the last root below the cutoff, if it is new."""
        news, self._news = self._news, ()
        return news

    def follow(self, roots: tuple[RootCuts, ...]) -> None:
        """The next root starts from these, which other workers made. Each has found other cuts."""
        self._pool.join(roots)
        self._prices = ByRow(0.0)
        for root in roots:
            self._prices[root.ids] += root.prices / len(roots)

    def _work_for(self, effort: float) -> float:
        """It grows without end, so every list that fits in memory is made at last."""
        return effort * (0.3 + self._state.work)

    def _listed(self, radius: float, slack_of_interest: float, effort: float) -> Steps[Root | None]:
        """Adds the points that fractional covers neglect, while that could bring the slack down enough.

        The first cuts wait until points alone have failed to, so that an easy problem needs none.
        """
        ids, slack, work = self._points_that_matter(radius), np.inf, self._work_for(effort)
        allowed = self._work_for(_CUTTING_EFFORT)
        while model := (yield from self._sample.small_model(ids, radius)):
            root, neglected = (yield from self._relaxed(model, self._prices[model.ids])), ids[:0]
            if not (root.tree and root.tree[1].cuts.size):
                neglected = yield from self._neglected(root, ids, slack, slack_of_interest)
            if not len(neglected) and root.tree and self._is_worth_cutting(root.tree[1]):
                root, spent = yield from metered(self._cut(*root.tree, slack_of_interest, work, allowed))
                if (allowed := allowed - spent) > 0:
                    neglected = yield from self._neglected(root, ids, slack, slack_of_interest)
            if not len(neglected):
                return root
            if len(model.matrix.rows.members) > _CROWDED * len(model.ids):
                ids = self._points_that_matter(radius)
            ids, slack = np.concatenate([ids, neglected]), root.slack
        return None

    def _is_worth_cutting(self, node: Subproblem) -> bool:
        return is_worth_cutting(node) or not (node.is_solved or self._state.may_be_easy)

    def _neglected(self, root: Root, known: Ints, last_slack: float, wanted_slack: float) -> Steps[Ints]:
        """No points if the last ones gained too little, or more could not gain enough."""
        gain = last_slack - root.slack
        hoped = min(3 * gain, 2 + self._demand.free / 10)
        is_settled = gain < _WORTHWHILE_GAIN * max(root.slack, 1) or root.slack - hoped > wanted_slack
        if is_settled or root.tree is None or root.tree[1].is_solved:
            return known[:0]
        model, node = root.tree
        shares = _shares_of(model, node)
        used = np.flatnonzero(shares > 1e-3)
        centers = yield from model.centers_of(self._demand, used)
        return (yield from self._demand.neglected_by(centers, shares[used], model.radius, known))

    def _priced(self, radius: float, slack_of_interest: float, effort: float) -> Steps[Root]:
        pricing, listable = self._pricing, self.listable_slack(effort)
        priced = yield from pricing.price(radius, min(slack_of_interest, max(listable, 0.1)))
        if priced.is_refuted or (priced.prices is None and priced.slack >= slack_of_interest):
            return Root(radius, priced.slack, priced.is_refuted)
        recipe, work = priced.recipe(self._demand, self._sample.ids), self._work_for(effort)
        if priced.prices is not None and priced.slack <= 1.2 * listable + 0.05:
            matrix = yield from pricing.columns(recipe.ids, radius, recipe.wanted(2.5 * work))
        else:  # a short try, as the forecast may be far out
            matrix = yield from self._demand.space.columns(recipe.ids, radius, recipe.wanted(work / 6))
        if matrix is None:
            return Root(radius, priced.slack)
        model, prices = Model(recipe, matrix), priced.master.prices_of(recipe.ids)
        if not is_too_wide_to_compare(matrix.columns) or not sizes_of(matrix.rows).all():
            return (yield from self._relaxed(model, prices))
        # The master has solved this relaxation already. Only the fractional cover is missing.
        relaxed = yield from relax(replace(model.subproblem(self._demand), y=prices), most_sweeps=1)
        return Root(radius, priced.slack, tree=(model, relaxed.node))

    def _relaxed(self, model: Model, prices: Floats) -> Steps[Root]:
        cuts = self._pool.cuts_at(model.radius, model.ids)
        node = yield from reduced(replace(model.subproblem(self._demand), y=prices, cuts=cuts))
        if node is None or node.is_solved:
            return Root(model.radius, 0.0, node is None, None if node is None else (model, node))
        relaxed = yield from relax(node, _SWEEPS_BEFORE_CUTS if node.cuts.size else _MOST_SWEEPS)
        return self._noted(model, replace(relaxed.node, slack=relaxed.slack), relaxed.is_refuted)

    def _cut(
        self, model: Model, node: Subproblem, wanted_slack: float, horizon: float, most_work: float
    ) -> Steps[Root]:
        pays = pays_at_root(wanted_slack, horizon, most_work)
        return self._noted(model, *(yield from tightened(node, self._random, pays)))

    def _noted(self, model: Model, node: Subproblem, is_refuted: bool) -> Root:
        """The next root starts from this one's prices and cuts."""
        ids, is_at_cutoff = (
            model.ids[node.labels],
            model.radius >= self._state.radius_under(self._state.host.cutoff()),
        )
        self._pool.keep(model.radius, ids, node.cuts, is_at_cutoff)
        if node.cuts.size and not is_at_cutoff and self._state.workers > 1:
            self._news = (RootCuts(model.radius, ids, node.y, node.cuts.only(node.cuts.prices > 0)),)
        self._prices[model.ids] = 0.0
        self._prices[ids] = node.y
        if self._demand.losses_of(model.ids):
            # Rows that the reductions took away still lend their weight. Only those covered twice do not.
            coverage = loads_of(Matrix(model.matrix.rows, model.matrix.columns), _shares_of(model, node))
            self._prices[model.ids[coverage < _ONCE]] += 1e-9
        if is_refuted:
            return Root(model.radius, min(node.slack, 0.0), is_refuted=True)
        return Root(model.radius, node.slack, tree=(model, node))

    def _points_that_matter(self, radius: float) -> Ints:
        return distinct(self._sample.ids, self._pool.points_at(radius), self._prices.ids)


def _shares_of(model: Model, node: Subproblem) -> Floats:
    """The fractional cover, over all the model's columns."""
    shares = np.zeros(model.width)
    shares[node.origins], shares[node.taken] = node.x, 1.0
    return shares
