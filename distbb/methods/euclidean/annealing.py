"""Centres for few balls in many dimensions, where a ball rests on so many points that one counts little.

It is k-means in which a point belongs to every centre in part, the more sharply the lower the temperature,
and grows heavier while it is far from them.
"""

import numpy as np

from distbb.model.arrays import Floats
from distbb.work.steps import OPERATION, Steps

_ROUNDS = 500
_HOT, _COLD = 3.0, 0.4  # temperatures, in variances along the longest axis; the centres part at about 2
_RATE = 0.15  # of the logarithm of a weight, for each usual deviation of a squared distance
_LIGHTEST = -10.0  # the logarithm of a weight beside the heaviest
_TETHER = 0.1  # of an even share of every point, times the heat; it keeps a far point from catching a centre


def annealed(points: Floats, fixed: Floats, k: int, random: np.random.Generator) -> Steps[Floats]:
    """The fixed centres come first. The points are not all equal."""
    (m, n), mean = points.shape, points.mean(axis=0)
    points, first = points - mean, len(fixed)
    squares, axis = np.einsum("ij,ij->i", points, points), random.normal(size=n)
    for _ in range(10):  # power iteration
        axis = points @ (axis / np.linalg.norm(axis)) @ points / m
        yield m * n * OPERATION
    centers, logs = np.concatenate([fixed - mean, np.zeros((k - first, n))]), np.zeros(m)
    for heat in np.geomspace(_HOT, _COLD, _ROUNDS):
        temperature = heat * np.linalg.norm(axis)
        centers[first:] += 0.01 * np.sqrt(temperature / n) * random.normal(size=(k - first, n))
        distances = np.einsum("ij,ij->i", centers, centers)[:, None] - 2 * centers @ points.T
        nearest = distances.min(axis=0)
        shares = np.exp(np.maximum((nearest - distances) / temperature, -100))
        totals = shares.sum(axis=0)
        logs += _RATE * np.sqrt(n) * (squares + nearest - temperature * np.log(totals)) / squares.mean()
        logs = np.maximum(logs - logs.max(), _LIGHTEST)
        pulls = (shares[first:] / totals + _TETHER * max(heat - _COLD, 1e-9) / k) * np.exp(logs)
        centers[first:] = pulls @ points / pulls.sum(axis=1, keepdims=True)
        yield 1e-4 + m * (n * (1 + k / 8) + 15 * k) * OPERATION
    return np.concatenate([fixed, centers[first:] + mean])
