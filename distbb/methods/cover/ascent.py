"""Better lower bounds: whole proofs at smaller radii, each a little harder than the last."""

import math
from collections.abc import Iterator

from distbb.methods.cover.demand import Demand
from distbb.methods.cover.row_generation import Root, RowGeneration
from distbb.methods.cover.sample import Sample
from distbb.setcover.search import Search
from distbb.work.steps import Steps

_RUNG = 0.3  # the rise in slack from one proof to the next
_FIRST_TRY = 0.8  # as a share of the cutoff
_NARROWEST = 2e-4  # a range of radii that is not worth halving


class Ascent:
    """No cover beats `proven`. `reach` is the most slack that it has overcome, in columns."""

    def __init__(self, demand: Demand, sample: Sample, row_generation: RowGeneration, search: Search) -> None:
        self.proven = self.reach = 0.0
        self._demand, self._sample, self._row_generation, self._search = (
            demand,
            sample,
            row_generation,
            search,
        )
        self._too_hard = math.inf  # a radius with too much slack, or with a cover of the sample
        self._stride = 1.0  # in rungs
        self.steps = self._ascend()

    def _ascend(self) -> Iterator[float]:
        host = self._demand.host
        guess = _FIRST_TRY * host.cutoff()
        while True:
            yield 1e-5
            top = self._sample.radius_under(host.cutoff())
            radius = _between(self.proven, guess, self._too_hard, top)
            root = yield from self._row_generation.root(radius, self.reach + 2 * _RUNG)
            is_in_reach = root.slack <= self.reach + 2 * _RUNG or radius - self.proven <= _NARROWEST * radius
            if is_in_reach and (yield from self._refute(root)):
                self._climb(radius, root.slack)
            else:
                self._too_hard, self._stride = radius, 1.0
            guess = radius * self._scale(root.slack) ** self._stride
            if not self.reach and self._too_hard == math.inf:
                # The relaxation stops as soon as it refutes, and so says little of its margin.
                guess = max(guess, (2 * radius + top) / 3)

    def _climb(self, radius: float, slack: float) -> None:
        is_new_height = slack > self.reach + _RUNG / 4
        # On a grid, the slack may stay put over a range of radii.
        self._stride = 1.0 if is_new_height or slack < -1 else min(1.5 * self._stride, 30.0)
        if is_new_height or radius >= self._too_hard:
            self._too_hard = math.inf
        self.proven, self.reach = max(self.proven, radius), max(self.reach, slack)

    def _scale(self, slack: float) -> float:
        """The factor in radius that leads to the next rung, if the balls needed went with their area."""
        free = self._demand.free + 1
        return math.sqrt(max(free - slack, 0.5) / max(free - self.reach - _RUNG, 0.5))

    def _refute(self, root: Root) -> Steps[bool]:
        """Gives up if the incumbent falls to the radius."""
        if root.node is None:
            return True
        radius, stack = root.model.radius, [root.node]
        while stack and not stack[-1].is_solved:
            if self._sample.radius_under(radius) < radius:
                return False
            stack += reversed((yield from self._search.expand(stack.pop())))
        if stack:
            yield from self._sample.learn(root.model, stack[-1].taken)
        return not stack


def _between(proven: float, guess: float, too_hard: float, top: float) -> float:
    """The guess, kept clear of the radii that are known to be refuted or too hard."""
    high = min(too_hard, top)
    if high - proven <= _NARROWEST * high:
        return high
    if too_hard <= top:
        margin = (high - proven) / 4
        return min(max(guess, proven + margin), high - margin)
    return min(max(guess, proven * (1 + _NARROWEST / 2), top / 10), top)
