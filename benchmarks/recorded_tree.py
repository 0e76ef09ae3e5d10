"""A real search tree, recorded once in short pieces."""

import time
from collections import deque
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

import distbb
from distbb.model.arrays import Floats, Ints, frozen
from distbb.model.job import Problem, Settings, Solution
from distbb.model.messages import Lease, Task
from distbb.model.nodes import Nodes
from distbb.worker.worker import Worker

_DIRECTIONS = np.random.default_rng(0).normal(size=(200, 40))
_ON_A_SPHERE = frozen(_DIRECTIONS / np.linalg.norm(_DIRECTIONS, axis=1, keepdims=True))
PROBLEM = Problem(_ON_A_SPHERE, k=2, objective="max", fixed_centers=frozen(np.empty((0, 40))))
GAP = 0.0074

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


def recorded_proof(path: Path | None, gap: float) -> tuple[Recording, Solution]:
    """The proof of `PROBLEM` and a cover. It is read from the file, or else recorded and saved there."""
    found = distbb.solve(PROBLEM.points, PROBLEM.k, node_limit=100_000, workers=1)
    best = Solution(found.objective, found.centers, found.radii)
    if path and path.exists():
        return Recording.load(path), best
    tree = record(PROBLEM, Settings(gap=gap), best)
    if path:
        tree.save(path)
    return tree, best
