"""Better lower bounds: whole proofs at smaller radii, each a little harder than the last."""

import math
from collections.abc import Iterator

from distbb.kernels.cover.sample import Sample
from distbb.kernels.cover.search import Search
from distbb.kernels.cover.steps import Steps
from distbb.kernels.cover.terrain import Terrain
from distbb.kernels.cover.tightening import Root, Tightener

_RUNG = 0.3  # the rise in slack from one proof to the next
_FIRST_TRY = 0.8  # as a share of the cutoff
_NARROWEST = 2e-4  # a range of radii that is not worth halving


class Ascent:
    """No cover beats `proven`. `reach` is the most slack that it has overcome, in columns."""

    def __init__(self, terrain: Terrain, sample: Sample, tightener: Tightener, search: Search) -> None:
        self.proven = self.reach = 0.0
        self._terrain, self._sample, self._tightener, self._search = terrain, sample, tightener, search
        self.steps = self._ascend()

    def _ascend(self) -> Iterator[float]:
        host, too_hard, stride = self._terrain.host, math.inf, 1.0
        guess = _FIRST_TRY * host.cutoff()
        while True:
            top = self._sample.radius_under(host.cutoff())
            radius = _between(self.proven, guess, too_hard, top)
            root = yield from self._tightener.root(radius, self.reach + 2 * _RUNG)
            is_unavoidable = radius - self.proven <= _NARROWEST * radius
            is_in_reach = root.slack <= self.reach + 2 * _RUNG or is_unavoidable
            if not (is_in_reach and (yield from self._refute(root))):
                too_hard, stride = radius, 1.0
            else:
                # On a grid, the slack may stay put over a range of radii.
                stride = 1.0 if root.slack > self.reach + _RUNG / 4 or root.slack < -1 else 1.5 * stride
                too_hard = math.inf if root.slack > self.reach + _RUNG / 4 or radius >= too_hard else too_hard
                self.proven, self.reach = max(self.proven, radius), max(self.reach, root.slack)
            guess = radius * self._scale(root.slack) ** stride
            if not self.reach and too_hard == math.inf:
                guess = max(
                    guess, (2 * radius + top) / 3
                )  # a refutation that comes early says little of the margin

    def _scale(self, slack: float) -> float:
        """The factor in radius that leads to the next rung, if the circles needed went with their area."""
        free = self._terrain.free + 1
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
