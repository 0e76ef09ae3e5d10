"""One search, from its first cover to its outcome."""

from dataclasses import dataclass, replace

import numpy as np

from distbb.api.method import public_name
from distbb.coordination.checkpoint import Checkpointer
from distbb.coordination.coordinator import Coordinator
from distbb.coordination.frontier import empty_frontiers
from distbb.coordination.state import Outcome, State
from distbb.demand.choice import demand_of
from distbb.drivers.dispatch import drive
from distbb.drivers.watch import Watch
from distbb.methods.race import handicap_of
from distbb.model.arrays import Ints
from distbb.model.job import Problem, Settings, Solution
from distbb.model.nodes import Nodes
from distbb.spaces.interface import Direct
from distbb.work.steps import distance_work

_TRIAL_WORK = 0.004  # of labelling, to time it by


@dataclass(frozen=True)
class Venue:
    workers: int | None
    address: str | None


@dataclass(frozen=True)
class Known:
    """What is known before the search, in its units. The caller vouches for the bound."""

    cover: Solution | None = None
    lower_bound: float = 0.0


@dataclass(frozen=True)
class Ending:
    """`labels` are those of the best cover, if they are known already."""

    outcome: Outcome
    method: str
    labels: Ints | None = None


def search(problem: Problem, settings: Settings, known: Known, watch: Watch, venue: Venue) -> Ending:
    asked = replace(settings, handicap=handicap_of(problem))
    settings = _leaving_time_to_label(problem, asked, watch)

    def keep_going() -> bool:
        return not watch.signal_number and (settings.time_limit is None or watch.now() < settings.time_limit)

    frontiers = empty_frontiers(settings)
    checkpointer = Checkpointer(problem, settings) if settings.checkpoint else None
    state = checkpointer.resume(frontiers) if checkpointer else None
    direct: Direct | None = None
    if state is not None:
        state.best = known.cover if known.cover and known.cover.value < state.best.value else state.best
    else:
        demand = demand_of(problem)
        if direct := demand.direct_answer(settings.strategy, keep_going):
            best, bound = direct.solution, direct.lower_bound
        else:
            best, bound = demand.first_cover(known.cover, settings.seed, keep_going)
        state = State(best=best, initial_upper_bound=best.value, global_bound=bound)
        if direct and keep_going():
            state.floors = dict.fromkeys(frontiers, bound)
        else:
            for frontier in frontiers.values():
                frontier.push(Nodes.root())
    state.global_bound = max(state.global_bound, min(known.lower_bound, state.best.value))
    if problem.objective == "sum" and keep_going():  # lone points are far quicker to label than wide balls
        settings = _leaving_time_to_label(problem, asked, watch, state.best)
    coordinator = Coordinator(settings, state, frontiers, checkpointer)
    outcome = drive(problem, coordinator, watch, venue.workers, venue.address)
    if direct and outcome.state.best is direct.solution:
        return Ending(outcome, "direct", direct.labels)
    return Ending(outcome, public_name(outcome.state.leader or settings.methods[0]))


def _leaving_time_to_label(
    problem: Problem, settings: Settings, watch: Watch, cover: Solution | None = None
) -> Settings:
    """Labelling costs at most twice what placing the centres did, so two thirds of the rest are enough."""
    m, problem = len(problem.points), replace(problem, outliers=None)
    centers = (problem.points if problem.sites is None else problem.sites)[: problem.k]
    centers, radii = (cover.centers, cover.radii) if cover else (centers, np.ones(len(centers)))
    passes = distance_work(m * problem.k, centers.shape[1]) / _TRIAL_WORK
    if settings.time_limit is None or passes < 10 or problem.area:
        return settings
    rows, seconds = min(int(m / passes) + problem.k, m // 8) + 1, []
    for count in (
        rows,
        rows,
        2 * rows,
    ):  # the first loads the kernels, and the others differ by the rows alone
        began = watch.now()
        demand_of(replace(problem, points=problem.points[:count])).measure(centers, radii)
        seconds.append(watch.now() - began)
    labelling = (seconds[2] - seconds[1]) * m / rows
    reserve = min(labelling - 0.1, (settings.time_limit - watch.now()) * 2 / 3)
    return replace(settings, time_limit=settings.time_limit - max(reserve, 0.0))
