"""An open node as a row of 32-bit words, which mean the same to every worker and in a checkpoint."""

import zlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from distbb.kernels.cover.sample import Model
from distbb.kernels.cover.subproblem import Decision, Subproblem
from distbb.model.arrays import Ints

Words = NDArray[np.uint32]

_FORMAT = 1
_HEADER = 3  # the format and the edition

# The types of the sections that follow the header, each of which begins with its length in bytes.
_SECTIONS = ("<f8", "<u4", "<u4", "<i4", "<u4", "u1", "u1", "<f2", "<f2")


@dataclass(frozen=True, order=True)
class Edition:
    """Tells the trees of one search apart. `checksum` is that of the tree's model, or 0 until it has one."""

    number: int = 0
    checksum: int = 0

    def next(self) -> "Edition":
        return Edition(self.number + 1)

    def of(self, model: Model) -> "Edition":
        checksum, columns = 0, model.circles.columns
        for array, kind in (
            (model.radius, "<f8"),
            (model.ids, "<u4"),
            (columns.starts, "<u8"),
            (columns.members, "<u4"),
        ):
            checksum = zlib.crc32(np.ascontiguousarray(array, kind).data, checksum)
        return Edition(self.number, checksum or 1)


def edition_in(words: Words) -> Edition:
    """The root has no words. A node in another format counts as the root, which holds all that it does."""
    return (
        Edition(int(words[1]), int(words[2])) if len(words) >= _HEADER and words[0] == _FORMAT else Edition()
    )


def encode_seed(edition: Edition) -> Words:
    return np.array([_FORMAT, edition.number, edition.checksum], np.uint32)


def encode(edition: Edition, model: Model, node: Subproblem) -> Words:
    columns = np.zeros(len(model.circles.centers), np.bool_)
    rows = np.zeros(len(model.ids) + len(node.decisions), np.bool_)
    columns[node.circles] = rows[_places(node.labels, model)] = True
    sections = (
        [model.radius],
        model.ids,
        node.taken,
        node.decisions,
        [node.budget],
        np.packbits(columns),
        np.packbits(rows),
        np.minimum(node.x, 1.0),
        np.minimum(node.y, 1.0),
    )
    parts = [encode_seed(edition)]
    for section, kind in zip(sections, _SECTIONS, strict=True):
        data = np.asarray(section, kind).tobytes()
        parts += [np.array([len(data)], np.uint32), np.frombuffer(data + bytes(-len(data) % 4), "<u4")]
    return np.concatenate(parts)


def depth_in(words: Words) -> int:
    return len(_sections(words)[3]) // 3 if edition_in(words).checksum else 0


def recipe_in(words: Words) -> tuple[float, Ints]:
    """The radius and the points from which the node's model is built."""
    radius, ids, *_ = _sections(words)
    return float(radius[0]), ids.astype(np.int64)


def decode(words: Words, model: Model) -> Subproblem:
    _, _, taken, decisions, budget, columns, rows, x, y = _sections(words)
    made = [
        Decision(first, second, bool(together))
        for first, second, together in decisions.reshape(-1, 3).tolist()
    ]
    is_kept = np.unpackbits(columns, count=len(model.circles.centers)).astype(np.bool_)
    node = Subproblem.whole(model.circles, int(budget[0])).deciding(made, ~is_kept)
    node = node.only(
        np.ones(len(node.x), np.bool_), np.unpackbits(rows).astype(np.bool_)[_places(node.labels, model)]
    )
    return replace(
        node,
        x=x.astype(np.float64),
        y=y.astype(np.float64),
        taken=taken.astype(np.int64),
    )


def _places(labels: Ints, model: Model) -> Ints:
    """The rows of the points come first, and then one for each decision."""
    return np.where(labels >= 0, labels, len(model.ids) - 1 - labels)


def _sections(words: Words) -> list[NDArray[Any]]:
    sections, start = [], _HEADER
    for kind in _SECTIONS:
        size = int(words[start])
        stop = start + 1 + (size + 3) // 4
        sections.append(np.frombuffer(words[start + 1 : stop].astype("<u4").tobytes()[:size], kind))
        start = stop
    return sections
