"""All that the covering methods know of geometry."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem, Solution
from distbb.model.options import Strategy
from distbb.sets.sparse import Ids, Matrix, Sets, distinct, singletons
from distbb.spaces.boxes import Boxes
from distbb.spaces.embedding import Embedding
from distbb.spaces.pricing import Pricer
from distbb.spaces.traversal import Traversal
from distbb.work.steps import Steps


@dataclass(frozen=True, kw_only=True, eq=False)
class Wanted:
    """Which columns are asked for. A space whose lists are always short gives them all, and ignores this.

    With `prices` for the points, a column's load is their sum, and only those with `least_load` are needed.
    With `guesses`, any heavy columns will do that so many nodes of search for each point can find.
    """

    prices: Floats | None = None
    least_load: float = 0.0
    guesses: int = 0
    most_work: float = math.inf


class Direct(NamedTuple):
    """The answer to a problem that needs no search."""

    solution: Solution
    labels: Ints
    lower_bound: float


class Space(ABC):
    """Points are named by `ids`, their rows in the problem. A centre is a row of a `Solution`'s centres.

    The abstract methods are enough for `max`, and with `pricer` for `sum`. The others have plain defaults.
    """

    cuts_lists = False  # whether `columns` gives up on a list that is too long
    all_centers: Floats | None = None  # those that a free ball may have, if they can be listed
    embedding: Embedding | None = None  # only with one may the Euclidean kernels, and so the tree, be used
    widest_radius = math.inf  # beyond it, `columns` and `best_centers` promise nothing

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @property
    def free_embedding(self) -> Embedding | None:
        """That of the same points with free centres, whose lower bounds hold here too."""
        return self.embedding

    # Distances.

    @abstractmethod
    def nearest(self, ids: Ints, centers: Floats) -> Steps[tuple[Ids, Floats]]:
        """Each point's nearest centre, and its distance. That is infinite if there are no centres."""

    @abstractmethod
    def exact_distances(self, rows: slice | Ints, centers: Floats, labels: Ints) -> Steps[Floats]:
        """From these points to `centers[labels]`. Every upper bound is measured here."""

    def table(self, centers: Floats, ids: Ints) -> Steps[Floats]:
        """The distances to these points, with a row for each centre."""
        table = np.empty((len(centers), len(ids)))
        for ball in range(len(centers)):
            table[ball] = yield from self.exact_distances(ids, centers, np.full(len(ids), ball))
        return table

    @abstractmethod
    def coverage(self, ids: Ints, centers: Floats, shares: Floats, radius: float) -> Steps[Floats]:
        """For each of these `ordered` points, the sum of the shares of the balls that hold it."""

    @abstractmethod
    def thinned(self, ids: Ints, badness: Floats, width: float) -> Ints:
        """Those that are worst among the points within about `width` of them. The worst of all is one."""

    # The best centre of a set.

    @abstractmethod
    def best_centers(self, ids: Ints, clusters: Sets) -> Steps[Floats]:
        """For each cluster, of places in `ids`, the centre whose furthest member is nearest.

        The centre of an empty cluster may be anything.
        """

    def own_centers(self, ids: Ints) -> Steps[Floats]:
        """The best centre for each of these points alone."""
        return self.best_centers(ids, singletons(len(ids)))

    # First covers.

    def direct_answer(self, strategy: Strategy, keep_going: Callable[[], bool]) -> Direct | None:
        """For a cover of all the points. None if the problem needs a search."""
        return None

    def first_centers(self, keep_going: Callable[[], bool]) -> tuple[Floats, float]:
        """Those that furthest-first adds to, and a lower bound that came with them."""
        return self.problem.fixed_centers, 0.0

    def traverse(self, traversal: Traversal, count: int, radius: float) -> Steps[None]:
        """Takes furthest-first on by 1 to `count` centres, or by none if the furthest point cannot gain.

        The traversal has a centre already, and a point beyond the radius.
        """
        furthest = traversal.distances.argmax(axis=0, keepdims=True)
        center = yield from self.own_centers(furthest)
        distances = yield from self.exact_distances(slice(None), center, np.zeros_like(traversal.labels))
        if distances[furthest] < traversal.distances[furthest]:
            traversal.take_in(center, furthest, traversal.distances[furthest], 0, distances)

    # Bounds from points that were picked furthest first, each at its separation from the centres so far.
    # These hold where any point can be a centre, and distances obey the triangle inequality.

    def first_bound(self, picked: Ints, separations: Floats) -> float:
        """If the points outnumber the free balls, two share a ball or one lies in a fixed ball."""
        free = self.problem.k - len(self.problem.fixed_centers)
        return float(separations[-1]) / 2 if len(picked) > free else 0.0

    def balls_needed(self, picked: Ints, separations: Floats, radius: float) -> int:
        """Points more than two radii from each other and from the fixed centres each need a free ball."""
        return int(np.count_nonzero(separations > 2 * radius * (1 + 1e-12)))

    # The columns at a radius.

    @abstractmethod
    def columns(self, ids: Ints, radius: float, wanted: Wanted) -> Steps[Matrix | None]:
        """Whichever of these `ordered` points fit in a ball of the radius lie together in one column.

        Every proof rests on that, so rounding may add to a column but never take from one. Workers must
        list the same columns in the same order. None means that the list was cut short.
        """

    def expect(self, radius: float) -> None:  # noqa: B027
        """Tells a space that keeps distances how wide the columns that are asked for will be, at most."""

    def held_by(self, ids: Ints, centers: Floats, radius: float) -> Steps[Matrix]:
        """The columns of these balls. It is needed only if `columns` may cut its list short."""
        raise NotImplementedError

    def boxes(self, ids: Ints, radius: float) -> Boxes | None:
        """One box that has every centre that matters to these points, where there are few dimensions."""
        return None

    def next_radius(self, radius: float) -> float:
        """No free ball needs a radius from this one up to the answer. Only sites leave such gaps."""
        return radius

    def ordered(self, ids: Ints) -> Ints:
        """Each point once, in the order that rows have."""
        return distinct(ids)

    def first_sample(self, ids: Ints, radius: float) -> Ints:
        """A few of these points for each ball of the radius."""
        return self.thinned(ids, np.zeros(len(ids)), 0.6 * radius)

    def pricer(self, ids: Ints) -> Steps[Pricer]:
        """It is needed only if the geometry's record admits `sum`."""
        raise NotImplementedError

    def pricer_for_many(self, ids: Ints) -> Steps[Pricer]:
        """For thousands of points that all have a price. It may also try centres that are not allowed."""
        return self.pricer(ids)
