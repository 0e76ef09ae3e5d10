"""Local search for `sum` in any space: change one wide ball, fit all again, and keep what is no worse."""

from collections.abc import Iterator

import numpy as np

from distbb.demand.covers import assigned
from distbb.demand.lone_points import one_wide_ball, wide_balls, with_lone_points
from distbb.methods.interface import Host
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Solution
from distbb.sets.sparse import clusters_of
from distbb.spaces.furthest_first import furthest_first
from distbb.spaces.interface import Space
from distbb.work.steps import Steps, distance_work

_MOVES_PER_BALL = 30  # that gain nothing, for each wide ball, before it starts again
_PROMISING = 1.1  # of the present value; a worse move is not refitted twice
_MOST_WIDE_BALLS = 100  # at a start; a move compares each with every point


class LocalSearch:
    def __init__(self, space: Space, host: Host, random: np.random.Generator) -> None:
        self._space, self._host, self._random = space, host, random
        self._ids, self._fixed = np.arange(len(space.problem.points)), len(space.problem.fixed_centers)

    def steps(self) -> Iterator[float]:
        """It starts by turns from the incumbent, from several wide balls, and from one."""
        while True:
            yield from self._descend(self._host.best)
            yield from self._descend((yield from self._spread_out()))
            yield from self._descend((yield from one_wide_ball(self._space, self._random, lambda: True)))

    def _descend(self, cover: Solution) -> Steps[None]:
        failures = 0
        self._host.offer(cover)
        while failures < _MOVES_PER_BALL * len((balls := wide_balls(self._space, cover))[1]):
            found = yield from self._fitted(*(yield from self._moved(*balls)), cover.value)
            # A start that is far behind the incumbent is given up sooner.
            is_behind = cover.value > _PROMISING * self._host.best.value
            failures = 0 if found.value < cover.value * (1 - 1e-9) else failures + 1 + 4 * is_behind
            if found.value <= cover.value:
                self._host.offer(cover := found)

    def _spread_out(self) -> Steps[Solution]:
        space, problem = self._space, self._space.problem
        free = min(problem.k - self._fixed, _MOST_WIDE_BALLS)
        count = min(self._fixed + round((free + 1) ** self._random.random()), problem.k)
        origin = int(self._random.integers(len(self._ids)))
        found = furthest_first(
            space, problem.fixed_centers, count, origin=origin, keep_going=self._host.keep_going
        )
        yield distance_work(len(self._ids) * count, problem.points.shape[1])
        return (yield from self._fitted(found.centers, np.zeros(len(found.centers)), np.inf))

    def _fitted(self, centers: Floats, radii: Floats, rival: float) -> Steps[Solution]:
        return with_lone_points(
            self._space, self._ids, centers, radii, lambda value: value < _PROMISING * rival
        )

    def _moved(self, centers: Floats, radii: Floats) -> Steps[tuple[Floats, Floats]]:
        """One ball is resized, dropped, joined by another on one of its points, or shifted."""
        random, ball = self._random, int(self._random.integers(len(radii)))
        move, is_free = random.choice(["resize", "drop", "add", "shift", "shift"]), ball >= self._fixed
        if move == "drop" and is_free and len(radii) > 1:
            return np.delete(centers, ball, axis=0), np.delete(radii, ball)
        if move == "add" and len(radii) < self._space.problem.k:
            center = yield from self._space.own_centers(random.choice(self._ids, 1))
            return np.concatenate([centers, center]), np.append(radii, radii[ball] * random.random())
        if is_free and (move == "shift" or len(radii) == 1):
            labels, distances = yield from assigned(self._space, self._ids, centers, radii)
            if len(held := np.flatnonzero((labels == ball) & (distances <= radii[ball]))):
                centers[ball] = (yield from self._center_of_some(held))[0]
        elif np.isfinite(radii).all():
            radii[ball] = max(radii[ball] + radii.max() * random.normal() * random.random() ** 2, 0.0)
        return centers, radii

    def _center_of_some(self, ids: Ints) -> Steps[Floats]:
        """The fewer are drawn, the further it lies from the centre of all. Every scale is as likely."""
        some = self._random.choice(ids, round((2 * len(ids)) ** self._random.random()))
        return self._space.best_centers(some, clusters_of(np.zeros(len(some), np.uint32), 1))
