"""From the outcome of a search to the caller's result."""

from dataclasses import replace

import numpy as np

from distbb.api.search import Ending
from distbb.coordination.state import Outcome
from distbb.demand.choice import demand_of
from distbb.drivers.watch import Watch
from distbb.geometries.units import Units
from distbb.model.arrays import Ints, frozen
from distbb.model.errors import Interrupted, SearchError
from distbb.model.job import Problem, Solution, without_empty_balls
from distbb.model.outliers import LEFT_OUT
from distbb.model.result import OPTIMAL_GAP, Fewest, Most, Progress, Result, Stats, relative_gap


def make_result(ending: Ending, problem: Problem, units: Units, watch: Watch) -> Result:
    outcome, state = ending.outcome, ending.outcome.state
    balls, labels = without_empty_balls(problem, *_labelled(problem, ending))
    sites = None if problem.sites is None else units.site_numbers(balls.centers)
    given, is_kept = units.given, labels != LEFT_OUT
    balls = _outward(balls, labels, units)
    lower_bound = min(units.outward_bound(state.global_bound), balls.value)
    watch.measure_memory()
    stats = Stats(
        initial_upper_bound=max(units.outward(state.initial_upper_bound), balls.value),
        nodes=state.counters.nodes,
        leaves=state.counters.leaves,
        prunes=state.counters.prunes,
        max_open_nodes=state.max_open_nodes,
        spilled_nodes=state.spilled_nodes,
        peak_frontier_bytes=outcome.peak_frontier_bytes,
        cluster_sizes=np.bincount(labels[is_kept], minlength=len(balls.radii)).tolist(),
        peak_rss_bytes=watch.peak_rss_bytes,
        peak_virtual_bytes=watch.peak_virtual_bytes,
        seconds=watch.now(),
        workers=outcome.workers,
        method=ending.method,
    )
    result = Result(
        status="optimal"
        if relative_gap(lower_bound, balls.value) <= OPTIMAL_GAP
        else outcome.stop or "gap_limit",
        objective=balls.value,
        lower_bound=lower_bound,
        centers=balls.centers,
        radii=balls.radii,
        labels=labels,
        stats=stats,
        k=units.given.k,
        minimized=problem.objective,
        fixed=len(problem.fixed_centers),
        history=_history(outcome, units, lower_bound, balls.value),
        metric=units.given.metric,
        sites=sites,
        unit=units.given.unit,
    )
    if (outliers := given.outliers) is None:
        return result
    return replace(
        result,
        outliers=outliers.spare * outliers.unit,
        left_out=float(outliers.weights[~is_kept].sum()) * outliers.unit,
        total_weight=outliers.total * outliers.unit if outliers.is_weighted else None,
    )


def raise_if_cut_short(
    result: Result, outcome: Outcome, watch: Watch, fewest: Fewest | None = None, most: Most | None = None
) -> None:
    """Ctrl-C is raised even if the search had just ended, or it would not reach an outer loop."""
    problem: Interrupted | SearchError
    if watch.signal_number:
        problem = Interrupted(result, watch.signal_number)
    elif outcome.error:
        problem = SearchError(outcome.error, result)
    else:
        return
    problem.fewest, problem.most = fewest, most
    raise problem


def _outward(balls: Solution, labels: Ints, units: Units) -> Solution:
    """The radius of an area's cover has room for the rounding of its centres."""
    given, kept = units.given, np.flatnonzero(labels != LEFT_OUT)
    if len(kept) < len(given.points):
        units = replace(units, given=replace(given, points=frozen(given.points[kept])))
    outward, radius = units.outward_balls(balls, labels[kept]), units.outward(balls.value)
    return Solution(radius, outward.centers, np.full(len(balls.radii), radius)) if given.area else outward


def _labelled(problem: Problem, ending: Ending) -> tuple[Solution, Ints]:
    best = ending.outcome.state.best
    if ending.labels is not None:
        return best, ending.labels
    demand = demand_of(problem)
    best = demand.centered(best)
    return demand.measure(best.centers, best.radii)


def _history(outcome: Outcome, units: Units, lower_bound: float, objective: float) -> tuple[Progress, ...]:
    *earlier, last = map(units.outward_progress, outcome.history)
    return (*earlier, replace(last, lower_bound=lower_bound, objective=objective))
