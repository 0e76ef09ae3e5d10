"""What tells one problem from another, in a form that a checkpoint can keep."""

import hashlib
from typing import Any

import numpy as np

from distbb.model.job import Problem

Fingerprint = dict[str, Any]

# How each field is named when it differs, in the order in which they are compared. A field that was added
# after the first release is left out where it has its default, so that released fingerprints still match.
_WORDING = {
    "question": "by {saved}, not {asked}",
    "metric": "for the metric {saved}",
    "outliers": "for outliers={saved:.12g}",
    "area": "for another area, or for points",
    "points": "for other points",
    "fixed_centers": "for other fixed centres",
    "sites": "for other sites",
    "weights": "for other weights",
    "radius": "for another radius",
    "k": "for k={saved}, not {asked}",
    "objective": "for objective={saved}, not {asked}",
}
_DEFAULTS = {"question": "solve", "metric": "euclidean", "outliers": 0}


def fingerprint_of(problem: Problem) -> Fingerprint:
    fingerprint: Fingerprint = {"k": int(problem.k), "objective": problem.objective}
    arrays = {"points": problem.points, "fixed_centers": problem.fixed_centers}
    if problem.metric != _DEFAULTS["metric"]:
        fingerprint["metric"] = problem.metric
    if problem.sites is not None:
        arrays["sites"] = problem.sites
    if outliers := problem.outliers:
        fingerprint["outliers"], arrays["weights"] = outliers.spare * outliers.unit, outliers.weights
    if area := problem.area:
        arrays["area"] = np.append(area.starts, area.rings).astype(np.float64)
    for name, array in arrays.items():
        digest = hashlib.sha256(np.ascontiguousarray(array, "<f8").ravel().data).hexdigest()
        fingerprint[name] = {"shape": list(array.shape), "sha256": digest}
    return fingerprint


def difference(saved: Fingerprint, asked: Fingerprint) -> str | None:
    """Words that follow "it was saved", or None if the two are of one problem."""
    saved, asked = _DEFAULTS | saved, _DEFAULTS | asked
    for name, wording in _WORDING.items():
        if saved.get(name) != asked.get(name):
            return wording.format(saved=saved.get(name), asked=asked.get(name))
    return None if saved == asked else "for another problem"
