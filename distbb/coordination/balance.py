"""How a proof is divided among several workers, so that few leases run dry.

A depth-first search leaves a few large subtrees open, and many tiny ones. Leasing the tiny ones singly
would swamp the coordinator, so they stay together with the search that made them. The large ones go to
the frontier, and the leases that look largest are made to end soonest.
"""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from distbb.model.arrays import Floats
from distbb.model.nodes import Nodes

_SHORTEST_LEASE = 0.003
_EXCHANGE = 0.001  # a lease lasts while the coordinator serves every busy worker, or they queue
_DEAR_BYTES = 2_500  # of nodes; a lease that carries more is dearer to hand over, and so lasts longer
_LARGE = 0.3  # of the leases that are out
_WORTH_SHARING = 0.6  # a node that is larger than the rest of them
_SHED, _SHED_AT_FIRST = 2, 8


class Load(NamedTuple):
    """`queued` counts one method's frontier. `smallness` is that of its proof's leases, in rising order."""

    workers: int
    busy: int
    queued: int
    smallness: list[float]

    @property
    def shortfall(self) -> int:
        """Of a node for each idle worker, and one more for every worker."""
        return 2 * self.workers - self.busy - self.queued

    def is_among(self, share: float, smallness: float) -> bool:
        """Whether nodes so small would be among that share of the largest leases."""
        return bisect_left(self.smallness, smallness) < int(share * len(self.smallness))


def batch_size(load: Load, dive: bool) -> int:
    """A small share of the frontier: the others need work too, and the order should hold."""
    shares, most = (2 * load.workers + 2, 64) if dive else (8 * load.workers, 512)
    return min(max(load.queued // shares, 1), most)


def shared_budget(load: Load, work_so_far: float, smallness: float | None, nbytes: int) -> float:
    """`smallness` is None for a task that helps. No lease is long enough to hold up the end."""
    share = min(work_so_far / (20 * load.workers), max(0.5, load.workers / 250))
    cycle = (load.busy + 1) * _EXCHANGE * min(1 + nbytes / _DEAR_BYTES, 4)
    if load.shortfall > load.workers / 2:
        budget = max(cycle, share / 10)
    else:
        budget = max(cycle if smallness is None else 2 * cycle, share)
    is_large = smallness is not None and load.is_among(_LARGE, smallness)
    return max(budget / 4 if is_large else budget, _SHORTEST_LEASE)


def split(load: Load, nodes: Nodes, smallness: Floats) -> tuple[Nodes, Nodes]:
    """What a dive left open, deepest first: the nodes that go on together, and those for the frontier."""
    shed = min(max(load.shortfall, 1), _SHED if load.busy >= _SHED_AT_FIRST else _SHED_AT_FIRST)
    is_shed = np.arange(len(nodes)) >= len(nodes) - shed
    if place := int(_WORTH_SHARING * len(load.smallness)):
        is_shed |= smallness < load.smallness[place]
    is_shed[0] = False
    if is_shed[(kept := int(np.count_nonzero(~is_shed))) :].all():  # the usual case, which copies nothing
        return nodes.slice(0, kept), nodes.slice(kept, len(nodes))
    return nodes.take(np.flatnonzero(~is_shed)), nodes.take(np.flatnonzero(is_shed))
