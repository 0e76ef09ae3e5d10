"""The traversals, as keys: the open node with the least key has the next turn."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from distbb.model.arrays import Floats
from distbb.model.nodes import Nodes

Keys = NDArray[np.uint64]
Ranks = Callable[[Nodes], Floats]
Order = Literal["best", "depth", "breadth", "random"]

_DEPTH_BITS = 20
_DEEPEST = 2**_DEPTH_BITS - 1


def keys_of(nodes: Nodes, order: Order, seed: tuple[int, int], ranks: Ranks) -> Keys:
    if order == "random":
        return np.random.default_rng(seed).integers(2**64, size=len(nodes), dtype=np.uint64)
    by_rank = np.abs(ranks(nodes)).view(np.uint64)  # floats without a sign sort like their bits
    if order == "best":
        return by_rank
    depths = np.minimum(nodes.depths, _DEEPEST).astype(np.uint64)
    levels = _DEEPEST - depths if order == "depth" else depths
    return np.asarray((levels << (64 - _DEPTH_BITS)) | (by_rank >> _DEPTH_BITS))
