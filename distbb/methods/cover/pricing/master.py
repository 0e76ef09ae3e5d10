"""The linear relaxation over the centres found so far: the master problem of column generation.

No bound rests on it. It only suggests prices.
"""

from dataclasses import dataclass, replace

import numpy as np

from distbb.demand.interface import Demand
from distbb.model.arrays import Floats, Ints
from distbb.setcover.losses import least_columns
from distbb.setcover.relaxation import Relaxation
from distbb.setcover.subproblem import Subproblem
from distbb.sets.sparse import loads_of, singletons, sizes_of
from distbb.work.steps import OPERATION, Steps

RIM = 1 + 1e-9  # the centres are rounded
_NEARLY_FULL = 0.97
_IDLE_ROUNDS = 8  # rounds for which an idle row or column is kept. With fewer, the prices go round in circles


@dataclass(frozen=True, kw_only=True, eq=False)
class Master:
    """It never changes, so searches that take turns can start from one another's.

    By row: `ids`, `prices` and the rounds for which it has had no price. By column: `centers`, `shares`
    and the rounds for which it has been far from full.
    """

    radius: float
    value: float = 0.0
    ids: Ints
    prices: Floats
    row_ages: Ints
    centers: Floats
    shares: Floats
    column_ages: Ints

    @staticmethod
    def around(centers: Floats, radius: float) -> "Master":
        nothing = np.empty(0, np.int64)
        master = Master(
            radius=radius,
            ids=nothing,
            prices=np.empty(0),
            row_ages=nothing,
            centers=centers[:0],
            shares=np.empty(0),
            column_ages=nothing,
        )
        return master.with_columns(centers)

    def with_columns(self, centers: Floats) -> "Master":
        return replace(
            self,
            centers=np.concatenate([self.centers, centers]),
            shares=np.pad(self.shares, (0, len(centers))),
            column_ages=np.pad(self.column_ages, (0, len(centers))),
        )

    def with_rows(self, demand: Demand, ids: Ints, radius: float) -> "Master":
        """At this radius, and without the rows and columns that have long been idle."""
        live, used = self.row_ages < _IDLE_ROUNDS, self.column_ages < _IDLE_ROUNDS
        rows = demand.space.ordered(demand.exposed(np.concatenate([self.ids[live], ids]), radius))
        return Master(
            radius=radius,
            ids=rows,
            prices=self.prices_of(rows),
            row_ages=_by_id(self.ids[live], self.row_ages[live], rows),
            centers=self.centers[used],
            shares=self.shares[used],
            column_ages=self.column_ages[used],
        )

    def prices_of(self, ids: Ints) -> Floats:
        return _by_id(self.ids, self.prices, ids)

    def worth(self, demand: Demand, prices: Floats) -> float:
        """The balls that a cover needs, if these prices for its rows overload none."""
        return least_columns(prices, demand.losses_of(self.ids))

    def solved(self, demand: Demand, sweeps: int) -> Steps["Master"]:
        """A row that no column holds gets a ball of its own."""
        master, space = self, demand.space
        matrix = yield from space.held_by(self.ids, self.centers, self.radius * RIM)
        if len(bare := self.ids[sizes_of(matrix.rows) == 0]):
            master = self.with_columns((yield from space.best_centers(bare, singletons(len(bare)))))
            matrix = yield from space.held_by(self.ids, master.centers, self.radius * RIM)
        whole = Subproblem.whole(matrix, demand.free, demand.losses_of(self.ids))
        relaxation = Relaxation(replace(whole, x=master.shares, y=self.prices))
        yield from relaxation.improve(sweeps)
        shares, prices = (table[:, 0].astype(np.float64) for table in (relaxation.x, relaxation.y))
        yield 5e-4 + 15 * len(matrix.rows.members) * OPERATION
        return replace(
            master,
            value=float(relaxation.estimates()[0]),
            prices=prices,
            row_ages=np.where(prices > 0, 0, self.row_ages + 1),
            shares=shares,
            column_ages=np.where(loads_of(matrix, prices) > _NEARLY_FULL, 0, master.column_ages + 1),
        )

    def neglected(self, demand: Demand) -> Steps[Ints]:
        """Not too many at once: the fewer rows it takes to refute a radius, the cheaper is pricing."""
        used = self.shares > 1e-3
        ids = yield from demand.neglected_by(self.centers[used], self.shares[used], self.radius, self.ids)
        return ids[:: len(ids) // (2 * demand.free + len(self.ids) // 4 + 30) + 1]


def _by_id(ids: Ints, values: np.ndarray, wanted: Ints) -> np.ndarray:
    """0 for those that are not among the `ids`."""
    found = np.zeros(len(wanted), values.dtype)
    _, here, there = np.intersect1d(wanted, ids, assume_unique=True, return_indices=True)
    found[here] = values[there]
    return found
