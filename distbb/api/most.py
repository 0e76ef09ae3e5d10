"""`distbb.most`."""

from collections.abc import Callable
from dataclasses import replace

from numpy.typing import ArrayLike

from distbb.api.fewest import summed, with_tolerance
from distbb.api.loss_bracket import LossBracket
from distbb.api.method import choose_methods
from distbb.api.metrics import units_of
from distbb.api.report import make_result, raise_if_cut_short
from distbb.api.request import Relay, checked_problem, checked_settings, checked_venue, searchable
from distbb.api.search import Ending, Known, Venue, search
from distbb.api.weights import weighed
from distbb.coordination.state import Outcome, State
from distbb.drivers.watch import Watch
from distbb.methods.heuristics.heaviest import heaviest_centers
from distbb.methods.heuristics.partial import PartialHeuristics
from distbb.model import checks
from distbb.model.arrays import Floats
from distbb.model.errors import InputError
from distbb.model.job import Problem, Settings
from distbb.model.lengths import length_in
from distbb.model.options import Memory, Strategy
from distbb.model.outliers import Outliers
from distbb.model.result import Metric, Most, Progress, Status


def most(
    points: ArrayLike,
    k: int,
    radius: float | str,
    *,
    metric: Metric | None = None,
    unit: str | None = None,
    sites: ArrayLike | None = None,
    fixed_centers: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    address: str | None = None,
    seed: int = 0,
    strategy: Strategy = Strategy(),
    memory: Memory = Memory(),
    progress: Callable[[Progress], object] | None = None,
) -> Most:
    """Places k balls of this radius so that they hold most points, or the greatest of their `weights`.

    On a limit, the greatest lies between `covered` and `upper_bound`. The other arguments and the exceptions
    are those of `solve`. On the globe the radius may bring its own unit, as in "25mi".
    """
    relay = Relay(progress)
    watch = Watch(relay)
    venue, (radius, unit) = checked_venue(workers, address), length_in("the radius", radius, unit)
    settings = Settings(gap=0.0, time_limit=time_limit, seed=seed, strategy=strategy, memory=memory)
    settings, k = checked_settings(settings), checks.whole_number("k", k, least=1)
    given = checked_problem(points, k, "max", fixed_centers, metric, sites, unit)
    every = weighed(weights, len(given.points))
    units = relay.units = units_of(_sparing(given, every, every.total - 1))
    problem = _sparing(searchable(units), every, 0)
    goal = with_tolerance(radius, units)
    settings = replace(settings, goal=goal, methods=choose_methods(problem, strategy))
    with watch.catching_signals(terminate_too=False):
        ending, bracket = _narrow(problem, every, settings, watch, venue, relay)
        kept = replace(every, kept_within=goal)
        units = replace(units, given=_sparing(given, kept, bracket.enough))
        result = make_result(ending, _sparing(problem, kept, bracket.enough), units, watch)
    status: Status = "optimal" if bracket.is_closed else ending.outcome.stop or "gap_limit"
    total = every.total * every.unit
    covered = total - result.left_out
    found = Most(result, radius, covered, max(total - bracket.least * every.unit, covered), total, status)
    raise_if_cut_short(result, ending.outcome, watch, most=found)
    return found


def _sparing(problem: Problem, every: Outliers, spare: float) -> Problem:
    return replace(problem, outliers=replace(every, spare=float(spare)))


def _narrow(
    problem: Problem, every: Outliers, settings: Settings, watch: Watch, venue: Venue, relay: Relay
) -> tuple[Ending, LossBracket]:
    """Each step asks whether the radius can be met with only so much weight left out."""
    goal, deadline, heuristics = settings.goal, settings.time_limit, PartialHeuristics(problem)
    assert goal is not None

    def keep_going() -> bool:
        return not watch.signal_number and (deadline is None or watch.now() < deadline)

    def loss_of(centers: Floats) -> int:
        return int(every.weights[heuristics.distances(centers) > goal].sum())

    centers, sample = heaviest_centers(heuristics.space, every.weights, goal, settings.seed, keep_going)
    centers = heuristics.completed(centers, goal)
    if (lost := loss_of(centers)) == every.total:
        raise InputError("no centre that is allowed has a point with any weight within the radius")
    bracket, steps = LossBracket(lost), list[Outcome]()
    while not bracket.is_closed and keep_going() and not (steps and steps[-1].error):
        spare, share = bracket.next_step()
        limit = None if deadline is None else watch.now() + share * (deadline - watch.now())
        covered, bound = ((every.total - loss) * every.unit for loss in (bracket.enough, bracket.least))
        relay.note = f"the most that can be covered lies between {covered:.12g} and {bound:.12g}"
        step = _sparing(problem, every, spare)
        known = Known(PartialHeuristics(step).measure(centers)[0])
        steps.append(
            search(step, replace(settings, time_limit=limit, sample=sample), known, watch, venue).outcome
        )
        state = steps[-1].state
        sample = sample if state.sample is None else state.sample
        if (lost := loss_of(state.best.centers)) < bracket.enough:
            centers = state.best.centers
        bracket.note(spare, lost, is_refuted=state.global_bound * (1 - 1e-12) > goal)
        if share == 1 and bracket.least <= spare < bracket.enough:
            break
    best = PartialHeuristics(_sparing(problem, replace(every, kept_within=goal), bracket.enough)).measure(
        centers
    )
    first = Outcome(state=State(best=best[0], initial_upper_bound=best[0].value))
    stop: Status | None = "interrupted" if watch.signal_number else None if keep_going() else "time_limit"
    outcome = summed(first, [first, *steps], stop or (steps[-1].stop if steps else None), watch.now())
    return Ending(outcome, "cover" if steps else "direct", best[1]), bracket
