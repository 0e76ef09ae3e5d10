"""Better lower bounds: whole proofs at smaller radii, each a little harder than the last."""

import math
from collections.abc import Iterator

from distbb.methods.cover.demand import Demand
from distbb.methods.cover.roots import Root, Roots
from distbb.methods.cover.sample import Sample
from distbb.setcover.search import Search
from distbb.work.steps import Steps, for_a_while

_RUNG = 0.3  # the rise in slack from one proof to the next
_TURN = 0.02
_FIRST_TRY = 0.8  # as a share of the cutoff
_NARROWEST = 2e-4  # a range of radii that is not worth halving


class Ascent:
    """Raises the demand's lower bound. `reach` is the most slack that it has overcome, in columns."""

    def __init__(
        self, demand: Demand, sample: Sample, roots: Roots, search: Search, otherwise: Iterator[float]
    ) -> None:
        self.reach = 0.0
        self._demand, self._sample, self._roots, self._search = (
            demand,
            sample,
            roots,
            search,
        )
        self._otherwise = otherwise
        self._too_hard = math.inf  # a radius with too much slack, or with a cover of the sample
        self._stride = 1.0  # in rungs
        self.steps = self._ascend()

    def _ascend(self) -> Iterator[float]:
        host = self._demand.host
        guess = _FIRST_TRY * host.cutoff()
        while not self._roots.are_priced:
            yield 1e-5
            top = self._sample.radius_under(host.cutoff())
            radius = _between(self._demand.lower_bound, guess, self._too_hard, top)
            root = yield from self._roots.at(radius, self.reach + 2 * _RUNG)
            is_in_reach = (
                root.slack <= self.reach + 2 * _RUNG
                or radius - self._demand.lower_bound <= _NARROWEST * radius
            )
            if is_in_reach and (yield from self._refute(root)):
                self._climb(radius, root.slack)
            else:
                self._too_hard, self._stride = radius, 1.0
            guess = radius * self._scale(root.slack) ** self._stride
            if not self.reach and self._too_hard == math.inf:
                # The relaxation stops as soon as it refutes, and so says little of its margin.
                guess = max(guess, (2 * radius + top) / 3)

        yield from self._ascend_by_prices()

    def _ascend_by_prices(self) -> Iterator[float]:
        """The relaxation's values at other radii say where to go, and the cost of lists how far."""
        demand, roots, boldness = self._demand, self._roots, 1.0
        while True:
            yield 1e-5
            proven, top = demand.lower_bound, self._sample.radius_under(demand.host.cutoff())
            slack = min(self.reach + _RUNG, max(roots.listable_slack, -0.02))
            aim = min(roots.radius_with(slack) or (proven + top) / 2, top)
            if aim < min(proven * (1 + _NARROWEST), top):
                yield from for_a_while(self._otherwise, _TURN)
                if self.reach + _RUNG < roots.listable_slack:
                    self.reach += _RUNG / 2
                continue
            # Far from the aim, the guess is rough and a refutation short of it is much cheaper.
            radius = proven + (aim - proven) * boldness * (0.8 if aim > 1.02 * proven else 1.0)
            root = yield from roots.at(radius, slack + _RUNG)
            if (yield from self._refute(root)):
                demand.lower_bound, self.reach = max(demand.lower_bound, radius), max(self.reach, root.slack)
                boldness = min(2 * boldness, 1.0)
            elif root.slack == math.inf or roots.radius_with(slack) is None:
                boldness /= 2
            else:
                boldness = max(0.8 * boldness, 0.25)

    def _climb(self, radius: float, slack: float) -> None:
        is_new_height = slack > self.reach + _RUNG / 4
        # On a grid, the slack may stay put over a range of radii.
        self._stride = 1.0 if is_new_height or slack < -1 else min(1.5 * self._stride, 30.0)
        if is_new_height or radius >= self._too_hard:
            self._too_hard = math.inf
        self._demand.lower_bound, self.reach = max(self._demand.lower_bound, radius), max(self.reach, slack)

    def _scale(self, slack: float) -> float:
        """The factor in radius that leads to the next rung, if the balls needed went with their area."""
        free = self._demand.free + 1
        slack = min(slack, free / 2)
        return math.sqrt(max(free - slack, 0.5) / max(free - self.reach - _RUNG, 0.5))

    def _refute(self, root: Root) -> Steps[bool]:
        """Gives up if the incumbent falls to the radius."""
        if root.tree is None:
            return root.is_refuted
        radius, model, stack = root.radius, root.tree[0], [root.tree[1]]
        while stack and not stack[-1].is_solved:
            if self._sample.radius_under(radius) < radius:
                return False
            stack += reversed((yield from self._search.expand(stack.pop())))
        if stack:
            yield from self._sample.learn(model, stack[-1].taken)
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
