"""The search for profitable balls, which a space does for the sum of radii."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.work.steps import Steps


class Request(NamedTuple):
    """Asks for balls whose profit, the prices of the points that they hold less their radius, beats `bar`.

    They hold the points at the places `has`, and their radii are from `low` to `high`. A ball may be
    larger than its points need. No price is negative. A pricer that cannot tell a ball at the bar from one
    just over it may give one that would beat the bar if its radius were less by the share `tolerance`.
    """

    prices: Floats
    has: Ints
    low: float
    high: float
    bar: float
    tolerance: float = 0.0


class Priced(NamedTuple):
    """Balls that beat the bar, the best first. No ball at all earns more than `ceiling`.

    Every proof rests on the ceiling. It may be as high as the bar if no ball beats that, and infinite if
    the search was cut short.
    """

    centers: Floats
    radii: Floats
    ceiling: float = math.inf


class Pricer(ABC):
    """Finds balls with free centres, for one list of points."""

    @abstractmethod
    def best(self, request: Request, most_work: float) -> Steps[Priced]:
        """Unless the work runs out, it finds a ball or has the bar for its ceiling."""

    def quick(self, request: Request) -> Steps[Priced]:
        """It may miss balls."""
        return self.best(request, math.inf)

    def near(self, request: Request, center: Floats, radius: float, is_thorough: bool) -> Steps[Priced]:
        """Balls much like this one, where those are quicker to find than others."""
        yield 0.0
        return Priced(center[None][:0], np.zeros(0))


def best_around(center: Floats, distances: Floats, request: Request) -> Priced:
    """The profit rises only where another point comes within reach, so it tries just those radii."""
    order = np.argsort(distances)
    least = distances[request.has].max(initial=request.low)
    radii = np.unique(np.append(distances[distances > least], least))
    radii = radii[radii <= request.high]
    earned = np.append(0.0, np.cumsum(request.prices[order]))
    profits = earned[np.searchsorted(distances[order], radii, side="right")] - radii
    best = np.argsort(-profits, kind="stable")[:5]
    best = best[profits[best] > request.bar]
    return Priced(np.tile(center, (len(best), 1)), radii[best], float(profits.max(initial=request.bar)))
