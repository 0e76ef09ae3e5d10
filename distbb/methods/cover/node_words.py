"""The part of an open node that can be read without its model.

A node is a row of 32-bit words: the format, the restart, and then sections, each of which begins with
its length in bytes. The root has no words, and the seed of a restart has no sections.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from distbb.model.arrays import Ints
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


@dataclass(frozen=True, order=True)
class Restart:
    """Tells the trees of one search apart. `checksum` is that of the tree's model, or 0 until it has one."""

    number: int = 0
    checksum: int = 0

    def next(self) -> "Restart":
        return Restart(self.number + 1)


def split_into_words(nodes: Nodes) -> list[Words]:
    return np.split(nodes.decisions.astype(np.uint32), nodes.offsets[1:-1])


def restart_in(words: Words) -> Restart:
    """A node in another format counts as the root, which holds all that it does."""
    return (
        Restart(int(words[1]), int(words[2])) if len(words) >= _HEADER and words[0] in _LENGTHS else Restart()
    )


def restarts_and_depths(nodes: Nodes) -> tuple[NDArray[np.uint64], Ints]:
    """A restart is its number, and then its checksum, in one integer.

    The coordinator asks this of a node or two at a time, for which a loop is many times quicker than NumPy.
    """
    restarts, depths, word = [], [], nodes.decisions.item
    for start, stop in pairwise(nodes.offsets.tolist()):
        is_known = stop - start >= _HEADER and word(start) in _LENGTHS
        number, checksum = (word(start + 1), word(start + 2)) if is_known else (0, 0)
        place = start + _HEADER
        for _ in range(_DECISIONS if checksum else 0):
            place += 1 + (word(place) + 3) // 4
        restarts.append(number << 32 | checksum)
        depths.append(word(place) // _DECISION_BYTES if checksum else 0)
    return np.array(restarts, np.uint64), np.array(depths, np.int64)


def words_of(restart: Restart, sections: Sequence[ArrayLike] = ()) -> Words:
    parts = [np.array([_FORMATS[len(sections)], restart.number, restart.checksum], np.uint32)]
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
