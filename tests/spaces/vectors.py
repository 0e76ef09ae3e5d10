"""Vectors on which single precision does badly."""

import numpy as np

KINDS = ["normal", "ties", "copies", "far clusters", "huge", "tiny"]


def vectors(kind, m, n):
    random = np.random.default_rng(m + n)
    normal = random.normal(size=(m, n))
    return {
        "normal": normal,
        "ties": np.round(normal),
        "copies": normal[random.integers(25, size=m)],
        "far clusters": normal + 1e5 * random.integers(3, size=(m, 1)),
        "huge": normal * 2.0**59,
        "tiny": normal * 2.0**-59,
    }[kind]
