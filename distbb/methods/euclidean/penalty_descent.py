"""Local search that moves all the centres at once, at a cost that grows with the points alone.

The balls get a radius that is too small, and move so as to miss the points least. From round to round the
radius grows, points that stay outside grow heavier, and a ball that is hardly needed goes to the worst.
"""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from distbb.balls.norms import L2
from distbb.demand.interface import Demand, Incumbent
from distbb.methods.euclidean.lattice import lattice_centers
from distbb.methods.euclidean.penalty import Misses, Penalty
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Solution
from distbb.spaces.embedding import Embedding
from distbb.spaces.euclidean.many_centers import nearest_few
from distbb.spaces.euclidean.neighbors import keep_apart
from distbb.work.steps import OPERATION, Steps

_ROWS_PER_BALL = 300  # beyond which most of the points deep inside their balls are left out
_FEWEST_ROWS = 300_000  # a pass over so many takes about a millisecond
_OUTSIDE = 0.1  # the most of the points, and two for each ball, that the first radius of a run leaves outside
_FIRST_ROUNDS, _MOST_ROUNDS = 16, 512  # of a run; each is twice as long as the last
_STEPS = 12  # of the quasi-Newton method in a round, and half as many are remembered
_LONGEST_STEP = 0.3  # of the radius, so that a ball keeps its neighbours
_DECAY = 0.97  # of a weight's excess over 1, in a round
_RELAXING = 5.0  # the factor by which a ball's loss falls, once its neighbours have moved in
_LOWERING = 0.02  # of the first radius, as a share, while too few points stay outside
_LAST_RISE = 0.15  # of the worst excess, in each of the rounds that end a run, in which no ball leaves
_WORTH_OFFERING = 3e-3  # as a share of the incumbent, before the end of a run


