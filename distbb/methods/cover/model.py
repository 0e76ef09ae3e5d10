"""The covering problem that some points pose at a radius."""

import math
import zlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from distbb.demand.interface import Demand
from distbb.model.arrays import Floats, Ints
from distbb.setcover.subproblem import Subproblem
from distbb.sets.sparse import Matrix, count_of, restrict
from distbb.spaces.interface import Wanted
from distbb.work.steps import Steps


@dataclass(frozen=True, eq=False)
class Recipe:
    """All that a worker needs to build a model. The `ids` are exposed and ordered.

    With `prices`, the columns whose load is under `least_load` may be left out: no cover uses one.
    """

    radius: float
    ids: Ints
    prices: Floats | None = None
    least_load: float = 0.0

    @staticmethod
    def of(demand: Demand, ids: Ints, radius: float) -> "Recipe":
        return Recipe(radius, demand.space.ordered(demand.exposed(ids, radius)))

    def wanted(self, most_work: float) -> Wanted:
        return Wanted(prices=self.prices, least_load=self.least_load, most_work=most_work)

    def build(self, demand: Demand, most_work: float = math.inf) -> Steps["Model | None"]:
        """None if the columns are too many."""
        matrix = yield from demand.space.columns(self.ids, self.radius, self.wanted(most_work))
        return None if matrix is None else Model(self, matrix)


@dataclass(frozen=True, eq=False)
class Model:
    """Row `i` is the point `ids[i]`. If k columns cannot cover the rows, k balls cannot cover all points."""

    recipe: Recipe
    matrix: Matrix

    @property
    def radius(self) -> float:
        return self.recipe.radius

    @property
    def ids(self) -> Ints:
        return self.recipe.ids

    @property
    def width(self) -> int:
        return count_of(self.matrix.columns)

    @property
    def checksum(self) -> int:
        """Never 0."""
        checksum, (starts, members, _) = 0, self.matrix.columns
        for array, kind in ((self.radius, "<f8"), (self.ids, "<u4"), (starts, "<u8"), (members, "<u4")):
            checksum = zlib.crc32(np.ascontiguousarray(array, kind).data, checksum)
        return checksum or 1

    @cached_property
    def gains(self) -> Floats:
        """What branching has learnt of each row, which all the model's nodes share."""
        return np.full(len(self.ids), np.nan)

    def subproblem(self, demand: Demand) -> Subproblem:
        whole = Subproblem.whole(self.matrix, demand.free, demand.losses_of(self.ids))
        return replace(whole, gains=self.gains)

    def centers_of(self, demand: Demand, columns: Ints) -> Steps[Floats]:
        """The middles of these columns' points, in the order of the columns' numbers."""
        is_wanted = np.zeros(self.width, np.bool_)
        is_wanted[columns] = True
        clusters = restrict(self.matrix.columns, is_wanted, np.ones(len(self.ids), np.bool_))
        return demand.space.best_centers(self.ids, clusters)
