"""A bound for many balls, from how many points a ball of each radius can hold.

Of s + k points, k balls must hold s beyond the first of each. If no ball of radius r < L holds more than
s * r / L of those, the radii add up to at least L. That is the bound of `pricing` with one price, L / s, for
all the points, and it needs no master. A tight group would spoil it, since its ball counts again and again.
So it is tried on ever denser samples of points that are far apart.
"""

from collections.abc import Iterator

import numpy as np

from distbb.demand.lone_points import with_lone_points
from distbb.methods.interface import Host
from distbb.methods.stepped import SteppedKernel
from distbb.methods.sum.pairs import MOST_PAIRED, bound_by_pairs
from distbb.model.arrays import Floats, Ints
from distbb.spaces.furthest_first import furthest_first
from distbb.spaces.interface import Space
from distbb.spaces.pricing import Priced, Pricer, Request, best_around
from distbb.work.steps import Steps, distance_work

_CLOSER = 0.7  # the distance between the points of a sample, as a share of that in the one before
_POINTS_PER_BALL, _MOST_POINTS = 10, 10_000  # the greater limits a sample; more add little to the bound
_AIM, _LEAST_AIM = 0.7, 0.1  # of the way from the bound to the most that the sample can prove
_TOLERANCE = 0.3  # of the rest of that way; a ball that comes so near counts as found
_WORTH_TRYING = 0.4  # of the gap, over the number of the pass; a sample that can close no more is left
_FIRST_EFFORT, _EFFORT_GROWTH, _PASSES = 3e-5, 4, 5  # the work of a search for balls, for each point
_EPSILON = float(np.finfo(float).eps)


class Counting:
    def __init__(self, space: Space, kernel: SteppedKernel, host: Host) -> None:
        self._space, self._kernel, self._host = space, kernel, host

    def steps(self) -> Iterator[float]:
        """Each pass goes back to the samples whose search was cut short, the most promising first."""
        samples: list[tuple[float, Ints]] = []
        for step in self._samples():
            if isinstance(step, float):
                yield step
            else:
                samples.append(((yield from self._raise_bound(step, np.inf, 1)), step))
        if small := [ids for _, ids in samples if len(ids) <= MOST_PAIRED]:
            bound = yield from bound_by_pairs(self._space, small[-1])
            self._kernel.lower_bound = max(self._kernel.lower_bound, bound)
        for number in range(2, _PASSES + 1):
            ranked, samples = sorted(samples, key=lambda sample: (-sample[0], -len(sample[1]))), []
            for most, ids in ranked:
                samples.append(((yield from self._raise_bound(ids, most, number)), ids))

    def _samples(self) -> Iterator[float | Ints]:
        """The first points of furthest-first, between the work of finding them."""
        space, (m, n), k = self._space, self._space.problem.points.shape, self._space.problem.k
        most, size = min(max(_POINTS_PER_BALL * k, _MOST_POINTS), m), k
        traversal = furthest_first(space, space.problem.fixed_centers[:0], 1)
        yield distance_work(m, n)
        while True:
            apart = _CLOSER * traversal.distances.max()
            while len(traversal.picked) < most and traversal.distances.max() > apart:
                picked = len(traversal.picked)
                yield from map(float, space.traverse(traversal, most - picked, apart))
                if len(traversal.picked) == picked:  # sites are too few to tell more points apart
                    yield np.union1d(traversal.picked, np.linspace(0, m - 1, most).astype(np.int64))
                    return
            ids = np.unique(traversal.witnesses()[0])
            if len(ids) > size:
                size = len(ids)
                yield ids
            # A ball around two points that are any closer would keep the bound where it is.
            if len(ids) >= most or not apart or (size > k and apart * (m - k) < self._kernel.lower_bound):
                return

    def _raise_bound(self, ids: Ints, most: float, number: int) -> Steps[float]:
        """Takes and returns the most that these points can prove, as far as is known in this pass."""
        effort = _FIRST_EFFORT * _EFFORT_GROWTH ** (number - 1) * len(ids)
        kernel, pricer, aim = self._kernel, None, _AIM
        while aim > _LEAST_AIM:
            low, high = kernel.lower_bound, min(most, self._host.best.value)
            if high - low <= _WORTH_TRYING / number * (self._host.best.value - low):
                break
            pricer, target = pricer or (yield from self._space.pricer_for_many(ids)), low + aim * (high - low)
            between = target + _TOLERANCE * (high - target)
            found = yield from self._priced(pricer, ids, target, 1 - target / between, effort)
            if len(found.radii):
                most = min((yield from self._allowed_by(found.centers[:1], found.radii[:1], ids)), between)
            elif (bound := self._bound(len(ids), target, found.ceiling)) > low:
                kernel.lower_bound = max(kernel.lower_bound, bound)
            else:
                aim /= 3
        return most

    def _priced(
        self, pricer: Pricer, ids: Ints, target: float, tolerance: float, effort: float
    ) -> Steps[Priced]:
        """A cover under the target has no larger ball. A lone point earns just under the bar."""
        price = target / (len(ids) - self._space.problem.k)
        request = Request(np.full(len(ids), price), ids[:0], 0.0, target, price * (1 + 1e-12), tolerance)
        for center in self._space.problem.fixed_centers:
            found = best_around(center, (yield from self._space.table(center[None], ids))[0], request)
            if len(found.radii):
                return found
        return (yield from pricer.best(request, effort))

    def _bound(self, size: int, target: float, ceiling: float) -> float:
        k = self._space.problem.k
        prices = size * target / (size - k)
        return min(prices - k * (ceiling + 4 * (size + 100) * _EPSILON * prices), target)

    def _allowed_by(self, center: Floats, radius: Floats, ids: Ints) -> Steps[float]:
        """The greatest bound that balls around this centre allow. One that holds enough is made a cover."""
        space, beyond = self._space, len(ids) - self._space.problem.k
        distances = np.sort((yield from space.table(center, ids))[0])[1 : beyond + 1]
        allowed = distances * beyond / np.arange(1, beyond + 1)
        if allowed.argmin() > beyond / 2 and len(fixed := space.problem.fixed_centers) < space.problem.k:
            balls = np.concatenate([fixed, center]), np.append(np.zeros(len(fixed)), radius)
            every = np.arange(len(space.problem.points))
            self._host.offer((yield from with_lone_points(space, every, *balls, lambda _: True)))
        return float(allowed.min())
