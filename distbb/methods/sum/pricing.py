"""New balls for a master, and the bound that the search for them proves.

Take any prices that are not negative. Each point belongs to a ball, so the radii of a cover add up to at
least all the prices, less the profit of each of its balls. A ceiling on the profits in each group thus
gives a bound, whatever the master's solver did.
"""

import math
from typing import NamedTuple

import numpy as np

from distbb.methods.sum.master import Columns, Master
from distbb.model.arrays import Floats
from distbb.model.job import Solution
from distbb.spaces.pricing import Priced, Pricer, Request, best_around
from distbb.work.steps import Steps

_LEAST_MARGIN = 2e-11  # of the cutoff; the master overlooks a ball that gains less
_FOR_SINGLE_BALLS = (
    0.5  # of the slack; it goes to groups of one or two wide balls, whose pricing takes longest
)
_LARGE = 20  # a ball with so many priced points has many close rivals
_MOST_NEAR = 4  # large balls that a round searches around


class Round(NamedTuple):
    columns: list[Columns]
    bound: float = 0.0
    cut_short: int = -1  # the group whose search did not end

    @property
    def has_found(self) -> bool:
        return any(len(part.radii) for part in self.columns)

    @property
    def is_stuck(self) -> bool:
        return self.cut_short >= 0 and not self.has_found


class Pricing:
    """Serves a master for as long as its points stay the same.

    With `slack`, it looks only for balls that keep the bound that far below the master's value.
    """

    def __init__(self, master: Master, pricer: Pricer) -> None:
        self._master, self._pricer = master, pricer
        self._has = [np.flatnonzero(np.isin(master.ids, group.has)) for group in master.groups]
        self._lacks = [np.flatnonzero(np.isin(master.ids, group.lacks)) for group in master.groups]

    def near(self, slack: float) -> Steps[Round]:
        """Searches around the large balls in most use. If it finds any, it looks for small balls too."""
        (prices, bars), last = self._eased(slack), len(self._master.groups) - 1
        found = yield from self._around(self._large_balls(), prices, bars, is_thorough=False)
        if found.has_found and self._master.groups[last].center is None:
            priced = yield from self._pricer.quick(self._request(last, prices, bars))
            found.columns.append(self._columns(last, priced))
        return found

    def further(self, slack: float, cover: Solution) -> Steps[Round]:
        """Searches longer, around the large ball in most use and around the incumbent's largest free ball."""
        fixed = len(self._master.space.problem.fixed_centers)
        largest = fixed + np.argsort(cover.radii[fixed:])[-1:]
        own = Columns.of_group(fixed, cover.centers[largest], cover.radii[largest])
        seeds = Columns.join(own, self._large_balls().take(slice(1)))
        return self._around(seeds, *self._eased(slack), is_thorough=True)

    def quick(self, slack: float) -> Steps[Round]:
        return self._for_each_group(slack, None)

    def full(self, slack: float, most_work: list[float]) -> Steps[Round]:
        """It ends at the first group whose search is cut short."""
        return self._for_each_group(slack, most_work)

    def _large_balls(self) -> Columns:
        balls, amounts, holds = self._master.mixture()
        is_free = balls.groups >= len(self._master.space.problem.fixed_centers)
        large = np.flatnonzero(is_free & (holds[:, self._master.prices > 0].sum(axis=1) > _LARGE))
        return balls.take(large[np.argsort(-amounts[large], kind="stable")][:_MOST_NEAR])

    def _around(self, seeds: Columns, prices: Floats, bars: Floats, is_thorough: bool) -> Steps[Round]:
        found = []
        yield 3e-4 + 5e-10 * len(prices) ** 2
        for center, radius, number in zip(*seeds, strict=True):
            priced = yield from self._pricer.near(
                self._request(number, prices, bars), center, radius, is_thorough
            )
            found.append(self._columns(number, priced))
        return Round(found)

    def _for_each_group(self, slack: float, most_work: list[float] | None) -> Steps[Round]:
        """The small balls come first, as they are the quickest to find."""
        master, (prices, bars), found = self._master, self._eased(slack), []
        bound = prices.sum() - 1e-13 * master.counts.sum() * (prices.sum() + master.scale)  # for rounding
        for number, group in reversed(list(enumerate(master.groups))):
            request = self._request(number, prices, bars)
            if group.center is not None:
                distances = yield from master.space.table(group.center[None], master.ids)
                priced = best_around(group.center, distances[0], request)
            elif most_work is None:
                priced = yield from self._pricer.quick(request)
            else:
                priced = yield from self._pricer.best(request, most_work[number])
            found.append(self._columns(number, priced))
            bound -= group.count * priced.ceiling
            yield 1e-4
            if most_work and priced.ceiling == math.inf:
                return Round(found, cut_short=number)
        return Round(found, float(bound))

    def _eased(self, slack: float) -> tuple[Floats, Floats]:
        """Prices and bars whose bound is lower by the slack, and far quicker to prove.

        They move towards prices of 0, whose bound is the sum of the least radii. That leaves a margin in
        proportion to a ball's size, and the large balls are the slowest to rule out.
        """
        master = self._master
        lows = np.array([group.low for group in master.groups])
        single = (master.counts <= 2) & (lows > 0)
        direct = slack * _FOR_SINGLE_BALLS * single.any()
        margins = direct * single / max(master.counts @ single, 1) + _LEAST_MARGIN * master.scale
        room = master.value - master.counts @ lows
        share = min((slack - direct) / room, 1.0) if room > 0 else 0.0
        return master.prices * (1 - share), master.bars * (1 - share) - lows * share + margins

    def _request(self, number: int, prices: Floats, bars: Floats) -> Request:
        group, own = self._master.groups[number], prices.copy()
        own[self._lacks[number]] = 0.0
        return Request(own, self._has[number], group.low, group.high, float(bars[number]))

    def _columns(self, number: int, priced: Priced) -> Columns:
        most = 10 + 2 * self._master.groups[number].count
        return Columns.of_group(number, priced.centers[:most], priced.radii[:most])
