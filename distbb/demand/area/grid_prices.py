"""A bound for many balls: prices on every node of a fine grid, where a list of columns would be too long.

The nodes that lie in the area are rows. If no ball holds a price of more than 1, a cover needs as many balls
as the prices add up to. Loads are sums over discs, so they are found without a list. The globe is seen from
straight above, which lengthens no distance. Lengths are straight lines.
"""

import math
from collections.abc import Callable

import numpy as np

from distbb.demand.area.discs import Grid, disc_of, gather, rounding_in
from distbb.demand.area.lattices import frame_at
from distbb.demand.area.outline import Outline, are_inside
from distbb.model.arrays import Flags, Floats, Ints
from distbb.work.steps import OPERATION, Steps

_FIRST_FINENESS = 8  # steps of the grid in a radius. Each grid is twice as fine as the last
_MOST_NODES = 8_000_000  # which take up to 300 MB
_SHARPNESS = 100.0  # a ball that is loaded by 1% more pushes e times as hard
_MOMENTUM, _PACE = 0.95, 0.7  # the shares of the last move and of the push that make the next move
_SWEEPS, _ROUNDS = 25, 6  # between two proofs, and proofs on each grid
_TRIES = 3  # radii, for each proof
_AIM = 1 - 5e-4  # under the radius at which the prices seem just enough
_HOPE = 2.0  # in steps: finer grids win back two thirds of one, and more sweeps about as much again
_MOST_GROWTH = 1.3  # of the radius that is tried first
_LEAST_LOG = -9.0  # of a price, so that it can come back
_ROWS_AT_ONCE = 64  # of the grid, in one step


class GridBounds:
    """`points` show where the area lies. Its steps end once finer grids can do no better, or do not fit."""

    def __init__(self, outline: Outline, points: Floats, fixed: Floats) -> None:
        self._outline, self._fixed = outline, fixed
        self._frame = frame_at(points.mean(axis=0)) if outline.is_on_globe else np.eye(3)
        shadows = points @ self._frame[:2].T
        self._box = shadows.min(axis=0), shadows.max(axis=0)

    def on_radius(
        self, free: int, span: Callable[[], tuple[float, float]], prove: Callable[[float], object]
    ) -> Steps[None]:
        """Refutes radii for so many free balls. Only those within the `span` are of use."""
        radius, grid = sum(span()) / 2, None
        longest = min(span()[1], _MOST_GROWTH * radius)
        while grid := (yield from self._finer(grid, radius, longest)):
            for _ in range(_ROUNDS):
                yield from grid.improve(radius)
                for _ in range(_TRIES):
                    needed = yield from grid.balls_needed(radius)
                    if needed > free:
                        prove(radius - 2 * self._outline.blur)
                    radius = min(radius * max(math.sqrt(needed / free), 0.5) * _AIM, longest, span()[1])
            if radius + _HOPE * grid.step < span()[0]:
                return

    def on_count(self, radius: float, note: Callable[[float], object]) -> Steps[None]:
        """Notes numbers of free balls of this radius that no cover goes below."""
        radius, grid, needed = radius + 2 * self._outline.blur, None, 0.0
        while grid := (yield from self._finer(grid, radius, radius)):
            for _ in range(_ROUNDS):
                yield from grid.improve(radius)
                note(needed := (yield from grid.balls_needed(radius)))
            if needed * (1 + _HOPE * grid.step / radius) ** 2 < math.ceil(needed):
                return

    def _finer(self, coarser: "_Prices | None", radius: float, longest: float) -> Steps["_Prices | None"]:
        step = coarser.step / 2 if coarser else radius / _FIRST_FINENESS
        if (
            np.prod(_shape_of(self._box, step, longest), dtype=float) > _MOST_NODES
            or step < 100 * self._outline.blur
        ):
            return None
        grid = _Prices(self._box, step, longest)
        yield from grid.lay(self._outline, self._frame, self._fixed, coarser)
        return grid


def _margin_for(step: float, longest: float) -> int:
    """In nodes. Loads reach one radius beyond the area, and gathering them reads two more."""
    return 3 * int(longest / step + 2)


def _shape_of(box: tuple[Floats, Floats], step: float, longest: float) -> list[int]:
    return [int(width / step) + 1 + 2 * _margin_for(step, longest) for width in box[1] - box[0]]


