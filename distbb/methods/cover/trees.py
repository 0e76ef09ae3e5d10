"""The coordinator's record of the covering method's trees.

The search branches on the radius first. A tree at the radius `r` holds every cover up to `r`, and the
`seed` stands for all larger ones. The next tree takes over the seed's bound, and the seed's bound becomes
that tree's radius. So the least bound of the open nodes rises whenever the lowest tree ends, as in any branch
and bound, and the proof is only the last tree.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from distbb.methods.cover.node_words import TreeId, heads_of, radius_in
from distbb.model.nodes import Nodes


class Trees:
    """Every cover that matters lies in the seed or in an open node of a live tree.

    There is no seed if the one tree of an older checkpoint holds all that matters.
    """

    def __init__(self, open_nodes: Iterable[Nodes] = ()) -> None:
        """Of the saved trees that have one bound, only the newest is sure to be whole."""
        newest: dict[float, TreeId] = {}
        for nodes in open_nodes:
            for bound, (tree, _) in zip(nodes.bounds.tolist(), heads_of(nodes), strict=True):
                newest[bound] = max(tree, newest.get(bound, tree))
        seeds = [bound for bound, tree in newest.items() if tree.is_seed]
        self.seed = Nodes.root(min(seeds)) if seeds else Nodes.empty()
        self._live = {bound: tree for bound, tree in newest.items() if bound < self.seed_bound}

    @property
    def seed_bound(self) -> float:
        return self.seed.least_bound

    @property
    def highest(self) -> TreeId | None:
        return self._live[max(self._live)] if self._live else None

    def add(self, root: Nodes) -> Nodes:
        """The root under its bound. Nothing, if a tree at a radius as large came first."""
        bound, radius = max(self.seed_bound, root.least_bound), radius_in(root.decisions)
        if radius <= bound:
            return Nodes.empty()
        self._live[bound], self.seed = heads_of(root)[0][0], Nodes.root(radius)
        return replace(root, bounds=np.array([bound]))

    def note_seeds(self, nodes: Nodes) -> None:
        """A seed among them gives up the tree that it names, and so those above it too."""
        for bound, (tree, _) in zip(nodes.bounds.tolist(), heads_of(nodes), strict=True):
            if tree.is_seed and bound in self._live and self._live[bound].number == tree.number:
                self._live = {lower: each for lower, each in self._live.items() if lower < bound}
                self.seed = Nodes.root(bound)

    def alive(self, nodes: Nodes) -> Nodes:
        pairs = zip(nodes.bounds.tolist(), heads_of(nodes), strict=True)
        kept = [place for place, (bound, (tree, _)) in enumerate(pairs) if self._live.get(bound) == tree]
        return nodes if len(kept) == len(nodes) else nodes.take(np.array(kept, np.int64))
