"""A node is a list of decisions about the balls of a cover.

The balls are ranked: those with fixed centres first, and then the free ones from the largest down. Each
point belongs to one ball that holds it. A ball may be larger than its points need, so every decision
means the same on any sample of the points.
"""

from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from distbb.model.nodes import Nodes


class Kind(IntEnum):
    """Checkpoints hold these numbers."""

    AT_MOST = 0  # the ball of rank `subject` has a radius of at most `value`
    AT_LEAST = 1
    HAS = 2  # the point `value` belongs to the ball of rank `subject`
    LACKS = 3
    BEGUN = 4  # no decision: a last record, for a node that a worker has spent `value` work on


class Decision(NamedTuple):
    kind: int
    subject: int
    value: float


class Node(NamedTuple):
    bound: float
    decisions: tuple[Decision, ...]
    begun: float = 0.0


_RECORD = np.dtype([("kind", "<u4"), ("subject", "<u4"), ("value", "<f8")])


def packed(nodes: list[Node]) -> Nodes:
    if not nodes:
        return Nodes.empty()
    records = [[*node.decisions, *[(Kind.BEGUN, 0, node.begun)] * bool(node.begun)] for node in nodes]
    words = [np.array(each, _RECORD).view("<u4") for each in records]
    bounds = np.array([node.bound for node in nodes])
    return Nodes(bounds, np.cumsum([0, *map(len, words)]), np.concatenate(words))


def unpacked(nodes: Nodes) -> list[Node]:
    words, found = nodes.decisions.astype("<u4"), []
    for bound, (start, end) in zip(nodes.bounds.tolist(), pairwise(nodes.offsets), strict=True):
        decisions = list(map(Decision._make, words[start:end].view(_RECORD).tolist()))
        begun = decisions.pop().value if decisions and decisions[-1].kind == Kind.BEGUN else 0.0
        found.append(Node(bound, tuple(decisions), begun))
    return found
