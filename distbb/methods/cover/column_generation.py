"""The relaxation's bound where the columns are too many to list.

The master suggests prices. Quick guesses find columns whose load exceeds 1, until they find few. An
exact listing of all the overloaded columns then says by how much each price must come down.
"""

import math
from collections import deque
from dataclasses import dataclass, replace

import numpy as np

from distbb.methods.cover.demand import Demand
from distbb.methods.cover.listing_cost import ListingCost
from distbb.methods.cover.master import RIM, Master, singletons
from distbb.methods.cover.model import Model, Recipe
from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import heaviest_holders, joined, loads_of, matrix_of, restrict
from distbb.spaces.interface import Wanted
from distbb.work.steps import OPERATION, Steps, metered

_SWEEPS, _MOST_SWEEPS = 40, 400
_GUESSES = 20  # nodes of the search for each row
_GUESS = 1e-6  # the work of one
_OVERLOADED = 1.005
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
        """A cover that uses a column needs `sum(prices) + 1 - load` of them, so a light one is of no use."""
        assert self.prices is not None
        master = replace(self.master, prices=self.prices)
        rows = Recipe.of(demand, np.concatenate([master.ids[self.prices > 0], sample]), master.radius)
        least_load = 1 - self.slack - 1e-9 * (demand.free + 1)
        return (
            replace(rows, prices=master.prices_of(rows.ids), least_load=least_load)
            if least_load > 0
            else rows
        )


class ColumnGeneration:
    def __init__(self, demand: Demand) -> None:
        self._demand = demand
        self._masters: deque[Master] = deque(maxlen=_REMEMBERED)
        self._values: dict[float, float] = {}  # of the relaxation, at the radii where it has settled
        self._cost = ListingCost()

    @property
    def listable_slack(self) -> float:
        """With more, the columns that a cover may use are too many to list as yet."""
        return self._cost.depth_for(self._demand.affordable_work / 2)

    def radius_with(self, slack: float) -> float | None:
        """A guess from the values nearest to that slack, as if they went with a power of the radius."""
        value = max(self._demand.free - slack, 0.5)
        known = sorted(self._values.items(), key=lambda pair: abs(pair[1] - value))
        if not known:
            return None
        radius, near = known[0]
        powers = (
            math.log(far / near) / math.log(radius / other)
            for other, far in known
            if abs(other / radius - 1) > 0.004
        )
        return float(radius * (near / value) ** (1 / min(max(next(powers, 3.0), 1.0), 12.0)))

    def model(self, recipe: Recipe, most_work: float) -> Steps[Model | None]:
        model, work = yield from metered(recipe.build(self._demand, most_work))
        self._cost.note(1 - recipe.least_load, work if model else max(work, most_work), model is not None)
        return model

    def price(self, radius: float, slack_of_interest: float) -> Steps[Priced]:
        """Goes on until the radius is refuted, or its slack is known well or to be of no interest."""
        demand, free = self._demand, self._demand.free
        master, sweeps, guesses = self._start(radius), _SWEEPS, _GUESSES
        missing = yield from master.neglected(demand)
        while True:
            before = master.value
            master = yield from master.with_rows(demand, missing, radius).solved(demand, sweeps)
            self._remember(master)
            slack, total = free - master.value, float(master.prices.sum())
            missing = np.empty(0, np.int64)
            if master.value < _ENOUGH * free + 0.3:
                missing = yield from master.neglected(demand)
            # More columns would only add to the slack, so it is known once the rows have settled.
            precision = max(0.03, slack / 6)
            is_settled = not len(missing) or abs(master.value - before) < precision / 4
            # With prices to spare, only the columns that are well overloaded need be listed.
            full = max(1 + 0.6 * (total / max(free, 1) - 1), 1.0)
            wanted = Wanted(least_load=_OVERLOADED, guesses=guesses)
            prices, richer = yield from self._lowered(master, wanted, full)
            if prices is None:
                return Priced(master, math.inf)
            if is_settled and master.value < _ENOUGH * free + 0.3 and total - prices.sum() < total / 20:
                self._values[radius] = master.value
                if slack > slack_of_interest:
                    self._remember(richer)
                    return Priced(richer, slack)
            if prices.sum() > free or (is_settled and total - prices.sum() < precision):
                wanted = Wanted(least_load=full, most_work=demand.affordable_work)
                prices, richer = yield from self._lowered(richer, wanted, full)
                if prices is None:
                    return Priced(master, math.inf)
                proven = free - float(prices.sum()) * (1 - 1e-9)
                if proven < 0 or (is_settled and (proven - slack < 2 * precision or sweeps == _MOST_SWEEPS)):
                    return Priced(master, proven, prices)
                sweeps, guesses = min(sweeps * 5 // 4, _MOST_SWEEPS), min(guesses * 3 // 2, 20 * _GUESSES)
            master = richer

    def likely_model(self, master: Master, sample: Ints, work: float) -> Steps[Model]:
        """For local search: the pool, and the heaviest columns that this much work lists. It proves nothing.

        The loads of a cover's columns fall short of 1 by no more than the slack all told, so most are heavy.
        """
        demand, radius = self._demand, master.radius
        recipe = Recipe.of(demand, np.concatenate([master.ids[master.prices > 0], sample]), radius)
        prices, depth = master.prices_of(recipe.ids), min(self._cost.depth_for(work), 1.0)
        listed = None
        if depth > 1.5 * (demand.free - master.value) / demand.free and depth > 0.02:
            model = yield from self.model(replace(recipe, prices=prices, least_load=1 - depth), 2 * work)
            listed = model.matrix if model else None
        if listed is None:
            guesses = int(work / (_GUESS * len(prices))) + _GUESSES
            wanted = Wanted(prices=prices + 1e-3, least_load=0.75, guesses=guesses)
            listed = yield from demand.space.columns(recipe.ids, radius, wanted)
        pool = yield from demand.space.held_by(recipe.ids, master.centers, radius * RIM)
        columns = joined(pool.columns, singletons(len(recipe.ids)))
        columns = joined(listed.columns, columns) if listed else columns
        is_used = np.diff(columns.starts) > 0
        return Model(recipe, matrix_of(restrict(columns, is_used, np.ones(len(recipe.ids), np.bool_))))

    def _start(self, radius: float) -> Master:
        """Balls that were made for a larger radius lose their rims, so a smaller one is preferred."""
        if not self._masters:
            return Master.around(self._demand.incumbent_centers(), radius)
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
        matrix, work = yield from metered(space.columns(ids, master.radius, replace(wanted, prices=given)))
        if not wanted.guesses:
            self._cost.note(0.0, work, matrix is not None)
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
