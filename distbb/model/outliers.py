"""How much weight a cover may leave out."""

from dataclasses import dataclass

import numpy as np

from distbb.model.arrays import Floats, Ints

LEFT_OUT = -1  # as a label


@dataclass(frozen=True, eq=False)
class Outliers:
    """`weights` and `spare` are whole numbers of a `unit`, so that their sums are exact in any order.

    Less is spare than all the points weigh. No point within `kept_within` of a centre is left out.
    """

    weights: Floats
    spare: float
    unit: float = 1.0
    is_weighted: bool = False
    kept_within: float = 0.0

    @property
    def total(self) -> float:
        return float(self.weights.sum())

    @property
    def allows_none(self) -> bool:
        return bool(self.weights.min() > self.spare)


def furthest(distances: Floats, weights: Floats, spare: float) -> Ints:
    """The furthest points, in falling order, up to the first with which they weigh more than is spare."""
    count = int(2 * len(weights) * spare / max(weights.sum(), 1.0)) + 16
    while True:
        is_all = 4 * count >= len(weights)
        some = np.arange(len(weights)) if is_all else np.argpartition(distances, -count)[-count:]
        order = some[np.argsort(-distances[some], kind="stable")]
        last = int(np.searchsorted(np.cumsum(weights[order]), spare, "right"))
        if is_all or last < count:
            return order[: last + 1]
        count *= 4


def trimmed_radius(distances: Floats, weights: Floats, spare: float) -> float:
    """The least radius beyond which the points weigh no more than is spare."""
    beyond = furthest(distances, weights, spare)
    return float(distances[beyond[-1]]) if weights[beyond].sum() > spare else 0.0
