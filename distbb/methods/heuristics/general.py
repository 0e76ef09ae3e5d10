"""All that is done with covers before and after a search, for any space."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from distbb.geometries.registry import space_of
from distbb.methods.direct.answer import Direct
from distbb.methods.interface import Host
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem, Solution
from distbb.model.options import Strategy
from distbb.spaces import covers
from distbb.spaces.interface import Space
from distbb.work.steps import Steps, finish, finish_within

Improver = Callable[[float], float]  # given a budget, it looks for better covers and returns its work

_POLISHING = 0.1  # in work
_ROUNDS = 8


class Heuristics:
    """Centres are those of a `Solution`, the fixed ones first."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @cached_property
    def space(self) -> Space:
        return space_of(self.problem)

    def measure(self, centers: Floats, radii: Floats | None = None) -> tuple[Solution, Ints]:
        """The cover by these centres, and its labels. For `sum`, the `radii` say which ball takes a point."""
        return finish(covers.measure(self.space, centers, radii))

    def fit(self, labels: Ints) -> Solution:
        """The best ball for each label, of which the lowest name the fixed centres."""
        return finish(covers.fit(self.space, labels))

    def answer_directly(self, strategy: Strategy, keep_going: Callable[[], bool]) -> Direct | None:
        """None if the problem needs a search."""
        return None

    def first_cover(
        self, known: Solution | None, seed: int, keep_going: Callable[[], bool]
    ) -> tuple[Solution, float]:
        """A cover no worse than the `known` one, and a lower bound."""
        problem, space = self.problem, self.space
        centers, bound = self._first_centers(keep_going)
        spread = covers.furthest_first(space, centers, problem.k, 0.0, keep_going)
        found = [finish(covers.enclosing(space, spread.centers, spread.labels))]
        if known is not None:
            completed = covers.furthest_first(space, known.centers, problem.k, 0.0, keep_going)
            found = [known, finish(covers.enclosing(space, completed.centers, completed.labels)), *found]
        if problem.objective == "sum":
            found += filter(None, [finish_within(self._one_ball(), 10 * _POLISHING, keep_going)])
        best = min(found, key=lambda cover: cover.value)
        bound = max(bound, space.first_bound(spread.picked, spread.separations))
        return self.centered(best, keep_going), min(bound, best.value)

    def greedy_cover(self, radius: float, keep_going: Callable[[], bool]) -> tuple[Solution, Ints, int]:
        """A cover by balls of this radius, its labels, and a number of balls that no such cover goes below.

        If called off, each point that is left gets its own best centre.
        """
        problem, space = self.problem, self.space
        spread = covers.furthest_first(space, problem.fixed_centers, problem.k, radius, keep_going)
        centers, labels, left = spread.centers, spread.labels, np.flatnonzero(spread.distances > radius)
        if len(left):
            added, numbers = np.unique(covers.own_centers(space, left), axis=0, return_inverse=True)
            labels[left] = len(centers) + numbers.ravel()
            centers = np.concatenate([centers, added])
        needed = space.balls_needed(spread.picked, spread.separations, radius)
        return finish(covers.enclosing(space, centers, labels)), labels, len(problem.fixed_centers) + needed

    def centered(self, best: Solution, keep_going: Callable[[], bool] = lambda: True) -> Solution:
        """Centres on their points also the balls that do not set the value, if that takes only a moment."""
        for _ in range(_ROUNDS):
            fitted = finish_within(self._refitted(best), _POLISHING / 2, keep_going)
            if fitted is None or fitted.value > best.value or np.array_equal(fitted.centers, best.centers):
                break
            best = fitted
        return best

    def local_search(self, host: Host, random: np.random.Generator) -> Improver | None:
        """One that moves the centres freely, if the space has one."""
        return None

    def _first_centers(self, keep_going: Callable[[], bool]) -> tuple[Floats, float]:
        """Those that the first cover adds to, and a lower bound that came with them."""
        return self.problem.fixed_centers, 0.0

    def _refitted(self, best: Solution) -> Steps[Solution]:
        _, labels = yield from covers.measure(self.space, best.centers, best.radii)
        return (yield from covers.fit(self.space, labels))

    def _one_ball(self) -> Steps[Solution]:
        """Many balls fitted to even data add up to far more than one ball does."""
        ball = min(len(self.problem.fixed_centers), self.problem.k - 1)
        return covers.fit(self.space, np.full(len(self.problem.points), ball))
