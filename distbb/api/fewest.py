"""`distbb.fewest`."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NoReturn

from numpy.typing import ArrayLike

from distbb.api.bracket import Bracket
from distbb.api.method import choose_methods
from distbb.api.metrics import units_of
from distbb.api.report import make_result, raise_if_cut_short
from distbb.api.request import Relay, checked_problem, checked_settings, checked_venue, searchable
from distbb.api.search import Ending, Known, Venue, search
from distbb.api.units import Units
from distbb.coordination.state import Outcome, State
from distbb.drivers.watch import Watch
from distbb.methods.heuristics.choice import heuristics_for
from distbb.model.errors import OutOfReachError
from distbb.model.job import Problem, Settings, Solution
from distbb.model.lengths import length_in
from distbb.model.options import Memory, Strategy
from distbb.model.outliers import LEFT_OUT
from distbb.model.result import Fewest, Metric, Progress, Status
from distbb.work.steps import finish

_TOLERANCE = 2e-9  # the balls themselves are no more exact
_NEARLY_NOTHING = 1e-150
_MOST_ROUNDING = 1e-3  # as a share of the radius: points that are stored more coarsely are taken as they are


def fewest(
    points: ArrayLike,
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
    seed: int = 0,
    strategy: Strategy = Strategy(),
    memory: Memory = Memory(),
    address: str | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Fewest:
    """Finds the least k whose balls of this radius cover the points. Fixed centres count towards it.

    On a limit, the least k lies between `k_lower_bound` and `k`. The other arguments and the exceptions
    are those of `solve`. On the globe the radius may bring its own unit, as in "25mi".
    """
    relay = Relay(progress)
    watch = Watch(relay)
    venue, (radius, unit) = checked_venue(workers, address), length_in("the radius", radius, unit)
    settings = Settings(gap=0.0, time_limit=time_limit, seed=seed, strategy=strategy, memory=memory)
    settings = checked_settings(settings)
    given = checked_problem(points, None, "max", fixed_centers, metric, sites, unit, outliers, weights)
    units = relay.units = units_of(given)
    problem = searchable(units)
    choose_methods(problem, strategy)
    goal = with_tolerance(radius, units)
    with watch.catching_signals(terminate_too=False):
        ending, least = _narrow(problem, replace(settings, goal=goal), watch, venue, relay)
        result = make_result(ending, problem, units, watch)
    k = len(result.centers)
    status: Status = "optimal" if least >= k else ending.outcome.stop or "gap_limit"
    found = Fewest(replace(result, k=k), radius, min(least, k), status)
    raise_if_cut_short(found.result, ending.outcome, watch, found)
    return found


def with_tolerance(radius: float, units: Units) -> float:
    """The one radius at which a number of balls is both accepted and refuted."""
    goal = units.inward_length(radius)
    if not goal and units.given.outliers:  # a search is needed even then, and it cannot refute 0
        return units.rounding() or _NEARLY_NOTHING
    return goal * (1 + _TOLERANCE) + min(units.rounding(), _MOST_ROUNDING * goal)


def _narrow(
    problem: Problem, settings: Settings, watch: Watch, venue: Venue, relay: Relay
) -> tuple[Ending, int]:
    """The cover with the fewest balls that was found, and the number that no cover can go below."""
    goal, deadline = settings.goal, settings.time_limit
    assert goal is not None

    def keep_going() -> bool:
        return not watch.signal_number and (deadline is None or watch.now() < deadline)

    cover, labels, least = heuristics_for(problem).greedy_cover(goal, keep_going)
    if cover.value > goal:
        _refuse_furthest(problem, cover, relay.units)
    best = Ending(Outcome(state=State(best=cover, initial_upper_bound=cover.value)), "direct", labels)
    bracket, steps = Bracket(least, len(cover.centers)), [best.outcome]
    while not bracket.is_closed and keep_going() and not steps[-1].error:
        k, share = bracket.next_step()
        limit = None if deadline is None else watch.now() + share * (deadline - watch.now())
        step = replace(problem, k=k)
        relay.note = f"trying {k} balls; the fewest lie between {bracket.least} and {bracket.enough}"
        methods = choose_methods(step, settings.strategy)
        ending = search(step, replace(settings, methods=methods, time_limit=limit), Known(), watch, venue)
        state = ending.outcome.state
        steps.append(ending.outcome)
        if state.best.value <= goal:
            best, bracket.enough = ending, len(state.best.centers)
        elif state.global_bound * (1 - 1e-12) > goal:
            bracket.least = k + 1
        elif share == 1:
            break
        else:
            bracket.undecided.add(k)
    stop: Status | None = "interrupted" if watch.signal_number else steps[-1].stop
    stop = stop or (None if keep_going() else "time_limit")
    return replace(best, outcome=summed(best.outcome, steps, stop, watch.now())), bracket.least


def _refuse_furthest(problem: Problem, cover: Solution, units: Units) -> NoReturn:
    """The greedy cover leaves a point beyond the radius only if it lies that far from every site."""
    heuristics = heuristics_for(problem)
    cover, labels = heuristics.measure(cover.centers)
    distances = finish(heuristics.space.exact_distances(slice(None), cover.centers, labels))
    distances[labels == LEFT_OUT] = 0.0
    reason = f"is beyond the radius from every site: the nearest is at {units.outward(cover.value):.10g}"
    reason += ", and outliers allows for too few such" * bool(problem.outliers)
    raise OutOfReachError(int(distances.argmax()), reason)


def summed(best: Outcome, steps: list[Outcome], stop: Status | None, now: float) -> Outcome:
    """The best step's cover and bound, with the cost of all the steps."""
    state = replace(
        best.state,
        counters=sum((step.state.counters for step in steps[1:]), steps[0].state.counters),
        max_open_nodes=max(step.state.max_open_nodes for step in steps),
        spilled_nodes=sum(step.state.spilled_nodes for step in steps),
    )
    end = Progress(seconds=now, nodes=state.counters.nodes, open_nodes=0, lower_bound=0.0, objective=math.inf)
    return Outcome(
        state=state,
        stop=stop,
        error=steps[-1].error,
        workers=max(step.workers for step in steps),
        peak_frontier_bytes=max(step.peak_frontier_bytes for step in steps),
        history=(*best.history, end),
    )
