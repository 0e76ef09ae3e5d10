"""The covering method's tasks, and how they share the work."""

import numpy as np

from distbb.methods.cover.node_words import restarts_and_depths
from distbb.methods.interface import Kernel, Method, Standing
from distbb.model.arrays import Floats
from distbb.model.job import Problem, Settings
from distbb.model.messages import PROVE, Findings
from distbb.model.nodes import Nodes

DESCEND = "descend"  # look for a better cover
ASCEND = "ascend"  # refute a radius below the cutoff

# The proof lends the other two a hand for as long as it is out of reach.
_UNLIMITED = {PROVE: 0.8, DESCEND: 0.12, ASCEND: 0.08}
_IN_TIME = {PROVE: 0.6, DESCEND: 0.2, ASCEND: 0.2}

_WITH_FEW_COLUMNS, _WITH_A_TREE = 0.9, 0.7  # its claims in a race


class CoverMethod(Method):
    name = "cover"
    longest_lease = 0.5
    helps_when_idle = True  # its proof may be one node for long, and every local search helps

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.shares = _IN_TIME if settings.time_limit else _UNLIMITED
        self._work_on_trees = 0.0
        self._newest_restart = np.uint64(0)

    def make_kernel(self, task: str, problem: Problem, worker: int) -> Kernel:
        from distbb.methods.cover.kernel import CoverKernel

        return CoverKernel(problem, self.settings, np.random.default_rng([self.settings.seed, worker]))

    def kernel_key(self, task: str) -> str:
        """One kernel serves every task, so that they share its sample."""
        return PROVE

    def absorb(self, task: str, findings: Findings, standing: Standing) -> float:
        """Most trees end soon, so a young one is not held back for the sake of the gap."""
        if task == PROVE:
            has_tree = bool((restarts_and_depths(findings.open_nodes)[0] % 2**32).any())
            self._work_on_trees += findings.work * has_tree
            if time_limit := self.settings.time_limit:
                is_young = self._work_on_trees < time_limit * standing.workers / 2
                self.shares = _UNLIMITED if has_tree and is_young else _IN_TIME
        self.claim = (
            _WITH_FEW_COLUMNS if findings.has_few_columns else _WITH_A_TREE * bool(self._work_on_trees)
        )
        return findings.proven

    @staticmethod
    def ranks(nodes: Nodes) -> Floats:
        """The newest restart first, and then the deepest node."""
        restarts, depths = restarts_and_depths(nodes)
        return 1 / (1.0 + (restarts // 2**32).astype(np.int64) * 2**16 + depths)

    def smallness(self, nodes: Nodes) -> Floats:
        return restarts_and_depths(nodes)[1].astype(np.float64)

    @staticmethod
    def classes(nodes: Nodes) -> list[int]:
        restarts, depths = (column.tolist() for column in restarts_and_depths(nodes))
        return [restart << 32 | depth for restart, depth in zip(restarts, depths, strict=True)]

    @staticmethod
    def subtree_sizes(classes: list[int], cutoff: float) -> list[float]:
        """Each decision halves the tree. Only the newest restart is searched to its end."""
        newest = max(classes, default=0) >> 32
        return [0.5 ** (each % 2**32) * (each >> 32 == newest) for each in classes]

    def still_needed(self, nodes: Nodes) -> Nodes:
        """The newest restart that has been accepted holds every solution, and is never dropped."""
        restarts, _ = restarts_and_depths(nodes)
        self._newest_restart = restarts.max(initial=self._newest_restart)
        needed = np.flatnonzero(restarts == self._newest_restart)
        return nodes if len(needed) == len(nodes) else nodes.take(needed)
