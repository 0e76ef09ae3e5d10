"""The points that rows are drawn from. Any of them are a relaxation of all."""

import math
from collections.abc import Iterator

import numpy as np

from distbb.methods.sum.master import ROUNDING, Master, Mixture
from distbb.model.arrays import Floats, Ints
from distbb.spaces.sum_space import SumSpace
from distbb.work.steps import OPERATION, Steps

MOST_ROWS = 1500
_FIRST_SIZE = 3000
_SHORTLIST = 1000
_GROWTH = 0.2  # of the rows, at a time
_CHUNK = 2**20  # numbers in a table of distances, or in the points that it is for


class Sample:
    """All the points, or a random part that is joined by those that its solutions miss."""

    def __init__(self, space: SumSpace, random: np.random.Generator) -> None:
        self._space, self._m = space, len(space.problem.points)
        self.ids = random.choice(self._m, min(self._m, _FIRST_SIZE), replace=False)

    @property
    def is_whole(self) -> bool:
        return len(self.ids) == self._m

    def first_rows(self) -> Steps[Ints]:
        return self._space.spread(self.ids[:0], self.ids, 3 * self._space.problem.k // 2 + 10)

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
        return (yield from self._space.spread(master.ids, short, count))

    def _worst_covered(self, mixture: Mixture, ids: Ints, share: float) -> Steps[Ints]:
        """Those furthest outside every large ball come first."""
        balls, amounts, _ = mixture
        worst, excesses, is_large = ids[:0], np.zeros(0), balls.radii > 0
        for chunk in chunks(self._space, ids, len(amounts)):
            covered, excess = np.zeros(len(chunk)), np.full(len(chunk), math.inf)
            for part in (is_large, ~is_large):
                distances = yield from self._space.distances(balls.centers[part], chunk)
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


def chunks(space: SumSpace, ids: Ints, balls: int) -> Iterator[Ints]:
    length = _CHUNK // max(balls, space.problem.points.shape[1]) + 1
    return (ids[start : start + length] for start in range(0, len(ids), length))


def assigned(space: SumSpace, ids: Ints, centers: Floats, radii: Floats) -> Steps[tuple[Ints, Floats]]:
    """For each point, the ball that it lies least far outside of, and its distance from that centre."""
    labels, lengths = [], []
    for chunk in chunks(space, ids, len(radii)):
        distances = yield from space.distances(centers, chunk)
        labels.append((distances - radii[:, None]).argmin(axis=0))
        lengths.append(distances[labels[-1], np.arange(len(chunk))])
        yield 5e-5 + 4 * distances.size * OPERATION
    return np.concatenate(labels), np.concatenate(lengths)
