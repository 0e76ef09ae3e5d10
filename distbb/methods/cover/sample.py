"""The points that have proved to matter."""

import numpy as np

from distbb.methods.cover.demand import Demand
from distbb.methods.cover.model import Model, Recipe
from distbb.methods.cover.polishing import offer_polished
from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import distinct
from distbb.work.steps import Steps

_SHORT_LIST = 2.5e-5  # in work, for each row. A longer list is slower than column generation


class Sample:
    """Any subset of the points is a relaxation. This one takes in the points that its covers miss."""

    def __init__(self, demand: Demand) -> None:
        self.ids = np.empty(0, np.int64)
        self._demand = demand
        self._shyness = 1e-10

    def begin(self, known: Ints | None) -> Steps[None]:
        self.add((yield from self._demand.first_sample()) if known is None else known)

    def add(self, ids: Ints) -> bool:
        """True if one of them is new."""
        before, grown = self.ids, distinct(self.ids, ids)
        self.ids = grown if len(grown) > len(before) else before
        return self.ids is not before

    def drop(self, ids: Ints) -> None:
        self.ids = np.setdiff1d(self.ids, ids, assume_unique=True)

    def small_model(self, ids: Ints, radius: float) -> Steps[Model | None]:
        """With all its columns. None if the space finds them too many: prices then choose the rows anew."""
        demand = self._demand
        recipe = Recipe.of(demand, ids, radius)
        model = (
            None if demand.is_priced else (yield from recipe.build(demand, _SHORT_LIST * (len(ids) + 100)))
        )
        if model is None and not demand.is_priced:
            demand.is_priced, self.ids = True, self.ids[:0]
        return model

    def radius_under(self, limit: float) -> float:
        """At most the limit, and far enough under the incumbent for a cover to count as better."""
        return min(limit, self._demand.host.best.value * (1 - self._shyness))

    def learn(self, model: Model, cover: Ints) -> Steps[Floats]:
        """After this the columns `cover` are no cover of the sample at `radius_under(model.radius)`.

        Returns their centres, polished.
        """
        demand, before = self._demand, self._demand.host.best.value
        centers = yield from model.centers_of(demand, cover)
        polished, missed = yield from offer_polished(demand, centers, model.radius)
        if not self.add(missed) and demand.host.best.value == before > model.radius:
            missed = yield from demand.missed_by(centers, model.radius)
            if not self.add(missed) and np.isin(missed, model.ids).all():
                # The centres were rounded too coarsely to keep the radius. Aim lower, at the cost of a gap.
                self._shyness = max(self._shyness, 1 - model.radius / before)
                self._shyness = min(2 * self._shyness, (1 + self._shyness) / 2)
        return polished
