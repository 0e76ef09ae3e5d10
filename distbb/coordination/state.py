"""What a search has established, apart from its open nodes."""

from dataclasses import dataclass, field

from distbb.model.arrays import Ints
from distbb.model.job import Solution
from distbb.model.messages import Counters
from distbb.model.result import Progress, Status


@dataclass(kw_only=True)
class State:
    """No solution beats `global_bound`. One in no open node of a method is at least that method's floor.

    A method has a floor once it has cut something. `sample` has the points that have proved to matter.
    """

    best: Solution
    initial_upper_bound: float
    global_bound: float = 0.0
    floors: dict[str, float] = field(default_factory=dict)
    shares_left: dict[str, float] = field(default_factory=dict)  # estimates, for the trees that have branched
    counters: Counters = field(default_factory=Counters)
    max_open_nodes: int = 0
    spilled_nodes: int = 0
    sample: Ints | None = None
    slacks: dict[float, float] = field(default_factory=dict)  # of the covering method's roots, by radius
    leader: str = ""  # the method that ended the search, or else the one that has most of the work


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """How a search ended. `state.global_bound` is its lower bound; `stop` is None if it ran to its end."""

    state: State
    stop: Status | None = None
    error: str | None = None
    workers: int = 1
    peak_frontier_bytes: int = 0
    history: tuple[Progress, ...] = ()
