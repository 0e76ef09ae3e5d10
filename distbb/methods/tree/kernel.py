"""The tree behind the kernel interface: slices, the sample and the leaves."""

import math
from dataclasses import replace

import numpy as np

from distbb.methods.euclidean.measure import measure
from distbb.methods.euclidean.polish import polish
from distbb.methods.interface import Host
from distbb.methods.tree.distance_table import MOST_POINTS, DistanceTable
from distbb.methods.tree.search import Allowance, Queue, Stop, search
from distbb.methods.tree.state import (
    LEAF,
    NEEDS_MEMBERS,
    NEEDS_OUTPUT,
    NEEDS_SLOTS,
    Distances,
    Room,
    Tree,
    make_tree,
)
from distbb.model.arrays import Ints
from distbb.model.job import Problem, Settings, Solution
from distbb.model.messages import Counters, Findings, Lease
from distbb.model.nodes import Nodes
from distbb.work.meter import Meter

_MOST_BYTES = 2**30
_LONG_OUTPUT = 2**20  # decisions; it grows past this only if one node needs that
_LARGE_BALL = 15  # decisions
_PER_DECISION = 150  # operations, to renumber it and queue it
_MOST_DECISIONS = 50_000  # in one batch, as each slice renumbers them all


class TreeKernel:
    """A node is its decisions, each `point * k + cluster`. Between slices it is nothing else."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self._problem = problem
        self._settings = settings
        self._sample: DistanceTable | None = None
        self._room = Room(points=0, slots=len(problem.fixed_centers) + 64, members=32)
        self._tree: Tree | None = None
        self._out = _empty_queue(4 * MOST_POINTS)

    def run(self, lease: Lease, host: Host) -> Findings:
        meter = Meter(lease.budget)
        if self._sample is None:
            whole = self._settings.strategy.branching == "furthest"
            self._sample = DistanceTable(self._problem, host, meter, whole)
        sample, queue, counters, cutoff = self._sample, lease.nodes, Counters(), math.inf
        children: list[Nodes] = []
        while len(queue) and counters.nodes < lease.node_limit:
            cutoff = min(cutoff, host.cutoff())
            batch, points = self._admit(sample, queue)
            distances = sample.distances(host, meter)
            tree = self._tree_for(sample)
            if distances is None or tree is None or not len(batch):
                # Called off, or too large to hold. The node stays open, so the bound stays true.
                meter.add(meter.next_slice)
                break
            allowance = Allowance(cutoff, meter.next_slice, lease.node_limit - counters.nodes)
            stop, unfinished, opened = self._slice(sample, tree, distances, batch, allowance, lease.dive)
            meter.add(tree.balls.operations[0] + _PER_DECISION * len(opened.decisions), calls=8)
            counters += Counters(stop.nodes, stop.verdict == LEAF, stop.prunes)
            waiting = queue.slice(stop.loaded, len(queue))
            queue = Nodes.join([unfinished, opened, waiting] if lease.dive else [unfinished, waiting])
            children += [] if lease.dive else [opened]
            if stop.verdict == LEAF:
                cutoff = self._visit_leaf(sample, tree, stop.level, cutoff, points, host, meter)
            elif stop.verdict == NEEDS_SLOTS:
                self._resize(slots=2 * self._room.slots)
            elif stop.verdict == NEEDS_MEMBERS:
                # Wide balls make slots dear, so their count starts low again.
                self._resize(members=2 * self._room.members, slots=len(self._problem.fixed_centers) + 16)
            elif stop.verdict == NEEDS_OUTPUT and (not stop.nodes or len(self._out.decisions) < _LONG_OUTPUT):
                self._out = _empty_queue(2 * len(self._out.decisions))
            if meter.spent or not host.keep_going() or host.is_recalled:
                break
        left = Nodes.join([*children, queue])
        return Findings(
            work=meter.work,
            open_nodes=left,
            floor=cutoff,  # pruning and propagation discard only solutions that are no better
            counters=counters,
            has_large_balls=int(left.depths.max(initial=0)) > _LARGE_BALL * self._problem.k,
        )

    def _admit(self, sample: DistanceTable, queue: Nodes) -> tuple[Nodes, Ints]:
        """The first nodes of the queue whose points all fit in the sample, and those points."""
        batch = queue.slice(0, max(int(np.searchsorted(queue.offsets, _MOST_DECISIONS)) - 1, 1))
        while len(points := np.unique(self._points_of(batch))) > MOST_POINTS // 2:
            batch = batch.slice(0, len(batch) // 2)
        if not sample.subset.is_whole:
            sample.include(points, needed=points)
        return batch, points

    def _points_of(self, nodes: Nodes) -> Ints:
        return nodes.decisions.astype(np.int64) // self._problem.k

    def _slice(
        self,
        sample: DistanceTable,
        tree: Tree,
        distances: Distances,
        batch: Nodes,
        allowance: Allowance,
        dive: bool,
    ) -> tuple[Stop, Nodes, Nodes]:
        """Returns why the search stopped, the node that it was in the middle of, and those it opened."""
        k = self._problem.k
        decisions = sample.places_of(self._points_of(batch)) * k + batch.decisions.astype(np.int64) % k
        queue = Queue(batch.bounds.copy(), batch.offsets.copy(), decisions)
        *fields, count = search(tree, distances, queue, allowance, dive, self._out)
        stop = Stop(*fields)
        offsets = self._out.offsets[: count + 1]
        places, clusters = np.divmod(self._out.decisions[: offsets[-1]], k)
        nodes = Nodes.pack(self._out.bounds[:count], offsets, sample.subset.ids[places] * k + clusters)
        if dive or not stop.verdict:
            return stop, Nodes.empty(), nodes
        return stop, nodes.slice(count - 1, count), nodes.slice(0, count - 1)

    def _tree_for(self, sample: DistanceTable) -> Tree | None:
        if self._room.points != sample.capacity:
            self._resize(points=sample.capacity)
        strategy = self._settings.strategy
        if self._tree is None and self._room.bytes_for(self._problem, strategy) <= _MOST_BYTES:
            self._tree = make_tree(self._problem, strategy, self._room)
        return self._tree

    def _resize(self, **sizes: int) -> None:
        self._room, self._tree = replace(self._room, **sizes), None

    def _visit_leaf(
        self,
        sample: DistanceTable,
        tree: Tree,
        level: int,
        cutoff: float,
        needed: Ints,
        host: Host,
        meter: Meter,
    ) -> float:
        """The node goes on with more points or a lower cutoff, which this returns: it is no leaf twice."""
        found = self._leaf_solution(sample, tree, level)
        missed = polish(sample.subset, found, host, meter)
        if missed is None or sample.include(missed[: MOST_POINTS // 8], needed):
            return cutoff
        # With rough balls or rounded centres, the cover may fall short of the node's own bound.
        beaten = min(host.cutoff(), found.value * (1 - self._settings.gap))
        return beaten if beaten < cutoff else float(tree.path.bound[level])

    def _leaf_solution(self, sample: DistanceTable, tree: Tree, level: int) -> Solution:
        problem, balls = sample.subset.problem, tree.balls
        slots = tree.path.slots[level, : tree.path.opened[level]]
        centers = np.empty((len(slots), problem.points.shape[1]))
        centers[: tree.rules.fixed] = problem.fixed_centers
        for cluster in range(tree.rules.fixed, len(slots)):
            slot = slots[cluster]
            support = problem.points[tree.clusters.members[cluster, balls.support[slot, : balls.size[slot]]]]
            centers[cluster] = support[0] + balls.weights[slot, : balls.size[slot]] @ (support - support[0])
        return measure(problem, centers, np.sqrt(balls.reach[slots]))


def _empty_queue(room: int) -> Queue:
    return Queue(np.empty(room), np.zeros(room + 1, np.int64), np.empty(room, np.int64))
