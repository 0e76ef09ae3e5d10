"""The radius of the next tree: the cutoff if it is within reach, or one a little harder than the last."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from distbb.methods.cover.method import WORKERS_PER_ROOT
from distbb.methods.cover.model import Model
from distbb.methods.cover.pricing.next_radius import NARROWEST, NextRadius
from distbb.methods.cover.roots import Root, Roots
from distbb.methods.cover.state import SearchState
from distbb.model.messages import News, Slack
from distbb.setcover.subproblem import Subproblem
from distbb.work.steps import TURN, Steps, for_a_while, unless

# In columns of slack. A tree grows about threefold with each step.
_STEP = 0.3
_LAST_STEP = 0.9  # to the cutoff, where it saves the steps between
_QUICK_TREE = 0.5  # one with less ends within some nodes
_SURE_SLACKS = (-1.5, -4.0)  # tried in turn, until a relaxation refutes
_LONGEST_STRIDE = 30.0  # in steps
_SMALL_TREE = 1.5  # one with less slack costs little more than the roots below it would

_EFFORT, _EFFORT_AT_CUTOFF = 0.08, 0.4  # the work of one list, as a share of all so far
_RETRY = 1.3  # the factor in work after which a list that was too long is tried again
_TRUST = 2.0  # the factor in work after which more rows and cuts may have made a radius easier
_FIRST_TRY = 0.8  # of the cutoff. The first radius is half way there, where a root is cheap
_SPREAD = 0.4  # of the workers' steps in radius, as a share


_NOTHING = Slack(math.inf, math.inf)


class _Refusal(NamedTuple):
    """The cutoff is worth another root once the reach has come to `slack`, or the work to `work`."""

    cutoff: float
    slack: float
    work: float


class Ascent:
    """`slacks` has the slack at each radius that was refuted or given a tree, by any worker."""

    def __init__(self, state: SearchState, roots: Roots, random: np.random.Generator, has_goal: bool) -> None:
        self._state, self._roots, self._random, self._has_goal = state, roots, random, has_goal
        self._forecast = NextRadius(state, roots.curve)
        self._slacks: dict[float, float] = {}
        self._news: dict[float, float] = {}
        self._new_too_hard: list[Slack] = []
        self._tree: tuple[Model, Subproblem] | None = None
        self._roots_in_hand = 0
        self._reach = 0.0  # the most slack that has been overcome
        self._last_refuted = Slack(0.0, 0.0)
        self._too_hard = _NOTHING
        self._too_hard_until = 0.0  # in work
        self._stride = 1.0  # in steps of slack
        self._refusal: _Refusal | None = None

    @property
    def is_busy(self) -> bool:
        return self._roots_in_hand > 0

    @property
    def has_tree(self) -> bool:
        return self._tree is not None

    @property
    def has_put_off_cutoff(self) -> bool:
        return self._refusal is not None

    def take_tree(self) -> tuple[Model, Subproblem] | None:
        tree, self._tree = self._tree, None
        return tree

    def take_news(self) -> News:
        """What this worker has found since it was last asked."""
        news = News(slacks=self._news, too_hard=tuple(self._new_too_hard), cuts=self._roots.take_news())
        self._news, self._new_too_hard = {}, []
        return news

    def follow(self, news: News) -> None:
        """Also learns from the radii that the lower bound has passed."""
        self._slacks |= news.slacks
        for radius in sorted(self._slacks):
            if self._last_refuted.radius < radius <= self._state.lower_bound:
                self._climb(Slack(radius, self._slacks[radius]))
        for root in news.too_hard:
            self._note_too_hard(root)
        if news.cuts:
            self._roots.follow(news.cuts)

    def is_cutoff_due(self, has_stalled: bool) -> bool:
        """While local search still lowers the cutoff, a root there is soon out of date.

        Among many workers, those that make roots do little local search, and so go by the forecast.
        """
        state, refusal = self._state, self._refusal
        if refusal and state.work < refusal.work and self._is_still_too_hard(refusal):
            return False
        if state.workers == 1 or self._has_goal:
            return has_stalled
        reach, above = self._reach_at_cutoff, self._too_hard
        is_near = self._radius_with(reach) >= state.host.cutoff()
        is_near &= above.radius > state.host.cutoff() or above.slack <= reach
        return not self.is_busy and (is_near or (has_stalled and state.workers <= WORKERS_PER_ROOT))

    def at_cutoff(self) -> Steps[None]:
        state, cutoff, reach = self._state, self._state.host.cutoff(), self._reach_at_cutoff
        root = yield from self._root_at(state.radius_under(cutoff), reach, _EFFORT_AT_CUTOFF)
        if root.is_refuted or (root.tree and root.slack <= reach):
            if root.slack > _QUICK_TREE and not self._has_goal and not state.is_priced:
                yield from self._bound_below(root)
            self._accept(root)
        elif not state.is_beaten(root.radius):
            slack, retry = (root.slack, math.inf) if root.tree else (math.inf, _RETRY * state.work)
            self._refusal = _Refusal(cutoff, slack, retry)
            self._give_up(root)
        yield 1e-5

    def below_cutoff(self, otherwise: Iterator[float]) -> Iterator[float]:
        """Endless. While no radius is within its means, it draws on the steps `otherwise`."""
        while True:
            yield from self._by_forecast(otherwise) if self._state.is_priced else self._by_bisection()
            yield 1e-5

    def _is_still_too_hard(self, refusal: _Refusal) -> bool:
        """A slightly better cover leaves nearly as much slack."""
        cutoff, reach = self._state.host.cutoff(), self._reach_at_cutoff
        factor = self._factor(refusal.slack, reach) if refusal.slack < math.inf else 1.0
        return refusal.slack > reach and cutoff >= refusal.cutoff * factor

    @property
    def _effort(self) -> float:
        """The work of the others counts too, but a root is one worker's and must not take all its time."""
        return min(_EFFORT * self._state.workers, 1.0)

    @property
    def _reach_at_cutoff(self) -> float:
        """With a goal, that tree is all there is."""
        return math.inf if self._has_goal else max(self._reach + _LAST_STEP, _SMALL_TREE)

    def _by_bisection(self) -> Steps[None]:
        state = self._state
        top, interest = state.radius_under(state.host.cutoff()), self._reach + 2 * _STEP
        if state.work >= self._too_hard_until or self._too_hard.radius <= state.lower_bound:
            self._too_hard = _NOTHING
        first = (state.lower_bound + _FIRST_TRY * top) / 2
        guess = self._spread(self._radius_with(self._reach + _STEP) or first)
        radius = _between(state.lower_bound, guess, self._too_hard.radius, top)
        is_last_resort = radius - state.lower_bound <= NARROWEST * radius
        root = yield from self._root_at(radius, interest, self._effort)
        if root.is_refuted or (root.tree and (root.slack <= interest or is_last_resort)):
            self._accept(root)
        elif not state.is_beaten(radius):
            self._give_up(root)

    def _by_forecast(self, otherwise: Iterator[float]) -> Steps[None]:
        """The relaxation's values at other radii say where to go, and the cost of lists how far."""
        state, forecast, listable = self._state, self._forecast, self._roots.listable_slack(self._effort)
        top = state.radius_under(state.host.cutoff())
        slack = min(self._reach + _STEP, max(listable, -0.02))
        if (radius := forecast.next_radius(slack, top)) is None:
            yield from for_a_while(otherwise, TURN)
            self._reach += _STEP / 2 if self._reach + _STEP < listable else 0.0
            return
        proven, is_at_leap = state.lower_bound, forecast.is_at_leap
        radius = radius if is_at_leap else min(self._spread(radius), top)
        root = yield from self._root_at(radius, math.inf if is_at_leap else slack + _STEP, self._effort)
        if root.is_refuted or root.tree:
            forecast.note_refuted(proven, radius, root.slack, slack)
            self._accept(root)
        else:
            forecast.note_too_hard(proven, radius, root.slack - slack)
            yield from for_a_while(otherwise, state.work / 10 if is_at_leap else 0.0)

    def _bound_below(self, root: Root) -> Steps[None]:
        """The bound stands still while a tree is searched, so it is first brought near by a relaxation."""
        for slack in _SURE_SLACKS:
            radius = root.radius * self._factor(root.slack, slack)
            if radius * self._factor(0.0, -_STEP) <= self._state.lower_bound:
                return
            if (yield from self._root_at(radius, 0.0, 0.0)).is_refuted:
                self._state.prove(radius)

    def _spread(self, radius: float) -> float:
        """So that workers who make roots at the same time try different radii."""
        if self._state.workers <= WORKERS_PER_ROOT:
            return radius
        return radius + (radius - self._state.lower_bound) * self._random.uniform(-_SPREAD, _SPREAD)

    def _root_at(self, radius: float, slack_of_interest: float, effort: float) -> Steps[Root]:
        """It is left unfinished, and so has no tree, if a cover of that radius turns up."""
        self._roots_in_hand += 1
        root = yield from unless(
            lambda: self._state.is_beaten(radius), self._roots.at(radius, slack_of_interest, effort)
        )
        self._roots_in_hand -= 1
        return root or Root(radius, math.inf)

    def _accept(self, root: Root) -> None:
        if root.tree or root.is_refuted:
            self._tree, self._news[root.radius] = root.tree, root.slack
        if root.is_refuted:
            self._state.prove(root.radius)
        self.follow(News(slacks=self._news))

    def _give_up(self, root: Root) -> None:
        self._new_too_hard.append(Slack(root.radius, root.slack))
        self._note_too_hard(self._new_too_hard[-1])

    def _note_too_hard(self, root: Slack) -> None:
        if self._state.lower_bound < root.radius <= self._too_hard.radius:
            self._too_hard, self._too_hard_until = root, _TRUST * self._state.work
            self._stride = 1.0

    def _climb(self, root: Slack) -> None:
        """On a grid, the slack may stay put over a range of radii. The strides then lengthen."""
        is_new_height = root.slack > self._reach + _STEP / 4
        self._stride = 1.0 if is_new_height or root.slack < -1 else min(1.5 * self._stride, _LONGEST_STRIDE)
        self._last_refuted, self._reach = root, max(self._reach, root.slack)
        if is_new_height:
            self._too_hard = _NOTHING

    def _radius_with(self, slack: float) -> float:
        """0 if nothing is known. Roots overstate their slack, so the larger of two guesses wins."""
        state, below, above = self._state, self._last_refuted, self._too_hard
        if state.is_priced:
            return self._roots.curve.radius_with(slack) or 0.0
        from_below = below.radius * self._factor(below.slack, slack) ** self._stride
        if above is not _NOTHING:
            return max(from_below, above.radius * self._factor(above.slack, slack))
        if below.radius and not self._reach:  # a relaxation stops as soon as it refutes, whatever its margin
            return max(from_below, (2 * below.radius + state.host.cutoff()) / 3)
        return float(from_below)

    def _factor(self, known: float, wanted: float) -> float:
        """In radius, from one slack to another, if the balls that are needed go with their area."""
        free = self._state.demand.free + 1
        return math.sqrt(max(free - known, 0.5) / max(free - wanted, 0.5))


def _between(proven: float, guess: float, too_hard: float, top: float) -> float:
    """The guess, kept clear of the radii that are known to be refuted or too hard."""
    high = min(too_hard, top)
    if high - proven <= NARROWEST * high:
        return high
    if too_hard <= top:
        margin = (high - proven) / 4
        return min(max(guess, proven + margin), high - margin)
    return min(max(guess, proven * (1 + NARROWEST / 2), top / 10), top)
