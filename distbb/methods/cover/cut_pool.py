"""The cuts of the last roots, from which the next start.

A cut names only points and multipliers, so it is true at any radius, and useful at a near one.
"""

from typing import NamedTuple

import numpy as np

from distbb.model.arrays import Ints
from distbb.model.messages import RootCuts
from distbb.setcover.cuts import NO_CUTS, Cuts
from distbb.sets.sparse import distinct


class _Kept(NamedTuple):
    radius: float
    ids: Ints  # the point of each row
    cuts: Cuts


class CutPool:
    """Roots at the cutoff take turns with those below it, so the last of each kind is kept."""

    def __init__(self) -> None:
        self._kept: dict[bool, _Kept] = {}

    def keep(self, radius: float, ids: Ints, cuts: Cuts, is_at_cutoff: bool) -> None:
        if cuts.size:
            self._kept[is_at_cutoff] = _Kept(radius, ids, cuts)

    def join(self, roots: tuple[RootCuts, ...]) -> None:
        """Their cuts, at their mean prices, take the place of the last root's below the cutoff."""
        ids, joined = distinct(*(root.ids for root in roots)), NO_CUTS
        for root in roots:
            joined = joined.joined(Cuts(*root.cuts).moved(np.searchsorted(ids, root.ids)))
        joined = joined._replace(prices=joined.prices / len(roots))
        self.keep(roots[-1].radius, ids, joined.distinct(), is_at_cutoff=False)

    def points_at(self, radius: float) -> Ints:
        kept = self._nearest(radius)
        return kept.ids[kept.cuts.members]

    def cuts_at(self, radius: float, ids: Ints) -> Cuts:
        """For a model whose rows are these points."""
        kept = self._nearest(radius)
        places = np.full(len(kept.ids), -1)
        _, old, new = np.intersect1d(kept.ids, ids, assume_unique=True, return_indices=True)
        places[old] = new
        return kept.cuts.moved(places)

    def _nearest(self, radius: float) -> _Kept:
        nothing = _Kept(radius, np.empty(0, np.int64), NO_CUTS)
        return min(self._kept.values(), key=lambda kept: abs(kept.radius - radius), default=nothing)
