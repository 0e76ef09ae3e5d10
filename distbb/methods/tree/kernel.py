"""The tree behind the kernel interface: slices, the sample and the leaves."""

import math
from dataclasses import replace

import numpy as np

from distbb.methods.euclidean.polish import polish
from distbb.methods.interface import Host
from distbb.methods.tree.distance_table import MOST_POINTS, DistanceTable, first_sample, widest_rim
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
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem, Settings
from distbb.model.messages import Counters, Findings, Lease
from distbb.model.nodes import Nodes
from distbb.spaces.euclidean.space import EuclideanSpace
from distbb.work.steps import OPERATION, Steps, Value

_MOST_BYTES = 2**30  # of one search's arrays
_LONG_OUTPUT = 2**20  # decisions; it grows past this only if one node needs that
_LONGEST_SLICE = 0.04  # in work; signals and incumbents get in only between slices
_PER_SLICE = 8e-5  # in work, for the calls from Python
_PER_DECISION = 30  # operations, to renumber it and queue it
_MOST_DECISIONS = 50_000  # in one batch, as each slice renumbers them all


class TreeKernel:
    """A node is its decisions, each `point * k + cluster`. Between slices it is nothing else."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self._problem, self._space = problem, EuclideanSpace(problem)
        self._work = 0.0  # on the present lease
        self._settings = settings
        self._sample: DistanceTable | None = None
        self._room = Room(points=0, slots=len(problem.fixed_centers) + 64, members=32)
        self._tree: Tree | None = None
        self._sampled_at = math.inf  # the best value when the sample last followed the best cover
        self._out = _empty_queue(4 * MOST_POINTS)

    def run(self, lease: Lease, host: Host) -> Findings:
        self._work = 0.0
        if self._sample is None:
            wants_all = self._settings.strategy.branching == "furthest"
            if (ids := self._finish(first_sample(self._space, host, wants_all), host)) is None:
                return Findings(work=self._work, open_nodes=lease.nodes)
            self._sample, self._sampled_at = DistanceTable(self._space, ids), host.best.value
        sample, queue, counters, cutoff = self._sample, lease.nodes, Counters(), math.inf
        children: list[Nodes] = []
        while len(queue) and counters.nodes < lease.node_limit:
            cutoff = min(cutoff, host.cutoff())
            batch, points = self._admit(sample, queue)
            distances = self._finish(sample.distances(), host)
            tree, length = (
                self._tree_for(sample),
                min(max(lease.budget - self._work, OPERATION), _LONGEST_SLICE),
            )
            if distances is None or tree is None or not len(batch):
                # Called off, or too large to hold. The node stays open, so the bound stays true.
                self._work += length
                break
            allowance = Allowance(cutoff, length / OPERATION, lease.node_limit - counters.nodes)
            stop, unfinished, opened = self._slice(sample, tree, distances, batch, allowance, lease.dive)
            operations = float(tree.balls.operations[0]) + _PER_DECISION * len(opened.decisions)
            self._work += _PER_SLICE + operations * OPERATION
            counters += Counters(stop.nodes, stop.verdict == LEAF, stop.prunes)
            waiting = queue.slice(stop.loaded, len(queue))
            queue = Nodes.join([unfinished, opened, waiting] if lease.dive else [unfinished, waiting])
            children += [] if lease.dive else [opened]
            if stop.verdict == LEAF:
                cutoff = self._visit_leaf(sample, tree, stop.level, cutoff, points, host)
            elif stop.verdict == NEEDS_SLOTS:
                self._resize(slots=2 * self._room.slots)
            elif stop.verdict == NEEDS_MEMBERS:
                # A slot's size grows with the square of the members, so fewer slots are tried first.
                self._resize(members=2 * self._room.members, slots=len(self._problem.fixed_centers) + 16)
            elif stop.verdict == NEEDS_OUTPUT and (not stop.nodes or len(self._out.decisions) < _LONG_OUTPUT):
                self._out = _empty_queue(2 * len(self._out.decisions))
            if self._work >= lease.budget or not host.keep_going() or host.is_recalled:
                break
        return Findings(
            work=self._work,
            open_nodes=Nodes.join([*children, queue]),
            floor=cutoff,  # pruning and propagation discard only solutions that are no better
            counters=counters,
        )

    def _finish(self, steps: Steps[Value], host: Host) -> Value | None:
        """Counts the work. None if it is called off, which it can be only once it has taken a slice."""
        checked = self._work
        while True:
            try:
                self._work += next(steps)
            except StopIteration as end:
                value: Value = end.value
                return value
            if self._work > checked + _LONGEST_SLICE / 2:
                if not host.keep_going():
                    return None
                checked = self._work

    def _admit(self, sample: DistanceTable, queue: Nodes) -> tuple[Nodes, Ints]:
        """The first nodes of the queue whose points all fit in the sample, and those points."""
        batch = queue.slice(0, max(int(np.searchsorted(queue.offsets, _MOST_DECISIONS)) - 1, 1))
        while len(points := np.unique(self._points_of(batch))) > MOST_POINTS // 2:
            batch = batch.slice(0, len(batch) // 2)
        if not sample.is_whole:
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
        nodes = Nodes.pack(self._out.bounds[:count], offsets, sample.ids[places] * k + clusters)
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
        self, sample: DistanceTable, tree: Tree, level: int, cutoff: float, needed: Ints, host: Host
    ) -> float:
        """Returns the cutoff that the node goes on with. With that or more points, it is a leaf no more."""
        if host.best.value < self._sampled_at and not sample.is_whole:  # another ball may now be the widest
            self._sampled_at, rim = host.best.value, self._finish(widest_rim(self._space, host), host)
            if rim is None or sample.include(rim, needed):
                return cutoff
        centers, radii = self._balls_of_leaf(sample, tree, level)
        if (polished := self._finish(polish(self._space, sample.ids, centers, radii, host), host)) is None:
            return cutoff
        value, missed = polished
        if sample.include(missed[: MOST_POINTS // 8], needed):
            return cutoff
        # With rough balls or rounded centres, the cover may fall short of the node's own bound.
        beaten = min(host.cutoff(), value * (1 - self._settings.gap))
        return beaten if beaten < cutoff else float(tree.path.bound[level])

    def _balls_of_leaf(self, sample: DistanceTable, tree: Tree, level: int) -> tuple[Floats, Floats]:
        problem, balls = self._problem, tree.balls
        slots = tree.path.slots[level, : tree.path.opened[level]]
        centers = np.empty((len(slots), problem.points.shape[1]))
        centers[: tree.rules.fixed] = problem.fixed_centers
        for cluster in range(tree.rules.fixed, len(slots)):
            slot = slots[cluster]
            places = tree.clusters.members[cluster, balls.support[slot, : balls.size[slot]]]
            support = problem.points[sample.ids[places]]
            centers[cluster] = support[0] + balls.weights[slot, : balls.size[slot]] @ (support - support[0])
        return centers, np.sqrt(balls.reach[slots])


def _empty_queue(room: int) -> Queue:
    return Queue(np.empty(room), np.zeros(room + 1, np.int64), np.empty(room, np.int64))
