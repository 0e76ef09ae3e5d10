"""The traversals, as keys: the open node with the least key has the next turn."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from distbb.model.nodes import Nodes

Keys = NDArray[np.uint64]
Order = Literal["best", "depth", "breadth", "random"]

_DEPTH_BITS = 20
_DEEPEST = 2**_DEPTH_BITS - 1


def keys_of(nodes: Nodes, order: Order, seed: tuple[int, int]) -> Keys:
    if order == "random":
        return np.random.default_rng(seed).integers(2**64, size=len(nodes), dtype=np.uint64)
    by_bound = np.abs(nodes.bounds).view(np.uint64)  # floats without a sign sort like their bits
    if order == "best":
        return by_bound
    depths = np.minimum(nodes.depths, _DEEPEST).astype(np.uint64)
    levels = _DEEPEST - depths if order == "depth" else depths
    return np.asarray((levels << (64 - _DEPTH_BITS)) | (by_bound >> _DEPTH_BITS))
