"""Better lower bounds: whole proofs at smaller radii, each a little harder than the last."""

import math
from collections.abc import Iterator

from distbb.methods.cover.pricing.next_radius import NARROWEST, NextRadius
from distbb.methods.cover.roots import Root, Roots
from distbb.methods.cover.sample import Sample
from distbb.methods.cover.state import SearchState
from distbb.setcover.search import Search
from distbb.work.steps import TURN, Steps, for_a_while

_SLACK_STEP = 0.3  # the rise in slack from one proof to the next
_EFFORT = 0.08  # the work of one list, as a share of all so far
_FIRST_TRY = 0.8  # as a share of the cutoff


class Ascent:
    """Raises the lower bound. `reach` is the most slack that it has overcome, in columns.

    While no radius is within its means, it draws on the steps `otherwise`.
    """

    def __init__(
        self, state: SearchState, sample: Sample, roots: Roots, search: Search, otherwise: Iterator[float]
    ) -> None:
        self.reach = 0.0
        self._state, self._sample, self._roots, self._search = state, sample, roots, search
        self._too_hard = math.inf  # a radius with too much slack, or with a cover of the sample
        self._stride = 1.0  # in steps of slack
        self.steps = self._ascend(otherwise)

    def _ascend(self, otherwise: Iterator[float]) -> Iterator[float]:
        yield from self._by_bisection()
        yield from self._by_forecast(otherwise)

    def _by_bisection(self) -> Iterator[float]:
        state = self._state
        guess = _FIRST_TRY * state.host.cutoff()
        while not state.is_priced:
            yield 1e-5
            top, interest = state.radius_under(state.host.cutoff()), self.reach + 2 * _SLACK_STEP
            radius = _between(state.lower_bound, guess, self._too_hard, top)
            root = yield from self._roots.at(radius, interest, _EFFORT)
            is_in_reach = root.slack <= interest or radius - state.lower_bound <= NARROWEST * radius
            if is_in_reach and (yield from self._refute(root)):
                self._lengthen_stride(root)
                self._climb(root)
            else:
                self._too_hard, self._stride = radius, 1.0
            guess = radius * self._scale(root.slack) ** self._stride
            if not self.reach and self._too_hard == math.inf:
                # The relaxation stops as soon as it refutes, and so says little of its margin.
                guess = max(guess, (2 * radius + top) / 3)

    def _by_forecast(self, otherwise: Iterator[float]) -> Iterator[float]:
        """The relaxation's values at other radii say where to go, and the cost of lists how far."""
        state, roots, choice = self._state, self._roots, NextRadius(self._state, self._roots.curve)
        while True:
            yield 1e-5
            listable = roots.listable_slack(_EFFORT)
            slack = min(self.reach + _SLACK_STEP, max(listable, -0.02))
            radius = choice.next_radius(slack, top=state.radius_under(state.host.cutoff()))
            if radius is None:
                yield from for_a_while(otherwise, TURN)
                self.reach += _SLACK_STEP / 2 if self.reach + _SLACK_STEP < listable else 0.0
                continue
            proven, is_at_leap = state.lower_bound, choice.is_at_leap
            root = yield from roots.at(radius, math.inf if is_at_leap else slack + _SLACK_STEP, _EFFORT)
            if (yield from self._refute(root)):
                choice.note_refuted(proven, radius, root.slack, slack)
                self._climb(root)
            elif root.tree is None:
                choice.note_too_hard(proven, radius, root.slack - slack)
                yield from for_a_while(otherwise, state.work / 10 if is_at_leap else 0.0)

    def _climb(self, root: Root) -> None:
        self._state.prove(root.radius)
        self.reach = max(self.reach, root.slack)

    def _lengthen_stride(self, root: Root) -> None:
        """On a grid, the slack may stay put over a range of radii."""
        is_new_height = root.slack > self.reach + _SLACK_STEP / 4
        self._stride = 1.0 if is_new_height or root.slack < -1 else min(1.5 * self._stride, 30.0)
        if is_new_height or root.radius >= self._too_hard:
            self._too_hard = math.inf

    def _scale(self, slack: float) -> float:
        """The factor in radius for the next step of slack, if the balls needed went with their area."""
        free = self._state.demand.free + 1
        return math.sqrt(max(free - slack, 0.5) / max(free - self.reach - _SLACK_STEP, 0.5))

    def _refute(self, root: Root) -> Steps[bool]:
        """Gives up if the incumbent falls to the radius."""
        if root.tree is None:
            return root.is_refuted
        model, stack = root.tree[0], [root.tree[1]]
        while stack and not stack[-1].is_solved:
            if self._state.is_beaten(root.radius):
                return False
            stack += reversed((yield from self._search.expand(stack.pop())))
        if stack:
            yield from self._sample.learn(model, stack[-1].taken)
        return not stack


def _between(proven: float, guess: float, too_hard: float, top: float) -> float:
    """The guess, kept clear of the radii that are known to be refuted or too hard."""
    high = min(too_hard, top)
    if high - proven <= NARROWEST * high:
        return high
    if too_hard <= top:
        margin = (high - proven) / 4
        return min(max(guess, proven + margin), high - margin)
    return min(max(guess, proven * (1 + NARROWEST / 2), top / 10), top)
