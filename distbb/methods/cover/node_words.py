"""The part of an open node that can be read without its model.

A node is a row of 32-bit words: the format, its tree's id, and then sections, each of which begins with
its length in bytes. A seed stands for a tree that is yet to be made, and has no sections, or no words.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from distbb.model.nodes import Nodes

Words = NDArray[np.uint32]

_LENGTHS = {1: 9, 2: 11, 3: 13, 4: 19}  # in sections. Each format adds some to the one before
_FORMATS = {0: 1} | {length: number for number, length in _LENGTHS.items()}
_HEADER = 3
_SECTIONS = (
    *("<f8", "<u4", "<u4", "<i4", "<u4", "u1", "u1", "<f2", "<f2"),  # the model and the subproblem
    *("<f4", "<f8"),  # the prices that chose the model's columns
    *("<f8", "<f8"),  # the losses
    *("<u4", "<u4", "u1", "<f2", "<f2", "<f4"),  # the cuts, what they write off, and the slack
)
_DECISIONS = 3  # the section that has three numbers for each
_DECISION_BYTES = 3 * np.dtype(_SECTIONS[_DECISIONS]).itemsize


class TreeId(NamedTuple):
    """Tells the trees of one search apart. `checksum` is that of the tree's model, or 0 for a seed."""

    number: int = 0
    checksum: int = 0

    @property
    def is_seed(self) -> bool:
        return not self.checksum


def split_into_words(nodes: Nodes) -> list[Words]:
    return np.split(nodes.decisions.astype(np.uint32), nodes.offsets[1:-1])


def heads_of(nodes: Nodes) -> list[tuple[TreeId, int]]:
    """Each node's tree and depth. A node in an unknown format counts as a seed, which holds all that it does.

    The coordinator asks this of a node or two at a time, for which a loop is many times quicker than NumPy.
    """
    heads, word = [], nodes.decisions.item
    for start, stop in pairwise(nodes.offsets.tolist()):
        is_known = stop - start >= _HEADER and word(start) in _LENGTHS
        tree = TreeId(word(start + 1), word(start + 2)) if is_known else TreeId()
        place = start + _HEADER
        for _ in range(_DECISIONS if tree.checksum else 0):
            place += 1 + (word(place) + 3) // 4
        heads.append((tree, word(place) // _DECISION_BYTES if tree.checksum else 0))
    return heads


def radius_in(words: NDArray[np.unsignedinteger[Any]]) -> float:
    """It is the first section."""
    return float(words[_HEADER + 1 : _HEADER + 3].astype("<u4").view("<f8")[0])


def words_of(tree: TreeId, sections: Sequence[ArrayLike] = ()) -> Words:
    parts = [np.array([_FORMATS[len(sections)], *tree], np.uint32)]
    for section, kind in zip(sections, _SECTIONS, strict=False):
        data = np.asarray(section, kind).tobytes()
        parts += [np.array([len(data)], np.uint32), np.frombuffer(data + bytes(-len(data) % 4), "<u4")]
    return np.concatenate(parts)


def sections_in(words: Words) -> list[NDArray[Any]]:
    """Those that its format lacks are empty."""
    sections, start = [], _HEADER
    for kind in _SECTIONS[: _LENGTHS[int(words[0])]]:
        size = int(words[start])
        stop = start + 1 + (size + 3) // 4
        sections.append(np.frombuffer(words[start + 1 : stop].astype("<u4").tobytes()[:size], kind))
        start = stop
    return sections + [np.empty(0, kind) for kind in _SECTIONS[len(sections) :]]
