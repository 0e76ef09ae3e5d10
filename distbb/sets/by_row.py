"""A number for each row of a demand, whose ids may be too many for an array."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from distbb.model.arrays import Ints
from distbb.sets.sparse import distinct


class ByRow:
    """It is indexed as an array is, by arrays of ids. `ids` are the rows that do not have the default."""

    def __init__(self, default: float) -> None:
        self.ids: Ints = np.empty(0, np.int64)
        self._default, self._values = default, np.full(0, default)

    def __getitem__(self, ids: Ints) -> NDArray[Any]:
        if not len(self.ids):
            return np.full(len(ids), self._default)
        places = np.minimum(np.searchsorted(self.ids, ids), len(self.ids) - 1)
        return np.where(self.ids[places] == ids, self._values[places], self._default)

    def __setitem__(self, ids: Ints, values: ArrayLike) -> None:
        every = distinct(self.ids, ids)
        merged = self[every]
        merged[np.searchsorted(every, ids)] = values
        is_kept = merged != self._default
        self.ids, self._values = every[is_kept], merged[is_kept]