class PenaltyDescent:
    """It works on the balls of the embedding."""

    def __init__(
        self, demand: Demand, embedding: Embedding, incumbent: Incumbent, random: np.random.Generator
    ) -> None:
        self._demand, self._embedding, self._incumbent, self._random = demand, embedding, incumbent, random
        self._problem = embedding.euclidean(incumbent.best.value)
        self._fixed = len(self._problem.fixed_centers)
        self.steps = self._runs()

    def _best(self) -> Solution:
        return self._embedding.balls_of(self._incumbent.best)

    def _offer(self, centers: Floats) -> Steps[None]:
        self._incumbent.offer((yield from self._demand.measuring(self._embedding.centers_of(centers))).cover)

    def _runs(self) -> Iterator[float]:
        """They start from a lattice for as long as that gains."""
        problem, tries_lattice = self._problem, True
        for run in count():
            rounds, best = min(_FIRST_ROUNDS << min(run, 20), _MOST_ROUNDS), self._best()
            centers: Floats | None = None
            if tries_lattice:
                rows = self._random.permutation(len(problem.points))[: _ROWS_PER_BALL * problem.k // 3]
                free = problem.k - self._fixed
                centers = yield from lattice_centers(problem.points[rows], free, best.value, self._random)
            start = best.centers if centers is None else np.concatenate([problem.fixed_centers, centers])
            yield from self._run(start, rounds)
            tries_lattice = centers is not None and self._best().value < best.value * (1 - _LOWERING / 2)

    def _run(self, start: Floats, rounds: int) -> Steps[None]:
        points, k = self._problem.points, self._problem.k
        centers = np.concatenate([start, points[self._random.integers(len(points), size=k - len(start))]])
        centers[: self._fixed] = self._problem.fixed_centers
        labels, squares = yield from nearest_few(points, np.arange(len(points)), centers, 1)
        ids = self._rows(squares[:, 0])
        outside = int(min(2 * k + _OUTSIDE * len(ids), len(ids) / 3) * self._random.uniform(0.3, 1.0))
        radius = math.sqrt(np.partition(squares[:, 0], -1 - outside)[-1 - outside])
        penalty, least = Penalty(points, ids, labels[ids, 0]), (math.inf, centers)
        while True:  # until the balls are too small even where they have moved to
            yield from penalty.find_neighbors(centers)
            centers, misses = yield from self._minimize(penalty, centers, radius)
            if len(misses.places) >= outside or radius <= self._best().value / 2:
                break
            radius *= 1 - _LOWERING
        for done in range(rounds + rounds // 4):
            yield from penalty.find_neighbors(centers)
            centers, misses = yield from self._minimize(penalty, centers, radius)
            excess = float(misses.excess.max(initial=0.0))
            least = min(least, (radius + excess, centers), key=lambda pair: pair[0])
            if least[0] < self._best().value * (1 - _WORTH_OFFERING) and done % 4 == 3:
                yield from self._offer(least[1])
            if not excess:
                radius *= 1 - _WORTH_OFFERING
                continue
            if done < rounds:
                centers = yield from self._relocate(penalty, centers, radius, misses)
            penalty.weights *= _DECAY
            penalty.weights += 1 - _DECAY
            penalty.weights[misses.places] += misses.excess / misses.excess.mean()
            radius += excess * (1.2 / rounds if done < rounds else _LAST_RISE)
        if least[0] < self._best().value:
            yield from self._offer(least[1])

    def _rows(self, squares: Floats) -> Ints:
        """If the points are too many, half of the rows are the furthest and half are drawn at random."""
        half = max(_ROWS_PER_BALL * self._problem.k, _FEWEST_ROWS) // 2
        if len(squares) <= 2 * half:
            return np.arange(len(squares))
        furthest = np.argpartition(-squares, half)[:half]
        return np.union1d(furthest, self._random.integers(len(squares), size=half))

    def _minimize(self, penalty: Penalty, centers: Floats, radius: float) -> Steps[tuple[Floats, Misses]]:
        """By L-BFGS."""
        history: list[tuple[Floats, Floats]] = []
        value, misses = yield from penalty.at(centers, radius)
        step: Floats | None = None
        for _ in range(_STEPS):
            misses.gradient[: self._fixed] = 0.0
            if not misses.gradient.any():
                break
            if step is None:
                step = _newton_step(misses, history)
                step *= min(1.0, _LONGEST_STEP * radius / math.sqrt(np.square(step).sum(axis=1).max()))
                yield 1e-4 + 6 * centers.size * (len(history) + 3) * OPERATION
            new_value, new = yield from penalty.at(centers + step, radius)
            if new_value > value:
                step = step / 3
                continue
            new.gradient[: self._fixed] = 0.0
            if _dot(step, change := new.gradient - misses.gradient) > 0:
                history = [*history[1 - _STEPS // 2 :], (step, change)]
            centers, value, misses, step = centers + step, new_value, new, None
        return centers, misses

    def _relocate(self, penalty: Penalty, centers: Floats, radius: float, misses: Misses) -> Steps[Floats]:
        """The balls that are needed least go to the points whose neighbourhoods gain most."""
        points, ids, weights = (
            self._problem.points,
            penalty.ids[misses.places],
            penalty.weights[misses.places],
        )
        targets = ids[np.argsort(-weights * misses.excess**2, kind="stable")]
        targets = targets[: keep_apart(points, targets, (2 * radius) ** 2, math.isqrt(len(centers)), L2)]
        labels, squares = yield from nearest_few(points, ids, points[targets], 1)
        left = np.clip(np.sqrt(squares[:, 0]) - radius, 0.0, misses.excess)
        gains = _RELAXING * np.bincount(labels[:, 0], weights * (misses.excess**2 - left**2), len(targets))
        losses = yield from penalty.losses(centers, radius, gains.max())
        losses[: self._fixed] = math.inf
        best, cheapest = np.argsort(-gains, kind="stable"), np.argsort(losses, kind="stable")[: len(gains)]
        is_worth_it = gains[best] > losses[cheapest]
        if not is_worth_it.any():
            return centers
        centers, is_leaving = centers.copy(), np.zeros(len(centers), np.bool_)
        is_leaving[cheapest[is_worth_it]] = True
        penalty.hand_on(is_leaving)
        centers[cheapest[is_worth_it]] = points[targets[best[is_worth_it]]]
        return centers


def _newton_step(misses: Misses, history: list[tuple[Floats, Floats]]) -> Floats:
    """The two-loop recursion. Without a history, each ball would just reach its points on average."""
    step, shares = -misses.gradient, []
    inverse = 1 / (misses.stiffness + misses.stiffness.mean() / 3)[:, None]
    for moved, change in reversed(history):
        shares.append(_dot(moved, step) / _dot(moved, change))
        step -= shares[-1] * change
    step *= inverse * (
        _dot(*history[-1]) / _dot(history[-1][1], history[-1][1] * inverse) if history else 1.0
    )
    for (moved, change), share in zip(history, reversed(shares), strict=True):
        step += moved * (share - _dot(change, step) / _dot(moved, change))
    return step


def _dot(these: Floats, those: Floats) -> float:
    """Not by the linear algebra library, which would start threads."""
    return float(np.einsum("ij,ij->", these, those))
