"""The points that have proved to matter."""

import numpy as np

from distbb.methods.cover.model import Model, Recipe
from distbb.methods.cover.state import SearchState
from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import distinct
from distbb.work.steps import Steps

_SHORT_LIST = 2.5e-5  # in work, for each row. A longer list is slower than column generation


class Sample:
    """Any subset of the points is a relaxation. This one takes in the points that its covers miss."""

    def __init__(self, state: SearchState) -> None:
        self.ids = np.empty(0, np.int64)
        self._state = state
        self._dropped = self.ids

    def begin(self, known: Ints | None) -> Steps[None]:
        self.add(
            (yield from self._state.demand.first_rows(self._state.host.best)) if known is None else known
        )

    def add(self, ids: Ints) -> bool:
        """True if one of them is new."""
        before, grown = self.ids, distinct(self.ids, ids)
        self.ids = grown if len(grown) > len(before) else before
        return self.ids is not before

    def merge(self, ids: Ints) -> None:
        """Takes in another worker's sample, but for the points that this one has let go."""
        self.add(np.setdiff1d(ids, self._dropped, assume_unique=True))

    def drop(self, ids: Ints) -> None:
        self._dropped = distinct(self._dropped, ids)
        self.ids = np.setdiff1d(self.ids, ids, assume_unique=True)

    def small_model(self, ids: Ints, radius: float) -> Steps[Model | None]:
        """With all its columns. None if the space finds them too many: prices then choose the rows anew."""
        state = self._state
        if state.is_priced:
            return None
        model = yield from Recipe.of(state.demand, ids, radius).build(
            state.demand, _SHORT_LIST * (len(ids) + 100)
        )
        if model is None and not state.is_priced:
            state.is_priced = True
            self.drop(self.ids)
        return model

    def learn(self, model: Model, cover: Ints) -> Steps[Floats]:
        """After this the columns `cover` are no cover of the sample at `radius_under(model.radius)`.

        Returns their centres, polished.
        """
        state, demand, before = self._state, self._state.demand, self._state.host.best.value
        centers = yield from model.centers_of(demand, cover)
        polished, missed = yield from demand.polish(centers, model.radius, state.host)
        if not self.add(missed) and state.host.best.value == before > model.radius:
            missed = yield from demand.missed_by(centers, model.radius)
            if not self.add(missed) and np.isin(missed, model.ids).all():
                # The centres were rounded too coarsely to keep the radius. Aim lower, at the cost of a gap.
                tolerance = max(state.tolerance, 1 - model.radius / before)
                state.tolerance = min(2 * tolerance, (1 + tolerance) / 2)
        return polished
