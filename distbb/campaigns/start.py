"""What a run takes over from its neighbour in k."""

import math
from dataclasses import dataclass

import numpy as np

from distbb.campaigns.record import Row
from distbb.model.arrays import Floats, Ints
from distbb.model.result import Objective

COLUMNS = ("k", "value", "centers", "radii", "labels", "sample")
_MERGING_OPERATIONS = 10**7  # no time limit counts them


@dataclass(frozen=True, eq=False)
class Start:
    """A cover by at most k balls, and the points that proved to matter. The solver trusts neither."""

    k: int | None
    centers: Floats
    radii: Floats
    labels: Ints
    sample: Ints | None
    value: float = math.nan

    @staticmethod
    def of(row: Row | None) -> "Start | None":
        """None if the run found no cover."""
        if not row or not row.get("centers"):
            return None
        centers, radii, labels = (
            np.array(row["centers"]),
            np.array(row["radii"]),
            np.array(row["labels"], np.int64),
        )
        sample = None if row.get("sample") is None else np.array(row["sample"], np.int64)
        return Start(row["k"], centers, radii, labels, sample, row["value"])

    def cover(self, k: int, objective: Objective, is_free_euclidean: bool, fixed: int = 0) -> Floats | Ints:
        """As `solve` takes a start: centres, or for `sum` labels, as there the nearest centre may be dear."""
        if not is_free_euclidean:
            return self._fullest(k, objective, fixed)
        centers, radii, labels = self.centers.copy(), self.radii.copy(), self.labels.copy()
        kept = np.arange(len(radii))
        tries = 1 + _MERGING_OPERATIONS // ((centers.size + 1000) * max(len(kept) - k, 1))
        while len(kept) > k:
            first, second = kept[list(_cheapest_pair(centers[kept], radii[kept], objective, tries))]
            centers[first], radii[first] = _ball_around(centers[[first, second]], radii[[first, second]])
            labels[labels == second] = first
            kept = kept[kept != second]
        return labels if objective == "sum" else centers[kept]

    def _fullest(self, k: int, objective: Objective, fixed: int) -> Floats | Ints:
        """Where no centre can be put between two others, the balls with the fewest points are dropped."""
        if objective == "sum" and len(self.centers) <= k:
            return self.labels
        sizes = np.bincount(self.labels[self.labels >= 0], minlength=len(self.centers))
        sizes[:fixed] = len(self.labels) + 1
        return self.centers[np.sort(np.argsort(-sizes, kind="stable")[:k])]


def _cheapest_pair(centers: Floats, radii: Floats, objective: Objective, tries: int) -> tuple[int, int]:
    """The larger ball comes first. The other is among the `tries` smallest."""
    order = np.argsort(radii, kind="stable")
    best = np.inf, len(order), 0
    for rank, ball in enumerate(order[: min(tries, len(order) - 1)]):
        larger = order[rank + 1 :]
        distances = np.hypot.reduce(centers[larger] - centers[ball], axis=1, initial=0.0)
        merged = np.maximum(radii[larger], (distances + radii[larger] + radii[ball]) / 2)
        costs = merged - radii[larger] - radii[ball] if objective == "sum" else merged
        best = min(best, (costs.min(), int(larger[costs.argmin()]), int(ball)))
    return best[1:]


def _ball_around(centers: Floats, radii: Floats) -> tuple[Floats, float]:
    """The smallest around two balls, the first of which is the larger."""
    distance = np.hypot.reduce(centers[1] - centers[0], initial=0.0)
    growth = (distance + radii[1] - radii[0]) / 2
    if growth <= 0:
        return centers[0], radii[0]
    return centers[0] + (centers[1] - centers[0]) * (growth / distance), radii[0] + growth
