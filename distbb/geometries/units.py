"""Between the caller's points and lengths, and those of the search."""

from dataclasses import dataclass, replace

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem, Solution
from distbb.model.result import Progress


@dataclass(frozen=True)
class Units:
    """These change nothing. A metric overrides what it needs to."""

    given: Problem

    @property
    def longest_way(self) -> float | None:
        """If some pairs have no way between them: the longest distance of any other pair."""
        return None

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

    def inward_gap(self, gap: float) -> float:
        """It differs only where lengths are not in proportion."""
        return gap

    def check_provable(self, radius: float) -> None:
        """Refuses a radius of the search that reaches the space's `widest_radius`."""

    def outward(self, length: float) -> float:
        return length

    def outward_bound(self, bound: float) -> float:
        """Less what rounding can have added to it."""
        return self.outward(bound * (1 - 1e-12))

    def outward_balls(self, balls: Solution, labels: Ints) -> Solution:
        """Their radii must hold for the points as given."""
        return balls

    def site_numbers(self, centers: Floats) -> Ints:
        """For each centre of the search, the first site that it lies on, or -1."""
        assert self.given.sites is not None
        sites, numbers = self.inward(self.given.sites), dict[tuple[float, ...], int]()
        likely = np.flatnonzero(np.isin(sites[:, 0], centers[:, 0]))
        for number, site in zip(likely.tolist(), sites[likely].tolist(), strict=True):
            numbers.setdefault(tuple(site), number)
        return np.array([numbers.get(tuple(center), -1) for center in centers.tolist()], np.int64)

    def restore_given(self, centers: Floats, outward: Floats) -> None:
        """Puts the caller's own rows into `outward`, for those `centers` that are fixed or sites."""
        fixed = len(self.given.fixed_centers)
        outward[:fixed] = self.given.fixed_centers
        if self.given.sites is not None:
            outward[fixed:] = self.given.sites[self.site_numbers(centers[fixed:])]

    def rounding(self) -> float:
        """How much storing the points and a centre as floats can add to a radius of the search."""
        return 0.0

    def outward_progress(self, progress: Progress) -> Progress:
        bound, objective = self.outward_bound(progress.lower_bound), self.outward(progress.objective)
        return replace(progress, lower_bound=bound, objective=objective)
