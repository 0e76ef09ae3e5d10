"""A first guess at the k balls of a given radius that hold most weight."""

from collections.abc import Callable

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.setcover.losses import Losses
from distbb.setcover.partial_walk import lost_by, plain_weights, walk_within
from distbb.setcover.row_weighting import columns_in, start_walk
from distbb.sets.sparse import Matrix, count_of, from_lists, list_of
from distbb.spaces.furthest_first import begun
from distbb.spaces.interface import Space, Wanted
from distbb.work.steps import OPERATION, finish, finish_within, metered

_FIRST_ROWS = 300
_LISTING = 0.15  # in work
_PATIENCE = 300  # operations for each entry of the matrix
_MOST_PATIENCE = 0.1  # in work


def heaviest_centers(
    space: Space, weights: Floats, radius: float, seed: int, keep_going: Callable[[], bool]
) -> tuple[Floats, Ints]:
    """The centres of a solution, and the points that they were chosen on."""
    problem, random = space.problem, np.random.default_rng(seed)
    fixed, to_fixed = problem.fixed_centers, begun(space, problem.fixed_centers).distances
    points = random.permutation(np.flatnonzero((weights > 0) & (to_fixed > radius)))
    if problem.k == len(fixed) or not len(points):
        return fixed, points
    ids, matrix = _affordable_list(space, points, radius, keep_going)
    if matrix is None or not count_of(matrix.columns):
        return fixed, ids
    columns = _heaviest_columns(matrix, weights[ids], problem.k - len(fixed), seed, keep_going)
    clusters = from_lists([list_of(matrix.columns, column) for column in columns], len(ids))
    return np.concatenate([fixed, finish(space.best_centers(ids, clusters))]), ids


def _affordable_list(
    space: Space, points: Ints, radius: float, keep_going: Callable[[], bool]
) -> tuple[Ints, Matrix | None]:
    """On as many of the first points as can be listed in a moment."""
    found: tuple[Ints, Matrix | None] = points[:0], None
    size = min(_FIRST_ROWS, len(points))
    while size > len(found[0]) and keep_going():
        ids, wanted = space.ordered(points[:size]), Wanted(most_work=_LISTING)
        listing = finish_within(metered(space.columns(ids, radius, wanted)), _LISTING, keep_going)
        if listing is None or listing[0] is None:
            size //= 3
        else:
            found = ids, listing[0]
            size = min(3 * size, len(points)) if listing[1] < _LISTING / 10 else 0
    return found


def _heaviest_columns(
    matrix: Matrix, weights: Floats, count: int, seed: int, keep_going: Callable[[], bool]
) -> Ints:
    losses, slots = Losses(weights, 0.0), from_lists([np.empty(0, np.uint32)] * count, len(weights))
    walk = start_walk(*matrix, plain_weights(losses), slots, seed)
    work = min(_PATIENCE * (len(matrix.rows.members) + 30 * len(weights)) * OPERATION, _MOST_PATIENCE)
    while True:
        best, lost = columns_in(walk), lost_by(walk, losses)
        if not lost or not finish_within(
            walk_within(walk, *matrix, Losses(weights, lost - 1), work), np.inf, keep_going
        ):
            return best
