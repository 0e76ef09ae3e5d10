"""Better covers by free centres, by basin hopping: settle them, disturb them, and settle them again."""

import math
from collections.abc import Iterator

import numpy as np

from distbb.demand.area.covers import Covers
from distbb.demand.area.lattices import Lattices
from distbb.demand.area.settling import Settled, settle
from distbb.demand.interface import Incumbent
from distbb.model.arrays import Floats
from distbb.work.steps import Steps

# Softnesses, as `settle` takes them: at which centres find their places, and at which covers compete.
_LOOSE, _SOFT = 0.25, 0.08
_HARDER = 0.2  # the factor from one softness to the next
_ROUGH, _FINE = 5e-3, 2e-5  # the last softness for a first cover, and for one that local search offers
_FORECAST_ERROR = 0.02  # as a share of the softness
_FIRST_STEPS, _SOFT_STEPS, _HARD_STEPS = 15, 200, 1000  # the most of one settling
_PLACEMENTS = 10  # of a pattern, of which the fullest is settled
_STARTS = 10  # settled patterns, of which the best is hopped from
_FROM_BEST = 0.3  # the share of the runs of hops that begin at the best cover, and not at a pattern
_PATIENCE = 60  # hops in vain that end a run
_TOLERATED = 3e-3  # the share of the radius that a hop may lose
_NOTICED = 1e-4  # the least gain that counts, as a share of the radius
_RELOCATE, _SLIDE = 0.15, 0.3  # shares of the hops; the rest shake every centre


class Hopping:
    """Within it, centres are in three dimensions and lengths are straight. The fixed centres come first."""

    def __init__(self, covers: Covers, lattices: Lattices, k: int, random: np.random.Generator) -> None:
        self._covers, self._measure, self._lattices, self._random = covers, covers.measure, lattices, random
        self._fixed, self._k = covers.in_space(covers.space.problem.fixed_centers), k

    def improve(self, start: Floats | None, radius: float, incumbent: Incumbent) -> Steps[None]:
        """Settles these centres or a pattern, near this radius. It offers each stage, as it may be ended."""
        covers = self._covers
        centers = None if start is None else covers.in_space(start)
        for steps in (_FIRST_STEPS, _SOFT_STEPS):
            soft = yield from self._settled(centers, covers.straight(radius), steps=steps)
            incumbent.offer((yield from covers.around(covers.from_space(centers := soft.centers))))
        yield from self._submit(soft, incumbent, _ROUGH)

    def hops(self, incumbent: Incumbent) -> Iterator[float]:
        covers, from_best = self._covers, True
        while True:
            starts = []
            for _ in range(1 if from_best else _STARTS):
                centers = covers.in_space(incumbent.best.centers) if from_best else None
                starts.append((yield from self._settled(centers, covers.straight(incumbent.best.value))))
                yield from self._submit(starts[-1], incumbent, _FINE)
            current = min(starts, key=lambda each: each.forecast)
            record, in_vain = current.forecast, 0
            while (in_vain := in_vain + 1) <= _PATIENCE:
                trial = yield from self._settled(self._disturbed(current), current.forecast, is_loose=True)
                current = trial if trial.forecast < record * (1 + _TOLERATED) else current
                if trial.forecast < record * (1 - _NOTICED):
                    record, in_vain = trial.forecast, 0
                    yield from self._submit(trial, incumbent, _FINE)
            from_best = self._random.random() < _FROM_BEST

    def _settled(
        self, centers: Floats | None, radius: float, is_loose: bool = False, steps: int = _SOFT_STEPS
    ) -> Steps[Settled]:
        """Without centres, it begins with a hexagonal pattern. Any that are lacking are added."""
        if centers is None:
            free = self._k - len(self._fixed)
            pattern = yield from self._lattices.fullest(free, radius, _PLACEMENTS, self._random)
            centers, is_loose = np.concatenate([self._fixed, pattern]), True
        while len(centers) < self._k:
            centers = np.concatenate([centers, self._measure.gaps(centers)[: self._k - len(centers)]])
            yield self._measure.take_work()
        if is_loose and self._random.random() < 0.5:
            centers = (yield from self._settle(centers, radius, _LOOSE, steps)).centers
        return (yield from self._settle(centers, radius, _SOFT, steps))

    def _submit(self, found: Settled, incumbent: Incumbent, last_softness: float) -> Steps[None]:
        """Settles it ever harder, for as long as its forecast may beat the incumbent."""
        covers, softness = self._covers, _SOFT
        while found.forecast < covers.straight(incumbent.best.value) * (1 + _FORECAST_ERROR * softness):
            if softness < _ROUGH:
                incumbent.offer(cover := (yield from covers.around(covers.from_space(found.centers))))
            if softness < _FINE:
                incumbent.offer((yield from covers.recentered(cover)))
            if softness < last_softness:
                return
            softness *= _HARDER
            found = yield from self._settle(found.centers, found.forecast, softness, _HARD_STEPS)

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
