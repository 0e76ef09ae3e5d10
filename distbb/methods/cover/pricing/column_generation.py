"""The relaxation's bound where the columns are too many to list.

The master suggests prices. Quick guesses find columns whose load exceeds 1, until they find few. An
exact listing of all the overloaded columns then says by how much each price must come down.
"""

import math
from collections import deque
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from distbb.demand.interface import Demand
from distbb.methods.cover.model import Recipe
from distbb.methods.cover.pricing.forecasts import ListingCost, SlackCurve
from distbb.methods.cover.pricing.master import Master
from distbb.methods.cover.state import SearchState
from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import Matrix, heaviest_holders, loads_of, restrict
from distbb.spaces.interface import Wanted
from distbb.work.steps import OPERATION, Steps, metered

_SWEEPS = 40
_GUESSES = 20  # nodes of the search for each row
_OVERLOADED = 1.005
# The guesses may miss a whole kind of column. An exact list of the most overloaded ones finds it far sooner
# than one of all, so the lists begin at this excess load, which falls for as long as they find many.
_FIRST_OVERLOAD, _NEXT_OVERLOAD = 0.2, 0.35
_FEW_NEW = 0.2  # columns for each row
_ENOUGH = 1.03  # of the budget: with a greater value, more rows would only make pricing dearer
_REMEMBERED = 4


@dataclass(frozen=True, eq=False)
class Priced:
    """`prices` are for the `master`'s rows, and load no ball of its radius above 1.

    Without them, `slack` is only an estimate: infinite if even the overloaded columns were too many.
    """

    master: Master
    slack: float
    prices: Floats | None = None

    @property
    def is_refuted(self) -> bool:
        return self.prices is not None and self.slack < 0

    def recipe(self, demand: Demand, sample: Ints) -> Recipe:
        """A cover that uses a column needs `worth + 1 - load` of them, so a light one is of no use."""
        if self.prices is None:
            return Recipe.of(
                demand, np.concatenate([self.master.ids[self.master.prices > 0], sample]), self.master.radius
            )
        master = replace(self.master, prices=self.prices)
        rows = Recipe.of(demand, np.concatenate([master.ids[self.prices > 0], sample]), master.radius)
        least_load = 1 - self.slack - 1e-9 * (demand.free + 1)
        if least_load <= 0:
            return rows
        return replace(rows, prices=master.prices_of(rows.ids), least_load=least_load)


class ColumnGeneration:
    def __init__(self, state: SearchState) -> None:
        self._state, self._demand = state, state.demand
        self._masters: deque[Master] = deque(maxlen=_REMEMBERED)
        self.curve, self.cost = SlackCurve(state.demand.free), ListingCost()

    def columns(self, ids: Ints, radius: float, wanted: Wanted) -> Steps[Matrix | None]:
        """The space's, with a note of what they cost."""
        matrix, work = yield from metered(self._demand.space.columns(ids, radius, wanted))
        if not wanted.guesses:
            is_whole = matrix is not None
            self.cost.note(1 - wanted.least_load, work if is_whole else max(work, wanted.most_work), is_whole)
        return matrix

    def price(self, radius: float, slack_of_interest: float) -> Steps[Priced]:
        """Goes on until the radius is refuted, or its slack is known well or to be of no interest."""
        demand, free = self._demand, self._demand.free
        master, guesses, overload = self._start(radius), _GUESSES, _FIRST_OVERLOAD
        missing = yield from master.neglected(demand)
        if not len(master.ids) and demand.losses_of(missing):  # a few rows could all be lost
            missing = np.concatenate([missing, (yield from demand.first_rows(self._state.host.best))])
        for turn in count():
            before, sweeps = master.value, _SWEEPS + 4 * max(turn - 10, 0)
            master = yield from master.with_rows(demand, missing, radius).solved(demand, sweeps)
            self._remember(master)
            slack, total = free - master.value, master.worth(demand, master.prices)
            wants_rows = master.value < _ENOUGH * free + 0.3
            missing = (yield from master.neglected(demand)) if wants_rows else missing[:0]
            # The precision that is asked for falls at last, so that the rounds end.
            precision = max(0.03, slack / 6) * 1.1 ** max(turn - 25, 0)
            gain, excess = abs(master.value - before), slack - max(slack_of_interest, 0.0)
            is_settled = not len(missing) or gain < max(precision, excess * (turn > 3)) / 4
            # With prices to spare, only the columns that are well overloaded need be listed.
            full = max(1 + 0.6 * (total / max(free, 1) - 1), 1.0)
            prices, master = yield from self._lowered(
                master, Wanted(least_load=_OVERLOADED, guesses=guesses), full
            )
            if prices is None:
                break
            doubt = total - (worth := master.worth(demand, prices))
            if is_settled and wants_rows and doubt <= max(total / 20, precision):
                self.curve.note(radius, master.value)
                if slack > slack_of_interest:  # more columns would only add to it
                    self._remember(master)
                    return Priced(master, slack)
            if worth > free or (is_settled and doubt < precision):
                full, known = max(full, 1 + overload), len(master.centers)
                wanted = Wanted(least_load=full, most_work=0.1 + self._state.work / 2)
                prices, master = yield from self._lowered(master, wanted, full)
                overload *= _NEXT_OVERLOAD * (len(master.centers) - known > _FEW_NEW * len(master.ids))
                if prices is None:
                    break
                if (proven := free - master.worth(demand, prices) * (1 - 1e-9)) < 0:
                    self._state.prove(radius)
                if proven < 0 or (is_settled and proven - slack < 2 * precision):
                    return Priced(master, proven, prices)
                guesses = min(guesses * 3 // 2, 20 * _GUESSES)
        return Priced(master, math.inf)

    def _start(self, radius: float) -> Master:
        """Balls that were made for a larger radius lose their rims, so a smaller one is preferred."""
        if not self._masters:
            return Master.around(self._state.incumbent_centers(), radius)
        nearest = min(self._masters, key=lambda each: max(radius - each.radius, 3 * (each.radius - radius)))
        return replace(nearest, radius=radius, value=math.inf)

    def _remember(self, master: Master) -> None:
        others = [each for each in self._masters if each.radius != master.radius]
        self._masters = deque([*others, master], maxlen=_REMEMBERED)

    def _lowered(self, master: Master, wanted: Wanted, full: float) -> Steps[tuple[Floats | None, Master]]:
        """The prices divided by at least `full` and by each listed load, and a master with the heaviest.

        If every column with a load of `full` was listed, no load then exceeds 1. None if they were too many.
        """
        space, rows = self._demand.space, np.flatnonzero(master.prices > 1e-4)
        ids, given = master.ids[rows], master.prices[rows]
        matrix = yield from self.columns(ids, master.radius, replace(wanted, prices=given))
        if matrix is None:
            return None, master
        loads = loads_of(matrix, given)
        heaviest = heaviest_holders(matrix, loads)
        divisors = np.maximum(np.append(loads, 0.0)[heaviest], full) * (1 + 1e-6)
        prices = np.zeros(len(master.ids))
        prices[rows] = (given / divisors).astype(np.float32)  # as an open node stores them
        yield 3e-4 + 20 * len(matrix.rows.members) * OPERATION
        is_new = np.zeros(len(loads) + 1, np.bool_)
        is_new[heaviest] = True
        clusters = restrict(matrix.columns, is_new[:-1], np.ones(len(ids), np.bool_))
        return prices, master.with_columns((yield from space.best_centers(ids, clusters)))
