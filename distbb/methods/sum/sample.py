"""The points that rows are drawn from. Any of them are a relaxation of all."""

import math

import numpy as np

from distbb.demand.covers import chunks
from distbb.methods.sum.master import ROUNDING, Master, Mixture
from distbb.model.arrays import Ints
from distbb.spaces.interface import Space
from distbb.work.steps import OPERATION, Steps

MOST_ROWS = 1500  # the dense inverse then takes 18 MB, and a pivot about a millisecond
_FIRST_SIZE = 3000  # points; each round of rows compares them all with the balls in use
_SHORTLIST = 1000  # of the points that are covered least, from which far-apart ones are chosen
_GROWTH = 0.2  # of the rows, at a time


def rows_for(k: int) -> int:
    """A master with fewer has a value of nearly 0."""
    return 3 * k // 2 + 10


class Sample:
    """All the points, or a random part that is joined by those that its solutions miss."""

    def __init__(self, space: Space, random: np.random.Generator) -> None:
        self._space, self._m = space, len(space.problem.points)
        self.ids = random.choice(self._m, min(self._m, _FIRST_SIZE), replace=False)

    @property
    def is_whole(self) -> bool:
        return len(self.ids) == self._m

    def first_rows(self) -> Steps[Ints]:
        return self._unlike(self.ids[:0], self.ids, rows_for(self._space.problem.k))

    def missed(self, master: Master, share: float) -> Steps[Ints]:
        """New rows: some of the points of which the master's solution covers less than this share."""
        mixture = master.mixture()
        count = min(10 + int(_GROWTH * len(master.ids)), MOST_ROWS - len(master.ids))
        short = yield from self._worst_covered(mixture, np.setdiff1d(self.ids, master.ids, True), share)
        if not len(short) and not self.is_whole:
            rest = np.ones(self._m, np.bool_)
            rest[self.ids] = rest[master.ids] = False
            short = yield from self._worst_covered(mixture, np.flatnonzero(rest), share)
            self.ids = np.concatenate([self.ids, short])
        return (yield from self._unlike(master.ids, short, count))

    def _unlike(self, known: Ints, candidates: Ints, count: int) -> Steps[Ints]:
        """Up to so many of the candidates, each the furthest from the known points and from those before."""
        space, chosen = self._space, list[int]()
        _, nearest = yield from space.nearest(candidates, (yield from space.own_centers(known)))
        while len(chosen) < count and nearest.max(initial=-1) >= 0:
            chosen.append(furthest := int(nearest.argmax()))
            center = yield from space.own_centers(candidates[furthest : furthest + 1])
            np.minimum(nearest, (yield from space.table(center, candidates))[0], out=nearest)
            nearest[furthest] = -1.0
        return candidates[chosen]

    def _worst_covered(self, mixture: Mixture, ids: Ints, share: float) -> Steps[Ints]:
        """Those furthest outside every large ball come first."""
        balls, amounts, _ = mixture
        worst, excesses, is_large = ids[:0], np.zeros(0), balls.radii > 0
        for chunk in chunks(self._space, ids, len(amounts)):
            covered, excess = np.zeros(len(chunk)), np.full(len(chunk), math.inf)
            for part in (is_large, ~is_large):
                distances = yield from self._space.table(balls.centers[part], chunk)
                distances -= balls.radii[part, None] * (1 + ROUNDING)
                covered += np.einsum("b,bp->p", amounts[part], distances <= 0)
                if part is is_large:
                    excess = distances.min(axis=0, initial=math.inf)
                short = covered < share - 1e-6
                chunk, covered, excess = chunk[short], covered[short], excess[short]
                yield 1e-4 + 3 * distances.size * OPERATION
            excesses, worst = np.append(excesses, np.maximum(excess, 0)), np.append(worst, chunk)
            kept = np.argsort(-excesses, kind="stable")[:_SHORTLIST]
            excesses, worst = excesses[kept], worst[kept]
        return worst
