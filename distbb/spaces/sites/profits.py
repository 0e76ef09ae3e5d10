"""The most profitable radius around each of some centres."""

import math
from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import Ids
from distbb.spaces.pricing import Request


class Ranked(NamedTuple):
    """For each centre, the places of the points from the nearest on, and their distances."""

    places: Ids
    distances: Floats


def ranked(table: Floats) -> Ranked:
    places = np.argsort(table, axis=1)
    return Ranked(places.astype(np.uint32), np.take_along_axis(table, places, axis=1))


def best_radii(ranks: Ranked, request: Request) -> tuple[Floats, Floats, int]:
    """Each centre's profit, or the bar if that is more; its radius; and the operations spent."""
    profits, radii = np.empty(len(ranks.places)), np.zeros(len(ranks.places))
    needed = np.zeros(len(request.prices), np.int64)
    needed[request.has] = 1
    limits = float(request.low), float(request.high), float(request.bar)
    return profits, radii, _scan(ranks, request.prices, needed, *limits, profits, radii)


@jit.entry
def _scan(
    ranks: Ranked,
    prices: Floats,
    needed: Ints,
    low: float,
    high: float,
    bar: float,
    profits: Floats,
    radii: Floats,
) -> int:
    """The profit rises only where another point comes within reach, so it tries just those radii."""
    total, all_needed, operations = prices.sum(), needed.sum(), 0
    for center in range(len(profits)):
        best, earned, lacking, radius = bar, 0.0, all_needed, low
        for rank in range(len(prices) + 1):
            distance = ranks.distances[center, rank] if rank < len(prices) else math.inf
            if distance > radius:
                if not lacking and earned - radius > best:
                    best, radii[center] = earned - radius, radius
                radius = distance
                if radius > high or total - radius <= best:  # not even all the prices would pay for it
                    operations += rank
                    break
            earned += prices[ranks.places[center, rank]]
            lacking -= needed[ranks.places[center, rank]]
        profits[center] = best
    return 3 * operations + 20 * len(profits)
