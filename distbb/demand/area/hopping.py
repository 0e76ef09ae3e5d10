"""Better covers by free centres: settle them, disturb them, and settle them again."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from distbb.demand.area.lattices import Lattices
from distbb.demand.area.measure import Measure
from distbb.demand.area.settling import Settled, settle
from distbb.model.arrays import Floats
from distbb.work.steps import Steps

_LOOSE, _SOFT = 0.25, 0.08  # the softness at which centres find their places, and at which covers compete
_HARDER = 0.2  # from one softness to the next
_SOFT_STEPS, _HARD_STEPS = 200, 1000  # the most of one settling
_SPACINGS = 0.88, 1.0  # the range of a pattern's radius, as a share of the best cover's
_PLACEMENTS = 10  # of a pattern, of which the fullest is settled
_STARTS = 10  # settled patterns, of which the best is hopped from
_FROM_BEST = 0.3  # the share of the runs of hops that begin at the best cover, and not at a pattern
_PATIENCE = 60  # hops in vain that end a run
_TOLERATED = 3e-3  # the share of the radius that a hop may lose
_NOTICED = 1e-4  # the least gain that counts, as a share of the radius
_RELOCATE, _SLIDE = 0.15, 0.3  # shares of the hops; the rest shake every centre


class Hopping:
    """Centres are in three dimensions, and the fixed ones come first. Lengths are straight lines."""

    def __init__(
        self, measure: Measure, lattices: Lattices, fixed: Floats, k: int, random: np.random.Generator
    ) -> None:
        self._measure, self._lattices, self._random = measure, lattices, random
        self._fixed, self._k = fixed, k

    def hops(
        self,
        best: Callable[[], tuple[Floats, float]],
        offer: Callable[[Floats], Steps[None]],
        precision: float,
    ) -> Iterator[float]:
        """`best` gives the incumbent's centres and radius. Offers are settled to within `precision`."""

        def submit(found: Settled) -> Steps[None]:
            if (hard := (yield from self.hardened(found, best()[1], precision))) is not None:
                yield from offer(hard)

        yield from submit((yield from self.settled(*best())))
        from_best = False
        while True:
            starts = []
            for _ in range(1 if from_best else _STARTS):
                centers, radius = best()
                starts.append((yield from self.settled(centers if from_best else None, radius)))
                yield from submit(starts[-1])
            current = min(starts, key=lambda each: each.forecast)
            record, in_vain = current.forecast, 0
            while (in_vain := in_vain + 1) <= _PATIENCE:
                trial = yield from self.settled(self._disturbed(current), current.forecast, is_loose=True)
                current = trial if trial.forecast < record * (1 + _TOLERATED) else current
                if trial.forecast < record * (1 - _NOTICED):
                    record, in_vain = trial.forecast, 0
                    yield from submit(trial)
            from_best = self._random.random() < _FROM_BEST

    def settled(self, centers: Floats | None, radius: float, is_loose: bool = False) -> Steps[Settled]:
        """Without centres, it begins with a hexagonal pattern. Any that are lacking are added."""
        if centers is None:
            free, spacing = self._k - len(self._fixed), radius * self._random.uniform(*_SPACINGS)
            pattern = yield from self._lattices.fullest(free, spacing, _PLACEMENTS, self._random)
            centers, is_loose = np.concatenate([self._fixed, pattern]), True
        while len(centers) < self._k:
            centers = np.concatenate([centers, self._measure.gaps(centers)[: self._k - len(centers)]])
            yield self._measure.take_work()
        if is_loose and self._random.random() < 0.5:
            centers = (yield from self._settle(centers, radius, _LOOSE, _SOFT_STEPS)).centers
        return (yield from self._settle(centers, radius, _SOFT, _SOFT_STEPS))

    def hardened(self, found: Settled, to_beat: float, precision: float) -> Steps[Floats | None]:
        """None once the forecast, which softness makes too low, does not beat the radius."""
        softness = _SOFT
        while found.forecast < to_beat * (1 + softness / 50):
            if softness < precision:
                return found.centers
            softness *= _HARDER
            found = yield from self._settle(found.centers, found.forecast, softness, _HARD_STEPS)
        return None

    def _settle(self, centers: Floats, radius: float, softness: float, steps: int) -> Steps[Settled]:
        return settle(self._measure, centers, len(self._fixed), radius, softness, steps)

    def _disturbed(self, current: Settled) -> Floats:
        random, radius, centers = self._random, current.forecast, current.centers.copy()
        free, kind = centers[len(self._fixed) :], random.random()
        noise = random.normal(0.0, radius, free.shape) * (1, 1, self._measure.outline.is_on_globe)
        if kind < _RELOCATE:  # an idle centre goes to a far corner, which may lie on another island
            misses = self._measure.beyond(centers, current.level)
            idle = np.lexsort((random.random(len(free)), current.strains[len(self._fixed) :]))
            if len(misses.points):
                corner = ((misses.distances - current.level) * random.random(len(misses.points))).argmax()
                free[idle[math.floor(len(free) * random.random() ** 4)]] = misses.points[corner]
        elif kind < _RELOCATE + _SLIDE:  # a patch of neighbours slides as one
            away = np.linalg.norm(free - free[random.integers(len(free))], axis=1)
            free[away < radius * random.uniform(2, 6)] += noise[0] * random.uniform(0.4, 1.0)
        else:
            free += noise * random.uniform(0.1, 0.4)
        return centers
