"""The loops over padded rows that a ball spends its time in."""

import math

from distbb import jit
from distbb.jit.lanes import WIDTH, Lanes, counting_from, filled, greatest, load, store, total, where
from distbb.model.arrays import Floats, Ints


@jit.inline
def add_up_rows(matrix: Floats, rows: Ints, weights: Floats, count: int, length: int, out: Floats) -> None:
    """`out = weights[:count] @ matrix[rows[:count]]`, with as many sums at once as the length allows."""
    at = 0
    while length - at > 3 * WIDTH:
        first = second = third = fourth = filled(0.0)
        for i in range(count):
            row, weight = rows[i], weights[i]
            first += weight * load(matrix, (row, at))
            second += weight * load(matrix, (row, at + WIDTH))
            third += weight * load(matrix, (row, at + 2 * WIDTH))
            fourth += weight * load(matrix, (row, at + 3 * WIDTH))
        store(out, at, first)
        store(out, at + WIDTH, second)
        store(out, at + 2 * WIDTH, third)
        store(out, at + 3 * WIDTH, fourth)
        at += 4 * WIDTH
    while at < length:
        beside = at + WIDTH if at + WIDTH < length else at
        first = second = filled(0.0)
        for i in range(count):
            first += weights[i] * load(matrix, (rows[i], at))
            second += weights[i] * load(matrix, (rows[i], beside))
        store(out, at, first)
        store(out, beside, second)
        at += 2 * WIDTH


@jit.inline
def dot(first: Floats, second: Floats, length: int) -> float:
    sums = filled(0.0)
    for at in range(0, length, WIDTH):
        sums += where(counting_from(at) < length, load(first, at) * load(second, at), 0.0)
    return total(sums)


@jit.inline
def keep_greatest(most: Lanes, places: Lanes, values: Lanes, at: int, length: int) -> tuple[Lanes, Lanes]:
    """Each lane keeps the greatest value that it has met, and where that was."""
    values = where(counting_from(at) < length, values, -math.inf)
    return where(values > most, values, most), where(values > most, counting_from(at), places)


@jit.inline
def place_of_greatest(most: Lanes, places: Lanes) -> int:
    """The first of them, if there are several."""
    return int(-greatest(where(most == greatest(most), 0.0 - places, -math.inf)))
