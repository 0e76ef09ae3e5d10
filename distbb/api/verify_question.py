"""Whether a result answers the question that was asked. Its own fields could have been edited."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from distbb.api.weights import checked_outliers
from distbb.geometries.registry import METRICS
from distbb.model import checks
from distbb.model.arrays import Flags, Floats
from distbb.model.errors import InputError
from distbb.model.lengths import earth_radius, length_in
from distbb.model.result import Objective, Result

_RADIUS_TOLERANCE = 1e-8  # as a share of the radius
_ROUNDING = 1e-14  # of a centre, as a share of its largest coordinate


@dataclass(frozen=True)
class Asked:
    """With `k` or `radius` the question is whole, and what is not given has the default that a search has.

    With both it is that of `most`, which may leave out anything. With neither, only what is given counts.
    """

    k: int | None
    radius: float | str | None
    objective: Objective | None
    fixed_centers: ArrayLike | None
    outliers: float | str | None
    weights: ArrayLike | None

    def faults_of(self, result: Result, n: int) -> Iterator[str]:
        """The points have `n` columns."""
        is_whole = self.k is not None or self.radius is not None
        if self.k is not None and checks.whole_number("k", self.k, least=1) != result.k:
            yield f"the result is for k = {result.k}, but the question has k = {self.k}"
        if self.radius is not None:
            yield from self._too_large(result)
        checks.one_of("objective", objective := self.objective or "max", get_args(Objective))
        if (is_whole or self.objective) and objective != result.minimized:
            yield f"the result has the objective {result.minimized}, but the question has {objective}"
        if is_whole or self.fixed_centers is not None:
            yield from self._other_fixed_centers(result, n)
        if self.k is not None and self.radius is not None:
            if self.outliers is not None:
                raise InputError("with both k and a radius the question is most's, which takes no outliers")
        elif is_whole or self.outliers is not None:
            yield from self._other_outliers(result)

    def _too_large(self, result: Result) -> Iterator[str]:
        radius, unit = length_in("the radius", self.radius, None)
        if unit and not result.unit:
            raise InputError(f"the radius is in {unit}, but the result is not on the globe")
        radius *= earth_radius(result.unit) / earth_radius(unit) if unit else 1.0
        geometry = METRICS[result.metric]
        if geometry.same_within is not None:
            rounding = geometry.same_within * (earth_radius(result.unit) if result.unit else 1.0)
        else:
            rounding = 0.0 if geometry.own_sites else _ROUNDING * np.abs(result.centers).max()
        if (largest := result.radii.max()) > radius * (1 + _RADIUS_TOLERANCE) + rounding:
            yield f"a ball has the radius {largest:.12g}, but the question allows {radius:.12g}"

    def _other_fixed_centers(self, result: Result, n: int) -> Iterator[str]:
        fixed = METRICS[result.metric].as_centers(self.fixed_centers, n, "fixed_centers")
        if len(fixed) != result.fixed:
            yield f"the result has {result.fixed} fixed centres, but the question has {len(fixed)}"
        elif not all(is_at(result.centers[: result.fixed], center, result).any() for center in fixed):
            yield "the result's fixed centres are not those of the question"

    def _other_outliers(self, result: Result) -> Iterator[str]:
        allowed = 0.0
        if self.outliers is not None:
            spared = checked_outliers(self.outliers, self.weights, len(result.labels))
            allowed = spared.spare * spared.unit if spared else 0.0
        if not math.isclose(stated := result.outliers or 0.0, allowed, rel_tol=1e-12):
            yield f"the result may leave out {stated:.12g}, but the question allows {allowed:.12g}"


def is_at(rows: Floats, center: Floats, result: Result) -> Flags:
    geometry = METRICS[result.metric]
    if geometry.same_within is None:
        return np.asarray((rows == center).all(axis=1))
    return geometry.distances(rows, center[None], np.zeros(len(rows), np.int64)) <= geometry.same_within
