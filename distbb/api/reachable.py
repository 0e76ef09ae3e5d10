"""Where some pairs have no way between them, a search needs a first cover that uses none of those."""

from dataclasses import replace
from pathlib import Path

from distbb.api.search import Known, Venue, search
from distbb.drivers.watch import Watch
from distbb.geometries.units import Units
from distbb.model.errors import InputError
from distbb.model.job import Problem, Settings, Solution, solution_of

_LEAST_TIME = 2.0  # whatever the limit, since there is no result at all without such a cover


def reaching_cover(
    problem: Problem, units: Units, settings: Settings, known: Solution | None, watch: Watch, venue: Venue
) -> Solution | None:
    """The `known` cover, if it will do. Finding another is itself a covering problem, which may be hard."""
    longest = units.longest_way
    if longest is None or (known is not None and known.radii.max() <= longest):
        return known
    if settings.checkpoint and Path(settings.checkpoint.path).exists():
        return None  # it holds such a cover, as it is written only once there is one
    limit = None if settings.time_limit is None else max(settings.time_limit, watch.now() + _LEAST_TIME)
    asked = Settings(methods=("cover",), goal=1.5 * longest or 0.5, time_limit=limit, seed=settings.seed)
    asked = replace(asked, node_limit=settings.node_limit, memory=settings.memory)
    outcome = search(replace(problem, objective="max"), asked, Known(), watch, venue).outcome
    best = outcome.state.best
    if best.value <= longest:
        return solution_of(problem, best.centers, best.radii)
    if watch.signal_number:
        raise KeyboardInterrupt
    sites = f"k={units.given.k} sites" + (", the fixed ones included," if len(problem.fixed_centers) else "")
    points = "every point" + " but the outliers" * bool(problem.outliers)
    if outcome.state.global_bound > longest:
        raise InputError(f"no {sites} reach {points}; fewest, with a large radius, tells how many do")
    reason = outcome.error or f"the {'nodes' if outcome.stop == 'node_limit' else 'time'} ran out"
    raise InputError(f"no {sites} were found that reach {points}, though there may be some: {reason}")
