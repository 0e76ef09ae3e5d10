"""All that is done with covers before and after a search, where points may be left out."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from distbb.methods.direct.answer import Direct
from distbb.methods.heuristics.general import Heuristics, Improver
from distbb.methods.interface import Host
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Solution
from distbb.model.options import Strategy
from distbb.model.outliers import LEFT_OUT, furthest
from distbb.spaces.covers import distances_to, own_centers
from distbb.spaces.partial_covers import PartialCovers
from distbb.work.steps import Steps, finish, finish_within, for_a_while

_POLISHING = 0.2  # in work


class PartialHeuristics(Heuristics):
    """The furthest point would draw a ball to a stray, so the furthest that must be kept takes its place."""

    @cached_property
    def covers(self) -> PartialCovers:
        return PartialCovers(self.space, *finish(self.space.nearest_fixed()))

    def measure(self, centers: Floats, radii: Floats | None = None) -> tuple[Solution, Ints]:
        return finish(self.covers.measure(centers))[:2]

    def distances(self, centers: Floats) -> Floats:
        """From each point to the nearest of the centres."""
        return (
            finish(self.covers.measure(centers))[2]
            if len(centers)
            else np.full(len(self.problem.points), math.inf)
        )

    def completed(self, centers: Floats, radius: float) -> Floats:
        """With a ball for some point beyond the radius, while there is one to spare."""
        return self._spread(centers, self.problem.k, radius, lambda: True, must_reach=True)[0]

    def fit(self, labels: Ints) -> Solution:
        fixed = len(self.problem.fixed_centers)
        balls, is_free = np.unique(labels[labels >= fixed]), labels >= fixed
        labels = np.where(is_free, fixed + np.searchsorted(balls, labels), LEFT_OUT)
        blank = self.space.inward(np.zeros((len(balls), self.problem.fixed_centers.shape[1])))
        return self.measure(self.covers.with_fixed(finish(self.covers.fitted(blank, labels))))[0]

    def answer_directly(self, strategy: Strategy, keep_going: Callable[[], bool]) -> Direct | None:
        if len(self.problem.fixed_centers) < self.problem.k:
            return None
        cover, labels = self.measure(np.array(self.problem.fixed_centers))
        return Direct(cover, labels, cover.value)

    def first_cover(
        self, known: Solution | None, seed: int, keep_going: Callable[[], bool]
    ) -> tuple[Solution, float]:
        start = self.problem.fixed_centers if known is None else known.centers
        best = self.measure(self._spread(start, self.problem.k, 0.0, keep_going)[0])[0]
        return self.centered(best, keep_going), 0.0

    def greedy_cover(self, radius: float, keep_going: Callable[[], bool]) -> tuple[Solution, Ints, int]:
        problem = self.problem
        centers, left = self._spread(problem.fixed_centers, problem.k, radius, keep_going, must_reach=True)
        if not len(left) and (not len(centers) or self.measure(centers)[0].value > radius):
            left = np.flatnonzero(
                self.distances(centers) > radius
            )  # no site reaches them; these come nearest
        if len(left):
            centers = np.concatenate([centers, np.unique(own_centers(self.space, left), axis=0)])
        return *self.measure(centers), max(len(problem.fixed_centers), 1)

    def centered(self, best: Solution, keep_going: Callable[[], bool] = lambda: True) -> Solution:
        fitted = finish_within(self._polished(self._free_centers(best)), _POLISHING, keep_going)
        return best if fitted is None or fitted.value > best.value else fitted

    def local_search(self, host: Host, random: np.random.Generator) -> Improver | None:
        steps = self.relocations(host, random)
        return lambda budget: sum(for_a_while(steps, budget))

    def _free_centers(self, cover: Solution) -> Floats:
        return self.space.inward(cover.centers[len(self.problem.fixed_centers) :])

    def _polished(self, centers: Floats) -> Steps[Solution]:
        centers, _, _ = yield from self.covers.polish(centers)
        return (yield from self.covers.measure(self.covers.with_fixed(centers)))[0]

    def _spread(
        self,
        centers: Floats,
        most: int,
        radius: float,
        keep_going: Callable[[], bool],
        must_reach: bool = False,
    ) -> tuple[Floats, Ints]:
        """Adds centres until there are `most` or the radius is met. If not, also returns those beyond it."""
        outliers, every = self.covers.outliers, list(centers)
        nearest, can_gain = self.distances(centers), outliers.weights > 0
        while outliers.weights[nearest > radius].sum() > outliers.spare:
            left = np.flatnonzero((nearest > radius) & can_gain)
            if not len(left) or len(every) >= most or (every and not keep_going()):
                return np.array(every).reshape(-1, centers.shape[1]), left
            point = left[furthest(nearest[left], outliers.weights[left], outliers.spare)[-1]]
            center, can_gain[point] = own_centers(self.space, np.array([point]))[0], False
            distances = finish(distances_to(self.space, center))
            if distances[point] <= radius or (distances[point] < nearest[point] and not must_reach):
                every.append(center)
                np.minimum(nearest, distances, out=nearest)
        return np.array(every), np.empty(0, np.int64)

    def relocations(self, host: Host, random: np.random.Generator) -> Iterator[float]:
        """Moves a ball to a point that is left out or nearly so, or fits the balls to a few other points."""
        covers, outliers = self.covers, self.covers.outliers
        while True:
            centers, radius = self._free_centers(host.best).copy(), host.best.value
            labels, distances = yield from covers.distances(centers)
            if not len(centers):
                continue
            if random.random() < 0.3:
                point = random.choice(furthest(distances, outliers.weights, 2 * outliers.spare), 1)
                centers[random.integers(len(centers))] = self.space.inward(own_centers(self.space, point))[0]
            else:
                blurred = distances * (1 + 10 ** random.uniform(-2.5, -0.7) * random.normal(size=len(labels)))
                centers = yield from covers.fitted(centers, np.where(blurred <= radius, labels, LEFT_OUT))
            centers, _, radius = yield from covers.polish(centers)
            if radius < host.best.value:
                host.offer((yield from covers.measure(covers.with_fixed(centers)))[0])
