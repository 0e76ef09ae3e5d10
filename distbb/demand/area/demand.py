"""Every point of an area must be covered."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import count

import numpy as np

from distbb.demand.area import first_cover, rows
from distbb.demand.area.covers import Covers
from distbb.demand.area.grid_prices import GridBounds
from distbb.demand.area.hopping import Hopping
from distbb.demand.area.space import AreaSpace
from distbb.demand.interface import Demand, Incumbent, KeepGoing, Measured
from distbb.model.area import Area
from distbb.model.arrays import Floats, Ints, first_equal_row
from distbb.model.job import Problem, Solution
from distbb.model.options import Strategy
from distbb.model.result import OPTIMAL_GAP
from distbb.setcover.losses import Losses
from distbb.spaces.interface import Direct
from distbb.work.steps import Steps, finish, finish_within

_WORKING_SET, _ROWS_PER_BALL = 10_000, 30  # it has the larger of these
_CENTERING = 0.1  # in work
# Prices on a grid take the place of samples once the polygons are as large as so many balls, and as this
# share of them all. A sample for more has too many columns, unless the polygons are thin.
_MANY_BALLS, _WIDE = 20, 0.45
_MOST_TO_REFINE = 40  # balls. More are on thin shapes, unless they are wide, and are searched as points are
_RECENTERINGS = 4  # of a cover of a sample, where it is not refined
_SETTLE_EVERY = 16  # of the covers of a sample, as one may lie near a better cover than the incumbent
_NEGLECTED = 0.95  # a row with less of a fractional cover than this
_NO_LABELS = np.empty(0, np.int64)


class AreaDemand(Demand):
    """Its covers have no labels, and one radius. The rows that they miss are the corners of their cells."""

    space: AreaSpace

    def __init__(self, problem: Problem, area: Area) -> None:
        super().__init__(AreaSpace(problem, area))
        self._area, self._polished = area, count(1)
        self.can_hop = problem.sites is None and self.free > 0
        self.needs_refinement = self.can_hop and self.free <= _MOST_TO_REFINE

    @property
    def size(self) -> int:
        return rows.SIZE

    @cached_property
    def covers(self) -> Covers:
        return Covers(self.space, self._area)

    def measuring(self, centers: Floats, radii: Floats | None = None) -> Steps[Measured]:
        """A free centre that repeats another is dropped."""
        numbers = np.arange(len(centers))
        is_kept = (first_equal_row(centers) == numbers) | (numbers < len(self.problem.fixed_centers))
        return Measured((yield from self.covers.around(centers[is_kept])), _NO_LABELS, np.empty(0))

    def fit(self, labels: Ints) -> Solution:
        raise TypeError("an area has no points to label")

    def on_sites(self, cover: Solution, labels: Ints) -> Solution:
        """Each free centre moves to the nearest site."""
        free = cover.centers[len(self.problem.fixed_centers) :]
        sites = finish(self.space.of_points(free).own_centers(np.arange(len(free))))
        return self.measure(self._with_fixed(sites))[0]

    def centered(self, best: Solution, keep_going: KeepGoing = lambda: True) -> Solution:
        return finish_within(self.covers.recentered(best), _CENTERING, keep_going) or best

    def direct_answer(self, strategy: Strategy, keep_going: KeepGoing) -> Direct | None:
        """No free ball, or one that holds the edges because it holds the vertices."""
        if not self.free:
            cover = self.measure(self.problem.fixed_centers)[0]
            least = self.covers.curved(max(self.covers.straight(cover.value) - 4 * self._area.blur, 0.0))
            return Direct(cover, _NO_LABELS, least)
        if self.problem.k > 1:
            return None
        if direct := self.space.of_points(self.problem.points).direct_answer(Strategy(), keep_going):
            cover = self.measure(direct.solution.centers)[0]
            if cover.value * (1 - OPTIMAL_GAP / 2) <= direct.lower_bound:
                return Direct(cover, _NO_LABELS, direct.lower_bound)
        return None

    def first_cover(self, known: Solution | None, seed: int, keep_going: KeepGoing) -> tuple[Solution, float]:
        return first_cover.first_cover(self.covers, known, seed, keep_going)

    def greedy_cover(self, radius: float, keep_going: KeepGoing) -> tuple[Solution, Ints, int]:
        cover, needed = first_cover.greedy_cover(self.covers, radius, keep_going)
        return cover, _NO_LABELS, needed

    def moves(self, incumbent: Incumbent, random: np.random.Generator) -> Iterator[float] | None:
        return self._hopping(random).hops(incumbent) if self.can_hop else None

    def own_bounds(
        self, span: Callable[[], tuple[float, float]], prove: Callable[[float], object]
    ) -> Iterator[float] | None:
        covers = self.covers
        if not self.is_wide(span()[1], self.free):
            return None
        points, fixed = self.space.points(self.working_set), self.problem.fixed_centers
        return GridBounds(covers.measure.outline, covers.in_space(points), covers.in_space(fixed)).on_radius(
            self.free,
            lambda: (covers.straight(span()[0]), covers.straight(span()[1])),
            lambda radius: prove(covers.curved(radius)),
        )

    def is_wide(self, radius: float, free: int) -> bool:
        """Whether so many free balls are many, and lie mostly within the polygons."""
        filled = self._area.size / (math.pi * self.covers.straight(radius) ** 2)
        return self.can_hop and filled - len(self.problem.fixed_centers) >= max(_MANY_BALLS, _WIDE * free)

    def set_up(self, random: np.random.Generator) -> Steps[None]:
        spread = self.space.rows.spread(max(_WORKING_SET, _ROWS_PER_BALL * self.problem.k))
        self.working_set = self.space.ordered(spread)
        yield 0.02

    def first_rows(self, best: Solution) -> Steps[Ints]:
        return self._missed(best.centers, 0.9 * best.value, best.value / 4)

    def exposed(self, ids: Ints, radius: float) -> Ints:
        if not len(fixed := self.problem.fixed_centers):
            return ids
        return ids[finish(self.space.nearest(ids, fixed))[1] > self._widened(radius)]

    def losses_of(self, ids: Ints) -> Losses | None:
        return None

    def next_radius(self, radius: float) -> float:
        return radius

    def polish(self, free: Floats, radius: float, incumbent: Incumbent) -> Steps[tuple[Floats, Ints]]:
        """Under refinement they are seldom moved, as the rows that they then miss make a smaller sample."""
        cover = yield from self.covers.around(self._with_fixed(free))
        if not self.needs_refinement:
            cover = yield from self.covers.recentered(cover, _RECENTERINGS)
        elif next(self._polished) % _SETTLE_EVERY == 0:
            yield from self._settler.improve(cover.centers, incumbent.best.value, incumbent)
        incumbent.offer(cover)
        most = 2 + self.free // 4 if self.needs_refinement else None
        missed = yield from self._missed(cover.centers, radius, radius / 2)
        return cover.centers[len(self.problem.fixed_centers) :], missed[:most]

    def missed_by(self, free: Floats, radius: float) -> Steps[Ints]:
        return self._missed(self._with_fixed(free), radius, radius)

    def neglected_by(self, free: Floats, shares: Floats, radius: float, known: Ints) -> Steps[Ints]:
        ids = self.exposed(self.working_set, radius)
        coverage = yield from self.space.coverage(ids, free, shares, radius * (1 + 1e-9))
        short = np.flatnonzero(coverage < _NEGLECTED)
        return np.setdiff1d(self.space.thinned(ids[short], -coverage[short], radius), known)

    def _hopping(self, random: np.random.Generator) -> Hopping:
        k = self.problem.k
        return first_cover.hopping_for(self.covers, first_cover.points_for(self.covers, k), k, random)

    @cached_property
    def _settler(self) -> Hopping:
        return self._hopping(np.random.default_rng(0))

    def _missed(self, centers: Floats, radius: float, width: float) -> Steps[Ints]:
        """Of the rows beyond the radius, the furthest in each neighbourhood of this width, worst first."""
        ids = yield from self.covers.rows_beyond(centers, radius)
        _, distances = yield from self.space.nearest(ids, centers)
        is_missed = distances > self._widened(radius)
        kept = self.space.thinned(ids[is_missed], distances[is_missed], width)
        return kept[np.argsort(-distances[np.searchsorted(ids, kept)], kind="stable")]

    def _widened(self, radius: float) -> float:
        """A row that is further than this stands for a point of the area beyond the radius."""
        return radius * (1 + 1e-13) + self._area.blur

    def _with_fixed(self, free: Floats) -> Floats:
        """A cover of no rows has no centre, but only a cover with one can be measured."""
        centers = np.concatenate([self.problem.fixed_centers, free])
        return centers if len(centers) else finish(self.space.own_centers(np.zeros(1, np.int64)))