class _Prices:
    """A price is the exponential of its log, over the number of nodes in a disc."""

    def __init__(self, box: tuple[Floats, Floats], step: float, longest: float) -> None:
        self.step, self._longest, self._margin = step, longest, _margin_for(step, longest)
        self._origin = box[0] - self._margin * step
        self._values, self._found = np.zeros((2, *_shape_of(box, step, longest)), np.float32)

    def lay(self, outline: Outline, frame: Floats, fixed: Floats, coarser: "_Prices | None") -> Steps[None]:
        is_inside, margin = np.zeros(self._values.shape, np.bool_), self._margin
        for start in range(margin, len(is_inside) - margin, _ROWS_AT_ONCE):
            part = np.s_[
                start : min(start + _ROWS_AT_ONCE, len(is_inside) - margin),
                margin : is_inside.shape[1] - margin,
            ]
            is_inside[part] = self._are_inside(outline, frame, np.mgrid[part])
            yield (120 if outline.is_on_globe else 60) * is_inside[part].size * OPERATION
        self._nodes = np.flatnonzero(is_inside)
        self._to_fixed = self._distances_to(fixed @ frame[:2].T).ravel()[self._nodes] if len(fixed) else None
        self._logs, self._speeds = np.zeros((2, len(self._nodes)), np.float32)
        if coarser is not None:
            self._logs[:] = yield from coarser.logs_near(np.divmod(self._nodes, is_inside.shape[1]), margin)
        yield from gather(is_inside.astype(np.float32), disc_of(self._longest / self.step), self._found, True)
        self._balls = np.flatnonzero(self._found)

    def logs_near(self, places: tuple[Ints, Ints], margin: int) -> Steps[Floats]:
        """For nodes of a grid twice as fine: the mean price of the nodes of this one around each."""
        prices, counts = np.zeros((2, len(places[0])), np.float32)
        self._put(self._nodes, np.exp(self._logs))
        for up, aside in np.ndindex(2, 2):
            rows, columns = (
                (place - margin + more) // 2 + self._margin
                for place, more in zip(places, (up, aside), strict=True)
            )
            near = self._values[rows, columns]
            prices, counts = prices + near, counts + (near > 0)
            yield 15 * len(prices) * OPERATION
        return np.log(np.where(counts > 0, prices / np.maximum(counts, 1), 1.0))

    def improve(self, radius: float) -> Steps[None]:
        """Each price falls with how hard the balls around it push, with momentum."""
        disc = disc_of(radius / self.step)
        count, is_exposed = _count_in(disc), self._exposed(radius)
        for _ in range(_SWEEPS):
            self._put(self._nodes, np.exp(self._logs + _MOMENTUM * self._speeds) * is_exposed)
            yield from gather(self._values, disc, self._found)
            excess = self._found.ravel()[self._balls] * (_SHARPNESS / count) - _SHARPNESS
            self._put(self._balls, np.exp(np.clip(excess, -12.0, 30.0)))
            yield from gather(self._values, disc, self._found)
            pushes = np.log(self._found.ravel()[self._nodes] / count)
            self._speeds = (
                _MOMENTUM * self._speeds - _PACE / _SHARPNESS * np.clip(pushes, -2.0, 4.0) * is_exposed
            )
            self._logs = np.maximum(self._logs + self._speeds, _LEAST_LOG)
            yield 1e-4 + (20 * len(self._balls) + self._values.size) * OPERATION

    def balls_needed(self, radius: float) -> Steps[float]:
        """Once each price is divided by the heaviest load of any ball that holds it, no load is over 1."""
        disc = disc_of(radius / self.step * (1 + 1e-9))
        prices = np.exp(self._logs) * self._exposed(radius)
        self._put(self._nodes, prices)
        yield from gather(self._values, disc, self._found)
        yield from gather(self._found, disc, self._values, is_greatest=True)
        heaviest = self._values.ravel()[self._nodes].astype(np.float64)
        return float((prices[prices > 0] / heaviest[prices > 0]).sum()) * (1 - rounding_in(disc))

    def _put(self, nodes: Ints, values: Grid) -> None:
        self._values[:] = 0.0
        self._values.ravel()[nodes] = values

    def _exposed(self, radius: float) -> Flags | bool:
        return True if self._to_fixed is None else self._to_fixed > radius / self.step + 0.02

    def _are_inside(self, outline: Outline, frame: Floats, places: Ints) -> Flags:
        shadows = self._origin + self.step * places.reshape(2, -1).T
        squares = 1 - (shadows**2).sum(axis=1) if outline.is_on_globe else np.zeros(len(shadows))
        points = np.column_stack([shadows, np.sqrt(np.maximum(squares, 0.0))]) @ frame
        return (are_inside(outline, points) & (squares >= 0)).reshape(places.shape[1:])

    def _distances_to(self, centers: Floats) -> Grid:
        """In steps. Only those that a radius can reach are filled in."""
        distances = np.full(self._values.shape, np.inf, np.float32)
        for center in (centers - self._origin) / self.step:
            low, high = (
                np.clip(center + way * self._margin, 0, distances.shape).astype(np.int64) for way in (-1, 1)
            )
            rows, columns = np.ogrid[low[0] : high[0], low[1] : high[1]]
            window = distances[low[0] : high[0], low[1] : high[1]]
            np.minimum(
                window, np.hypot(rows - center[0], columns - center[1]), out=window, casting="same_kind"
            )
        return distances


def _count_in(disc: Ints) -> int:
    return int(2 * (2 * disc + 1).sum() - (2 * disc[0] + 1))
