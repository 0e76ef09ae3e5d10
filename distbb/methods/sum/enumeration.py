"""Every cover by a few balls, where the space has few centres.

Distances that break the triangle inequality leave the relaxation a wide gap, which its splits close slowly.
"""

import math
from collections.abc import Iterator

import numpy as np

from distbb.demand.lone_points import with_lone_points
from distbb.methods.interface import Host
from distbb.methods.stepped import SteppedKernel
from distbb.model.arrays import Floats, Ints
from distbb.spaces.interface import Space
from distbb.work.steps import OPERATION, SLICE, Steps

_MOST_WORK = 30.0  # by a rough estimate; a longer enumeration is not begun
_PER_ENTRY = 4  # operations, in the table of the last two balls

Balls = tuple[tuple[int, float], ...]  # each is a row of the table, and a radius


class Enumeration:
    def __init__(self, space: Space, kernel: SteppedKernel, host: Host) -> None:
        self._space, self._kernel, self._host = space, kernel, host
        self._fixed = len(space.problem.fixed_centers)
        self._least = math.inf  # no cover that has been passed over is better

    def steps(self) -> Iterator[float]:
        problem, free = self._space.problem, self._space.all_centers
        if free is None or problem.k < self._fixed + 2:
            return
        # The cutoff leaves a ball about a quarter of its radii.
        m, last_two = len(problem.points), len(free) ** 2 * len(problem.points) * _PER_ENTRY
        choices = (problem.k - 2) * math.log(m / 4 + 1) + (problem.k - self._fixed - 2) * math.log(len(free))
        if last_two > SLICE or choices > math.log(_MOST_WORK / (1e-4 + last_two * OPERATION)):
            return
        self._centers = np.concatenate([problem.fixed_centers, free])
        self._table = yield from self._space.table(self._centers, np.arange(m))
        yield from self._extend((), np.arange(m))
        self._kernel.lower_bound = max(self._kernel.lower_bound, self._least * (1 - 1e-14))

    def _extend(self, balls: Balls, left: Ints) -> Steps[None]:
        """A fixed ball takes any radius. Some free ball holds the point that is furthest from all centres."""
        table, spent = self._table[:, left], sum(radius for _, radius in balls)
        if len(balls) >= self._fixed and not len(left):
            return (yield from self._offer(balls))
        if len(balls) == self._space.problem.k - 2:
            return (yield from self._finish(balls, table[self._fixed :]))
        if len(balls) < self._fixed:
            choices = [(len(balls), radius) for radius in np.unique(np.append(table[len(balls)], 0.0))]
        else:
            hardest = table[self._fixed :].min(axis=0).argmax()
            rows, points = np.nonzero(table[self._fixed :] >= table[self._fixed :, [hardest]])
            rows += self._fixed
            choices = sorted({*zip(rows.tolist(), table[rows, points], strict=True)})
        yield 1e-4 + 500 * len(choices) * OPERATION
        for row, radius in choices:
            if spent + radius < self._host.cutoff():
                yield from self._extend((*balls, (row, radius)), left[table[row] > radius])
            else:
                self._least = min(self._least, spent + radius)

    def _finish(self, balls: Balls, table: Floats) -> Steps[None]:
        """The first of two balls leaves out its furthest few points, or all, and the second holds those."""
        far_first = np.argsort(-table, axis=1)
        firsts = np.pad(np.take_along_axis(table, far_first, axis=1)[:, 1:], ((0, 0), (0, 1)))
        seconds = np.maximum.accumulate(table.T[far_first], axis=1)  # by first centre, count, second centre
        first, count = np.unravel_index((firsts + seconds.min(axis=2)).argmin(), firsts.shape)
        second = seconds[first, count].argmin()
        yield 1e-4 + seconds.size * _PER_ENTRY * OPERATION
        pair = (
            (self._fixed + int(first), float(firsts[first, count])),
            (self._fixed + int(second), seconds[first, count, second]),
        )
        yield from self._offer((*balls, *pair))

    def _offer(self, balls: Balls) -> Steps[None]:
        rows, radii = map(np.array, zip(*balls, strict=True))
        self._least = min(self._least, float(radii.sum()))
        if radii.sum() < self._host.cutoff():
            every = np.arange(self._table.shape[1])
            self._host.offer(
                (yield from with_lone_points(self._space, every, self._centers[rows], radii, lambda _: False))
            )
