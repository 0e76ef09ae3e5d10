"""The second budget: rows may stay uncovered, as long as their weights add up to no more than is spare."""

from typing import NamedTuple

import numpy as np

from distbb.model.arrays import Flags, Floats
from distbb.sets.sparse import Sets, sizes_of


class Losses(NamedTuple):
    """Weights are positive whole numbers or infinite, so their sums are exact in any order."""

    weights: Floats
    spare: float

    @property
    def is_optional(self) -> Flags:
        """Every cover has the other rows."""
        return self.weights <= self.spare

    @property
    def allows_all(self) -> bool:
        return bool(self.weights.sum() <= self.spare)

    def only(self, rows: Flags) -> "Losses":
        return Losses(self.weights[rows], self.spare)

    def with_required(self, count: int) -> "Losses":
        return Losses(np.concatenate([self.weights, np.full(count, np.inf)]), self.spare)

    def excused(self, prices: Floats) -> Floats:
        """For each column of the table, no less than the prices of any rows that may be lost together.

        It is the fractional knapsack: the rows that are dearest for their weight go first.
        """
        rows = np.flatnonzero(self.is_optional)
        weights = self.weights[rows]
        rates = prices[rows].T / weights
        order = np.argsort(-rates, axis=-1)
        ordered = weights[order]
        lost = np.clip(self.spare - (np.cumsum(ordered, axis=-1) - ordered), 0.0, ordered)
        excused: Floats = (lost * np.take_along_axis(rates, order, -1)).sum(axis=-1) * (1 + 1e-12)
        return excused

    def rate(self, prices: Floats) -> float:
        """The price for each unit of weight of the row at which the knapsack is full, or else 0."""
        weights = self.weights[self.is_optional]
        rates = np.append(prices[self.is_optional] / weights, 0.0)
        order = np.argsort(-rates, kind="stable")
        return float(rates[order[np.searchsorted(np.cumsum(weights[order[:-1]]), self.spare, "right")]])


def is_within_reach(rows: Sets, losses: Losses | None) -> bool:
    """Whether the rows that have no column may all be lost."""
    is_bare = sizes_of(rows) == 0
    return losses.only(is_bare).allows_all if losses else not is_bare.any()


def least_columns(prices: Floats, losses: Losses | None) -> float:
    """If no column's load exceeds 1, a cover needs as many columns as the rows that it covers cost."""
    return float(prices.sum() - (losses.excused(prices) if losses else 0.0))
