"""`distbb.fewest`."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NoReturn, cast

import numpy as np
from numpy.typing import ArrayLike

from distbb.api.bracket import Bracket
from distbb.api.report import make_result, raise_if_cut_short
from distbb.api.request import Relay, checked_problem, checked_settings, checked_venue, searchable
from distbb.api.series import Cover, KeepGoing, Narrowing, Question, Series
from distbb.demand.choice import demand_of
from distbb.drivers.watch import Watch
from distbb.geometries.registry import space_of, units_of
from distbb.methods.given_radius.fewest import FewestColumns
from distbb.model.area import Area
from distbb.model.arrays import Floats, Ints, frozen
from distbb.model.errors import InputError, OutOfReachError
from distbb.model.job import Problem, Settings, Solution, without_empty_balls
from distbb.model.lengths import length_in
from distbb.model.options import Checkpoint, Memory, Strategy
from distbb.model.outliers import LEFT_OUT
from distbb.model.result import Fewest, Metric, Most, Progress, Result
from distbb.spaces.furthest_first import begun
from distbb.work.steps import finish

if TYPE_CHECKING:
    from distbb.demand.area.demand import AreaDemand

_MANY_BALLS = 50  # with fewer, steps on a small sample are quicker than anything on all the points


def fewest(
    points: ArrayLike | Area,
    radius: float | str,
    *,
    metric: Metric | None = None,
    unit: str | None = None,
    sites: ArrayLike | None = None,
    fixed_centers: ArrayLike | None = None,
    outliers: float | str | None = None,
    weights: ArrayLike | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    start: Fewest | Most | Result | ArrayLike | None = None,
    seed: int = 0,
    strategy: Strategy = Strategy(),
    memory: Memory = Memory(),
    checkpoint: Checkpoint | None = None,
    address: str | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Fewest:
    """Finds the least k whose balls of this radius cover the points. Fixed centres count towards it.

    On a limit, the least k lies between `k_lower_bound` and `k`. The other arguments and the exceptions
    are those of `solve`. On the globe the radius may bring its own unit, as in "25mi". A `start` that leaves
    points beyond the radius gets more balls.
    """
    relay = Relay(progress)
    watch = Watch(relay)
    venue, (radius, unit) = checked_venue(workers, address), length_in("the radius", radius, unit)
    settings = Settings(gap=0.0, time_limit=time_limit, seed=seed, strategy=strategy, memory=memory)
    settings = checked_settings(replace(settings, checkpoint=checkpoint))
    given = checked_problem(points, None, "max", fixed_centers, metric, sites, unit, outliers, weights)
    units = relay.units = units_of(given)
    question = (_FewestOverArea if given.area else _FewestBalls)(searchable(units), units, radius)
    series = Series(question, settings, watch, relay)
    relay.warn_if_endless(settings, takes_gap=False)
    with watch.catching_signals(terminate_too=checkpoint is not None):
        ending, status = series.run(start, venue)
        if ending.method != "direct":  # without labels, the balls are centred on their points
            ending = replace(ending, labels=None)
        result = make_result(ending, question.problem, units, watch)
    k, least = len(result.centers), series.bracket.least
    found = Fewest(replace(result, k=k), radius, min(least, k), "optimal" if least >= k else status)
    raise_if_cut_short(found.result, ending.outcome, watch, found)
    return found


class _FewestBalls(Question):
    name = "fewest"
    first_stride: int | None = None

    def first(self, keep_going: KeepGoing) -> tuple[Cover, int]:
        balls, labels, least = demand_of(self.problem).greedy_cover(self.goal, keep_going)
        if balls.value > self.goal:
            self._refuse_furthest(balls)
        return self._counted(balls, labels), least

    def narrowing(self, cover: Cover, seed: int) -> Narrowing | None:
        problem, outliers = self.problem, self.problem.outliers
        if not self.goal or cover.count - len(problem.fixed_centers) < _MANY_BALLS:
            return None
        if (space := space_of(problem)).cuts_lists and space.boxes(np.arange(1), self.goal) is None:
            return None
        weights, spare = (
            (outliers.weights, outliers.spare) if outliers else (np.ones(len(problem.points)), 0.0)
        )
        ids = np.flatnonzero((begun(space, problem.fixed_centers).distances > self.goal) & (weights > 0))
        return FewestColumns(space, ids, weights, spare, cover.count, self.goal, seed)

    def cover_from(self, centers: Floats, keep_going: KeepGoing) -> Cover:
        """Points beyond the radius get further balls, as they would around fixed centres."""
        demand = demand_of(self.problem)
        balls, labels = demand.measure(centers)
        if balls.value > self.goal:
            around = replace(self.problem, k=self.problem.k + len(centers), fixed_centers=frozen(centers))
            balls, labels, _ = demand_of(around).greedy_cover(self.goal, keep_going)
        return self._counted(balls, labels)

    def step(self, count: int, cover: Cover) -> tuple[Problem, Floats]:
        """It begins without the balls that hold the fewest points."""
        sizes = np.bincount(cover.labels[cover.labels != LEFT_OUT], minlength=cover.count)
        sizes[: len(self.problem.fixed_centers)] = len(cover.labels) + 1
        kept = np.sort(np.argsort(-sizes, kind="stable")[:count])
        return replace(self.problem, k=count), cover.balls.centers[kept]

    def span(self, bracket: Bracket) -> tuple[int, int]:
        return min(bracket.least, bracket.enough), bracket.enough

    def _counted(self, balls: Solution, labels: Ints) -> Cover:
        balls, labels = without_empty_balls(self.problem, balls, labels)
        return Cover(len(balls.centers), balls, labels)

    def _refuse_furthest(self, balls: Solution) -> NoReturn:
        """The greedy cover leaves a point beyond the radius only if it lies that far from every site."""
        demand = demand_of(self.problem)
        balls, labels = demand.measure(balls.centers)
        distances = finish(demand.space.exact_distances(slice(None), balls.centers, labels))
        distances[labels == LEFT_OUT] = 0.0
        nearest = self.units.outward(balls.value)
        reason = f"is beyond the radius from every site: the nearest is at {nearest:.10g}"
        reason += ", and outliers allows for too few such" * bool(self.problem.outliers)
        raise OutOfReachError(int(distances.argmax()), reason)


class _FewestOverArea(_FewestBalls):
    """Its first cover is nearly the best, and its covers have no labels."""

    def first(self, keep_going: KeepGoing) -> tuple[Cover, int]:
        cover, least = super().first(keep_going)
        self._is_wide = self._demand.is_wide(self.goal, cover.count - len(self.problem.fixed_centers))
        self.first_stride = 0 if self._is_wide else 1  # where it is wide, the narrowing has the best bound
        return cover, least

    def narrowing(self, cover: Cover, seed: int) -> Narrowing | None:
        from distbb.demand.area.fewest import FewestOverArea

        is_many = self._is_wide or cover.count - len(self.problem.fixed_centers) >= _MANY_BALLS
        if not (self._demand.can_hop and is_many):
            return None
        return FewestOverArea(self._demand.covers, cover.balls, self.goal, seed, self._is_wide)

    @cached_property
    def _demand(self) -> "AreaDemand":
        return cast("AreaDemand", demand_of(self.problem))

    def _refuse_furthest(self, balls: Solution) -> NoReturn:
        covers = self._demand.covers
        place = covers.furthest(balls.centers)
        first, second = place if covers.area.is_on_globe else map(self.units.outward, place)
        raise InputError(
            f"the point {first:.10g}, {second:.10g} of the area is beyond the radius from every site: "
            f"the nearest is at {self.units.outward(balls.value):.10g}"
        )
