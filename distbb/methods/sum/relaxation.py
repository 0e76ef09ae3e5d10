"""A node's bound, by generating the columns and the rows of its relaxation."""

import math
from collections.abc import Callable

from distbb.methods.interface import Host
from distbb.methods.sum.branching import is_one_cover, narrowing, split
from distbb.methods.sum.decisions import Decision
from distbb.methods.sum.master import Columns, Master
from distbb.methods.sum.pricing import Pricing, Round
from distbb.methods.sum.rounding import round_off
from distbb.methods.sum.sample import Sample
from distbb.work.steps import Steps

_SLACK = 0.2  # a node that will be split needs only the rest of what its relaxation could prove
_BRIEF = 0.015  # the work of one search for balls, in a node that will be split anyway
_LONG = 0.5  # and in one that might be cut
_ROWS_PAY = 0.3  # more points are worth having while they close this share of the gap


class Relaxation:
    """`bound` is true at every step."""

    def __init__(self, master: Master, sample: Sample, host: Host, bound: float) -> None:
        self.bound = bound
        self._master, self._sample, self._host = master, sample, host
        self._value_before_rows = -math.inf

    def tighten(self, is_outdated: Callable[[], bool]) -> Steps[tuple[Decision, ...]]:
        """Until the bound reaches the cutoff, or the node had better be split by the decisions returned."""
        master, cutoff = self._master, self._host.cutoff
        yield from self._begin()
        rows_when_bounded = len(master.ids)
        while self.bound < cutoff():
            if (yield from self._add((yield from self._pricing.near(self._slack)))):
                continue
            if (
                yield from self._add((yield from self._pricing.quick(self._slack)))
            ) or self.bound >= cutoff():
                continue
            # A search that is stopped needs a bound, even while the rows are still growing.
            is_due = len(master.ids) >= 2 * rows_when_bounded
            if master.value < cutoff():
                if not is_due and (yield from self._add_rows()):
                    continue
                yield from round_off(master, self._sample, self._host)
            if master.value >= cutoff() and is_outdated():
                break
            rows_when_bounded = len(master.ids)
            found = yield from self._price_in_full(
                [_BRIEF + 2e-7 * len(master.ids) ** 2] * len(master.groups)
            )
            if found.is_stuck and (master.value >= cutoff() or is_one_cover(master)):
                # More points make large balls easier to rule out.
                if (yield from self._add_rows()):
                    continue
                limits = [_LONG if narrowing(group, master.scale) else math.inf for group in master.groups]
                found = yield from self._price_in_full(limits)
                if found.is_stuck and (decisions := narrowing(master.groups[found.cut_short], master.scale)):
                    return decisions
            if not (yield from self._add(found)) and not is_due:
                return split(master)
        return ()

    @property
    def _slack(self) -> float:
        """How far the bound may stay below the master's value."""
        over = self._master.value - self._host.cutoff()
        return max(0.9 * over, over - 1e-3 * self._master.scale) if over > 0 else -_SLACK * over

    def _begin(self) -> Steps[None]:
        self._pricing = Pricing(self._master, (yield from self._master.space.pricer(self._master.ids)))
        yield 3e-4
        yield from self._master.solve()

    def _price_in_full(self, most_work: list[float]) -> Steps[Round]:
        if self.bound >= min(self._host.cutoff(), self._master.value - self._slack):
            return Round([])
        return (yield from self._pricing.full(self._slack, most_work))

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
        pay = pay or master.value >= self._host.cutoff()
        missed = yield from self._sample.missed(master, 1.0 if pay or is_one_cover(master) else 0.5)
        if len(missed):
            self._value_before_rows = master.value
            yield from master.add_points(missed)
            yield from self._begin()
        return len(missed) > 0
