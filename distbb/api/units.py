"""Between the caller's points and lengths, and those of the search."""

from dataclasses import dataclass, replace

from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem, Solution
from distbb.model.result import Progress


@dataclass(frozen=True)
class Units:
    """These change nothing. A metric overrides what it needs to."""

    given: Problem

    def problem(self) -> Problem:
        given = self.given
        points, sites = self.inward(given.points), given.sites
        if sites is not None:
            sites = points if sites is given.points else self.inward(sites)
        return replace(given, points=points, fixed_centers=self.inward(given.fixed_centers), sites=sites)

    def inward(self, coordinates: Floats) -> Floats:
        return coordinates

    def inward_length(self, length: float) -> float:
        return length

    def outward(self, length: float) -> float:
        return length

    def outward_bound(self, bound: float) -> float:
        """Less what rounding can have added to it."""
        return self.outward(bound * (1 - 1e-12))

    def outward_balls(self, balls: Solution, labels: Ints) -> Solution:
        """Their radii must hold for the points as given."""
        return balls

    def rounding(self) -> float:
        """How much storing the points and a centre as floats can add to a radius of the search."""
        return 0.0

    def outward_progress(self, progress: Progress) -> Progress:
        bound, objective = self.outward_bound(progress.lower_bound), self.outward(progress.objective)
        return replace(progress, lower_bound=bound, objective=objective)
