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

_SLACK = 0.2  # of the way to the cutoff: a node that will be split needs no exact bound
_MOST_SLACK = 0.02  # of the cutoff
_FAR = 2  # of the cutoff: a master of greater value is short of balls, and needs no more points
_ROWS_PAY = 0.3  # more points are worth having while they close this share of the gap
_BRIEF = 0.015  # in work, for a first full search for balls
_BRIEF_PER_SQUARED_ROW = 2e-7  # more, as a larger master takes longer to solve again
_LONG = 0.5  # in work; a search that needs more has its range of radii split instead


class Relaxation:
    """`bound` is true at every step."""

    def __init__(self, master: Master, sample: Sample, host: Host, bound: float) -> None:
        self.bound = bound
        self._master, self._sample, self._host = master, sample, host
        self._value_before_rows = -math.inf

    def tighten(self, is_outdated: Callable[[], bool]) -> Steps[tuple[Decision, ...]]:
        """Until the bound reaches the cutoff, or the node had better be split by the decisions returned."""
        master = self._master
        yield from self._begin()
        rows_when_bounded = len(master.ids)
        while (yield from self._add_easy_balls()):
            # A search that is stopped needs a bound, even while the rows are still growing.
            is_bound_due = len(master.ids) >= 2 * rows_when_bounded
            if not self._may_be_cut:
                if not is_bound_due and (yield from self._add_rows()):
                    continue
                yield from round_off(master, self._sample, self._host)
            if self._may_be_cut and is_outdated():
                break
            rows_when_bounded = len(master.ids)
            brief = _BRIEF + _BRIEF_PER_SQUARED_ROW * len(master.ids) ** 2
            found = yield from self._price_in_full([brief] * len(master.groups))
            if found.is_stuck and (self._may_be_cut or is_one_cover(master)):
                if (yield from self._make_easier(found.cut_short)):
                    continue
                found = yield from self._insist(found)
                if found.is_stuck and (splitting := narrowing(master.groups[found.cut_short], master.scale)):
                    return splitting
            if not (yield from self._add(found)) and not is_bound_due:
                return split(master)
        return ()

    @property
    def _may_be_cut(self) -> bool:
        return self._master.value >= self._host.cutoff()

    @property
    def _slack(self) -> float:
        """How far the bound may stay below the master's value."""
        over, scale = self._master.value - self._host.cutoff(), self._master.scale
        return max(0.9 * over, over - 1e-3 * scale) if over > 0 else min(-_SLACK * over, _MOST_SLACK * scale)

    def _begin(self) -> Steps[None]:
        self._pricing = Pricing(self._master, (yield from self._master.space.pricer(self._master.ids)))
        yield 3e-4
        yield from self._master.solve()

    def _add_easy_balls(self) -> Steps[bool]:
        """Until there are none. Returns whether the node is still open."""
        while self.bound < self._host.cutoff():
            for search in (self._pricing.near, self._pricing.quick):
                if (yield from self._add((yield from search(self._slack)))):
                    break
            else:
                break
        return self.bound < self._host.cutoff()

    def _make_easier(self, number: int) -> Steps[bool]:
        """Before a long search in this group. Returns whether the master has changed."""
        master = self._master
        if (yield from self._add((yield from self._pricing.further(self._slack, self._host.best)))):
            return True
        return (
            master.groups[number].count == 1
            and master.value < _FAR * master.scale
            and (yield from self._add_rows())
        )

    def _insist(self, stuck: Round) -> Steps[Round]:
        """The largest of several balls is far easier to rule out once it has a group of its own."""
        groups = self._master.groups
        can_narrow = [bool(narrowing(group, self._master.scale)) for group in groups]
        if can_narrow[stuck.cut_short] and groups[stuck.cut_short].count > 1:
            return stuck
        return (yield from self._price_in_full([_LONG if each else math.inf for each in can_narrow]))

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
        """Points that are half covered join only while rows pay, since a split covers them sooner."""
        master = self._master
        gain, gap = master.value - self._value_before_rows, self._host.cutoff() - master.value
        wants_all = gap <= 0 or gain > _ROWS_PAY * gap or is_one_cover(master)
        missed = yield from self._sample.missed(master, 1.0 if wants_all else 0.5)
        if len(missed):
            self._value_before_rows = master.value
            yield from master.add_points(missed)
            yield from self._begin()
        return len(missed) > 0
