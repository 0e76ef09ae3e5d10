"""Free centres on the sphere borrow the Euclidean passes: the shorter chord has the smaller angle."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from distbb.methods.direct.answer import Direct
from distbb.methods.euclidean.local_search import LocalSearch
from distbb.methods.heuristics.euclidean import EuclideanHeuristics
from distbb.methods.heuristics.general import Heuristics, Improver
from distbb.methods.interface import Host
from distbb.methods.unit_vectors import BallHost, angle_of, balls_of, caps_of, in_three_dimensions
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Solution, solution_of
from distbb.model.options import Strategy
from distbb.spaces.sphere.coordinates import ROUNDING
from distbb.spaces.sphere.nearest import NEARLY_OPPOSITE, chord_of
from distbb.spaces.sphere.wide_caps import Cap, search_cells
from distbb.work.steps import finish_within

_WIDEST_BALL = 1 - 1e-4  # beyond it, a bound on the ball is too coarse a bound on the angle
_MOST_TO_CENTER = 20_000  # points


class SphericalHeuristics(Heuristics):
    @cached_property
    def _balls(self) -> EuclideanHeuristics:
        return EuclideanHeuristics(in_three_dimensions(self.problem))

    def measure(self, centers: Floats, radii: Floats | None = None) -> tuple[Solution, Ints]:
        chords, labels = self._balls.measure(centers)
        return super().measure(centers) if chords.value > NEARLY_OPPOSITE else (self._caps(chords), labels)

    def cover_by(self, centers: Floats) -> Solution:
        return self.measure(centers)[0]

    def answer_directly(self, strategy: Strategy, keep_going: Callable[[], bool]) -> Direct | None:
        """One cap within a hemisphere, or a cap for each point."""
        direct = self._balls.answer_directly(Strategy(), keep_going)
        if direct is None or direct.solution.value == 0:
            return direct
        if direct.solution.value > _WIDEST_BALL:
            return None
        cap = caps_of(direct.solution, self.problem, self.cover_by)
        return Direct(cap, direct.labels, float(angle_of(direct.lower_bound)))

    def first_cover(
        self, known: Solution | None, seed: int, keep_going: Callable[[], bool]
    ) -> tuple[Solution, float]:
        """The Euclidean bound is half the chord between two points that must share a cap."""
        problem, fixed = self.problem, self.problem.fixed_centers
        if problem.k == 1 and not len(fixed):
            caps = [Cap(problem.points[0], 0.0)]
            finish_within(search_cells(problem.points, caps.append), np.inf, keep_going)
            found, bound = self.cover_by(caps[-1].center[None]), caps[-1].lower_bound
        else:
            start = known and self._balls.measure(known.centers)[0]
            balls, half_chord = self._balls.first_cover(start, seed, keep_going)
            found, bound = caps_of(balls, problem, self.cover_by), float(angle_of(half_chord))
        best = known if known and known.value <= found.value else found
        return best, min(bound, best.value)

    def greedy_cover(self, radius: float, keep_going: Callable[[], bool]) -> tuple[Solution, Ints, int]:
        """Points more than two chords of the radius apart are more than two radii apart."""
        if radius > 0.5:
            return super().greedy_cover(radius, keep_going)
        chords, labels, least = self._balls.greedy_cover(chord_of(radius), keep_going)
        return self._caps(chords), labels, least

    def centered(self, best: Solution, keep_going: Callable[[], bool] = lambda: True) -> Solution:
        """The value of a cover that came from balls may differ in its last digits when measured again."""
        if len(self.problem.points) > _MOST_TO_CENTER:
            balls = balls_of(best, self.problem)
            fitted = self._balls.centered(balls) if not len(self.problem.fixed_centers) else balls
            if fitted is balls:
                return best
            caps = caps_of(fitted, self.problem, self.cover_by)
            return caps if caps.value <= best.value * (1 + 1e-12) else best
        return super().centered(replace(best, value=best.value * (1 + 1e-13) + ROUNDING / 4), keep_going)

    def local_search(self, host: Host, random: np.random.Generator) -> Improver | None:
        search = LocalSearch(in_three_dimensions(self.problem, host.best.value), random)
        balls = BallHost(host, self.problem, self.cover_by)
        return lambda budget: search.improve(budget, balls)

    def _caps(self, chords: Solution) -> Solution:
        return solution_of(self.problem, chords.centers, 2 * np.arcsin(chords.radii / 2))
