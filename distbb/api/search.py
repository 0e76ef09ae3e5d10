"""One search, from its first cover to its outcome."""

from dataclasses import dataclass, replace

from distbb.coordination.checkpoint import Checkpointer
from distbb.coordination.coordinator import Coordinator
from distbb.coordination.frontier import Frontier
from distbb.coordination.state import Outcome, State
from distbb.drivers.dispatch import drive
from distbb.drivers.watch import Watch
from distbb.kernels.direct import Direct, answer_directly
from distbb.kernels.start import first_cover
from distbb.kernels.work import OPERATIONS_PER_SECOND, pass_operations
from distbb.model.arrays import Ints
from distbb.model.job import Problem, Settings, Solution
from distbb.model.nodes import Nodes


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
    settings = _leaving_time_to_label(problem, settings, watch.now())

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


def _leaving_time_to_label(problem: Problem, settings: Settings, now: float) -> Settings:
    """Labelling costs as much as placing the centres did, so half of what is left is always enough."""
    if settings.time_limit is None:
        return settings
    m, n = problem.points.shape
    labelling = pass_operations(m * problem.k, n) / OPERATIONS_PER_SECOND
    reserve = min(labelling - 0.1, (settings.time_limit - now) / 2)
    return replace(settings, time_limit=settings.time_limit - max(reserve, 0.0))
