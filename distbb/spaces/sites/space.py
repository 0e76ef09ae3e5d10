"""What all spaces of sites share. Nothing here assumes symmetry or the triangle inequality."""

from abc import abstractmethod
from collections.abc import Callable

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem, solution_of
from distbb.model.options import Strategy
from distbb.sets.inclusion import maximal
from distbb.sets.sparse import Matrix, Sets, clusters_of, count_of, list_of, matrix_of, restrict, sizes_of
from distbb.spaces.interface import Direct, Space, Wanted
from distbb.spaces.pricing import Pricer
from distbb.spaces.sites.pricers import SORTING, TablePricer
from distbb.spaces.sites.profits import Ranked, ranked
from distbb.work.steps import OPERATION, Steps, finish, finish_within

MOST_PAIRS = 10**7  # of a point and a site, for a pass over all of them to be worth its time
_CHUNK = 2**18  # such pairs in one step


class SiteSpace(Space):
    """A column is the points within the radius of one site. A point that no site reaches is in none."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        assert problem.sites is not None
        self.sites = self.all_centers = problem.sites

    @abstractmethod
    def reached(self, ids: Ints, radius: float) -> Steps[Sets]:
        """Sets of places in `ids`, none empty. What any one site reaches lies within one of them."""

    def columns(self, ids: Ints, radius: float, wanted: Wanted) -> Steps[Matrix]:
        sets = yield from self.reached(ids, radius)
        kept = yield from maximal(sets, _rarest_members(sets))
        yield 2e-4 + 12 * len(sets.members) * OPERATION
        return matrix_of(restrict(sets, kept, np.ones(len(ids), np.bool_)))

    def pricer(self, ids: Ints) -> Steps[Pricer]:
        sites, parts, length = self.sites, [], _CHUNK // (len(ids) + 1) + 1
        for start in range(0, len(sites), length):
            parts.append(ranked((yield from self.table(sites[start : start + length], ids))))
            yield parts[-1].places.size * SORTING
        return TablePricer(sites, Ranked(*map(np.concatenate, zip(*parts, strict=True))))

    def direct_answer(self, strategy: Strategy, keep_going: Callable[[], bool]) -> Direct | None:
        """One ball."""
        if self.problem.k > 1:
            return None
        m, center = len(self.problem.points), self.problem.fixed_centers
        if not len(center):
            search = self.best_centers(np.arange(m), clusters_of(np.zeros(m, np.uint32), 1))
            if (best := finish_within(search, np.inf, keep_going)) is None:
                return None
            center = best
        radius = finish(self.exact_distances(slice(None), center, labels := np.zeros(m, np.int64))).max()
        return Direct(solution_of(self.problem, center, np.array([radius])), labels, float(radius))

    def first_bound(self, picked: Ints, separations: Floats) -> float:
        """The furthest point lies in a fixed ball or in one around a site."""
        last = picked[-1:]
        return min(float(separations[-1]), self._to(last, finish(self.own_centers(last))))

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
