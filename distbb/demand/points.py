"""Every point must be covered."""

import math

import numpy as np

from distbb.demand.covers import assigned, enclosing, fitted
from distbb.demand.first_cover import MOST_TO_CENTER, first_cover, greedy_cover
from distbb.demand.interface import Demand, Incumbent, KeepGoing, Measured
from distbb.model.arrays import Flags, Floats, Ints
from distbb.model.job import Solution
from distbb.model.options import Strategy
from distbb.model.outliers import LEFT_OUT
from distbb.setcover.losses import Losses
from distbb.sets.sparse import distinct
from distbb.spaces.interface import Direct
from distbb.work.steps import OPERATION, Steps, finish, finish_within, metered

NEGLECTED = 0.97  # a point with less of a fractional cover than this
_WORKING_SET, _ROWS_PER_BALL = 20_000, 100  # it has all the points, or the larger of these at random
# A large demand has so many free balls, pairs of a point and a ball, and coordinates. Up to there, the
# search on samples comes within a few percent in seconds.
_MANY_BALLS, _MANY_PAIRS, _MANY_COORDINATES = 64, 2e6, 50_000
_CENTERING = 0.1  # in work
_MOST_ROUNDS = 40  # of refitting
_LEAST_GAIN = 5e-4  # of two rounds, as a share of the radius
_MOST_PASSES = 3  # over all the points, for one cover


