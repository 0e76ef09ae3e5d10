"""All that branch and price for the sum of radii knows of geometry."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem
from distbb.work.steps import Steps


class Request(NamedTuple):
    """Asks for balls whose profit, the prices of the points that they hold less their radius, beats `bar`.

    They hold the points at the places `has`, and their radii are from `low` to `high`. A ball may be
    larger than its points need. No price is negative.
    """

    prices: Floats
    has: Ints
    low: float
    high: float
    bar: float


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


class SumSpace(ABC):
    """Points are named by `ids`, their rows in the problem. Centres are those of a `Solution`."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @abstractmethod
    def distances(self, centers: Floats, ids: Ints) -> Steps[Floats]:
        """A row for each centre. A ball holds the points that are within its radius by this measure."""

    @abstractmethod
    def lone_balls(self, ids: Ints) -> Steps[tuple[Floats, Floats]]:
        """The centre and the radius of the smallest free ball around each of these points."""

    @abstractmethod
    def best_centers(self, ids: Ints, labels: Ints, count: int) -> Steps[Floats]:
        """The best free centre for the points of each label below `count`. Every label has some."""

    @abstractmethod
    def pricer(self, ids: Ints) -> Steps[Pricer]: ...

    def spread(self, known: Ints, candidates: Ints, count: int) -> Steps[Ints]:
        """Up to so many of the candidates, unlike each other and the known points. The worst come first."""
        yield 0.0
        return candidates[:count]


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
