"""Sites as branch and price sees them."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from distbb.model.arrays import Floats, Ints, frozen
from distbb.sets.sparse import clusters_of
from distbb.spaces.euclidean.pricing.space import EuclideanSumSpace
from distbb.spaces.interface import Space
from distbb.spaces.sites.coordinates import CoordinateSites
from distbb.spaces.sites.kd_tree import measure_boxes
from distbb.spaces.sites.pricing.pricers import SORTING, TablePricer, TreePricer
from distbb.spaces.sites.pricing.profits import Ranked, ranked
from distbb.spaces.sum_space import Pricer, SumSpace
from distbb.work.steps import OPERATION, Steps

_MOST_IN_TABLE = 2**19  # pairs of a point and a site; with more, the k-d tree is quicker
_CHUNK = 2**18
_FEATURES = 16


class _SiteSums(SumSpace):
    def __init__(self, space: Space) -> None:
        super().__init__(space.problem)
        assert space.problem.sites is not None
        self._space, self._sites = space, space.problem.sites

    def lone_balls(self, ids: Ints) -> Steps[tuple[Floats, Floats]]:
        places = np.arange(len(ids))
        centers = yield from self.best_centers(ids, places, len(ids))
        return centers, (yield from self._paired(centers, ids))

    def best_centers(self, ids: Ints, labels: Ints, count: int) -> Steps[Floats]:
        return self._space.best_centers(ids, clusters_of(labels.astype(np.uint32), count))

    def pricer(self, ids: Ints) -> Steps[Pricer]:
        parts, length = [], _CHUNK // (len(ids) + 1) + 1
        for start in range(0, len(self._sites), length):
            parts.append(ranked((yield from self.distances(self._sites[start : start + length], ids))))
            yield parts[-1].places.size * SORTING
        return TablePricer(self._sites, Ranked(*map(np.concatenate, zip(*parts, strict=True))))

    def spread(self, known: Ints, candidates: Ints, count: int) -> Steps[Ints]:
        """Points are alike if a few of their coordinates, or of their distances to the sites, are."""
        points, ids = self.problem.points, np.concatenate([known, candidates])
        features = points[ids[:, None], np.arange(0, points.shape[1], points.shape[1] // _FEATURES + 1)]
        space = EuclideanSumSpace(
            replace(self.problem, points=frozen(features / (np.abs(features).max(initial=0) or 1)))
        )
        places = yield from space.spread(np.arange(len(known)), np.arange(len(known), len(ids)), count)
        return ids[places] if len(places) else candidates[:count]

    def _paired(self, centers: Floats, ids: Ints) -> Steps[Floats]:
        radii = [np.zeros(0)]
        for start in range(0, len(ids), 64):
            radii.append(
                (yield from self.distances(centers[start : start + 64], ids[start : start + 64])).diagonal()
            )
        return np.concatenate(radii)


class MatrixSums(_SiteSums):
    def distances(self, centers: Floats, ids: Ints) -> Steps[Floats]:
        yield 2e-5 + 5 * len(centers) * len(ids) * OPERATION
        table: Floats = self.problem.points[ids, centers[:, :1].astype(np.int64)]
        return table


class CoordinateSums(_SiteSums):
    """`distance_of` turns the lengths of straight lines into distances, and never falls."""

    def __init__(self, space: CoordinateSites, distance_of: Callable[[Floats], Floats] = np.asarray) -> None:
        super().__init__(space)
        self._tree, self._distance_of = space.tree, distance_of

    def distances(self, centers: Floats, ids: Ints) -> Steps[Floats]:
        yield 2e-5 + len(centers) * len(ids) * (centers.shape[1] + 3) * OPERATION
        return self._to_boxes(centers, centers, self.problem.points[ids])

    def pricer(self, ids: Ints) -> Steps[Pricer]:
        if len(ids) * len(self._sites) <= _MOST_IN_TABLE:
            return (yield from super().pricer(ids))
        return TreePricer(self._tree, self.problem.points[ids], self._to_boxes)

    def _to_boxes(self, low: Floats, high: Floats, points: Floats) -> Floats:
        """A site is a box too. They are measured alike, so rounding never puts a box beyond a site in it."""
        table = np.empty((len(low), len(points)))
        measure_boxes(np.array(low), np.array(high), np.array(points.T, order="C"), table)
        return self._distance_of(table)
