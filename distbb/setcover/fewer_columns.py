"""Local search for a cover with few columns: take one away, and let a short walk cover the rows again."""

import numpy as np

from distbb.model.arrays import Ints
from distbb.setcover.row_weighting import Walk, columns_in, start_walk, walk_on
from distbb.setcover.subproblem import Subproblem
from distbb.sets.sparse import Sets, from_sizes, restrict, sizes_of
from distbb.work.steps import OPERATION, Steps, metered

_FIRST_WEIGHT = 50  # of a row, which gains 1 in each step that leaves it open. With less, a walk strays far
_LEAST_NEEDED = 5  # columns, of which one is taken away at random
_SPARE = 0.05  # of the budget, in columns, that a cover from nothing is given at first


def completed(node: Subproblem, columns: Ints, work: float, random: np.random.Generator) -> Steps[Ints]:
    """A cover from these columns, with as many more as a walk of this work needs. No row may be empty."""
    spare = 1 if len(columns) else int(_SPARE * node.budget) + 1
    while True:
        slots = max(node.budget + spare, len(columns))
        walk = yield from walk_from(node, _slots_with(node, columns, slots), random)
        if (yield from walk_on(walk, node.columns, node.rows, work)):
            return columns_in(walk)
        columns, spare = columns_in(walk), 2 * spare


def with_fewer(node: Subproblem, cover: Ints, work: float, random: np.random.Generator) -> Steps[Ints]:
    """A cover with no more columns than this one. It stops at the budget."""
    walk = yield from walk_from(node, _slots_with(node, cover, len(cover)), random)
    cover = columns_in(walk)  # a column may have given way to a larger one
    while len(cover) > node.budget and work > 0:
        used = np.flatnonzero(walk.chosen >= 0)
        by_loss = used[np.argsort(walk.losses[used], kind="stable")]
        place = random.integers(min(_LEAST_NEEDED, len(used))) if walk.losses[by_loss[0]] else 0
        rest = np.setdiff1d(cover, walk.chosen[by_loss[place]], assume_unique=True)
        trial = yield from walk_from(node, _slots_with(node, rest, len(cover) - 1), random)
        is_covered, spent = yield from metered(walk_on(trial, node.columns, node.rows, work))
        work -= spent
        if is_covered:
            walk, cover = trial, columns_in(trial)
    return cover


def recombined(node: Subproblem, covers: list[Ints], work: float, random: np.random.Generator) -> Steps[Ints]:
    """From the columns of these alone, of which the first covers every row.

    Each is best in some region. The columns are so few that a walk soon finds where they can be joined.
    """
    is_kept = np.zeros(len(node.x), np.bool_)
    is_kept[np.concatenate(covers)] = True
    kept = np.flatnonzero(is_kept)
    yield node.copying_work
    return kept[(yield from with_fewer(node.only(is_kept), np.searchsorted(kept, covers[0]), work, random))]


def walk_from(node: Subproblem, wanted: Sets, random: np.random.Generator) -> Steps[Walk]:
    yield 1e-4 + 3 * len(node.rows.members) * OPERATION
    weights = np.full(len(node.y), _FIRST_WEIGHT)
    return start_walk(node.columns, node.rows, weights, wanted, int(random.integers(2**62)))


def _slots_with(node: Subproblem, columns: Ints, slots: int) -> Sets:
    """The rows of these distinct columns, and then empty sets."""
    is_kept = np.zeros(len(node.x), np.bool_)
    is_kept[columns] = True
    sets = restrict(node.columns, is_kept, np.ones(len(node.y), np.bool_))
    return from_sizes(np.pad(sizes_of(sets), (0, slots - len(columns))), sets.members, sets.universe)
