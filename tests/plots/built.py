"""Results that no search made, so that a picture is tested apart from any solver."""

from dataclasses import replace

import numpy as np

import distbb
from distbb.geometries.registry import METRICS


def _cosine(a, b):
    return 1 - (a * b).sum(axis=-1) / np.linalg.norm(a, axis=-1) / np.linalg.norm(b, axis=-1)


DISTANCES = {
    "chebyshev": lambda a, b: np.abs(a - b).max(axis=-1),
    "manhattan": lambda a, b: np.abs(a - b).sum(axis=-1),
    "cosine": _cosine,
}


def with_metrics():
    """The registry's records, and one that can measure for each of those metrics that it lacks."""
    return {
        name: replace(
            METRICS["euclidean"], distances=lambda p, c, labels, measure=measure: measure(p, c[labels])
        )
        for name, measure in DISTANCES.items()
    } | METRICS


def built(points, centers, metric):
    """Each point goes to its nearest centre."""
    distances = DISTANCES[metric](points[:, None], centers)
    labels = distances.argmin(axis=1)
    radii = np.array([distances[labels == ball, ball].max(initial=0) for ball in range(len(centers))])
    cover = {"centers": centers, "radii": radii, "labels": labels, "objective": radii.max(), "k": len(radii)}
    return replace(distbb.solve([[0.0]], 1), metric=metric, status="time_limit", **cover)
