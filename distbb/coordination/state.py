"""What a search has established, apart from its open nodes."""

import math
from dataclasses import dataclass, field

from distbb.model.job import Solution
from distbb.model.messages import Counters
from distbb.model.result import Progress, Status


@dataclass(kw_only=True)
class State:
    """No solution beats `banked`. A solution that lies in no open node is at least `floor`."""

    best: Solution
    initial_upper_bound: float
    banked: float = 0.0
    floor: float = math.inf
    counters: Counters = field(default_factory=Counters)
    max_open_nodes: int = 0
    spilled_nodes: int = 0


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """How a search ended. `state.banked` is its lower bound; `stop` is None if it ran to its end."""

    state: State
    stop: Status | None = None
    error: str | None = None
    workers: int = 1
    peak_frontier_bytes: int = 0
    history: tuple[Progress, ...] = ()
