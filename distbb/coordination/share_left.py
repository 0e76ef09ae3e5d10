"""An estimate of how much of a method's tree is still to be searched."""

from collections import Counter
from collections.abc import Iterable

from distbb.methods.interface import Method
from distbb.model.nodes import Nodes


class ShareLeft:
    """It falls in proportion to the sum of the sizes that the method expects of its open nodes' subtrees.

    While that sum rises, the tree is still unfolding, and all of it is left. The nodes are counted by class
    as they come and go, so that none is read again. Those that are cut in the frontier have the size 0.
    """

    def __init__(self, method: Method, open_nodes: Iterable[Nodes], share: float | None) -> None:
        self.share = share  # None until the tree has branched
        self._method = method
        self._opened, self._closed = Counter[int](), Counter[int]()
        for nodes in open_nodes:
            self.replace(Nodes.empty(), nodes)
        self._before = self._opened.copy()

    def replace(self, leased: Nodes, left_open: Nodes) -> None:
        self._closed.update(self._method.classes(leased))
        self._opened.update(self._method.classes(left_open))

    def update(self, cutoff: float) -> None:
        """Both sums are taken at today's cutoff, since a better cover also shrinks what has been searched."""
        self._opened, self._closed = self._opened - self._closed, Counter()
        before, now = (self._sizes(counts, cutoff) for counts in (self._before, self._opened))
        if self.share is not None or sum(size > 0 for size in now) > 1:
            earlier = 1.0 if self.share is None else self.share
            self.share = min(earlier * sum(now) / sum(before), 1.0) if sum(before) else earlier
        self._before = self._opened.copy()

    def _sizes(self, counts: Counter[int], cutoff: float) -> list[float]:
        sizes = self._method.subtree_sizes(list(counts), cutoff)
        return [size * count for size, count in zip(sizes, counts.values(), strict=True)]
