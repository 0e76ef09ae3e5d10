"""A node's linear relaxation, over some of the points and some of the balls.

Each group of balls has a row that counts them, and each point has one that asks for it to be covered.
"""

import math
from typing import NamedTuple

import numpy as np

from distbb.methods.sum.program import LinearProgram
from distbb.methods.sum.region import Region
from distbb.model.arrays import Flags, Floats, Ints
from distbb.spaces.interface import Space
from distbb.work.steps import OPERATION, Steps

ROUNDING = 1e-14  # of a radius
_PERTURBATION = (
    1e-7  # of a point's demand; well above the simplex method's tolerance, and under the usual gap
)
_MOST_BALLS, _KEPT_BALLS = (
    3,
    2,
)  # columns for each row, before and after pruning; every pivot passes over them
_SURPLUS = -1  # in place of a group, for a column that is no ball


class Columns(NamedTuple):
    centers: Floats
    radii: Floats
    groups: Ints

    def take(self, which: Ints | Flags | slice) -> "Columns":
        return Columns(self.centers[which], self.radii[which], self.groups[which])

    @staticmethod
    def join(*parts: "Columns") -> "Columns":
        return Columns(*map(np.concatenate, zip(*parts, strict=True)))

    @staticmethod
    def of_group(number: int, centers: Floats, radii: Floats) -> "Columns":
        return Columns(centers, radii, np.full(len(radii), number))


class Mixture(NamedTuple):
    """The balls of a solution, how much of each is used, and which of the master's points it holds."""

    balls: Columns
    amounts: Floats
    holds: Flags


class Master:
    """`ids` are its points. Its costs are in units of `scale`, but all that it tells is in the problem's."""

    def __init__(self, space: Space, region: Region, scale: float) -> None:
        self.space, self.groups, self.scale = space, region.groups, scale
        self.ids = np.zeros(0, np.int64)
        self.counts = np.array([float(group.count) for group in region.groups])
        self._columns = Columns(space.problem.fixed_centers[:0], np.zeros(0), self.ids)
        self._program = LinearProgram(self.counts)

    @property
    def value(self) -> float:
        return self._program.value * self.scale

    @property
    def prices(self) -> Floats:
        prices = self._program.duals[len(self.counts) :]
        return np.where(prices > 1e-13, prices * self.scale, 0.0)

    @property
    def bars(self) -> Floats:
        """For each group, the profit that a new ball has to beat."""
        return -self._program.duals[: len(self.counts)] * self.scale

    def mixture(self) -> Mixture:
        amounts = self._program.solution()
        used = np.flatnonzero((amounts > 1e-7) & (self._columns.groups != _SURPLUS))
        return Mixture(
            self._columns.take(used), amounts[used], self._program.matrix[used, len(self.counts) :]
        )

    def promising_balls(self) -> Columns:
        return self._columns.take(self._most_promising())

    def solve(self) -> Steps[bool]:
        """Returns whether it had anything to improve."""
        pivots = yield from self._program.solve()
        if len(self._columns.radii) > (1 + _MOST_BALLS) * len(self.ids) + 50:
            self._columns = self._columns.take(self._program.keep_columns(self._most_promising()))
            yield 1e-4 + self._program.matrix.size * OPERATION
        return pivots > 0

    def add_points(self, ids: Ints) -> Steps[None]:
        """Each brings a ball of its own."""
        is_first, matrix = not len(self.ids), (yield from self._holdings(self._columns, ids))
        centers = yield from self.space.own_centers(ids)
        radii = yield from self.space.exact_distances(ids, centers, np.arange(len(ids)))
        # Asking a little more of each point, and allowing as many more balls, picks the most even of the
        # best prices. Those are far nearer to the prices that the missing columns will bring.
        extra = _PERTURBATION * (1 + np.modf(ids * math.pi)[0])
        if is_first:
            self._program.perturbed[-1] += extra.sum()
        self._program.add_rows(matrix, 1 + extra)
        self.ids = np.concatenate([self.ids, ids])
        self._columns = Columns.join(self._columns, Columns.of_group(_SURPLUS, centers, radii))
        yield 3e-4 + (2 * self._program.matrix.size + len(self.ids) ** 2 * (3 + len(ids) / 20)) * OPERATION
        yield from self.offer(centers, radii)
        if is_first:  # a ball need not be of any use
            for number, group in enumerate(self.groups):
                center = centers[:1] if group.center is None else group.center[None]
                yield from self.add_columns((yield from self._suited(number, center, np.array([group.low]))))

    def offer(self, centers: Floats, radii: Floats) -> Steps[None]:
        """Adds each ball to the groups that it suits. A fixed centre may be no site, so it suits no other."""
        parts, is_free = [], np.ones(len(radii), np.bool_)
        for number, group in enumerate(self.groups):  # those with fixed centres come first
            suits = is_free if group.center is None else (centers == group.center).all(axis=1)
            parts.append((yield from self._suited(number, centers[suits], radii[suits])))
            is_free = is_free if group.center is None else is_free & ~suits
        yield from self.add_columns(Columns.join(*parts))

    def add_columns(self, columns: Columns) -> Steps[None]:
        counted = columns.groups[:, None] == np.arange(len(self.counts))
        matrix = np.concatenate([counted, (yield from self._holdings(columns, self.ids))], axis=1)
        self._program.add_columns(matrix, columns.radii / self.scale)
        self._columns = Columns.join(self._columns, columns)
        yield 1.5e-4 + (2 * matrix.size + self._program.matrix.size / 5) * OPERATION

    def _suited(self, number: int, centers: Floats, radii: Floats) -> Steps[Columns]:
        """Those that are not far too small for the group, made as large as it asks."""
        group = self.groups[number]
        suits = radii >= group.low / 2
        centers, radii = centers[suits], np.maximum(radii[suits], group.low)
        if group.has:
            distances = yield from self.space.table(centers, np.array(group.has))
            radii = np.maximum(radii, distances.max(axis=1))
        yield 5e-5
        return Columns.of_group(number, centers, radii).take(radii <= group.high * (1 + ROUNDING))

    def _holdings(self, columns: Columns, ids: Ints) -> Steps[Flags]:
        distances = yield from self.space.table(columns.centers, ids)
        holds: Flags = distances <= columns.radii[:, None] * (1 + ROUNDING)
        for number, group in enumerate(self.groups):
            if group.lacks:
                holds[np.ix_(columns.groups == number, np.isin(ids, group.lacks))] = False
        holds[columns.groups == _SURPLUS] = False
        return holds

    def _most_promising(self) -> Ints:
        balls = np.flatnonzero(self._columns.groups != _SURPLUS)
        return balls[np.argsort(self._program.reduced[balls], kind="stable")[: _KEPT_BALLS * len(self.ids)]]
