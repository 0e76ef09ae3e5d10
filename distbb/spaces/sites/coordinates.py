"""Sites given by their coordinates. No table of all the distances is made."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from distbb.model.arrays import Floats, Ints, frozen
from distbb.sets.sparse import Ids, Sets
from distbb.spaces.interface import Space
from distbb.spaces.sites.best_site import best_sites
from distbb.spaces.sites.kd_tree import Tree, make_tree
from distbb.spaces.sites.reach import sets_within, shortest_from
from distbb.spaces.sites.space import MOST_PAIRS, SiteSpace
from distbb.work.steps import Steps


class CoordinateSites(SiteSpace):
    """Measures as the `free` space does, whose centres must be plain coordinates.

    A distance there must rise with the straight line between its ends, whose length `length_of` gives.
    """

    def __init__(self, free: Space, length_of: Callable[[float], float] = float) -> None:
        super().__init__(free.problem)
        self._free, self._length_of = free, length_of

    @cached_property
    def tree(self) -> Tree:
        assert self.problem.sites is not None
        return make_tree(self.problem.sites)

    def best_centers(self, ids: Ints, clusters: Sets) -> Steps[Floats]:
        return best_sites(self.tree, self.problem.points, ids, clusters)

    def reached(self, ids: Ints, radius: float) -> Steps[Sets]:
        return sets_within(self.tree, frozen(self.problem.points[ids]), self._length_of(radius))

    def next_radius(self, radius: float) -> float:
        points, sites = self.problem.points, self.problem.sites
        if sites is None or len(points) * sites.size > 2 * MOST_PAIRS:
            return radius
        point, site = shortest_from(points, sites, self._length_of(radius) * (1 - 1e-9))
        if point < 0:
            return radius
        distance = self._to(np.array([point]), sites[site : site + 1].copy())
        # Near the antipode lengths hardly differ, and the shortest need not belong to the least distance.
        is_told_apart = self._length_of(distance * (1 - 1e-10)) < self._length_of(distance) * (1 - 1e-12)
        return distance * (1 - 1e-10) if is_told_apart else radius

    def nearest(self, ids: Ints, centers: Floats) -> Steps[tuple[Ids, Floats]]:
        return self._free.nearest(ids, centers)

    def nearest_fixed(self) -> Steps[tuple[Ints, Floats]]:
        return self._free.nearest_fixed()

    def exact_distances(self, rows: slice, centers: Floats, labels: Ints) -> Steps[Floats]:
        return self._free.exact_distances(rows, centers, labels)

    def coverage(self, ids: Ints, centers: Floats, shares: Floats, radius: float) -> Steps[Floats]:
        return self._free.coverage(ids, centers, shares, radius)

    def thinned(self, ids: Ints, badness: Floats, width: float) -> Ints:
        return self._free.thinned(ids, badness, width)

    def ordered(self, ids: Ints) -> Ints:
        return self._free.ordered(ids)
