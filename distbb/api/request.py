"""The checks that `solve`, `fewest` and `most` share."""

import logging
from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_args

from distbb.api.outlook import Outlook
from distbb.api.search import Venue
from distbb.api.weights import checked_outliers
from distbb.geometries.areas.given import points_and_area
from distbb.geometries.registry import METRICS, checked_metric, checked_sites
from distbb.geometries.units import Units
from distbb.model import checks
from distbb.model.area import MOST_BALLS
from distbb.model.errors import InputError
from distbb.model.job import Problem, Settings
from distbb.model.options import Checkpoint, Memory, Strategy
from distbb.model.result import OPTIMAL_GAP, Metric, Objective, Progress

TIGHTEST_GAP = 1e-9  # the balls themselves are no more exact


def checked_problem(
    points: Any,
    k: int | None,
    objective: Objective,
    fixed_centers: Any,
    metric: Metric | None = None,
    sites: Any = None,
    unit: str | None = None,
    outliers: Any = None,
    weights: Any = None,
) -> Problem:
    """Without `k`, there are balls enough for every point."""
    checks.one_of("objective", objective, get_args(Objective))
    points, area, metric = points_and_area(points, metric)
    metric, unit = checked_metric(metric, unit, points)
    k = None if k is None else checks.whole_number("k", k, least=1)
    coordinates = METRICS[metric].as_points(points)
    fixed = METRICS[metric].as_centers(fixed_centers, coordinates.shape[1], "fixed_centers")
    if k is not None and len(fixed) > k:
        raise InputError(f"the {len(fixed)} fixed centres count towards k, which is only {k}")
    if area:
        _check_for_area(k, objective, sites, outliers, weights)
        k = k or len(fixed) + MOST_BALLS
    k = k or len(fixed) + len(coordinates)
    places, spared = (
        checked_sites(sites, coordinates, metric),
        checked_outliers(outliers, weights, len(coordinates)),
    )
    return Problem(coordinates, k, objective, fixed, metric, places, unit, spared, area)


def _check_for_area(k: int | None, objective: Objective, sites: Any, outliers: Any, weights: Any) -> None:
    if objective != "max":
        raise InputError(f"to cover an area the objective must be max, not {objective}")
    if outliers is not None or weights is not None:
        raise InputError("an area is covered whole, so it takes no outliers and no weights")
    if isinstance(sites, str):
        raise InputError(f"the sites for an area must be a table of coordinates, not {sites!r}")
    if k is not None and k > MOST_BALLS:
        raise InputError(f"a cover of an area has at most {MOST_BALLS:,} balls, not {k:,}")


def searchable(units: Units) -> Problem:
    """More balls than points, or than sites, are of no use. Nor is less to spare than any point weighs."""
    problem = units.problem()
    if problem.outliers and problem.outliers.allows_none:
        problem = replace(problem, outliers=None)
    most = problem.k if problem.area else len(problem.points)
    most = most if problem.sites is None else min(most, len(problem.sites))
    return replace(problem, k=min(problem.k, len(problem.fixed_centers) + most))


def checked_settings(settings: Settings) -> Settings:
    """The search's gap is a little tighter than the caller's, so that rounding cannot widen it past that."""
    gap = checks.number("gap", settings.gap, below=1.0)
    _check_kind("strategy", settings.strategy, Strategy)
    _check_kind("memory", settings.memory, Memory)
    if settings.checkpoint is not None:
        _check_kind("checkpoint", settings.checkpoint, Checkpoint)
    time_limit, node_limit = settings.time_limit, settings.node_limit
    return replace(
        settings,
        gap=max(gap - min(gap, OPTIMAL_GAP) / 2, TIGHTEST_GAP),
        time_limit=None if time_limit is None else checks.number("the time limit", time_limit),
        node_limit=None if node_limit is None else checks.whole_number("the node limit", node_limit, least=0),
        seed=checks.whole_number("seed", settings.seed, least=0),
    )


def checked_venue(workers: int | None, address: str | None) -> Venue:
    if address is not None:
        _check_kind("address", address, str)
    return Venue(None if workers is None else checks.whole_number("workers", workers, least=1), address)


class Relay:
    """Passes progress on to the caller, in the caller's units."""

    units: Units
    bracket: tuple[float, float] | None = None
    is_muted = False

    def __init__(self, callback: Callable[[Progress], object] | None) -> None:
        if callback is not None and not callable(callback):
            raise InputError(f"progress must be a function that takes a Progress, not {callback!r}")
        self._callback, self._outlook, self._advice = callback, Outlook(), ""

    def warn_if_endless(self, settings: Settings, takes_gap: bool = True) -> None:
        """Once, and only of a search with no limit."""
        if settings.time_limit is None and settings.node_limit is None:
            self._advice = "time_limit (--time-limit)" + " or a wider gap (--gap)" * takes_gap

    def __call__(self, progress: Progress) -> None:
        progress = replace(progress, bracket=self.bracket)
        if self._advice and self._outlook.sees_no_end(progress):
            logging.getLogger("distbb").warning(
                "this search has no limit, and no end is in sight; Ctrl-C keeps its best cover and bound, "
                "and %s would end it with those",
                self._advice,
            )
            self._advice = ""
        if self._callback and not self.is_muted:
            self._callback(self.units.outward_progress(progress))


def _check_kind(name: str, value: object, kind: type) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be a {kind.__name__}, not {value!r}")
