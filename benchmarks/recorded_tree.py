"""A real search tree, recorded once in short pieces, and a stand-in worker that replays it."""

import time
from collections import deque
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem, Settings, Solution
from distbb.model.messages import Counters, Findings, Lease, Report, Task
from distbb.model.nodes import Nodes
from distbb.worker.worker import Worker

_SHORTEST_PIECE = 0.001  # near the root, where leases are short too
_LONGEST_PIECE = 0.01


@dataclass(frozen=True)
class Recording:
    """Piece `i` is a dive from one node. It leaves the pieces `first_child[i]:first_child[i + 1]` open."""

    bounds: Floats
    depths: Ints
    work: Floats
    nodes: Ints
    first_child: Ints
    pace: float  # processor seconds for a nominal second of work

    @property
    def seconds(self) -> float:
        return float(self.work.sum() * self.pace)

    def save(self, path: Path) -> None:
        with path.open("wb") as file:
            np.savez_compressed(file, **asdict(self))

    @staticmethod
    def load(path: Path) -> "Recording":
        with np.load(path) as arrays:
            return Recording(**{name: arrays[name][()] for name in arrays})

    def open_nodes(self, pieces: list[int]) -> Nodes:
        """As long as the real ones, with the piece's number for every decision."""
        lengths = self.depths[pieces] + 1
        offsets = np.concatenate([[0], np.cumsum(lengths)])
        return Nodes(self.bounds[pieces], offsets, np.repeat(np.array(pieces, np.uint32), lengths))


def record(problem: Problem, settings: Settings, best: Solution) -> Recording:
    worker, waiting = Worker(problem, settings, best), deque([Nodes.root()])
    rows, first_child, done, full_work, full_seconds = [], [1], 0.0, 0.0, 0.0
    while waiting:
        node, budget = waiting.popleft(), min(_SHORTEST_PIECE + done / 500, _LONGEST_PIECE)
        began = time.process_time()
        lease = Lease(id=0, task=Task("tree", "prove"), best=best, lower_bound=0.0, budget=budget, nodes=node)
        findings = worker.run(lease).findings
        left = findings.open_nodes
        if len(left) and rows:  # the first piece loads the kernel, and short ones are mostly Python
            full_work, full_seconds = full_work + findings.work, full_seconds + time.process_time() - began
        rows.append((node.bounds[0], node.depths[0], findings.work, findings.counters.nodes))
        first_child.append(first_child[-1] + len(left))
        waiting += (left.slice(i, i + 1) for i in range(len(left)))
        done += findings.work
    if not full_work:
        raise SystemExit("the tree is too small to record; choose a smaller gap")
    bounds, depths, work, nodes = map(np.array, zip(*rows, strict=True))
    return Recording(bounds, depths, work, nodes, np.array(first_child), full_seconds / full_work)


class Replayer:
    """Dives through the recorded pieces. A helping task uses up its budget and finds nothing."""

    def __init__(self, recording: Recording) -> None:
        self._recording = recording

    def run(self, lease: Lease) -> Report:
        if not lease.task.proves:
            return Report(lease.id, Findings(work=lease.budget, floor=0.0), lease.best)
        tree, work, nodes = self._recording, 0.0, 0
        stack = lease.nodes.decisions[lease.nodes.offsets[:-1]].tolist()[::-1]
        while stack and work < lease.budget:
            piece = stack.pop()
            work, nodes = work + float(tree.work[piece]), nodes + int(tree.nodes[piece])
            stack += reversed(range(tree.first_child[piece], tree.first_child[piece + 1]))
        findings = Findings(work=work, open_nodes=tree.open_nodes(stack[::-1]), counters=Counters(nodes))
        return Report(lease.id, findings, lease.best)
