"""The reductions that still hold when rows may be lost."""

from dataclasses import replace

import numpy as np

from distbb import jit
from distbb.model.arrays import Floats, Ints
from distbb.setcover.losses import Losses
from distbb.setcover.subproblem import Subproblem
from distbb.sets.inclusion import last_heirs, lies_in, rarest_member, signatures_of
from distbb.sets.sparse import Ids, Sets, members_of, signed, sizes_of
from distbb.work.steps import OPERATION, SLICE, Steps


def without_bare_rows(node: Subproblem, losses: Losses) -> Subproblem | None:
    """A row with no column is lost by every cover. None if that is more than can be spared."""
    is_held = sizes_of(node.rows) > 0
    spare = losses.spare - float(losses.weights[~is_held].sum())
    if spare < 0:
        return None
    node = replace(node, losses=Losses(losses.weights, spare))
    return node if is_held.all() else node.only(np.ones(len(node.x), np.bool_), is_held)


def with_heaviest_columns(node: Subproblem, losses: Losses) -> Subproblem | None:
    """Where no two columns share a row, the heaviest lose least. None if even they lose too much."""
    weights = np.bincount(node.rows.members, losses.weights, len(node.x))
    solved = node.taking(np.argsort(-weights, kind="stable")[: min(node.budget, np.count_nonzero(weights))])
    return solved if solved.is_solved else None


def nested_rows(node: Subproblem, losses: Losses) -> Steps[tuple[Ints, Losses]]:
    """For each row its heir, which is itself if it is still needed, and new weights for all.

    Say that a row is *over* another if it has all of that one's columns. A cover that loses it loses both.
    So a row over a required one is covered anyway, equal rows are one row of their joint weight, and a row
    is required if it and those under it weigh more than is spare.
    """
    heirs, weights, at_stake = np.arange(len(node.y)), losses.weights.copy(), losses.weights.copy()
    signatures, done = signatures_of(node.rows), 0
    while done < len(heirs):
        done, operations = _compare_rows(
            node.rows,
            node.columns,
            signatures,
            losses.weights,
            losses.spare,
            done,
            heirs,
            weights,
            at_stake,
        )
        yield operations * OPERATION
    return last_heirs(heirs), Losses(np.where(at_stake > losses.spare, np.inf, weights), losses.spare)


@jit.entry
def _compare_rows(
    rows: Sets,
    columns: Sets,
    signatures: Ids,
    given: Floats,
    spare: float,
    row: int,
    heirs: Ints,
    weights: Floats,
    at_stake: Floats,
) -> tuple[int, int]:
    operations = 0
    while row < len(heirs) and operations < SLICE:
        size, others = len(members_of(rows, row)), members_of(columns, rarest_member(rows, columns, row))
        for other in others:
            if heirs[other] == other and lies_in(rows, signatures, row, signed(other)):
                at_stake[other] += given[row]
                is_equal = len(members_of(rows, signed(other))) == size
                if heirs[row] == row and (is_equal or at_stake[row] > spare):
                    heirs[other] = row
                    weights[row] += weights[other] if is_equal else 0.0
                operations += size
        row, operations = row + 1, operations + 30 + 2 * len(others) + 4 * size
    return row, operations
