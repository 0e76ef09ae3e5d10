"""Sites given by their coordinates. No table of all the distances is made."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from distbb.balls.norms import L2
from distbb.model.arrays import Floats, Ints, frozen
from distbb.sets.sparse import Ids, Sets
from distbb.spaces.boxes import Boxes
from distbb.spaces.embedding import Embedding
from distbb.spaces.euclidean.kd_tree import Tree, make_tree, measure_boxes
from distbb.spaces.furthest_first import furthest_first
from distbb.spaces.interface import Space
from distbb.spaces.pricing import Pricer
from distbb.spaces.sites.best_site import best_sites
from distbb.spaces.sites.pricers import TreePricer
from distbb.spaces.sites.reach import sets_within, shortest_from
from distbb.spaces.sites.space import MOST_PAIRS, SiteSpace
from distbb.spaces.traversal import Traversal
from distbb.work.steps import OPERATION, Steps, finish

_MOST_IN_TABLE = 2**19  # pairs of a point and a site; with more, pricing is quicker through the k-d tree


class CoordinateSites(SiteSpace):
    """Measures as the `free` space does.

    A distance there must rise with the length, in the `norm`, of the straight line between its ends.
    `length_of` gives that length, and `distance_of` turns lengths back into distances, rounded down.
    """

    def __init__(
        self,
        free: Space,
        length_of: Callable[[float], float] = float,
        distance_of: Callable[[Floats], Floats] = np.asarray,
        norm: int = L2,
    ) -> None:
        super().__init__(free.problem)
        self._free, self._length_of, self._distance_of = free, length_of, distance_of
        self._norm = norm
        self._is_own = self.sites is self.problem.points  # whether the points are the sites

    @cached_property
    def tree(self) -> Tree:
        return make_tree(self.sites, self._norm)

    @property
    def free_embedding(self) -> Embedding | None:
        return self._free.embedding

    def own_centers(self, ids: Ints) -> Steps[Floats]:
        return self._free.own_centers(ids) if self._is_own else super().own_centers(ids)

    def first_centers(self, keep_going: Callable[[], bool]) -> tuple[Floats, float]:
        """The nearest sites to the centres of a free traversal. Free centres do at least as well as sites."""
        fixed = self.problem.fixed_centers
        if self._is_own:
            return fixed, 0.0
        traversal = furthest_first(self._free, fixed, self.problem.k, keep_going=keep_going)
        sites = np.unique(finish(self.own_centers(traversal.picked)), axis=0)
        return np.concatenate([fixed, sites]), self._free.first_bound(*traversal.witnesses())

    def traverse(self, traversal: Traversal, count: int, radius: float) -> Steps[None]:
        return (self._free.traverse if self._is_own else super().traverse)(traversal, count, radius)

    def first_bound(self, picked: Ints, separations: Floats) -> float:
        return (self._free.first_bound if self._is_own else super().first_bound)(picked, separations)

    def table(self, centers: Floats, ids: Ints) -> Steps[Floats]:
        yield 2e-5 + len(centers) * len(ids) * (centers.shape[1] + 3) * OPERATION
        return self._to_boxes(centers, centers, self.problem.points[ids])

    def pricer(self, ids: Ints) -> Steps[Pricer]:
        if len(ids) * len(self.sites) <= _MOST_IN_TABLE:
            return (yield from super().pricer(ids))
        return TreePricer(self.tree, self.problem.points[ids], self._to_boxes)

    def pricer_for_many(self, ids: Ints) -> Steps[Pricer]:
        """Trying each site takes time in proportion to the pairs. Trying free centres does not."""
        embedding = self.free_embedding
        if len(ids) * len(self.sites) <= MOST_PAIRS:
            return super().pricer(ids)
        return self._free.pricer_for_many(ids) if embedding and embedding.is_identity else self.pricer(ids)

    def _to_boxes(self, low: Floats, high: Floats, points: Floats) -> Floats:
        """A site is a box too. They are measured alike, so rounding never puts a box beyond a site in it."""
        table = np.empty((len(low), len(points)))
        measure_boxes(self._norm, np.array(low), np.array(high), np.array(points.T, order="C"), table)
        return self._distance_of(table)

    def best_centers(self, ids: Ints, clusters: Sets) -> Steps[Floats]:
        return best_sites(self.tree, self.problem.points, ids, clusters)

    def reached(self, ids: Ints, radius: float) -> Steps[Sets]:
        return sets_within(self.tree, frozen(self.problem.points[ids]), self._length_of(radius))

    def boxes(self, ids: Ints, radius: float) -> Boxes | None:
        boxes = self._free.boxes(ids, radius)
        return boxes and replace(boxes, has_free_centers=False)

    def next_radius(self, radius: float) -> float:
        points, sites = self.problem.points, self.sites
        if len(points) * sites.size > 2 * MOST_PAIRS:
            return radius
        point, site = shortest_from(self._norm, points, sites, self._length_of(radius) * (1 - 1e-9))
        if point < 0:
            return radius
        distance = self._to(np.array([point]), sites[site : site + 1].copy())
        # Near the antipode lengths hardly differ, and the shortest need not belong to the least distance.
        is_told_apart = self._length_of(distance * (1 - 1e-10)) < self._length_of(distance) * (1 - 1e-12)
        return distance * (1 - 1e-10) if is_told_apart else radius

    def nearest(self, ids: Ints, centers: Floats) -> Steps[tuple[Ids, Floats]]:
        return self._free.nearest(ids, centers)

    def exact_distances(self, rows: slice | Ints, centers: Floats, labels: Ints) -> Steps[Floats]:
        return self._free.exact_distances(rows, centers, labels)

    def coverage(self, ids: Ints, centers: Floats, shares: Floats, radius: float) -> Steps[Floats]:
        return self._free.coverage(ids, centers, shares, radius)

    def thinned(self, ids: Ints, badness: Floats, width: float) -> Ints:
        return self._free.thinned(ids, badness, width)

    def ordered(self, ids: Ints) -> Ints:
        return self._free.ordered(ids)
