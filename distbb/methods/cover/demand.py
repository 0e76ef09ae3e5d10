"""The points that the free balls must cover."""

import numpy as np

from distbb.methods.interface import Host
from distbb.model.arrays import Floats, Ints
from distbb.setcover.losses import Losses
from distbb.spaces.interface import Space
from distbb.work.steps import Steps

NEGLECTED = 0.97  # a point with less of a fractional cover than this
_ROUNDING = 1e-12


class Demand:
    """Covers are polished on the `pool`, which is all the points unless they are very many."""

    def __init__(self, space: Space, host: Host, random: np.random.Generator) -> None:
        problem = space.problem
        self.space, self.host = space, host
        self.size = m = len(problem.points)
        self.free = problem.k - len(problem.fixed_centers)
        self.nearest_fixed: Ints = np.empty(0, np.int64)
        self.to_fixed: Floats = np.empty(0)
        self.is_priced = False  # once the space has cut a list short
        self.lower_bound = 0.0
        self.work = 0.0  # that this worker has spent on the method
        most = max(20_000, 30 * problem.k)
        self.pool = space.ordered(np.arange(m) if m <= most else random.integers(m, size=most))

    def prove(self, radius: float) -> None:
        """Notes that no cover beats this radius. Nor then does one beat the next that a ball can need."""
        if radius > self.lower_bound:
            least = radius * (1 - _ROUNDING)
            following = self.space.next_radius(least) if len(self.to_fixed) else least
            if following > radius:
                following = float(self.to_fixed.min(where=self.to_fixed >= least, initial=following))
            self.lower_bound = max(radius, following * (1 - _ROUNDING))

    def measure_fixed_centers(self) -> Steps[None]:
        """To be run first."""
        self.nearest_fixed, self.to_fixed = yield from self.space.nearest_fixed()

    def exposed(self, ids: Ints, radius: float) -> Ints:
        """Those that no fixed centre can reach, even allowing for rounding."""
        return ids[self.to_fixed[ids] > radius * (1 + 1e-13)]

    def losses_of(self, ids: Ints) -> Losses | None:
        """What a cover of these exposed points may leave out."""
        return None

    def first_sample(self) -> Steps[Ints]:
        yield 0.0
        return self.space.first_sample(self.pool, self.host.best.value)

    def incumbent_centers(self) -> Floats:
        """The free ones."""
        return self.space.inward(self.host.best.centers[len(self.space.problem.fixed_centers) :])

    def missed_by(self, centers: Floats, radius: float) -> Steps[Ints]:
        """A few of the points of the pool that these balls miss by most."""
        ids = self.exposed(self.pool, radius)
        _, distances = yield from self.space.nearest(ids, centers)
        return self.worst(ids, distances, radius, width=radius)

    def neglected_by(self, centers: Floats, shares: Floats, radius: float, known: Ints) -> Steps[Ints]:
        """A few of the points of the pool that this fractional cover covers least, but for the `known`."""
        ids = self.exposed(self.pool, radius)
        coverage = yield from self.space.coverage(ids, centers, shares, radius * (1 + 1e-9))
        short = np.flatnonzero(coverage < NEGLECTED)
        return np.setdiff1d(self.space.thinned(ids[short], -coverage[short], radius / 2), known)

    def worst(self, ids: Ints, distances: Floats, radius: float, width: float) -> Ints:
        """Of those further than the radius, the furthest in each neighbourhood of this width."""
        outside = np.flatnonzero(distances > radius)
        if len(outside) > (most := 20_000 + 10 * self.free):
            outside = outside[np.argpartition(-distances[outside], most)[:most]]
        return self.space.thinned(ids[outside], distances[outside], width)
