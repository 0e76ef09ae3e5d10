"""From the caller's `start` to a cover."""

from dataclasses import replace
from typing import Any

import numpy as np

from distbb.demand.choice import demand_of
from distbb.demand.interface import Demand
from distbb.geometries.precomputed.matrix import as_site_rows
from distbb.geometries.registry import METRICS
from distbb.geometries.units import Units
from distbb.model.arrays import Floats, Ints
from distbb.model.errors import InputError
from distbb.model.job import Problem, Solution, without_empty_balls
from distbb.model.outliers import LEFT_OUT
from distbb.model.result import Result


def known_cover(start: Any, problem: Problem, units: Units) -> Solution | None:
    """`start` is a result, a table of centres, a label for each point or site numbers. None is trusted."""
    if start is None:
        return None
    given, demand = units.given, demand_of(problem)
    if not isinstance(start, Result) and np.asarray(start, dtype=object).ndim == 1:
        if given.sites is None or (len(start) == len(given.points) and not given.area):
            labels = _balls_of(np.asarray(start), given)
            return _without_empty(demand, demand.fit(labels if problem.outliers else np.maximum(labels, 0)))
        numbers = as_site_rows(start, len(given.sites), "start, which is not a label for each point,")
        start = given.sites[numbers[:, 0].astype(np.int64)]
    if isinstance(start, Result) and start.metric != given.metric:
        raise InputError(f"start is a result for the metric {start.metric}, not {given.metric}")
    rows = start.centers if isinstance(start, Result) else start
    centers = METRICS[given.metric].as_centers(rows, given.points.shape[1], "start")
    radii = start.radii if isinstance(start, Result) else np.zeros(len(centers))
    centers, radii = _fixed_first(centers, radii, given)
    cover, labels = demand.measure(units.inward(centers), np.array([*map(units.inward_length, radii)]))
    if given.sites is not None and (units.site_numbers(cover.centers[len(given.fixed_centers) :]) < 0).any():
        return _without_empty(demand, demand.on_sites(cover, labels))
    # The search has no more balls than points or sites, though the caller may have.
    return cover if len(centers) <= problem.k else without_empty_balls(problem, cover, labels)[0]


def _without_empty(demand: Demand, fitted: Solution) -> Solution:
    return without_empty_balls(demand.problem, *demand.measure(fitted.centers, fitted.radii))[0]


def _fixed_first(centers: Floats, radii: Floats, given: Problem) -> tuple[Floats, Floats]:
    """Whether or not the start lists the fixed centres."""
    fixed_radii, is_free = np.zeros(len(given.fixed_centers)), np.ones(len(centers), np.bool_)
    for ball, center in enumerate(given.fixed_centers):
        for same in np.flatnonzero((centers == center).all(axis=1) & is_free)[:1]:
            fixed_radii[ball], is_free[same] = radii[same], False
    centers = np.concatenate([given.fixed_centers, centers[is_free]])
    _check_count(len(centers), given)
    return centers, np.concatenate([fixed_radii, radii[is_free]])


def _balls_of(labels: np.ndarray[Any, Any], given: Problem) -> Ints:
    """The labels 0, 1, ... name the fixed centres, as far as there are any. Any other names a free ball."""
    if given.area:
        raise InputError("an area has no points to label, so start must be a result or a table of centres")
    if len(labels) != len(given.points):
        raise InputError(f"start has {len(labels):,} labels for {len(given.points):,} points")
    if given.outliers and labels.dtype.kind in "if" and (is_out := labels == LEFT_OUT).any():
        balls = np.full(len(labels), LEFT_OUT)
        balls[~is_out] = _balls_of(labels[~is_out], replace(given, points=given.points[~is_out]))
        return balls
    try:
        names, numbers = np.unique(labels, return_inverse=True)
    except TypeError:
        raise InputError("the labels in start must be all numbers or all text") from None
    places = {ball: ball for ball in range(len(given.fixed_centers))}
    balls = np.array([places.setdefault(name, len(places)) for name in names.tolist()])
    _check_count(len(places), given)
    return balls[numbers]


def _check_count(count: int, given: Problem) -> None:
    if not 1 <= count <= given.k:
        counted = ", the fixed centres included" if len(given.fixed_centers) else ""
        raise InputError(f"start has {count} balls{counted}, but must have from 1 to k={given.k}")
