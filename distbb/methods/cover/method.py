"""The covering method's tasks, and how they share the work."""

import math
from collections.abc import Iterable

import numpy as np

from distbb.methods.cover.node_words import heads_of
from distbb.methods.cover.trees import Trees
from distbb.methods.interface import Kernel, Method, Standing
from distbb.model.arrays import Floats
from distbb.model.job import Problem, Settings
from distbb.model.messages import FLAT, PROVE, Findings
from distbb.model.nodes import Nodes

ASCEND = "ascend"  # choose a radius, and refute it at once or make the root of its tree
DESCEND = "descend"  # look for a better cover

# PROVE and ASCEND take turns, so each is measured against DESCEND alone.
_BELOW_THE_CUTOFF = {PROVE: 0.15, ASCEND: 0.85, DESCEND: 0.15, FLAT: 0.1}
_AT_THE_CUTOFF = _BELOW_THE_CUTOFF | {PROVE: 0.85}
WORKERS_PER_ROOT = 3  # several are made at once, at different radii, and their cuts are joined

_DEPTHS = 2**16  # more than any node's


class CoverMethod(Method):
    name = "cover"
    longest_lease = 0.5
    helps_when_idle = True  # it often has no node, and every local search helps
    is_bounded_by_nodes = True
    makes_roots = ASCEND
    checkpoint_version = 4

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.shares = _BELOW_THE_CUTOFF
        self._trees = Trees()
        self._lower_bound, self._workers = 0.0, 1

    def make_kernel(self, task: str, problem: Problem, worker: int) -> Kernel:
        from distbb.methods.cover.kernel import CoverKernel

        return CoverKernel(problem, self.settings, np.random.default_rng([self.settings.seed, worker]))

    def kernel_key(self, task: str) -> str:
        """One kernel serves every task, so that they share its sample."""
        return PROVE

    def most_at_once(self, task: str) -> float:
        """A few workers end the open trees first. Many go on with roots, as a tree seldom feeds them all."""
        if task != ASCEND:
            return super().most_at_once(task)
        makers = math.ceil(self._workers / WORKERS_PER_ROOT)
        if self._trees.seed_bound <= self._lower_bound:
            return makers
        return 0 if self.shares == _AT_THE_CUTOFF else makers - 1

    def absorb(self, task: str, findings: Findings, standing: Standing) -> float:
        self._lower_bound, self._workers = max(standing.lower_bound, findings.proven), standing.workers
        is_proving = self._trees.seed_bound >= standing.cutoff
        self.shares = _AT_THE_CUTOFF if is_proving else _BELOW_THE_CUTOFF
        return findings.proven

    def begin(self, open_nodes: Iterable[Nodes]) -> None:
        self._trees = Trees(open_nodes)

    @property
    def held_back(self) -> Nodes:
        return self._trees.seed

    def admit(self, leased: Nodes, left_open: Nodes) -> Nodes:
        if len(left_open) and not len(leased):
            return self._trees.add(left_open)
        self._trees.note_seeds(left_open)
        return self._trees.alive(left_open)

    def still_needed(self, nodes: Nodes) -> Nodes:
        return self._trees.alive(nodes)

    @staticmethod
    def ranks(nodes: Nodes) -> Floats:
        """The lowest tree first, and then the deepest node, whose depth takes the last bits of the bound."""
        depths = np.array([depth for _, depth in heads_of(nodes)], np.int64)
        ranks: Floats = ((np.ascontiguousarray(nodes.bounds).view(np.int64) | _DEPTHS - 1) - depths).view(
            np.float64
        )
        return ranks

    def smallness(self, nodes: Nodes) -> Floats:
        return np.array([depth for _, depth in heads_of(nodes)], np.float64)

    @staticmethod
    def classes(nodes: Nodes) -> list[int]:
        return [tree.checksum * _DEPTHS + depth for tree, depth in heads_of(nodes)]

    def subtree_sizes(self, classes: list[int], cutoff: float) -> list[float]:
        """Each decision halves a tree. Only the one at the cutoff counts, since it dwarfs those before it."""
        last = self._trees.highest if self._trees.seed_bound >= cutoff else None
        checksum = last.checksum if last else None
        return [0.5 ** (each % _DEPTHS) * (each // _DEPTHS == checksum) for each in classes]
