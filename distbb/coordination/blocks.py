"""Sorted nodes, in pieces small enough to copy, write and read without a thought for memory."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Protocol

import numpy as np

from distbb.coordination.orders import Keys
from distbb.model.nodes import Nodes

_BYTES_BESIDE_DECISIONS = 24  # key, bound and offset


class Piece(Protocol):
    """A block, wherever it lies. Only `load` may touch the disk."""

    @property
    def first_key(self) -> int: ...

    @property
    def least_bound(self) -> float: ...

    @property
    def nbytes(self) -> int: ...

    def __len__(self) -> int: ...

    def load(self) -> "Block": ...


@dataclass(frozen=True, eq=False)
class Block:
    """Nodes in memory, with their keys in rising order."""

    keys: Keys
    nodes: Nodes

    @staticmethod
    def sort(keys: Keys, nodes: Nodes) -> "Block":
        order = np.argsort(keys, kind="stable")
        return Block(keys[order], nodes.take(order))

    @staticmethod
    def join(parts: Sequence["Block"]) -> "Block":
        keys = np.concatenate([part.keys for part in parts])
        return Block.sort(keys, Nodes.join([part.nodes for part in parts]))

    def __len__(self) -> int:
        return len(self.keys)

    @property
    def first_key(self) -> int:
        return int(self.keys[0])

    @cached_property
    def least_bound(self) -> float:
        return self.nodes.least_bound

    @property
    def nbytes(self) -> int:
        return self.keys.nbytes + self.nodes.nbytes

    def load(self) -> "Block":
        return self

    def slice(self, start: int, stop: int) -> "Block":
        return Block(self.keys[start:stop], self.nodes.slice(start, stop))

    def copy(self) -> "Block":
        """Unlike a slice, it keeps no larger array alive."""
        nodes = self.nodes
        return Block(
            self.keys.copy(), Nodes(nodes.bounds.copy(), nodes.offsets.copy(), nodes.decisions.copy())
        )

    def below(self, cutoff: float) -> "Block":
        kept = np.flatnonzero(self.nodes.bounds < cutoff)
        return self if len(kept) == len(self) else Block(self.keys[kept], self.nodes.take(kept))

    def split(self, block_bytes: int) -> list["Block"]:
        """Blocks of about `block_bytes` each, which can be freed one by one."""
        if self.nbytes <= block_bytes:
            return [self]
        nodes = self.nodes
        starts = (
            nodes.offsets[:-1] * nodes.decisions.itemsize + np.arange(len(self)) * _BYTES_BESIDE_DECISIONS
        )
        edges = [0, *(np.flatnonzero(np.diff(starts // block_bytes)) + 1), len(self)]
        return [self.slice(start, stop).copy() for start, stop in pairwise(edges)]
