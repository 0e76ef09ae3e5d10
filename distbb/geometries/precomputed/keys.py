"""Numbers that are no distances, but names: a column of IDs, or the two that begin a table of pairs."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from distbb.model.arrays import Floats, Ints

WIDEST_PAIRS = 30  # columns; a wider table is a matrix unless the user says otherwise
_MOST_KEYS = 6  # columns that are tried
_SAMPLE_ROWS = 2000
_SAMPLE_SIDE = 100  # rows and columns that stand for the whole matrix
_CHANCE = 0.01  # a pattern that distances show less often than this is no accident


class PairKeys(NamedTuple):
    first: int
    second: int
    is_complete: bool  # every pair is listed
    is_grouped: bool  # the rows of each origin, or of each destination, stand together


def sampled_rows(length: int) -> Ints:
    """In order. As in the birthday problem, repeated pairs show among about the root of the rows."""
    count = min(length, max(_SAMPLE_ROWS, 10 * math.isqrt(length)))
    if count == length:
        return np.arange(length)
    return np.sort(np.random.default_rng(0).choice(length, count, replace=False))


def are_whole(values: Floats) -> bool:
    return bool(np.isfinite(values).all() and (values == values.round()).all())


def pair_keys(samples: Mapping[int, NDArray[Any]], length: int) -> PairKeys | None:
    """The first two columns that each repeat their cells, and yet together tell the rows apart.

    `samples` has the cells at `sampled_rows(length)`. Two columns of distances that repeat so much would
    also repeat together, about `expected` times, and do so never with a chance of about exp(-expected).
    """
    coded = {index: np.unique(cells, return_inverse=True)[1] for index, cells in samples.items()}
    ties = {index: count for index, codes in coded.items() if (count := _ties(codes))}
    tried = [(one, other) for at, other in enumerate([*ties][:_MOST_KEYS]) for one in [*ties][:at]]
    for first, second in tried:
        one, other = coded[first], coded[second]
        expected = ties[first] * ties[second] / math.comb(len(one), 2)
        sizes = int(one.max()) + 1, int(other.max()) + 1
        if min(sizes) == 1 or _ties(one * sizes[1] + other) > expected / 10:  # a row may be listed twice
            continue
        is_complete = sizes[0] * sizes[1] <= length
        runs = (np.count_nonzero(np.diff(codes)) + 1 for codes in (one, other))
        is_grouped = any(count == size for count, size in zip(runs, sizes, strict=True))
        if expected >= 2 + math.log(len(tried)) or (is_complete and is_grouped and length > 4):
            return PairKeys(first, second, is_complete, is_grouped)
    return None


def _ties(codes: Ints) -> int:
    """How many pairs of rows are alike."""
    counts = np.unique(codes, return_counts=True)[1]
    return int((counts * (counts - 1)).sum()) // 2


def begins_with_names(matrix: Floats) -> bool:
    """Whether the first column is unlike distances. Its top may be a corner above the names."""
    size = min(matrix.shape)
    if matrix.shape[1] == len(matrix) + 1 > 3 and not matrix[:, 1:].diagonal().any():
        return True
    is_square = size == max(matrix.shape) and not matrix.diagonal().any()
    parts = (matrix, matrix[1:]) if len(matrix) > 3 else (matrix,)
    return size > 1 and any(_are_names(part[:, 0], part[:, 1:], is_square) for part in parts)


def _are_names(cells: Floats, others: Floats, is_square: bool) -> bool:
    """Among the same places, a column may well count up or be far off, so only its digits tell there."""
    if not are_whole(cells[:_SAMPLE_SIDE]) or not are_whole(cells):
        return False
    steps, sample = np.diff(cells), others[:_SAMPLE_SIDE, :_SAMPLE_SIDE]
    if len(cells) > 2 and (steps == 1).all() and not is_square:
        return True
    known = sample[np.isfinite(sample)]
    if len(known) < 6 or len(np.unique(cells)) < len(cells):
        return False
    whole_share = (np.count_nonzero(known == known.round()) + 1) / (len(known) + 1)
    if whole_share ** min(len(cells), 5) < _CHANCE:
        return True
    is_narrow = len(cells) > 3 and np.ptp(cells) < np.ptp(known) / 4
    is_on_line = (sample[1:, 0] > sample[:-1, 0]).all()
    rises = (steps > 0).all() and not is_on_line and (len(cells) > 6 or is_narrow)
    return not is_square and bool(rises or cells.min() > known.max())
