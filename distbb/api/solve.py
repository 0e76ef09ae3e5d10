"""`distbb.solve`."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from numpy.typing import ArrayLike

from distbb.api.known import known_cover
from distbb.api.method import choose_methods
from distbb.api.reachable import reaching_cover
from distbb.api.report import make_result, raise_if_cut_short
from distbb.api.request import Relay, checked_problem, checked_settings, checked_venue, searchable
from distbb.api.search import Known, Venue, search
from distbb.drivers.watch import Watch
from distbb.geometries.areas.given import points_and_area
from distbb.geometries.registry import units_of
from distbb.model import checks
from distbb.model.area import Area
from distbb.model.arrays import Ints
from distbb.model.job import Settings
from distbb.model.options import Checkpoint, Memory, Strategy
from distbb.model.result import AREA_GAP, OPTIMAL_GAP, Metric, Objective, Progress, Result


class Solved(NamedTuple):
    """`sample` has the points that proved to matter, if a method told of them."""

    result: Result
    sample: Ints | None


def solve(
    points: ArrayLike | Area,
    k: int,
    *,
    # What is asked.
    objective: Objective = "max",
    metric: Metric | None = None,
    unit: str | None = None,
    sites: ArrayLike | None = None,
    fixed_centers: ArrayLike | None = None,
    outliers: float | str | None = None,
    weights: ArrayLike | None = None,
    # When to stop.
    gap: float | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    # How it is searched.
    workers: int | None = None,
    address: str | None = None,
    start: Result | ArrayLike | None = None,
    seed: int = 0,
    strategy: Strategy = Strategy(),
    memory: Memory = Memory(),
    checkpoint: Checkpoint | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Covers the points with at most k balls, so that their largest radius or their sum of radii is least.

    What is asked:
        points: or an area, every point of which is covered: a shapely geometry, well-known text, or a
            GeoDataFrame with polygons or lines.
        objective: "max" or "sum".
        metric: "euclidean", "chebyshev", "manhattan" or "cosine"; "great-circle", for latitudes and
            longitudes in degrees, and the default for a GeoDataFrame; or "precomputed", where `points` has
            each point's distance to each site, and centres are given by their column numbers.
        unit: of lengths on the globe: "km", the default, "m", "mi" or "nmi".
        sites: a table of coordinates, or "points". Every centre but the fixed ones is one of those.
        fixed_centers: centres that every cover has. They count towards k.
        outliers: how many points may be left out, or their share, as in 0.05 or "5%". They get the label -1.
        weights: how much each point counts towards `outliers`. They scale no distance.

    When to stop. Whatever ends the search, the balls are a cover and the lower bound is true:
        gap: once the cover is proven to within this share. By default it is 1e-6, or 1e-3 for an area.
        time_limit, node_limit: after so many seconds or nodes.

    How it is searched:
        workers: by default every core, or every CPU of the Ray cluster at `address`.
        start: an earlier result, a table of centres or a label for each point.
        seed, strategy, memory, checkpoint: see `Strategy`, `Memory` and `Checkpoint`.
        progress: is called with a `Progress` as the search goes on.

    Raises InputError for bad input. Interrupted (Ctrl-C) and SearchError carry the best result so far.
    """
    venue = checked_venue(workers, address)
    points, area, metric = points_and_area(points, metric)
    settings = Settings(
        gap=(AREA_GAP if area else OPTIMAL_GAP) if gap is None else gap,
        time_limit=time_limit,
        node_limit=node_limit,
        seed=seed,
        strategy=strategy,
        memory=memory,
        checkpoint=checkpoint,
    )
    return solve_knowing(
        area or points,
        k,
        objective,
        fixed_centers,
        settings,
        start,
        venue,
        progress,
        metric=metric,
        unit=unit,
        sites=sites,
        outliers=outliers,
        weights=weights,
    ).result


def solve_knowing(
    points: ArrayLike | Area,
    k: int,
    objective: Objective,
    fixed_centers: ArrayLike | None,
    settings: Settings,
    start: Result | ArrayLike | None,
    venue: Venue,
    progress: Callable[[Progress], object] | None,
    lower_bound: float = 0.0,
    *,
    metric: Metric | None = None,
    unit: str | None = None,
    sites: ArrayLike | None = None,
    outliers: float | str | None = None,
    weights: ArrayLike | None = None,
) -> Solved:
    """Not exported, as the caller vouches for `lower_bound` and for the row numbers in `settings.sample`."""
    relay = Relay(progress)
    watch = Watch(relay)
    settings, k = checked_settings(settings), checks.whole_number("k", k, least=1)
    given = checked_problem(points, k, objective, fixed_centers, metric, sites, unit, outliers, weights)
    units = relay.units = units_of(given)
    problem = searchable(units)
    methods = choose_methods(problem, settings.strategy)
    settings = replace(settings, methods=methods, gap=units.inward_gap(settings.gap))
    relay.warn_if_endless(settings)
    with watch.catching_signals(terminate_too=settings.checkpoint is not None):
        relay.is_muted = True  # until every point is reached, there is no objective to tell of
        cover = reaching_cover(problem, units, settings, known_cover(start, problem, units), watch, venue)
        relay.is_muted = False
        known = Known(cover, units.inward_length(lower_bound))
        ending = search(problem, settings, known, watch, venue)
        result = make_result(ending, problem, units, watch)
    raise_if_cut_short(result, ending.outcome, watch)
    if result.status != "optimal":
        units.check_provable(ending.outcome.state.global_bound)
    if progress:
        progress(result.history[-1])
    return Solved(result, ending.outcome.state.sample)
