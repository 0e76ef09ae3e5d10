"""A stand-in worker that replays a recorded tree, or many copies of it under one root."""

import time
from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from benchmarks.recorded_tree import Recording
from benchmarks.simulated import Slice, SlicedRunner
from benchmarks.simulated.runners import Slices
from distbb.methods.interface import Host, Kernel, Standing
from distbb.methods.registry import METHODS
from distbb.methods.tree.method import TreeMethod
from distbb.model.job import Problem, Settings, Solution
from distbb.model.messages import Counters, Findings, Lease, Report
from distbb.model.nodes import Nodes
from distbb.model.options import Strategy
from distbb.work.steps import OPERATION, SLICE
from distbb.worker.inbox import Recall

_SLICE = 2 * SLICE * OPERATION  # the tree's
_IMPROVEMENT = 1e-6  # too little to cut a recorded piece


class Forest:
    """The pieces of every copy, numbered in depth-first order, so that a subtree is a range of numbers.

    `improvements` of them, drawn evenly from the work, hold a better cover.
    """

    def __init__(self, tree: Recording, copies: int = 1, improvements: int = 0) -> None:
        order, stack, first = [], [0], tree.first_child.tolist()
        while stack:
            order.append(piece := stack.pop())
            stack += reversed(range(first[piece], first[piece + 1]))
        sizes = [1] * len(order)
        for piece in reversed(order):
            sizes[piece] += sum(sizes[first[piece] : first[piece + 1]])
        self.copies, self.pieces, self.pace = copies, len(order), tree.pace
        self.seconds, self.nodes = copies * tree.seconds, copies * int(tree.nodes.sum())
        self.sizes = [sizes[piece] for piece in order]
        self.work_before = [0.0, *np.cumsum(tree.work[order]).tolist()]
        self.nodes_before = [0, *np.cumsum(tree.nodes[order]).tolist()]
        self._bounds, self._depths = tree.bounds[order], tree.depths[order]
        random = np.random.default_rng(0)
        within = random.choice(self.pieces, improvements, p=tree.work[order] / tree.work.sum())
        self.improving = sorted((random.integers(copies, size=improvements) * self.pieces + within).tolist())

    def ranges_of(self, nodes: Nodes) -> list[tuple[int, int]]:
        """The real root, which has no decisions, holds them all."""
        if not len(nodes.decisions):
            return [(copy * self.pieces, (copy + 1) * self.pieces) for copy in range(self.copies)]
        numbers = nodes.decisions[nodes.offsets[:-1]].tolist()
        return [(number, number + self.sizes[number % self.pieces]) for number in numbers]

    def open_nodes(self, ranges: list[tuple[int, int]]) -> Nodes:
        """As long as the real ones, with the piece's number for every decision."""
        numbers = []
        for number, end in ranges:
            while number < end:
                numbers.append(number)
                number += self.sizes[number % self.pieces]
        pieces = np.array(numbers, np.int64) % self.pieces
        lengths = self._depths[pieces] + 1
        offsets = np.concatenate([[0], np.cumsum(lengths)])
        return Nodes(self._bounds[pieces], offsets, np.repeat(np.array(numbers, np.uint32), lengths))


class Replayer(SlicedRunner):
    """Dives in slices as long as the kernel's. A helping task uses up its budget and finds nothing."""

    def __init__(self, forest: Forest, best: Solution) -> None:
        self._forest, self._best = forest, best
        self._recalled = 0

    def receive(self, order: Recall | Solution) -> None:
        if isinstance(order, Recall):
            self._recalled = max(self._recalled, order.lease_id)
        elif order.value < self._best.value:
            self._best = order

    def slices(self, lease: Lease) -> Slices:
        self.receive(lease.best)
        proves, forest, work, nodes = lease.task.proves, self._forest, 0.0, 0
        stack = forest.ranges_of(lease.nodes)[::-1] if proves else []
        while (stack or not proves) and work < lease.budget and (self._recalled < lease.id or not work):
            allowed, before = min(_SLICE, lease.budget - work), self._best
            done, visited = self._dive(stack, allowed) if proves else (allowed, 0)
            work, nodes = work + done, nodes + visited
            yield Slice(done * forest.pace, None if self._best is before else self._best)
        left, floor = forest.open_nodes(stack[::-1]), np.inf if proves else 0.0
        findings = Findings(work=work, open_nodes=left, floor=floor, counters=Counters(nodes))
        return Report(lease.id, findings, self._best)

    def _dive(self, stack: list[tuple[int, int]], allowed: float) -> tuple[float, int]:
        forest, work, nodes = self._forest, 0.0, 0
        while stack and work < allowed:
            number, end = stack.pop()
            first = number % forest.pieces
            goal = forest.work_before[first] + allowed - work
            last = bisect_left(forest.work_before, goal, first + 1, first + end - number)
            work += forest.work_before[last] - forest.work_before[first]
            nodes += forest.nodes_before[last] - forest.nodes_before[first]
            if (reached := number + last - first) < end:
                stack.append((reached, end))
            if bisect_left(forest.improving, number) < bisect_left(forest.improving, reached):
                self._best = replace(self._best, value=self._best.value * (1 - _IMPROVEMENT))
        return work, nodes


class WaitingKernel:
    """Replays in real time, by sleeping, so that two cores can host many workers."""

    def __init__(self, forest: Forest) -> None:
        self._forest = forest

    def run(self, lease: Lease, host: Host) -> Findings:
        replayer, due = Replayer(self._forest, host.best), time.perf_counter()
        slices = replayer.slices(lease)
        while True:
            try:
                seconds, cover = next(slices)
            except StopIteration as end:
                return end.value.findings
            due += seconds
            time.sleep(max(due - time.perf_counter(), 0.0))
            host.offer(cover or host.best)
            replayer.receive(host.best)
            if not host.keep_going() or host.is_recalled:
                replayer.receive(Recall(lease.id, urgent=False))


@dataclass(frozen=True, kw_only=True, eq=False)
class Replay(Strategy):
    """Travels with the settings, so that each of Ray's processes imports this module and has the method."""

    recording: Recording
    copies: int = 1
    improvements: int = 10

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "forest"}

    @cached_property
    def forest(self) -> Forest:
        return Forest(self.recording, self.copies, self.improvements)

    @property
    def settings(self) -> Settings:
        return Settings(methods=(ReplayMethod.name,), strategy=self)


class ReplayMethod(TreeMethod):
    """The tree's tasks, with the shares that they have while a proof is in reach."""

    name = "replay"

    def make_kernel(self, task: str, problem: Problem, worker: int) -> Kernel:
        return WaitingKernel(self.settings.strategy.forest)

    def absorb(self, task: str, findings: Findings, standing: Standing) -> float:
        return 0.0


METHODS[ReplayMethod.name] = ReplayMethod
