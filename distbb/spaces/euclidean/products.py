"""Bounds on many squared distances at once, from matrix products in single precision.

With `a` and `b` measured from a common origin, rounding them and summing their product in any order moves
`|a|^2 + |b|^2 - 2 a.b` by less than `(n + 8) / 2^24` of `|a|^2 + |b|^2`. That is taken off the squared
lengths beforehand. Whoever needs more than a bound measures the few pairs in doubt exactly.
"""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from distbb import jit
from distbb.model.arrays import Floats, Ints
from distbb.work.steps import OPERATION

Singles = NDArray[np.float32]

_UNDERFLOW = 1e-30  # more than all that single precision loses of the smallest terms
_OVERFLOW = 1e36  # a squared length from which a product may be infinite
_TERMS_PER_OPERATION = 32  # of a matrix product

_lock = threading.Lock()
_limits: list[Any] = []  # one for each thread that is multiplying


class Rounded(NamedTuple):
    """No squared distance is under `lows[i] + other.lows[j] - 2 * product`, unless that is not a number."""

    vectors: Singles
    lows: Floats

    def part(self, rows: slice | Ints) -> "Rounded":
        return Rounded(self.vectors[rows], self.lows[rows])


def rounded(points: Floats, ids: Ints, origin: Floats) -> Rounded:
    result = Rounded(np.empty((len(ids), points.shape[1]), np.float32), np.empty(len(ids)))
    _round(points, ids, origin, _error(points.shape[1]), result)
    return result


def doubts(these: Rounded) -> Floats:
    """A squared distance exceeds its bound, kept in single precision, by at most the doubts of its ends."""
    return 3 * _error(these.vectors.shape[1]) * np.abs(these.lows) + 3 * _UNDERFLOW


def products(these: Rounded, those: Rounded) -> Singles:
    with _one_thread(), np.errstate(all="ignore"):
        return these.vectors @ those.vectors.T


def product_work(pairs: int, n: int) -> float:
    """With one look at each product."""
    return 5e-5 + pairs * (n / _TERMS_PER_OPERATION + 1) * OPERATION


def _error(n: int) -> float:
    return (n + 8) * 2.0**-23


@contextmanager
def _one_thread() -> Iterator[None]:
    """A worker has one core. The library's setting is the whole process's, so the last to leave resets it."""
    with _lock:
        _limits.append(_limits[0] if _limits else _blas().limit(limits=1))
    try:
        yield
    finally:
        with _lock:
            limit = _limits.pop()
            if not _limits:
                limit.restore_original_limits()


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@jit.entry
def _round(points: Floats, ids: Ints, origin: Floats, error: float, result: Rounded) -> None:
    for place in range(len(ids)):
        square = _shift(points[ids[place]], origin, result.vectors[place])
        result.lows[place] = square * (1 - error) - _UNDERFLOW if square < _OVERFLOW else -math.inf


@jit.reduction
def _shift(point: Floats, origin: Floats, vector: Singles) -> float:
    square = 0.0
    for axis in range(len(point)):
        vector[axis] = offset = point[axis] - origin[axis]
        square += offset * offset
    return square
