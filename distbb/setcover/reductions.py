"""Makes a subproblem smaller without losing its last cover."""

from dataclasses import replace

import numpy as np

from distbb.setcover.partial_reductions import nested_rows, with_heaviest_columns, without_bare_rows
from distbb.setcover.subproblem import Subproblem
from distbb.sets.inclusion import drop_nested, is_too_wide_to_compare
from distbb.sets.sparse import sizes_of
from distbb.work.steps import Steps

_WORTH_ANOTHER_ROUND = 0.97  # of the entries left by a round of reductions


def reduced(node: Subproblem) -> Steps[Subproblem | None]:
    """A smaller subproblem that has a cover if this one has. None if it plainly has none."""
    entries = np.inf
    while True:
        yield node.copying_work
        if node.losses:
            rest = without_bare_rows(node, node.losses)
            if rest is None or rest.is_solved:
                return rest
            assert rest.losses
            node = rest if rest.losses.is_optional.any() else replace(rest, losses=None)
        sizes = sizes_of(node.rows)
        if node.budget < min(len(sizes), 1) or not sizes.all():
            return None
        # Every cover has the only column of a row, unless it may lose the row.
        is_forced = (sizes == 1) & ~node.losses.is_optional if node.losses else sizes == 1
        if is_forced.any():
            node = node.taking(
                np.unique(node.rows.members[node.rows.starts[:-1][is_forced]]).astype(np.int64)
            )
        elif node.losses and (sizes == 1).all():
            return with_heaviest_columns(node, node.losses)
        elif not (used := sizes_of(node.columns) > 0).all():
            node = node.only(used)
        elif len(node.rows.members) >= _WORTH_ANOTHER_ROUND * entries:
            return node
        else:
            entries = len(node.rows.members)
            node = yield from _without_nested(node)


def _without_nested(node: Subproblem) -> Steps[Subproblem]:
    """A column or a row that goes leaves its share, or its price and its place in cuts, to its heir."""
    columns, rows, losses = np.arange(len(node.x)), np.arange(len(node.y)), node.losses
    # A column can give way to one that holds all its rows: no more rows are then lost.
    is_too_wide = is_too_wide_to_compare(node.columns)
    column_heirs = columns if is_too_wide else (yield from drop_nested(node.columns, node.rows, True))
    if losses:
        row_heirs, losses = yield from nested_rows(node, losses)
    else:  # a row is covered along with any row whose columns are all its own
        row_heirs = yield from drop_nested(node.rows, node.columns, False)
    x, y = np.bincount(column_heirs, node.x, len(columns)), np.bincount(row_heirs, node.y, len(rows))
    node = replace(
        node, x=x.astype(np.float64), y=y.astype(np.float64), losses=losses, cuts=node.cuts.moved(row_heirs)
    )
    return node.only(column_heirs == columns, row_heirs == rows)
