"""The best of many annealed covers, whose columns a tree then recombines.

Good covers differ by region, and each is best somewhere. Their columns together make a small matrix whose
relaxation is nearly whole.
"""

from functools import reduce

import numpy as np

from distbb.model.arrays import Floats
from distbb.setcover.annealing import annealed
from distbb.setcover.greedy import greedy_columns
from distbb.setcover.losses import Losses
from distbb.setcover.search import Search
from distbb.setcover.subproblem import Subproblem
from distbb.sets.sparse import Sets, count_of, from_lists, joined, matrix_of, sums_of, taken
from distbb.work.steps import OPERATION, Steps, metered, within

_SIZE = 48  # covers
_RUNS = 4  # in one call, or more if they are long enough
_LEAST_MOVES, _MOST_MOVES = 30, 1500  # for each ball in a run
_MOVE = 40  # operations, for each row of a column
# As shares of what the least useful ball holds alone.
_FIRST_HEAT, _LAST_HEAT = (0.1, 0.3), 0.01
_MELTING_MOVES = 300  # for each ball; a shorter run could not cool from so high, and begins lower
_TREE_SHARE = 0.5  # of the work of the annealing
_TREES = 2  # at least, in that work


class Population:
    """`has_news` is set whenever `best` changes."""

    def __init__(self, weights: Floats, k: int, random: np.random.Generator) -> None:
        self._weights, self._k, self._random = weights, k, random
        self._covers: dict[float, Sets] = {0.0: from_lists([], len(weights))}  # by the weight that each holds
        self._parents = 4  # as many as a tree can recombine in its time
        self.has_news = False

    @property
    def best(self) -> Sets:
        return self._covers[max(self._covers)]

    def add_greedy(self, columns: Sets) -> Steps[None]:
        self._add(taken(columns, (yield from greedy_columns(columns, self._weights, self._k))))

    def grow(self, columns: Sets, work: float) -> Steps[None]:
        """Adds runs on these columns, for about this much work, and then recombines."""
        yield from self.add_greedy(columns)
        start = count_of(columns) + np.resize(np.arange(count_of(self.best)), self._k)
        matrix = matrix_of(joined(columns, self.best))
        yield 8 * len(matrix.rows.members) * OPERATION
        sweep = _MOVE * (len(self.best.members) + 10 * self._k) * OPERATION
        run = float(np.clip(work / _RUNS, _LEAST_MOVES * sweep, _MOST_MOVES * sweep))
        for _ in range(max(round(work / run), 1)):
            seed = int(self._random.integers(2**62))
            scale, heat = self.least_use(), np.exp(self._random.uniform(*np.log(_FIRST_HEAT)))
            heat *= min(run / sweep / _MELTING_MOVES, 1.0) ** 0.5
            chosen = yield from annealed(
                matrix, self._weights, start, (heat * scale, _LAST_HEAT * scale), run, seed
            )
            self._add(taken(matrix.columns, chosen))
        allowed = _TREE_SHARE * work
        while allowed > 0 and len(self._covers) > 2:
            is_done, spent = yield from metered(within(self._recombine(), _TREE_SHARE * work / _TREES))
            allowed -= spent
            if is_done and self._parents >= len(self._covers):
                break
            self._parents = self._parents + 1 if is_done else max(self._parents * 3 // 4, 2)

    def _recombine(self) -> Steps[bool]:
        """The best cover with some of the others."""
        covers = list(self._covers.values())
        parents = [covers[at] for at in self._random.permutation(len(covers))[: self._parents]]
        columns = reduce(joined, parents, self.best)
        while True:
            found = yield from heavier_columns(columns, self._weights, self._k, max(self._covers) + 1)
            if not count_of(found):
                return True
            self._add(found)

    def least_use(self) -> float:
        """What the least useful column of the best cover holds alone."""
        best = self.best
        alone = self._weights * (np.bincount(best.members, minlength=len(self._weights)) == 1)
        return float(max(sums_of(best, alone).min(), self._weights.min()))

    def _add(self, cover: Sets) -> None:
        held = float(self._weights[np.unique(cover.members)].sum())
        self.has_news |= held > max(self._covers)
        self._covers[held] = cover
        if len(self._covers) > _SIZE:
            del self._covers[min(self._covers)]


def heavier_columns(columns: Sets, weights: Floats, k: int, wanted: float) -> Steps[Sets]:
    """At most k that hold the wanted weight, which is above 0. None at all if that cannot be done."""
    yield 10 * len(columns.members) * OPERATION
    node = Subproblem.whole(matrix_of(columns), k, Losses(weights, float(weights.sum() - wanted)))
    found = yield from Search().find_cover(node)
    return taken(columns, np.empty(0, np.int64) if found is None else found)
