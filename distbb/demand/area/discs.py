"""The sum, or the greatest, of a grid's values in a disc around each node."""

import numpy as np
from numpy.typing import NDArray

from distbb import jit
from distbb.model.arrays import Ints
from distbb.work.steps import OPERATION, SLICE, Steps

Grid = NDArray[np.float32]

_LANES = 6  # values that one operation handles, about


def disc_of(radius: float) -> Ints:
    """For each number of columns aside, how many rows up and down a disc can reach. Lengths are in steps.

    Its centre may lie anywhere in the square around its node.
    """
    aside = np.maximum(np.arange(int(radius + 0.5) + 1) - 0.5, 0.0)
    return np.asarray(np.sqrt(np.maximum(radius**2 - aside**2, 0.0)) + 0.5, np.int64)


def rounding_in(disc: Ints) -> float:
    """The share by which a sum may be off. No term is negative, and each passes through so many additions."""
    return 6 * len(disc) * 2.0**-24


def gather(values: Grid, disc: Ints, found: Grid, is_greatest: bool = False) -> Steps[None]:
    """The values are at least 0, and the grid has a margin of zeros twice as wide as the disc's radius."""
    found[:] = 0.0
    done, run = 0, np.empty(values.shape[1], np.float32)
    while done < len(values):
        done, operations = _gather(values, disc, found, run, done, is_greatest)
        yield 2e-5 + operations * OPERATION


@jit.entry
def _gather(
    values: Grid, disc: Ints, found: Grid, run: Grid, done: int, is_greatest: bool
) -> tuple[int, int]:
    """Each row is gathered over ever wider runs, and handed to the rows where the disc is so wide."""
    operations, reach = 0, len(disc) - 1
    while done < len(values) and operations < SLICE:
        line, first, last = values[done], 0, values.shape[1]
        while first < last and not line[first]:
            first += 1
        while first < last and not line[last - 1]:
            last -= 1
        if first < last:
            first, last = first - reach, last + reach
            own = run[first:last]
            for place in range(len(own)):
                own[place] = line[first + place]
            for aside in range(reach + 1):
                if aside:
                    _widen(own, line[first - aside :], line[first + aside :], is_greatest)
                for up in range(disc[aside + 1] + 1 if aside < reach else 0, disc[aside] + 1):
                    _hand(found[done + up, first:], own, is_greatest)
                    if up:
                        _hand(found[done - up, first:], own, is_greatest)
            operations += 3 * reach * (len(own) // _LANES + 10)
        done, operations = done + 1, operations + values.shape[1]
    return done, operations


@jit.inline
def _widen(own: Grid, left: Grid, right: Grid, is_greatest: bool) -> None:
    if is_greatest:
        for place in range(len(own)):
            own[place] = max(own[place], max(left[place], right[place]))
    else:
        for place in range(len(own)):
            own[place] += left[place] + right[place]


@jit.inline
def _hand(to: Grid, own: Grid, is_greatest: bool) -> None:
    if is_greatest:
        for place in range(len(own)):
            to[place] = max(to[place], own[place])
    else:
        for place in range(len(own)):
            to[place] += own[place]
