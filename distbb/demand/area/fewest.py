"""Many free balls of one radius over an area: ever fewer of them, and a bound on their number."""

import math
from collections.abc import Iterator

import numpy as np

from distbb.demand.area.covers import Covers
from distbb.demand.area.first_cover import points_for
from distbb.demand.area.grid_prices import GridBounds
from distbb.demand.area.hopping import Hopping
from distbb.demand.area.lattices import Lattices
from distbb.demand.first_cover import Keeper
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Solution
from distbb.work.steps import Steps, finish

_BOUND_SHARE = 0.3  # of the work, for as long as the bound can rise
_PATIENCE = 1.0  # in work, beyond as much again as it took to reach the last cover


class FewestOverArea:
    """The best cover so far has `cost` balls, and none has fewer than `least`."""

    sample: Ints | None = None

    def __init__(self, covers: Covers, cover: Solution, radius: float, seed: int, is_wide: bool) -> None:
        self._covers, self._best, self._radius = covers, cover, radius
        self._fixed, self._random = covers.space.problem.fixed_centers, np.random.default_rng(seed)
        self.cost, self.least, self.has_stalled = len(cover.centers), len(self._fixed), False
        self._points = points_for(covers, self.cost)
        self.steps = self._by_turns(self._bounding() if is_wide else iter(()))

    def centers(self) -> Floats:
        """The free ones, those with the largest cells first."""
        centers, space = self._best.centers, self._covers.space.of_points(self._points)
        labels, _ = finish(space.nearest(np.arange(len(self._points)), centers))
        sizes = np.bincount(labels, minlength=len(centers))[len(self._fixed) :]
        return centers[len(self._fixed) + np.argsort(-sizes, kind="stable")]

    def _by_turns(self, bounding: Iterator[float]) -> Iterator[float]:
        shrinking, work, on_bound, gained_at = self._shrinking(), 0.0, 0.0, 0.0
        while self.least < self.cost and self.cost > len(self._fixed) + 1:
            cost = self.cost
            if on_bound > _BOUND_SHARE * work:
                step = next(shrinking)
            else:
                step = next(bounding, math.inf)
                on_bound, step = on_bound + step, 0.0 if step == math.inf else step
            work += step
            gained_at = work if self.cost < cost else gained_at
            self.has_stalled = on_bound == math.inf and work > 2 * gained_at + _PATIENCE
            yield step

    def _bounding(self) -> Steps[None]:
        covers, fixed = self._covers, self._fixed
        grids = GridBounds(covers.measure.outline, covers.in_space(self._points), covers.in_space(fixed))

        def note(needed: float) -> None:
            self.least = max(self.least, len(fixed) + math.ceil(needed))

        return grids.on_count(covers.straight(self._radius), note)

    def _shrinking(self) -> Iterator[float]:
        """Drops half of the balls that could be spared if they went with their area, or else one."""
        covers = self._covers
        lattices = Lattices(covers.area, covers.in_space(self._points))
        while True:
            free = min(self.cost, len(self._best.centers)) - len(self._fixed)
            spare = max(int(free * (1 - (self._best.value / self._radius) ** 2) / 2), 1)
            start = np.concatenate([self._fixed, self.centers()[: free - spare]])
            keeper, hopping = (
                Keeper((yield from covers.around(start))),
                Hopping(covers, lattices, len(start), self._random),
            )
            yield from hopping.improve(start, self._radius, keeper)
            tries = hopping.hops(keeper)
            while keeper.best.value > self._radius:
                yield next(tries)
            self._best, self.cost = keeper.best, min(self.cost, len(start))
