"""What the coordinator and its workers tell each other.

Work is counted, not timed, so that a search repeats exactly. Its unit is the nominal second: a
kernel's estimate, from the operations that it did, of the time they take on one current core.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from numpy.typing import NDArray

from distbb.model.arrays import Floats, Ints
from distbb.model.job import Solution
from distbb.model.nodes import Nodes

PROVE = "prove"  # the task that every method has: to search the nodes of its frontier
IMPROVE = "improve"  # local search
FLAT = "flat"  # a task that every method may have, with one kernel for all: the flat bound
POPULATION = 16  # the newest covers, which are kept to be recombined


class Task(NamedTuple):
    """One of the kinds of work that a method brings."""

    method: str
    name: str

    @property
    def proves(self) -> bool:
        return self.name == PROVE


@dataclass(frozen=True)
class Counters:
    nodes: int = 0
    leaves: int = 0
    prunes: int = 0

    def __add__(self, other: "Counters") -> "Counters":
        return Counters(self.nodes + other.nodes, self.leaves + other.leaves, self.prunes + other.prunes)


class Slack(NamedTuple):
    """The columns that the relaxation has to spare at a radius."""

    radius: float
    slack: float


class RootCuts(NamedTuple):
    """What the next root can start from. `cuts` has the fields of `setcover.cuts.Cuts`."""

    radius: float
    ids: Ints  # the point of each row
    prices: Floats  # of each row
    cuts: tuple[NDArray[Any], ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class News:
    """What the covering method's workers pass on to each other. No bound rests on it."""

    sample: Ints | None = None  # the points that have proved to matter, if they have changed
    slacks: Mapping[float, float] = field(default_factory=dict)  # of the roots that were accepted, by radius
    too_hard: tuple[Slack, ...] = ()  # and of those that were not
    cuts: tuple[RootCuts, ...] = ()  # of the newest roots that have some
    covers: tuple[Floats, ...] = ()  # the free centres of covers with a few balls too many


@dataclass(frozen=True, kw_only=True, eq=False)
class Lease:
    """A piece of work. The worker ends it after about `budget` work or `node_limit` nodes.

    Nodes are cut at the lesser of `ceiling` and `upper * (1 - gap)`. With `dive` each node is searched
    depth-first, in the order given; without, its children are handed back at once.
    """

    id: int
    task: Task
    best: Solution
    lower_bound: float
    budget: float
    nodes: Nodes = field(default_factory=Nodes.empty)
    ceiling: float = math.inf
    node_limit: int = 2**62
    dive: bool = True
    workers: int = 1  # in the whole search
    news: News = News()


@dataclass(frozen=True, kw_only=True, eq=False)
class Findings:
    """What a kernel did with a lease.

    A dive lists `open_nodes` in the order in which it would have gone on, so the largest come last.
    Every solution in the leased nodes lies in `open_nodes` or has a value of at least `floor`. No
    solution at all, leased or not, beats `proven`.
    """

    work: float
    open_nodes: Nodes = field(default_factory=Nodes.empty)
    floor: float = math.inf
    proven: float = 0.0
    counters: Counters = Counters()
    news: News = News()
    is_last: bool = False  # the helping task has nothing more to do


@dataclass(frozen=True, eq=False)
class Report:
    lease_id: int
    findings: Findings
    best: Solution
