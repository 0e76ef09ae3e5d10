"""Steers the ejection search: its target radius falls after a success, and backs off after a failure."""

from collections.abc import Iterator

import numpy as np

from distbb.methods.euclidean.annealing import annealed
from distbb.methods.euclidean.ejection import eject, make_ejection
from distbb.methods.euclidean.embedded import EmbeddedHost
from distbb.methods.euclidean.polish import polish
from distbb.methods.interface import Host
from distbb.model.arrays import Floats, Ints, frozen
from distbb.model.job import Problem
from distbb.sets.sparse import distinct
from distbb.spaces.embedding import Embedding
from distbb.spaces.euclidean.space import EuclideanSpace
from distbb.spaces.furthest_first import furthest_first
from distbb.spaces.interface import Space
from distbb.work.steps import OPERATION, SLICE, Steps, distance_work, finish_within, metered

_LONGEST_STEP, _SHORTEST_STEP = 0.03, 1e-5  # of the incumbent's radius, from it down to the target
_MOVES_PER_BALL = 20  # before the first target is given up
_MANY_DIMENSIONS = 32  # with fewer, annealing seldom beats the ejection search
_BETWEEN_ANNEALINGS = 0.25  # in work, which is about that of one; shorter searches never need it
_MOST_POINTS = 20_000  # every move passes over the sample
_LONGEST_PASS = 0.12  # in work, to compare each point of the sample with each centre
_POINTS_PER_BALL = 100  # in a sample, if not all the points are affordable


def moves_in(space: Space, embedding: Embedding, host: Host, random: np.random.Generator) -> Iterator[float]:
    """The endless search, in any space that has an embedding."""
    balls = host if embedding.is_identity else EmbeddedHost(host, space, embedding)
    return _Shrink(embedding.euclidean(host.best.value), balls, random).steps()


class _Shrink:
    """Searches on a sample, which the points that its covers miss then join."""

    def __init__(self, problem: Problem, host: Host, random: np.random.Generator) -> None:
        self._space, self._host, self._random = EuclideanSpace(problem), host, random
        self._ids = _first_sample(problem, random)
        self._step, self._most_moves = _LONGEST_STEP, _MOVES_PER_BALL * (problem.k + 2)

    def steps(self) -> Iterator[float]:
        host = self._host
        # A first cover of many coordinates is not yet centred. It is done in one step, as the proof waits.
        centering = polish(self._space, self._ids, host.best.centers, host.best.radii, host)
        yield done[1] if (done := finish_within(metered(centering), np.inf, host.keep_going)) else 0.0
        centers, since_annealing = host.best.centers, 0.0
        while True:
            best = host.best
            target = best.value * (1 - self._step)
            found, work = yield from metered(self._cover_within(target, centers))
            if found is not None:
                self._step = min(self._step * 1.5, _LONGEST_STEP)
                _, missed = yield from polish(self._space, self._ids, found, np.zeros(len(found)), host)
                self._ids = distinct(self._ids, missed)
                centers = found if len(missed) else host.best.centers
            elif host.best is best:
                centers = yield from self._back_off()
            else:
                centers = host.best.centers
            if (since_annealing := since_annealing + work) > _BETWEEN_ANNEALINGS:
                centers, since_annealing = (yield from self._anneal(centers)), 0.0

    def _cover_within(self, target: float, centers: Floats) -> Steps[Floats | None]:
        """None if the moves run out, or a better incumbent arrives."""
        problem, best = self._space.problem, self._host.best
        is_whole = len(self._ids) == len(problem.points)
        points = problem.points if is_whole else frozen(problem.points[self._ids])
        spare = points[self._random.integers(len(points), size=problem.k - len(centers))]
        seed = int(self._random.integers(2**30))
        state = make_ejection(points, np.concatenate([centers, spare]), len(problem.fixed_centers), seed)
        is_new = True
        while state.clock[0] <= self._most_moves and self._host.best is best:
            is_covered, is_new = eject(state, points, target**2, is_new, SLICE / 4), False
            yield 2e-5 + float(state.core.ball.operations[0]) * OPERATION
            if is_covered:
                return state.centers
        return None

    def _back_off(self) -> Steps[Floats]:
        """Returns the centres to go on from: the incumbent's, or new ones once the step is too short."""
        self._step /= 4
        self._most_moves += self._most_moves // 8
        if self._step >= _SHORTEST_STEP:
            return self._host.best.centers
        self._step, problem = _LONGEST_STEP / 10, self._space.problem
        (m, n), origin = problem.points.shape, int(self._random.integers(len(problem.points)))
        traversal = furthest_first(
            self._space, problem.fixed_centers, problem.k, origin=origin, keep_going=self._host.keep_going
        )
        yield distance_work(m * problem.k, n)
        return traversal.centers

    def _anneal(self, centers: Floats) -> Steps[Floats]:
        """Returns these centres, or better ones."""
        problem, best = self._space.problem, self._host.best
        fixed, k = problem.fixed_centers, problem.k
        if problem.points.shape[1] < max(_MANY_DIMENSIONS, k) or len(fixed) == k:
            return centers
        if not np.ptp(points := problem.points[self._ids], axis=0).any():
            return centers
        found = yield from annealed(points, fixed, k, self._random)
        _, missed = yield from polish(self._space, self._ids, found, np.zeros(k), self._host)
        if self._host.best is best:
            return centers
        # Such a cover is near the best, so only short steps can succeed.
        self._ids, self._step = distinct(self._ids, missed), min(self._step, _LONGEST_STEP / 50)
        return self._host.best.centers


def _first_sample(problem: Problem, random: np.random.Generator) -> Ints:
    m, n = problem.points.shape
    affordable = min(_MOST_POINTS, int(_LONGEST_PASS / distance_work(problem.k, n)) + 1)
    if m <= affordable:
        return np.arange(m)
    return np.sort(random.choice(m, min(affordable, _POINTS_PER_BALL * (problem.k + 10)), replace=False))
