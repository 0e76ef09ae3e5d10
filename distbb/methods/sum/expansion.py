"""The work on one node, which may take many leases."""

import math
from typing import NamedTuple

import numpy as np

from distbb.methods.interface import Host
from distbb.methods.sum.decisions import Decision, Node
from distbb.methods.sum.master import Master
from distbb.methods.sum.region import Region
from distbb.methods.sum.relaxation import Relaxation
from distbb.methods.sum.sample import MOST_ROWS, Sample
from distbb.model.arrays import Floats, Ints
from distbb.spaces.interface import Space
from distbb.work.steps import Steps

_MOST_BYTES = 2**26  # of the starts that a worker keeps


class Start(NamedTuple):
    """The points and the balls that a master begins with."""

    ids: Ints
    centers: Floats
    radii: Floats


class Starts:
    """What the masters of the latest nodes ended with. A node holds none of it, and needs none."""

    def __init__(self) -> None:
        self._by_node: dict[tuple[Decision, ...], Start] = {}
        self._bytes = 0

    def keep(self, decisions: tuple[Decision, ...], master: Master) -> None:
        centers, radii, _ = master.promising_balls()
        _, distinct = np.unique(radii + centers.sum(axis=1), return_index=True)
        distinct = distinct[radii[distinct] > 0]
        self._drop(decisions)
        start = Start(master.ids[master.prices > 0][: 2 * MOST_ROWS // 3], centers[distinct], radii[distinct])
        self._by_node[decisions] = start
        self._bytes += sum(part.nbytes for part in start)
        while self._bytes > _MOST_BYTES and len(self._by_node) > 1:
            self._drop(next(iter(self._by_node)))

    def nearest(self, decisions: tuple[Decision, ...]) -> Start | None:
        """That of the closest ancestor."""
        lineage = (decisions[:depth] for depth in range(len(decisions), -1, -1))
        return next(filter(None, map(self._by_node.get, lineage)), None)

    def _drop(self, decisions: tuple[Decision, ...]) -> None:
        self._bytes -= sum(part.nbytes for part in self._by_node.pop(decisions, ()))


class Expansion:
    """Its `steps` return the children. With none, no cover in the node beats `bound` and the cutoff both."""

    def __init__(self, node: Node, space: Space, sample: Sample, starts: Starts, host: Host) -> None:
        self.work = 0.0
        self._node, self._space, self._sample, self._starts, self._host = node, space, sample, starts, host
        self._relaxation: Relaxation | None = None
        self._least = node.bound
        self.steps = self._expand()

    @property
    def bound(self) -> float:
        return max(self._least, self._relaxation.bound if self._relaxation else 0.0)

    def give_up(self) -> None:
        """From now on it only reports work, so the other tasks get the time while the node stays open."""
        self.steps = _idle()

    def _expand(self) -> Steps[list[Node]]:
        host, decisions = self._host, self._node.decisions
        region = Region(self._space.problem, decisions, host.cutoff())
        self._least = math.inf if region.is_empty else max(self._least, region.least_sum)
        yield 2e-4
        if self.bound >= (scale := host.cutoff()):
            return []
        master = yield from self._first_master(region, scale)
        self._relaxation = Relaxation(master, self._sample, host, self._least)
        splitting = yield from self._relaxation.tighten(lambda: self._is_outdated(master))
        if self.bound >= host.cutoff():
            return []
        self._starts.keep(decisions, master)
        yield 1e-3
        if not splitting and self._is_outdated(master):
            return [Node(self.bound, decisions)]
        return [Node(self.bound, (*decisions, decision)) for decision in splitting]

    def _is_outdated(self, master: Master) -> bool:
        """The cutoff has fallen so far that it rules out a ball in use, or that the tolerances are coarse."""
        if (cutoff := self._host.cutoff()) == master.scale:
            return False
        region = Region(self._space.problem, self._node.decisions, cutoff)
        highs = np.array([group.high for group in region.groups])
        balls = master.mixture().balls
        return cutoff < master.scale / 4 or bool((balls.radii > highs[balls.groups]).any())

    def _first_master(self, region: Region, scale: float) -> Steps[Master]:
        start, best = self._starts.nearest(self._node.decisions), self._host.best
        ids = start.ids if start and len(start.ids) else (yield from self._sample.first_rows())
        master = Master(self._space, region, scale)
        yield from master.add_points(np.concatenate([region.points, np.setdiff1d(ids, region.points, True)]))
        yield from master.offer(best.centers[best.radii > 0], best.radii[best.radii > 0])
        if start:
            yield from master.offer(start.centers, start.radii)
        return master


def _idle() -> Steps[list[Node]]:
    while True:
        yield 0.1
