"""Open nodes, in columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from distbb.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Nodes:
    """Node `i` is `decisions[offsets[i]:offsets[i + 1]]`, and no solution in it beats `bounds[i]`.

    Only the kernel that made them knows what the decisions mean. They are unsigned, and no wider
    than they need to be. `offsets` starts at 0.
    """

    bounds: Floats
    offsets: Ints
    decisions: NDArray[np.unsignedinteger[Any]]

    @staticmethod
    def pack(bounds: Floats, offsets: Ints, decisions: Ints) -> "Nodes":
        """Copies the columns, with the decisions at their narrowest."""
        narrowest = np.min_scalar_type(decisions.max(initial=0))
        return Nodes(bounds.copy(), offsets.copy(), decisions.astype(narrowest))

    @staticmethod
    def empty() -> "Nodes":
        return Nodes(np.empty(0), np.zeros(1, np.int64), np.empty(0, np.uint8))

    @staticmethod
    def root(bound: float = 0.0) -> "Nodes":
        return Nodes(np.array([bound]), np.zeros(2, np.int64), np.empty(0, np.uint8))

    @staticmethod
    def join(parts: Sequence["Nodes"]) -> "Nodes":
        parts = [part for part in parts if len(part)]
        if len(parts) <= 1:
            return parts[0] if parts else Nodes.empty()
        return Nodes(
            np.concatenate([part.bounds for part in parts]),
            _offsets(np.concatenate([part.depths for part in parts])),
            np.concatenate([part.decisions for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.bounds)

    @property
    def depths(self) -> Ints:
        return self.offsets[1:] - self.offsets[:-1]

    @property
    def nbytes(self) -> int:
        return self.bounds.nbytes + self.offsets.nbytes + self.decisions.nbytes

    @cached_property
    def least_bound(self) -> float:
        return float(self.bounds.min(initial=np.inf))

    def slice(self, start: int, stop: int) -> "Nodes":
        offsets = self.offsets[start : stop + 1]
        return Nodes(self.bounds[start:stop], offsets - offsets[0], self.decisions[offsets[0] : offsets[-1]])

    def take(self, indices: Ints) -> "Nodes":
        starts = self.offsets[indices]
        depths = self.offsets[indices + 1] - starts
        offsets = _offsets(depths)
        positions = np.repeat(starts - offsets[:-1], depths) + np.arange(offsets[-1])
        return Nodes(self.bounds[indices], offsets, self.decisions[positions])

    def below(self, cutoff: float) -> "Nodes":
        kept = np.flatnonzero(self.bounds < cutoff)
        return self if len(kept) == len(self) else self.take(kept)


def _offsets(depths: Ints) -> Ints:
    offsets = np.zeros(len(depths) + 1, np.int64)
    np.cumsum(depths, out=offsets[1:])
    return offsets
