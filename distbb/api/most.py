"""`distbb.most`."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from distbb.api.bracket import Bracket
from distbb.api.report import make_result, raise_if_cut_short
from distbb.api.request import Relay, checked_problem, checked_settings, checked_venue, searchable
from distbb.api.series import Cover, KeepGoing, Question, Series
from distbb.api.weights import weighed
from distbb.demand.partial import PartialDemand
from distbb.drivers.watch import Watch
from distbb.geometries.registry import space_of, units_of
from distbb.geometries.units import Units
from distbb.methods.given_radius.heaviest import Heaviest
from distbb.model import checks
from distbb.model.area import Area
from distbb.model.arrays import Floats
from distbb.model.errors import InputError
from distbb.model.job import Problem, Settings
from distbb.model.lengths import length_in
from distbb.model.options import Checkpoint, Memory, Strategy
from distbb.model.outliers import Outliers
from distbb.model.result import Fewest, Metric, Most, Progress, Result


def most(
    points: ArrayLike | Area,
    k: int,
    radius: float | str,
    *,
    metric: Metric | None = None,
    unit: str | None = None,
    sites: ArrayLike | None = None,
    fixed_centers: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    gap: float = 0.0,
    time_limit: float | None = None,
    workers: int | None = None,
    address: str | None = None,
    start: Fewest | Most | Result | ArrayLike | None = None,
    seed: int = 0,
    strategy: Strategy = Strategy(),
    memory: Memory = Memory(),
    checkpoint: Checkpoint | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Most:
    """Places k balls of this radius so that they hold most points, or the greatest of their `weights`.

    On a limit, the greatest lies between `covered` and `upper_bound`. The search stops once those are within
    the share `gap`. The other arguments and the exceptions are those of `solve`. On the globe the radius may
    bring its own unit, as in "25mi".
    """
    relay = Relay(progress)
    watch = Watch(relay)
    venue, (radius, unit) = checked_venue(workers, address), length_in("the radius", radius, unit)
    settings = Settings(gap=0.0, time_limit=time_limit, seed=seed, strategy=strategy, memory=memory)
    settings = checked_settings(replace(settings, checkpoint=checkpoint))
    k, gap = checks.whole_number("k", k, least=1), checks.number("gap", gap, below=1.0)
    given = checked_problem(points, k, "max", fixed_centers, metric, sites, unit)
    if given.area:
        raise InputError("most counts points, and takes no area; solve and fewest cover all of one")
    every = weighed(weights, len(given.points))
    units = relay.units = units_of(_sparing(given, every, every.total - 1))
    question = _LeastLoss(units, every, radius, gap)
    series = Series(question, settings, watch, relay)
    relay.warn_if_endless(settings)
    with watch.catching_signals(terminate_too=checkpoint is not None):
        ending, status = series.run(start, venue)
        lost = series.bracket.enough
        units = replace(units, given=_sparing(given, question.kept, lost))
        result = make_result(ending, _sparing(question.problem, question.kept, lost), units, watch)
    found = Most(result, radius, *question.span(series.bracket), every.total * every.unit, status)
    raise_if_cut_short(result, ending.outcome, watch, most=found)
    return found


def _sparing(problem: Problem, every: Outliers, spare: float) -> Problem:
    return replace(problem, outliers=replace(every, spare=float(spare)))


class _LeastLoss(Question):
    """It counts the weight that is left out."""

    name, first_stride = "most", 1

    def __init__(self, units: Units, every: Outliers, radius: float, gap: float) -> None:
        super().__init__(_sparing(searchable(units), every, 0), units, radius)
        self._every, self._gap, self._demand = every, gap, PartialDemand(space_of(self.problem))
        self.kept = replace(every, kept_within=self.goal)

    def first(self, keep_going: KeepGoing) -> tuple[Cover, int]:
        if (cover := self.cover_from(self.problem.fixed_centers, keep_going)).count == self._every.total:
            raise InputError("no centre that is allowed has a point with any weight within the radius")
        return cover, 0

    def narrowing(self, cover: Cover, seed: int) -> Heaviest | None:
        fixed, weights = self.problem.fixed_centers, self._every.weights
        ids, free = (
            np.flatnonzero((self._demand.distances(fixed) > self.goal) & (weights > 0)),
            self.problem.k - len(fixed),
        )
        return (
            Heaviest(self._demand.space, ids, weights, free, self.goal, seed) if free and self.goal else None
        )

    def cover_from(self, centers: Floats, keep_going: KeepGoing) -> Cover:
        centers = self._demand.completed(centers, self.goal)
        lost = int(self._every.weights[self._demand.distances(centers) > self.goal].sum())
        return Cover(lost, *PartialDemand(space_of(_sparing(self.problem, self.kept, lost))).measure(centers))

    def step(self, count: int, cover: Cover) -> tuple[Problem, Floats]:
        return _sparing(self.problem, self._every, count), cover.balls.centers

    def span(self, bracket: Bracket) -> tuple[float, float]:
        total, unit = self._every.total, self._every.unit
        return (total - bracket.enough) * unit, (total - min(bracket.least, bracket.enough)) * unit

    def last_step(self, bracket: Bracket) -> int:
        covered = self._every.total - bracket.enough
        return bracket.enough - 1 - math.floor(covered * self._gap / (1 - self._gap) * (1 - 1e-12))
