"""What all spaces of sites share. Nothing here assumes symmetry or the triangle inequality."""

from abc import abstractmethod

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.sets.inclusion import maximal
from distbb.sets.sparse import Matrix, Sets, count_of, list_of, matrix_of, restrict, sizes_of
from distbb.spaces.interface import Space, Wanted
from distbb.work.steps import OPERATION, Steps, finish

MOST_PAIRS = 10**7  # of a point and a site, for a pass over all of them to be worth its time


class SiteSpace(Space):
    """A column is the points within the radius of one site. A point that no site reaches is in none."""

    @abstractmethod
    def reached(self, ids: Ints, radius: float) -> Steps[Sets]:
        """Sets of places in `ids`, none empty. What any one site reaches lies within one of them."""

    def columns(self, ids: Ints, radius: float, wanted: Wanted) -> Steps[Matrix]:
        sets = yield from self.reached(ids, radius)
        kept = yield from maximal(sets, _rarest_members(sets))
        yield 2e-4 + 12 * len(sets.members) * OPERATION
        return matrix_of(restrict(sets, kept, np.ones(len(ids), np.bool_)))

    def first_bound(self, picked: Ints, separations: Floats) -> float:
        """The furthest point lies in a fixed ball or in one around a site."""
        last = picked[-1:]
        alone = Sets(np.arange(2), np.zeros(1, np.uint32), 1)
        return min(float(separations[-1]), self._to(last, finish(self.best_centers(last, alone))))

    def balls_needed(self, picked: Ints, separations: Floats, radius: float) -> int:
        """Points beyond the fixed centres of which no site reaches two each need a free ball."""
        sets = finish(self.reached(picked[separations > radius * (1 + 1e-12)], radius))
        rows, is_taken, count = matrix_of(sets).rows, np.zeros(count_of(sets), np.bool_), 0
        for row in np.argsort(sizes_of(rows), kind="stable").tolist():
            if not is_taken[list_of(rows, row)].any():
                is_taken[list_of(rows, row)], count = True, count + 1
        return count

    def _to(self, point: Ints, center: Floats) -> float:
        return float(finish(self.nearest(point, center))[1][0])


def _rarest_members(sets: Sets) -> Ints:
    if not count_of(sets):
        return np.empty(0, np.int64)
    ranks = np.bincount(sets.members, minlength=sets.universe) * sets.universe + np.arange(sets.universe)
    rarest: Ints = np.minimum.reduceat(ranks[sets.members], sets.starts[:-1]) % sets.universe
    return rarest
