"""All that a picture or a page shows, checked."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from distbb.geometries.record import Picture
from distbb.geometries.registry import METRICS, distances_in
from distbb.model.arrays import Floats, Ints
from distbb.model.errors import InputError
from distbb.model.result import Metric, Result

_RIM_TOLERANCE = 1e-6  # as a share of the radius


@dataclass(frozen=True, kw_only=True, eq=False)
class Subject:
    """`sites` has no rows if they are the points. Each part of the `outline` is a line or a closed ring."""

    points: Floats
    result: Result
    sites: Floats
    weights: Floats | None = None
    outline: Sequence[Floats] = ()
    point_names: Sequence[str] | None = None
    center_names: Sequence[str] | None = None

    @property
    def extent(self) -> Floats:
        """Places that show where it lies: the points, or those of an area's outline."""
        return self.points if len(self.points) else np.vstack([self.result.centers, *self.outline])

    @property
    def picture(self) -> Picture:
        return METRICS[self.result.metric].picture

    @cached_property
    def distances(self) -> Floats:
        return distances_in(self.result, self.points)

    @property
    def supporting(self) -> Ints:
        """The points on the rim of their ball, in the full space."""
        labels = self.result.labels
        is_far = self.distances >= self.result.radii[labels] * (1 - _RIM_TOLERANCE)
        return np.flatnonzero(is_far & (labels >= 0))

    @property
    def served(self) -> Floats | None:
        """The weight in each ball."""
        if self.weights is None:
            return None
        kept = self.result.labels >= 0
        return np.bincount(self.result.labels[kept], self.weights[kept], len(self.result.radii)).astype(float)


def checked_outline(outline: Iterable[ArrayLike] | None, metric: Metric, n: int) -> list[Floats]:
    if outline is None:
        return []
    if n != 2 or METRICS[metric].picture in ("chart", "cap"):
        raise InputError("an outline is drawn only in the plane or on the globe")
    parts = list(outline)
    if any(np.ndim(part) != 2 for part in parts):
        raise InputError("outline must be a list of rings and lines, each with a row for every corner")
    checked = [METRICS[metric].as_centers(part, n, f"outline[{at}]") for at, part in enumerate(parts)]
    return [np.asarray(part) for part in checked if len(part)]


def checked_names(argument: str, names: Sequence[str | None] | None, count: int) -> list[str] | None:
    if names is not None and len(names) != count:
        raise InputError(f"{argument} must have {count:,} names, not {len(names):,}")
    return None if names is None else ["" if name is None else str(name) for name in names]
