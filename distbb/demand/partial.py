"""The points must be covered, but for some weight."""

from collections.abc import Iterator

import numpy as np

from distbb.demand.covers import fitted
from distbb.demand.interface import Incumbent, KeepGoing
from distbb.demand.points import NEGLECTED, PointDemand
from distbb.model.arrays import Flags, Floats, Ints, first_equal_row
from distbb.model.job import Solution
from distbb.model.options import Strategy
from distbb.model.outliers import LEFT_OUT, furthest, trimmed_radius
from distbb.setcover.losses import Losses
from distbb.sets.sparse import distinct
from distbb.spaces.furthest_first import begun
from distbb.spaces.interface import Direct, Space
from distbb.work.steps import OPERATION, Steps, finish

_MOST_TO_SORT = 64  # coordinates; with more, equal points are not looked for


class PartialDemand(PointDemand):
    """A sample may lose as much weight as all the points may, so it is still a relaxation.

    Among the rows, the first of equal points stands for all. The working set has every point with a weight,
    since a random part would miss the strays.
    """

    def __init__(self, space: Space) -> None:
        super().__init__(space)
        assert space.problem.outliers is not None
        self.outliers = space.problem.outliers
        self.spare, self.weights = self.outliers.spare, self.outliers.weights

    def distances(self, centers: Floats) -> Floats:
        """From each point to the nearest of the centres."""
        return finish(self.measuring(centers)).distances if len(centers) else np.full(self.size, np.inf)

    def completed(self, centers: Floats, radius: float) -> Floats:
        """With balls for heavy points beyond the radius that lie apart, while there are any to spare."""
        left = np.flatnonzero((self.distances(centers) > radius) & (self.outliers.weights > 0))
        while len(left) and (lacking := self.problem.k - len(centers)):
            weights = self.outliers.weights
            picked = self.space.thinned(left, weights[left], 2 * radius) if radius else left
            picked = picked[np.argsort(-weights[picked], kind="stable")[:lacking]]
            own = finish(self.space.own_centers(picked))
            is_reached = finish(self.space.exact_distances(picked, own, np.arange(len(own)))) <= radius
            left = np.setdiff1d(left, picked, assume_unique=True)
            if len(own := np.unique(own[is_reached], axis=0)):
                centers = np.concatenate([centers, own])
                left = left[finish(self.space.nearest(left, own))[1] > radius]
        return centers

    def fit(self, labels: Ints) -> Solution:
        return self.measure(super().fit(labels).centers)[0]

    def centered(self, best: Solution, keep_going: KeepGoing = lambda: True) -> Solution:
        centered = super().centered(best, keep_going)
        return best if centered is best else self.measure(centered.centers)[0]

    def direct_answer(self, strategy: Strategy, keep_going: KeepGoing) -> Direct | None:
        if self.free:
            return None
        cover, labels = self.measure(np.array(self.problem.fixed_centers))
        return Direct(cover, labels, cover.value)

    def first_cover(self, known: Solution | None, seed: int, keep_going: KeepGoing) -> tuple[Solution, float]:
        start = self.problem.fixed_centers if known is None else known.centers
        centers, left = self._spread(start, 0.0, keep_going)
        if lacking := min(self.problem.k - len(centers), len(left)):  # time ran out, so they go anywhere
            own = finish(
                self.space.own_centers(np.random.default_rng(seed).choice(left, lacking, replace=False))
            )
            centers = np.concatenate([centers, np.unique(own, axis=0)])
        return self.centered(self.measure(centers)[0], keep_going), 0.0

    def greedy_cover(self, radius: float, keep_going: KeepGoing) -> tuple[Solution, Ints, int]:
        centers, left = self._spread(self.problem.fixed_centers, radius, keep_going, must_reach=True)
        if not len(left) and (not len(centers) or self.measure(centers)[0].value > radius):
            left = np.flatnonzero(self.distances(centers) > radius)  # no site reaches them
        if len(left):
            centers = np.concatenate([centers, np.unique(finish(self.space.own_centers(left)), axis=0)])
        return *self.measure(centers), max(len(self.problem.fixed_centers), 1)

    def moves(self, incumbent: Incumbent, random: np.random.Generator) -> Iterator[float]:
        """Moves a ball to a point that is left out or nearly so, or fits the balls to a few other points."""
        ids, fixed = self.working_set, len(self.problem.fixed_centers)
        while True:
            free, radius = incumbent.best.centers[fixed:].copy(), incumbent.best.value
            labels, distances = yield from self._nearest_of(ids, free)
            yield 5e-5 + 25 * len(ids) * OPERATION
            if not len(free):
                continue
            if random.random() < 0.3:
                point = random.choice(ids[furthest(distances, self.weights[ids], 2 * self.spare)], 1)
                free[random.integers(len(free))] = (yield from self.space.own_centers(point))[0]
            else:
                blurred = distances * (1 + 10 ** random.uniform(-2.5, -0.7) * random.normal(size=len(ids)))
                labels[blurred > radius] = LEFT_OUT
                free = (yield from fitted(self.space, ids, self.with_fixed(free), labels))[fixed:]
            yield from self._offer_refitted(free, incumbent)

    def set_up(self, random: np.random.Generator) -> Steps[None]:
        yield from super().set_up(random)
        if (points := self.problem.points).shape[1] <= _MOST_TO_SORT:
            self.weights = np.bincount(first_equal_row(points), self.outliers.weights, self.size).astype(
                float
            )
        self.working_set = self.space.ordered(np.flatnonzero(self.weights))

    def first_rows(self, best: Solution) -> Steps[Ints]:
        """Those that the cover leaves out, and a few for each of its balls."""
        ids, radius = self.working_set, best.value
        _, distances = yield from self._nearest_of(ids, best.centers[len(self.problem.fixed_centers) :])
        kept, rims = ids[distances <= radius], self.worst(ids, distances, 0.8 * radius, radius / 2)
        return distinct(rims, self.space.first_sample(kept, radius)) if len(kept) else rims

    def exposed(self, ids: Ints, radius: float) -> Ints:
        return super().exposed(ids[self.weights[ids] > 0], radius)

    def losses_of(self, ids: Ints) -> Losses | None:
        return Losses(self.weights[ids], self.spare) if self.spare and len(ids) else None

    def polish(self, free: Floats, radius: float, incumbent: Incumbent) -> Steps[tuple[Floats, Ints]]:
        ids = self.working_set
        _, before = yield from self._nearest_of(ids, free)
        free, after = yield from self._offer_refitted(free, incumbent)
        yield 2e-4 + 60 * len(ids) * OPERATION
        return free, distinct(*(self.worst(ids, each, radius, radius / 2) for each in (before, after)))

    def neglected_by(self, free: Floats, shares: Floats, radius: float, known: Ints) -> Steps[Ints]:
        """Known points may stay neglected for good, and must not hide their neighbours."""
        ids = self.exposed(self.working_set[~np.isin(self.working_set, known)], radius)
        coverage = yield from self.space.coverage(ids, free, shares, radius * (1 + 1e-9))
        ids, lack = ids[coverage < NEGLECTED], 1 - coverage[coverage < NEGLECTED]
        if not len(ids):
            return ids
        # Each counts for no more than its weight, so many are drawn, by weight and lack.
        drawn = np.argsort(ids * 0.6180339887 % 1 / (lack * self.weights[ids]))[: 10 + len(known) // 5]
        return distinct(ids[drawn], self.space.thinned(ids, lack, radius / 2))

    def worst(self, ids: Ints, distances: Floats, radius: float, width: float) -> Ints:
        """Also the furthest, until they weigh more than is spare."""
        is_missed = (distances > radius) & (self.weights[ids] > 0)
        ids, distances = ids[is_missed], distances[is_missed]
        is_rest = np.ones(len(ids), np.bool_)
        is_rest[furthest(distances, self.weights[ids], self.spare)] = False
        return distinct(ids[~is_rest], super().worst(ids[is_rest], distances[is_rest], radius, width))

    def _kept(self, ids: Ints, distances: Floats) -> Flags:
        return distances <= max(
            trimmed_radius(distances, self.weights[ids], self.spare), self.outliers.kept_within
        )

    def _offer_refitted(self, free: Floats, incumbent: Incumbent) -> Steps[tuple[Floats, Floats]]:
        free, distances, radius = yield from self.refit(self.working_set, free)
        if radius < incumbent.best.value:
            incumbent.offer((yield from self.measuring(self.with_fixed(free))).cover)
        return free, distances

    def _spread(
        self, centers: Floats, radius: float, keep_going: KeepGoing, must_reach: bool = False
    ) -> tuple[Floats, Ints]:
        """Adds centres until there are k or the radius is met. If not, also returns the points beyond it.

        The furthest point would draw a ball to a stray, so the furthest that must be kept takes its place.
        """
        space, weights, traversal = self.space, self.outliers.weights, begun(self.space, centers)
        nearest, can_gain = traversal.distances, weights > 0
        while weights[nearest > radius].sum() > self.spare:
            left, count = np.flatnonzero((nearest > radius) & can_gain), len(traversal.centers)
            if not len(left) or count >= self.problem.k or (count and not keep_going()):
                return traversal.centers, left
            point = left[furthest(nearest[left], weights[left], self.spare)[-1:]]
            center, can_gain[point] = finish(space.own_centers(point)), False
            distances = finish(space.exact_distances(slice(None), center, np.zeros_like(traversal.labels)))
            if distances[point] <= radius or (distances[point] < nearest[point] and not must_reach):
                traversal.take_in(center, point, nearest[point], 0, distances)
        return traversal.centers, np.empty(0, np.int64)
