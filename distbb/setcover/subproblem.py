"""A node of the search: can `budget` of these columns cover these rows?"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from distbb.model.arrays import Flags, Floats, Ints
from distbb.sets.inclusion import drop_nested, is_too_wide_to_compare
from distbb.sets.sparse import (
    Ids,
    Matrix,
    Sets,
    count_of,
    from_lists,
    joined,
    list_of,
    restrict,
    sizes_of,
    transpose,
)
from distbb.work.steps import OPERATION, Steps

_WORTH_ANOTHER_ROUND = 0.97  # of the entries left by a round of reductions


class Decision(NamedTuple):
    """Some column of the cover holds both of the rows with these labels `together`, or none does."""

    first: int
    second: int
    together: bool


@dataclass(frozen=True, kw_only=True, eq=False)
class Subproblem:
    """A row's label is its number in the whole matrix. Decision `d` labels the row it adds `-1 - d`.

    `x` and `y` are a fractional cover and row prices, from which the relaxation starts.
    """

    columns: Sets
    rows: Sets
    origins: Ints  # each column's number in the whole matrix
    labels: Ints
    x: Floats
    y: Floats
    budget: int
    taken: Ints = field(default_factory=lambda: np.empty(0, np.int64))  # origins of the columns paid for
    decisions: tuple[Decision, ...] = ()

    @staticmethod
    def whole(matrix: Matrix, budget: int) -> "Subproblem":
        count, m = count_of(matrix.columns), count_of(matrix.rows)
        return Subproblem(
            columns=matrix.columns,
            rows=matrix.rows,
            origins=np.arange(count),
            labels=np.arange(m),
            x=np.zeros(count),
            y=np.zeros(m),
            budget=budget,
        )

    @property
    def is_solved(self) -> bool:
        return len(self.y) == 0 and self.budget >= 0

    @property
    def copying_work(self) -> float:
        return 8e-5 + 4 * len(self.rows.members) * OPERATION

    def shared_columns(self, first_row: int, second_row: int) -> Ids:
        return np.intersect1d(
            list_of(self.rows, first_row), list_of(self.rows, second_row), assume_unique=True
        )

    def only(self, kept_columns: Flags, kept_rows: Flags | None = None) -> "Subproblem":
        kept_rows = np.ones(len(self.y), np.bool_) if kept_rows is None else kept_rows
        rows = restrict(self.rows, kept_rows, kept_columns)
        return replace(
            self,
            columns=transpose(rows),
            rows=rows,
            origins=self.origins[kept_columns],
            labels=self.labels[kept_rows],
            x=self.x[kept_columns],
            y=self.y[kept_rows],
        )

    def taking(self, columns: Ints) -> "Subproblem":
        """With these distinct columns in the cover."""
        open_rows, left = np.ones(len(self.y), np.bool_), np.ones(len(self.x), np.bool_)
        for column in columns:
            open_rows[list_of(self.columns, column)] = left[column] = False
        taken = np.concatenate([self.taken, self.origins[columns]])
        return replace(self.only(left, open_rows), budget=self.budget - len(columns), taken=taken)

    def deciding(self, decisions: list[Decision], useless: Flags) -> "Subproblem":
        """With these decisions made, and without the `useless` columns."""
        labels, kept = self.labels.tolist(), ~useless
        added: dict[int, Ids] = {}
        for number, decision in enumerate(decisions, len(self.decisions)):
            first, second = (
                added[label] if label in added else list_of(self.rows, labels.index(label))
                for label in decision[:2]
            )
            shared = np.intersect1d(first, second, assume_unique=True)
            if decision.together:
                added[-1 - number] = shared
            else:
                kept[shared] = False
        grown = replace(
            self,
            rows=joined(self.rows, from_lists(list(added.values()), len(kept))),
            labels=np.array([*labels, *added], np.int64),
            y=np.concatenate([self.y, np.zeros(len(added))]),
            decisions=(*self.decisions, *decisions),
        )
        return grown.only(kept)


def reduced(node: Subproblem) -> Steps[Subproblem | None]:
    """A smaller subproblem that has a cover if this one has. None if it plainly has none."""
    entries = np.inf
    while True:
        yield node.copying_work
        sizes = sizes_of(node.rows)
        if node.budget < min(len(sizes), 1) or not sizes.all():
            return None
        if (sizes == 1).any():
            node = node.taking(
                np.unique(node.rows.members[node.rows.starts[:-1][sizes == 1]]).astype(np.int64)
            )
        elif not (used := sizes_of(node.columns) > 0).all():
            node = node.only(used)
        elif len(node.rows.members) >= _WORTH_ANOTHER_ROUND * entries:
            return node
        else:
            entries = len(node.rows.members)
            # A column can give way to one that holds all its rows. A row is covered along with any row
            # whose columns are all its own.
            x, y = node.x.copy(), node.y.copy()
            kept_columns = np.ones(len(x), np.bool_)
            if not is_too_wide_to_compare(node.columns):
                kept_columns = yield from drop_nested(node.columns, node.rows, x, True)
            kept_rows = yield from drop_nested(node.rows, node.columns, y, False)
            node = replace(node, x=x, y=y).only(kept_columns, kept_rows)
