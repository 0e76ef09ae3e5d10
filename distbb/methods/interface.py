"""What the coordinator and the workers expect of a method, whichever it is."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import ClassVar, Protocol

import numpy as np

from distbb.model.arrays import Floats
from distbb.model.job import Problem, Settings, Solution
from distbb.model.messages import FLAT, Findings, Lease
from distbb.model.nodes import Nodes

_NO_NODES = Nodes.empty()
_FINE_BITS = 40  # of a double; without them, a bound is known to one part in 4,000


class Host(Protocol):
    """The worker, as a kernel sees it."""

    @property
    def best(self) -> Solution:
        """The incumbent. A better one may arrive from elsewhere between two slices."""

    def offer(self, solution: Solution) -> None:
        """Takes a cover of all the points, if it beats the incumbent."""

    def cutoff(self) -> float:
        """Only solutions below this value matter to the lease. It never rises during one."""

    @property
    def is_recalled(self) -> bool:
        """Other workers need nodes, so the lease should end as if its budget were spent."""

    def keep_going(self) -> bool:
        """Call this every few tens of milliseconds, and hand back what is open once it is false."""


class Kernel(Protocol):
    """Lives as long as its worker, so it may keep a sample or a local search between leases."""

    def run(self, lease: Lease, host: Host) -> Findings: ...


@dataclass(frozen=True)
class Standing:
    """Where the whole search stands. `work` is that of all its methods and workers so far."""

    lower_bound: float
    cutoff: float
    work: float
    workers: int
    share_done: float = 0.0  # of the method's own proof, by its estimate


@dataclass(frozen=True)
class Assignment:
    """What a lease of a helping task is given to work on."""

    nodes: Nodes = field(default_factory=Nodes.empty)
    ceiling: float = math.inf


class Method(ABC):
    """The coordinator and each worker have one of their own. It holds no points, and can be pickled.

    Its task `PROVE` searches its frontier, which begins as one node with no decisions and holds every
    solution. Its other tasks help. Its module imports no kernel until `make_kernel` is called.
    """

    name: ClassVar[str]
    longest_lease: ClassVar[float] = 0.1  # in work, with one worker
    helps_when_idle: ClassVar[bool] = False  # a worker with no node takes a task that is not due
    is_bounded_by_nodes: ClassVar[bool] = False  # the least bound of its open nodes rises as it goes
    makes_roots: ClassVar[str | None] = None  # a helping task whose open nodes join the frontier
    checkpoint_version: ClassVar[int] = 1  # the first whose readers understand its nodes

    shares: dict[str, float]  # of the method's work, by task; it may change them as it goes

    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    @abstractmethod
    def make_kernel(self, task: str, problem: Problem, worker: int) -> Kernel:
        """`worker` tells the workers apart, so that their local searches differ."""

    def kernel_key(self, task: str) -> str:
        """The method's tasks with one key share a worker's kernel."""
        return task

    @staticmethod
    def ranks(nodes: Nodes) -> Floats:
        """Under a best-first traversal, the node of least rank goes first. No rank is negative."""
        return nodes.bounds

    def smallness(self, nodes: Nodes) -> Floats:
        """Less for a node that is likely to take longer. Several workers divide those first."""
        return self.ranks(nodes)

    @staticmethod
    def classes(nodes: Nodes) -> list[int]:
        """Nodes of one class are expected to have subtrees of one size. Here, those of nearly one bound."""
        classes: list[int] = (np.ascontiguousarray(nodes.bounds).view(np.int64) >> _FINE_BITS).tolist()
        return classes

    def subtree_sizes(self, classes: list[int], cutoff: float) -> list[float]:
        """For all the classes that are open, in any one unit. Here, the square of the gap that is left.

        The sum of the gaps themselves begins to fall only when half of the search is over.
        """
        bounds = (np.array(classes, np.int64) << _FINE_BITS).view(np.float64)
        sizes: list[float] = (np.maximum(1 - bounds / cutoff, 0.0) ** 2 if cutoff else 0 * bounds).tolist()
        return sizes

    def most_at_once(self, task: str) -> float:
        """The workers that may hold a helping task just now."""
        return 1 if task == FLAT else math.inf

    def begin(self, open_nodes: Iterable[Nodes]) -> None:  # noqa: B027
        """Called once, with the root or with the nodes of a checkpoint."""

    @property
    def held_back(self) -> Nodes:
        """Open nodes that it keeps itself, and that no worker is given."""
        return _NO_NODES

    def admit(self, leased: Nodes, left_open: Nodes) -> Nodes:
        """Called as a lease is accepted. Returns what joins the frontier."""
        return left_open

    def still_needed(self, nodes: Nodes) -> Nodes:
        """Leaves out those of its accepted nodes whose solutions other accepted nodes hold too."""
        return nodes

    def assign(self, task: str, standing: Standing) -> Assignment:
        """Called as a lease of a helping task goes out."""
        return Assignment()

    def absorb(self, task: str, findings: Findings, standing: Standing) -> float:
        """Called as any lease of the method is accepted. Returns the bound that its search has proven."""
        return findings.proven
