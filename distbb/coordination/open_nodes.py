"""The open nodes of one method, wherever they are."""

import math
from collections.abc import Iterator
from itertools import chain

from distbb.coordination.balance import Load, batch_size, split
from distbb.coordination.frontier import Frontier
from distbb.coordination.ledger import Ledger
from distbb.coordination.share_left import ShareLeft
from distbb.coordination.state import State
from distbb.methods.interface import Method
from distbb.model.messages import Counters
from distbb.model.nodes import Nodes


class OpenNodes:
    """Every solution is queued, spilled, leased or at least the method's floor, which the state keeps."""

    def __init__(self, method: Method, frontier: Frontier, ledger: Ledger, state: State) -> None:
        self.method, self.frontier = method, frontier
        self._name, self._ledger, self._state = method.name, ledger, state
        method.begin(frontier.chunks())
        self._left = ShareLeft(method, frontier.chunks(), state.shares_left.get(method.name))

    def __len__(self) -> int:
        is_holding = self.method.held_back.least_bound < self.cutoff
        return len(self.frontier) + self._ledger.open_nodes[self._name] + is_holding

    @property
    def are_waiting(self) -> bool:
        return len(self.frontier) > 0 or self._ledger.has_aside(self._name)

    @property
    def floor(self) -> float:
        return self._state.floors.get(self._name, math.inf)

    @property
    def cutoff(self) -> float:
        """The method's bound cannot end above its floor, so there is no use in proving more than that."""
        return min(self.method.settings.cutoff(self._state.best.value), self.floor)

    @property
    def least_bound(self) -> float:
        leased = (nodes.least_bound for nodes in self._ledger.nodes(self._name))
        return min(self.floor, self.frontier.least_bound, self.method.held_back.least_bound, *leased)

    def load(self, workers: int) -> Load:
        return Load(workers, self._ledger.held, len(self.frontier), self._ledger.smallness[self._name])

    def chunks(self) -> Iterator[Nodes]:
        """Those that are still needed."""
        needed = map(self.method.still_needed, chain(self._ledger.nodes(self._name), self.frontier.chunks()))
        return filter(len, chain(needed, [self.method.held_back]))

    def take(self, workers: int) -> Nodes:
        """For a lease. No nodes, if all that were waiting turn out to be needed no more."""
        nodes = Nodes.empty()
        while not len(nodes) and self.are_waiting:
            if self._ledger.has_aside(self._name):
                nodes = self._ledger.take_aside(self._name)
            else:
                nodes = self.frontier.pop(batch_size(self.load(workers), self.frontier.dives))
            nodes = self.method.still_needed(nodes)
        return nodes

    def put_back(self, leased: Nodes, nodes: Nodes, floor: float, workers: int) -> None:
        """What a lease left open, and the least value of what it cut. After an OSError they still count."""
        nodes = self.method.admit(leased, nodes)
        self._left.replace(leased, nodes)
        if floor < self.floor:
            self._state.floors[self._name] = floor
        kept = nodes.below(self.cutoff)
        self._count_cut(len(nodes) - len(kept))
        if workers > 1 and len(kept) and self.frontier.dives and not self._gives_way(kept):
            together, kept = split(self.load(workers), kept, self.method.smallness(kept))
            self._ledger.set_aside(self._name, together)
        self.frontier.push(kept)

    def estimate_share_left(self) -> None:
        self._left.update(self.cutoff)
        if self.method.held_back.least_bound < self.cutoff:  # the last tree is yet to come
            self._left.share = None
            self._state.shares_left.pop(self._name, None)
        elif self._left.share is not None:
            self._state.shares_left[self._name] = self._left.share

    def prune(self) -> None:
        self._count_cut(self.frontier.prune(self.cutoff))

    def _gives_way(self, nodes: Nodes) -> bool:
        """A dive does not go on in one tree while the nodes of a lower one wait."""
        return self.method.makes_roots is not None and self.frontier.least_bound < nodes.least_bound

    def _count_cut(self, count: int) -> None:
        if count:
            self._state.floors[self._name] = self.cutoff
            self._state.counters += Counters(prunes=count)
