"""A linear program that grows by rows and by columns, and keeps its basis as it does."""

import numpy as np

from distbb.methods.sum.simplex import Basis, Program, iterate
from distbb.model.arrays import Flags, Floats, Ints
from distbb.work.steps import OPERATION, SLICE, Steps

_ARTIFICIAL_COST = 4.0  # well above a good cover, which costs 1
_MOST_DRIFT = 1e-9  # of a basic reduced cost; an inverse that is further off is given up


class LinearProgram:
    """Least cost, with the first rows adding up to the `counts`, and each later one to at least 1.

    The demands are `perturbed` while it pivots, so that it does not stall.
    """

    def __init__(self, counts: Floats) -> None:
        rows = len(counts)
        self.matrix = np.zeros((0, rows), np.bool_)  # by column, and then by row
        self.costs, self.duals, self.reduced = np.zeros(0), np.zeros(rows), np.zeros(0)
        self.demands, self.perturbed = counts, counts.copy()
        self._signs = np.zeros(0)
        self._starts, self._entries = np.zeros(1, np.int64), np.zeros(0, np.uint32)
        self._basic, self._inverse = np.full(rows, -1), np.eye(rows)

    @property
    def value(self) -> float:
        return float(self.duals @ self.demands)

    def solution(self) -> Floats:
        values, real = np.zeros(len(self.costs)), self._basic >= 0
        values[self._basic[real]] = np.einsum("r,rp->p", self.demands, self._inverse)[real]
        return values

    def add_columns(self, matrix: Flags, costs: Floats, sign: float = 1.0) -> None:
        self.matrix = np.concatenate([self.matrix, matrix])
        self.costs = np.concatenate([self.costs, costs])
        self.reduced = np.concatenate([self.reduced, np.zeros(len(costs))])
        self._signs = np.concatenate([self._signs, np.full(len(costs), sign)])
        self._index(matrix)

    def add_rows(self, matrix: Flags, perturbed: Floats) -> None:
        """Each brings a column for its surplus."""
        old, new, first = len(self.demands), len(perturbed), len(self.costs)
        in_basis = np.zeros((old, new))
        in_basis[self._basic >= 0] = matrix[self._basic[self._basic >= 0]]
        through = self._inverse @ in_basis
        is_met = self.perturbed @ through > perturbed
        signs = np.where(is_met, -1.0, 1.0)
        self._inverse = np.block([[self._inverse, -through * signs], [np.zeros((new, old)), np.diag(signs)]])
        self._basic = np.concatenate([self._basic, np.where(is_met, first + np.arange(new), -1)])
        self.demands = np.concatenate([self.demands, np.ones(new)])
        self.perturbed = np.concatenate([self.perturbed, perturbed])
        self.matrix = np.concatenate([self.matrix, matrix], axis=1)
        self._index_anew()
        self.add_columns(np.eye(new, old + new, old, np.bool_), np.zeros(new), -1.0)

    def keep_columns(self, columns: Ints) -> Ints:
        """Returns those that stay, among which are the basis and the surpluses."""
        wanted = self._signs < 0
        wanted[columns] = wanted[self._basic[self._basic >= 0]] = True
        self._basic = np.where(self._basic >= 0, (np.cumsum(wanted) - 1)[self._basic], -1)
        self.matrix, self.costs = self.matrix[wanted], self.costs[wanted]
        self._signs, self.reduced = self._signs[wanted], self.reduced[wanted]
        self._index_anew()
        return np.flatnonzero(wanted)

    def solve(self) -> Steps[int]:
        """Returns the number of pivots."""
        rows, columns, pivots = len(self.demands), len(self.costs), 0
        program = Program(self._starts, self._entries, self._signs, self.costs, self.perturbed)
        self.duals, scratch = np.zeros(rows), (np.zeros(columns), np.zeros(rows), np.zeros(rows))
        may_restart = True
        while pivots < 100 * rows + 1000:
            costs = np.where(self._basic >= 0, self.costs[self._basic], _ARTIFICIAL_COST)
            basis = Basis(
                self._basic, costs, self._inverse, np.zeros(rows), self.duals, self.reduced, *scratch
            )
            made, has_ended, operations, error = iterate(program, basis, float(SLICE))
            pivots += made
            yield 3e-5 + operations * OPERATION
            if not error < _MOST_DRIFT and may_restart:
                self._basic, self._inverse, may_restart = np.full(rows, -1), np.eye(rows), False
            elif has_ended:
                break
        return pivots

    def _index_anew(self) -> None:
        self._starts, self._entries = self._starts[:1], self._entries[:0]
        self._index(self.matrix)

    def _index(self, matrix: Flags) -> None:
        places, rows = np.flatnonzero(matrix), max(matrix.shape[1], 1)
        ends = np.searchsorted(places, np.arange(1, len(matrix) + 1) * rows)
        self._starts = np.concatenate([self._starts, self._starts[-1] + ends])
        self._entries = np.concatenate([self._entries, places.astype(np.uint32) % np.uint32(rows)])
