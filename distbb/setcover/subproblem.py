"""A node of the search: can `budget` of these columns cover these rows, but for the `losses`?"""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from distbb.model.arrays import Flags, Floats, Ints
from distbb.setcover.cuts import NO_CUTS, Cuts
from distbb.setcover.losses import Losses
from distbb.sets.sparse import (
    Ids,
    Matrix,
    Sets,
    count_of,
    from_lists,
    from_sizes,
    joined,
    list_of,
    restrict,
    sizes_of,
    sums_of,
    transpose,
)
from distbb.work.steps import OPERATION


class Decision(NamedTuple):
    """Some column of the cover holds both of the rows with these labels `together`, or none does.

    Of one row taken twice, it says whether the row is covered or lost.
    """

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
    written_off: Floats
    gains: Floats  # by label, what trials on the row have gained, or NaN. A whole tree shares and updates it
    budget: int
    taken: Ints = field(default_factory=lambda: np.empty(0, np.int64))  # origins of the columns paid for
    decisions: tuple[Decision, ...] = ()
    losses: Losses | None = None
    cuts: Cuts = NO_CUTS
    slack: float = math.inf  # an estimate, which only says how much effort the node is worth

    @staticmethod
    def whole(matrix: Matrix, budget: int, losses: Losses | None = None) -> "Subproblem":
        count, m = count_of(matrix.columns), count_of(matrix.rows)
        return Subproblem(
            columns=matrix.columns,
            rows=matrix.rows,
            origins=np.arange(count),
            labels=np.arange(m),
            x=np.zeros(count),
            y=np.zeros(m),
            written_off=np.zeros(m),
            gains=np.full(m, np.nan),
            budget=budget,
            losses=losses,
        )

    @property
    def is_solved(self) -> bool:
        return self.budget >= 0 and (self.losses.allows_all if self.losses else len(self.y) == 0)

    @property
    def copying_work(self) -> float:
        return 8e-5 + 4 * len(self.rows.members) * OPERATION

    @property
    def lacks(self) -> Floats:
        """How much of each row the fractional cover leaves uncovered."""
        lacks: Floats = np.maximum(1 - sums_of(self.rows, self.x), 0.0)
        return lacks

    def shared_columns(self, first_row: int, second_row: int) -> Ids:
        return np.intersect1d(
            list_of(self.rows, first_row), list_of(self.rows, second_row), assume_unique=True
        )

    def with_loss_columns(self) -> tuple[Sets, Floats]:
        """The rows and the fractional cover, with one more column for each row that may be lost."""
        if not self.losses:
            return self.rows, self.x
        (starts, members, width), is_optional = self.rows, self.losses.is_optional
        added = np.arange(width, width + np.count_nonzero(is_optional))
        rows = from_sizes(
            sizes_of(self.rows) + is_optional,
            np.insert(members, starts[1:][is_optional], added),
            width + len(added),
        )
        lost = (self.lacks + self.written_off)[is_optional]
        return rows, np.concatenate([self.x, lost])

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
            written_off=self.written_off[kept_rows],
            losses=self.losses and self.losses.only(kept_rows),
            cuts=self.cuts.among(kept_rows),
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
            written_off=np.concatenate([self.written_off, np.zeros(len(added))]),
            decisions=(*self.decisions, *decisions),
            losses=self.losses and self.losses.with_required(len(added)),
        )
        return grown.only(kept)
