"""One search, from its first cover to its outcome."""

from dataclasses import dataclass, replace

import numpy as np

from distbb.coordination.checkpoint import Checkpointer
from distbb.coordination.coordinator import Coordinator
from distbb.coordination.frontier import Frontier
from distbb.coordination.state import Outcome, State
from distbb.drivers.dispatch import drive
from distbb.drivers.watch import Watch
from distbb.kernels.covering import measure
from distbb.kernels.direct import Direct, answer_directly
from distbb.kernels.start import first_cover
from distbb.kernels.work import pass_operations
from distbb.model.arrays import Ints
from distbb.model.job import Problem, Settings, Solution
from distbb.model.nodes import Nodes

_TRIAL_OPERATIONS = 2e7  # of labelling, to time it by


@dataclass(frozen=True)
class Venue:
    workers: int | None
    address: str | None


@dataclass(frozen=True)
class Ending:
    """`labels` are those of the best cover, if they are known already."""

    outcome: Outcome
    method: str
    labels: Ints | None = None


def search(
    problem: Problem, settings: Settings, known: Solution | None, watch: Watch, venue: Venue
) -> Ending:
    settings = _leaving_time_to_label(problem, settings, watch)

    def keep_going() -> bool:
        return not watch.signal_number and (settings.time_limit is None or watch.now() < settings.time_limit)

    frontier = Frontier(settings.strategy.traversal, settings.memory, settings.seed)
    checkpointer = Checkpointer(problem, settings) if settings.checkpoint else None
    state = checkpointer.resume(frontier) if checkpointer else None
    direct: Direct | None = None
    if state is not None:
        state.best = known if known and known.value < state.best.value else state.best
    elif direct := answer_directly(problem, settings.strategy, keep_going):
        state = State(
            best=direct.solution, initial_upper_bound=direct.solution.value, banked=direct.lower_bound
        )
        if keep_going():
            state.floor = direct.lower_bound
        else:
            frontier.push(Nodes.root())
    else:
        best, bound = first_cover(problem, known, settings.seed, keep_going)
        state = State(best=best, initial_upper_bound=best.value, banked=bound, max_open_nodes=1)
        frontier.push(Nodes.root())
    coordinator = Coordinator(settings, state, frontier, checkpointer)
    outcome = drive(problem, coordinator, watch, venue.workers, venue.address)
    if direct and outcome.state.best is direct.solution:
        return Ending(outcome, "direct", direct.labels)
    return Ending(outcome, settings.kernel)


def _leaving_time_to_label(problem: Problem, settings: Settings, watch: Watch) -> Settings:
    """Labelling costs at most twice what placing the centres did, so two thirds of the rest are enough."""
    m, n = problem.points.shape
    passes = pass_operations(m * problem.k, n) / _TRIAL_OPERATIONS
    if settings.time_limit is None or passes < 10:
        return settings
    trial = replace(problem, points=problem.points[: int(m / passes) + 1])
    centers = problem.points[: problem.k]
    measure(replace(problem, points=centers[:1]), centers)  # loads the kernel
    began = watch.now()
    measure(trial, centers, np.ones(len(centers)))
    labelling = (watch.now() - began) * m / len(trial.points)
    reserve = min(labelling - 0.1, (settings.time_limit - watch.now()) * 2 / 3)
    return replace(settings, time_limit=settings.time_limit - max(reserve, 0.0))
