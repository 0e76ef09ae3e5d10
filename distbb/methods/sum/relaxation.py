"""A node's bound, by generating the columns and the rows of its relaxation."""

import math

from distbb.methods.interface import Host
from distbb.methods.sum.branching import is_one_cover
from distbb.methods.sum.master import Columns, Master
from distbb.methods.sum.pricing import Pricing, Round
from distbb.methods.sum.rounding import round_off
from distbb.methods.sum.sample import Sample
from distbb.work.steps import Steps

_SLACK = 0.2  # a node that will be split needs only the rest of what its relaxation could prove
_HARD = 0.3  # after this much work on one search for balls, weaker bounds are proven first
_WORTH_A_STEP = 0.005  # of the cutoff
_ROWS_PAY = 0.3  # more points are worth having while they close this share of the gap


class Relaxation:
    """`bound` is true at every step."""

    def __init__(self, master: Master, sample: Sample, host: Host, bound: float) -> None:
        self.bound = bound
        self._master, self._sample, self._host = master, sample, host
        self._is_hard = False
        self._value_before_rows = -math.inf

    def tighten(self) -> Steps[None]:
        """Until the bound reaches the cutoff, or the node had better be split."""
        master, cutoff = self._master, self._host.cutoff
        yield from self._begin()
        rows_when_bounded = len(master.ids)
        while self.bound < cutoff():
            if (yield from self._take(self._pricing.near(self._slack))):
                continue
            if (yield from self._take(self._pricing.quick(self._slack))) or self.bound >= cutoff():
                continue
            # A search that is stopped needs a bound, even while the rows are still growing.
            is_due = len(master.ids) >= 2 * rows_when_bounded
            if master.value < cutoff():
                if not is_due and (yield from self._add_rows()):
                    continue
                yield from round_off(master, self._sample, self._host)
            rows_when_bounded = len(master.ids)
            if not (yield from self._price_in_full()) and not is_due:
                return

    @property
    def _slack(self) -> float:
        """How far the bound may stay below the master's value."""
        over = self._master.value - self._host.cutoff()
        return 0.9 * over if over > 0 else -_SLACK * over

    def _begin(self) -> Steps[None]:
        self._pricing = Pricing(self._master, (yield from self._master.space.pricer(self._master.ids)))
        yield 3e-4
        yield from self._master.solve()

    def _price_in_full(self) -> Steps[bool]:
        """Returns whether there is more to do."""
        master, slack, before = self._master, self._slack, self.bound
        if self.bound >= min(self._host.cutoff(), master.value - slack):
            return False
        if not self._is_hard:
            found = yield from self._pricing.full(slack, _HARD)
            self._is_hard = found.bound == -math.inf and not found.has_found
            return (yield from self._add(found)) or self._is_hard
        step = (master.value - self.bound) / 4
        is_step = step > max(slack, _WORTH_A_STEP * master.scale)
        has_changed = yield from self._take(self._pricing.full(step if is_step else slack, math.inf))
        return has_changed or (is_step and self.bound > before)

    def _take(self, pricing: Steps[Round]) -> Steps[bool]:
        return (yield from self._add((yield from pricing)))

    def _add(self, found: Round) -> Steps[bool]:
        """Returns whether the balls changed the master's solution."""
        self.bound = max(self.bound, found.bound)
        if not found.has_found or self.bound >= self._host.cutoff():
            return False
        yield from self._master.add_columns(Columns.join(*found.columns))
        return (yield from self._master.solve())

    def _add_rows(self) -> Steps[bool]:
        """A mixture misses a little of nearly every point, and a split mends that sooner than rows do."""
        master = self._master
        pay = master.value - self._value_before_rows > _ROWS_PAY * (self._host.cutoff() - master.value)
        missed = yield from self._sample.missed(master, 1.0 if pay or is_one_cover(master) else 0.5)
        if len(missed):
            self._value_before_rows = master.value
            yield from master.add_points(missed)
            yield from self._begin()
        return len(missed) > 0
