"""Checks a result against its points, with plain numpy and none of the solver's code."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from distbb.api.verify_area import check_area
from distbb.api.verify_question import Asked, is_at
from distbb.api.weights import as_weights
from distbb.geometries.areas.given import points_and_area
from distbb.geometries.registry import METRICS, checked_sites, distances_in
from distbb.model.area import Area
from distbb.model.arrays import Floats
from distbb.model.errors import InputError
from distbb.model.outliers import LEFT_OUT
from distbb.model.result import OPTIMAL_GAP, Objective, Result

_TOLERANCE = 1e-9  # relative to the radius in question, whatever the spread of the data


@dataclass(frozen=True)
class Verification:
    """`objective` is recomputed from the points, or NaN if the result is not one for such points.

    Each of the `faults` is a sentence. A verification is true when it has none.
    """

    objective: float
    faults: tuple[str, ...]

    @property
    def valid(self) -> bool:
        return not self.faults

    def __bool__(self) -> bool:
        return self.valid


def verify(
    points: ArrayLike | Area,
    result: Result,
    *,
    k: int | None = None,
    radius: float | str | None = None,
    objective: Objective | None = None,
    sites: ArrayLike | None = None,
    fixed_centers: ArrayLike | None = None,
    outliers: float | str | None = None,
    weights: ArrayLike | None = None,
) -> Verification:
    """Checks that at most k balls cover the points, and that the objective is theirs.

    Given `sites`, as `solve` takes them, it checks too that every centre but the fixed ones lies on one.
    Points may be left out as far as the result's `outliers` allows; if it used `weights`, they are needed.
    The lower bound is not checked, except that it may not contradict the rest: its proof is the search.

    The question is taken from the result, unless it is given as `solve`, `fewest` or `most` took it. With `k`
    or `radius` it counts as given whole, so there may be no other fixed centres or outliers than are named.
    """
    if not isinstance(result, Result):
        raise InputError(f"result must be a Result, not a {type(result).__name__}")
    points, area, _ = points_and_area(points, result.metric)
    coordinates = METRICS[result.metric].as_points(points)
    places = checked_sites(sites, coordinates, result.metric)
    if misfit := misfit_of(coordinates[:0] if area else coordinates, result):
        return Verification(math.nan, (misfit,))
    asked = Asked(k, radius, objective, fixed_centers, outliers, weights)
    unasked = tuple(asked.faults_of(result, coordinates.shape[1]))
    if area:
        if weights is not None:
            raise InputError("an area has no weights")
        needed_radius, gaps = check_area(area, result)
        return Verification(
            needed_radius,
            (*gaps, *_false_claims(needed_radius, result), *_off_site(places, result), *unasked),
        )
    if weights is None and result.total_weight is not None:
        raise InputError("the result left points out by their weights, so the weights are needed to check it")
    counts = np.ones(len(coordinates)) if weights is None else as_weights(weights, len(coordinates))
    distances = np.where(result.labels == LEFT_OUT, 0.0, distances_in(result, coordinates))
    needed = np.zeros(len(result.radii))
    np.maximum.at(needed, result.labels, distances)
    value = _objective(needed, result)
    faults = (
        *unasked,
        *_uncovered(distances, result),
        *_left_out(counts, result),
        *_false_claims(value, result),
        *_off_site(places, result),
    )
    return Verification(value, faults)


def misfit_of(points: Floats, result: Result) -> str | None:
    """Why the result cannot be one for these points, if it cannot. An area has none."""
    m, n = points.shape
    centers, radii, labels = result.centers, result.radii, result.labels
    if result.covers_area != (not m):
        return "the result covers " + ("an area, not points" if m else "points, not an area")
    if labels.shape != (m,):
        return f"the result labels {labels.size:,} points, but there are {m:,}"
    if centers.ndim != 2 or radii.shape != (len(centers),):
        return "the result does not have one centre for each radius"
    if result.sites is not None and (
        result.sites.shape != radii.shape or result.sites.dtype.kind not in "iu"
    ):
        return "the result does not have one site number for each radius"
    if fault := METRICS[result.metric].center_fault(centers, n):
        return fault
    if not (np.isfinite(centers).all() and np.isfinite(radii).all() and (radii >= 0).all()):
        return "a centre or a radius is not finite, or a radius is negative"
    if (
        labels.dtype.kind not in "iu"
        or labels.min(initial=0) < (0 if result.outliers is None else LEFT_OUT)
        or labels.max(initial=0) >= len(centers)
    ):
        return f"a label is not one of the balls 0 to {len(centers) - 1}"
    return None


def _uncovered(distances: Floats, result: Result) -> Iterator[str]:
    outside = np.flatnonzero(distances * (1 - _TOLERANCE) > result.radii[result.labels])
    if len(outside):
        point = outside[0]
        ball = result.labels[point]
        yield (
            f"points outside their ball: {len(outside):,}; the first is number {point + 1:,}, "
            f"{distances[point]:.12g} from the centre of ball {ball}, of radius {result.radii[ball]:.12g}"
        )


def _left_out(weights: Floats, result: Result) -> Iterator[str]:
    lost, error = math.fsum(weights[result.labels == LEFT_OUT]), 2.0**-50 * len(weights) * weights.sum()
    error *= bool((weights % 1).any() or weights.sum() >= 2.0**52)  # whole weights are added exactly
    if lost > (result.outliers or 0.0) + error:
        yield f"the points left out weigh {lost:.12g}, but only {result.outliers or 0:.12g} may"
    elif abs(lost - result.left_out) > error:
        yield f"the weight left out is given as {result.left_out:.12g}, but the points make it {lost:.12g}"


def _off_site(sites: Floats | None, result: Result) -> Iterator[str]:
    for ball, center in enumerate(() if sites is None else result.centers):
        assert sites is not None
        number = -1 if result.sites is None else int(result.sites[ball])
        if number >= 0 and (number >= len(sites) or not is_at(sites[number : number + 1], center, result)[0]):
            yield f"the centre of ball {ball} is not the site that the result names, in row {number}"
            return
        if number < 0 and ball >= result.fixed and not is_at(sites, center, result).any():
            yield f"the centre of ball {ball} is not on a site"
            return


def _false_claims(objective: float, result: Result) -> Iterator[str]:
    if len(result.centers) > result.k:
        yield f"there are {len(result.centers)} balls, but k is {result.k}"
    claim = f"the objective is given as {result.objective:.12g}"
    if not math.isclose(result.objective, objective, rel_tol=_TOLERANCE):
        yield f"{claim}, but the points make it {objective:.12g}"
    elif not math.isclose(result.objective, stated := _objective(result.radii, result), rel_tol=_TOLERANCE):
        yield f"{claim}, but the radii make it {stated:.12g}"
    if not result.lower_bound <= result.objective:
        yield f"{claim}, but the lower bound as {result.lower_bound:.12g}"
    if result.status == "optimal" and result.gap > OPTIMAL_GAP + _TOLERANCE:
        yield f"the status is optimal, but the gap is {result.gap:.3g}"


def _objective(radii: Floats, result: Result) -> float:
    return float(radii.max() if result.minimized == "max" else radii.sum())