class PointDemand(Demand):
    to_fixed: Floats  # each point's distance to the nearest fixed centre

    @property
    def is_large(self) -> bool:
        is_many = self.free >= _MANY_BALLS and self.size * self.free >= _MANY_PAIRS
        return is_many and self.problem.points.size >= _MANY_COORDINATES and not self.problem.outliers

    def measuring(self, centers: Floats, radii: Floats | None = None) -> Steps[Measured]:
        every, radii = np.arange(self.size), radii if self.problem.objective == "sum" else None
        labels, distances = yield from assigned(self.space, every, centers, radii)
        labels[~self._kept(every, distances)] = LEFT_OUT
        return Measured(enclosing(self.space, centers, labels, distances), labels, distances)

    def fit(self, labels: Ints) -> Solution:
        fixed, every = self.problem.fixed_centers, np.arange(self.size)
        balls = np.flatnonzero(np.bincount(labels[labels >= len(fixed)]))
        labels = np.where(labels >= len(fixed), len(fixed) + np.searchsorted(balls, labels), labels)
        centers = finish(fitted(self.space, every, np.pad(fixed, ((0, len(balls)), (0, 0))), labels))
        return enclosing(
            self.space, centers, labels, finish(self.space.exact_distances(every, centers, labels))
        )

    def centered(self, best: Solution, keep_going: KeepGoing = lambda: True) -> Solution:
        work = _CENTERING if self.size * best.centers.shape[1] <= MOST_TO_CENTER else 0.0
        for _ in range(_MOST_ROUNDS):
            if (done := finish_within(metered(self._recentered(best)), work, keep_going)) is None:
                break
            (before, after), work = done[0], work - done[1]
            if after.value > before.value * (1 + 1e-12) or np.array_equal(after.centers, best.centers):
                break
            best = after
        return best

    def direct_answer(self, strategy: Strategy, keep_going: KeepGoing) -> Direct | None:
        return self.space.direct_answer(strategy, keep_going)

    def first_cover(self, known: Solution | None, seed: int, keep_going: KeepGoing) -> tuple[Solution, float]:
        return first_cover(self, known, seed, keep_going)

    def greedy_cover(self, radius: float, keep_going: KeepGoing) -> tuple[Solution, Ints, int]:
        direct = None if radius else self.direct_answer(Strategy(method="tree"), keep_going)
        if direct and not direct.solution.value:  # a ball for each point that differs
            return direct.solution, direct.labels, len(direct.solution.radii)
        return greedy_cover(self.space, radius, keep_going)

    def set_up(self, random: np.random.Generator) -> Steps[None]:
        m, most, fixed = (
            self.size,
            max(_WORKING_SET, _ROWS_PER_BALL * self.problem.k),
            self.problem.fixed_centers,
        )
        self.working_set = self.space.ordered(np.arange(m) if m <= most else random.integers(m, size=most))
        self.to_fixed = np.broadcast_to(math.inf, m)
        if len(fixed):
            _, self.to_fixed = yield from assigned(self.space, np.arange(m), fixed, None)

    def first_rows(self, best: Solution) -> Steps[Ints]:
        yield 0.0
        return self.space.first_sample(self.working_set, best.value)

    def exposed(self, ids: Ints, radius: float) -> Ints:
        """Rounding may hide a point, which only relaxes the problem."""
        return ids[self.to_fixed[ids] > radius * (1 + 1e-13)]

    def losses_of(self, ids: Ints) -> Losses | None:
        return None

    def next_radius(self, radius: float) -> float:
        """A cover's value is the distance from a point to a free centre or to a fixed one."""
        following = self.space.next_radius(radius)
        if following > radius and len(self.problem.fixed_centers):
            return float(self.to_fixed.min(where=self.to_fixed >= radius, initial=following))
        return following

    def polish(self, free: Floats, radius: float, incumbent: Incumbent) -> Steps[tuple[Floats, Ints]]:
        refitted = self.exposed(self.working_set, radius)
        if self.is_large:  # refitting is dear, and seldom mends all that so many balls miss
            _, distances = yield from self._nearest_of(refitted, free)
            if distances.max(initial=0.0) > radius * (1 + 1e-9):
                if distances.max() < incumbent.best.value:
                    incumbent.offer((yield from self.measuring(self.with_fixed(free))).cover)
                return free, self.worst(refitted, distances, radius, width=radius / 2)
        for _ in range(_MOST_PASSES):
            free, distances, value = yield from self.refit(refitted, free)
            ids = refitted
            if value >= incumbent.best.value:
                break
            cover, _, distances = yield from self.measuring(self.with_fixed(free))
            incumbent.offer(cover)
            ids = np.arange(self.size)
            if len(self.working_set) == len(ids) or cover.value <= max(value, radius) * 1.001:
                break
            # The centres will move only a little, so the points near the rims now stand in for all.
            rims = self.worst(ids, distances, 0.9 * max(value, radius), width=radius / 32)
            refitted = distinct(refitted, self.exposed(rims, radius))
            missed = self.worst(ids, distances, value, width=radius / 8)
            self.working_set = self.space.ordered(np.concatenate([self.working_set, missed]))
            yield (10 * len(ids) + 400 * len(refitted)) * OPERATION
        missed = self.worst(ids, distances, radius, width=radius / 2)
        if len(ids) > len(self.working_set):  # or the next refit would lose them again
            self.working_set = self.space.ordered(np.concatenate([self.working_set, missed]))
        return free, missed

    def missed_by(self, free: Floats, radius: float) -> Steps[Ints]:
        ids = self.exposed(self.working_set, radius)
        _, distances = yield from self.space.nearest(ids, free)
        return self.worst(ids, distances, radius, width=radius)

    def neglected_by(self, free: Floats, shares: Floats, radius: float, known: Ints) -> Steps[Ints]:
        ids = self.exposed(self.working_set, radius)
        coverage = yield from self.space.coverage(ids, free, shares, radius * (1 + 1e-9))
        short = np.flatnonzero(coverage < NEGLECTED)
        width = radius if self.is_large else radius / 2  # where rows are dear, more rounds beat more rows
        return np.setdiff1d(self.space.thinned(ids[short], -coverage[short], width), known)

    def worst(self, ids: Ints, distances: Floats, radius: float, width: float) -> Ints:
        """Of those further than the radius, the furthest in each neighbourhood of this width."""
        outside = np.flatnonzero(distances > radius)
        if len(outside) > (most := _WORKING_SET + 10 * self.free):
            outside = outside[np.argpartition(-distances[outside], most)[:most]]
        return self.space.thinned(ids[outside], distances[outside], width)

    def refit(self, ids: Ints, free: Floats) -> Steps[tuple[Floats, Floats, float]]:
        """Moves each centre to the middle of its nearest points, for as long as the radius falls.

        Returns the centres, these points' distances to the nearest, and the radius.
        """
        fixed, values = len(self.problem.fixed_centers), [math.inf, math.inf]
        while True:
            labels, distances = yield from self._nearest_of(ids, free)
            is_kept = self._kept(ids, distances)
            values.append(float(distances.max(where=is_kept, initial=0.0)))
            if len(values) > _MOST_ROUNDS or values[-1] >= values[-3] * (1 - _LEAST_GAIN) or not len(free):
                return free, distances, values[-1]
            labels[~is_kept] = LEFT_OUT
            free = (yield from fitted(self.space, ids, self.with_fixed(free), labels))[fixed:]

    def with_fixed(self, free: Floats) -> Floats:
        return np.concatenate([self.problem.fixed_centers, free])

    def _nearest_of(self, ids: Ints, free: Floats) -> Steps[tuple[Ints, Floats]]:
        """Each point's nearest ball, and how far it is. Every fixed ball has the label 0."""
        labels, distances = yield from self.space.nearest(ids, free)
        fixed, to_fixed = len(self.problem.fixed_centers), self.to_fixed[ids]
        return np.where(to_fixed <= distances, 0, labels + np.int64(fixed)), np.minimum(distances, to_fixed)

    def _kept(self, ids: Ints, distances: Floats) -> Flags:
        """Which of these points a cover holds, if they are so far from their centres."""
        return np.ones(len(ids), np.bool_)

    def _recentered(self, cover: Solution) -> Steps[tuple[Solution, Solution]]:
        """The cover as it measures, and with each centre in the middle of its points."""
        every, (cover, labels, _) = (
            np.arange(self.size),
            (yield from self.measuring(cover.centers, cover.radii)),
        )
        centers = yield from fitted(self.space, every, cover.centers, labels)
        distances = yield from self.space.exact_distances(every, centers, np.maximum(labels, 0))
        return cover, enclosing(self.space, centers, labels, distances)
