"""The fewest columns of one matrix, from below. Each budget starts from the cuts that refuted the last."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from distbb.setcover.cutting import pays_at_root, tightened
from distbb.setcover.losses import Losses
from distbb.setcover.reductions import reduced
from distbb.setcover.relaxation import relax
from distbb.setcover.search import Search
from distbb.setcover.subproblem import Subproblem
from distbb.sets.sparse import Matrix, count_of

_MOST_SWEEPS = 300


def raise_bound(matrix: Matrix, losses: Losses | None, note: Callable[[int], None]) -> Iterator[float]:
    """Notes ever larger numbers of columns that every cover needs. It ends at the least cover's."""
    # With every column allowed, no reduction rests on the budget, which may then be changed.
    node = yield from reduced(Subproblem.whole(matrix, count_of(matrix.columns), losses))
    if node is None or node.is_solved:
        return
    search, random, paid, budget = Search(), np.random.default_rng(0), len(node.taken), 0
    while True:
        relaxed = yield from relax(replace(node, budget=budget), _MOST_SWEEPS)
        node, is_refuted = relaxed.node, relaxed.is_refuted
        if not is_refuted:
            node, is_refuted = yield from tightened(node, random, pays_at_root())
        if not is_refuted and (yield from search.find_cover(node)) is not None:
            return
        budget = max(budget + 1, math.ceil(relaxed.certificate.bounds[0]))
        note(paid + budget)
