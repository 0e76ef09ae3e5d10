"""The search for weights that make the flat bound large.

The bound is concave in the weights, and its gradient is each point's squared distance to the best flat.
It has a kink wherever two eigenvalues tie, as many do at its peak, so the steps follow a smoothed gradient.
"""

from collections.abc import Iterator

import numpy as np

from distbb.methods.flat.bound import Spread, spread_of
from distbb.methods.interface import Host
from distbb.methods.stepped import SteppedKernel
from distbb.model.arrays import Floats, Ints
from distbb.spaces.interface import Space
from distbb.work.steps import OPERATION, Steps

_LONGEST_STEP = 0.15  # in work; signals get in only between steps, so this limits the sample
_POINTS_PER_DIMENSION = 30  # in the sample; the best weights rest on a few for each
_FIRST_RATE, _MOMENTUM = 0.3, 0.8  # of a step in the logarithms of the weights
_SMOOTHING, _HALVED_AFTER = 0.07, 50  # of the eigenvalue at the flat's edge, at first; steps
_LIGHTEST = -15.0  # the logarithm of a weight beside the heaviest; from there it can still come back
_WINDOW = 20  # steps, over which the bound must close
_LEAST_GAIN = 0.001  # this share of the gap, or the search ends


def flat_bounds(space: Space, kernel: SteppedKernel, host: Host) -> Iterator[float]:
    """Sites and fixed centres only restrict the centres, and a sum is no less than its largest radius."""
    problem, embedding = space.problem, space.free_embedding
    if (
        embedding is None
        or problem.outliers
        or problem.area
        or problem.k > min(embedding.euclidean().points.shape)
    ):
        return
    points = embedding.euclidean().points
    points = points[(yield from _outermost(space, host, _most_points(points.shape[1])))]
    logs, velocity, rate, radii = np.zeros(len(points)), np.zeros(len(points)), _FIRST_RATE, list[float]()
    while len(points) > problem.k:
        weights = np.exp(logs) / np.exp(logs).sum()
        spread = spread_of(points, weights, problem.k)
        kernel.lower_bound = max(kernel.lower_bound, float(embedding.distance_of(spread.radius)))
        yield _step_work(*points.shape)
        if not spread.variances[-problem.k] > 0:
            return
        distances = _to_soft_flat(points, spread, problem.k, _SMOOTHING / (1 + len(radii) / _HALVED_AFTER))
        # No weights do better than the furthest point's distance.
        is_useless = np.sqrt(distances.max(initial=0.0)) <= embedding.radius_of(kernel.lower_bound)
        radii.append(spread.radius)
        if is_useless or _has_stalled(radii, float(embedding.radius_of(host.cutoff()))):
            return
        if len(radii) > 1 and radii[-1] < radii[-2]:
            velocity, rate = velocity / 2, rate * _MOMENTUM
        slopes = (distances - weights @ distances) / np.hypot.reduce(
            spread.variances[: -problem.k + 1 or None]
        )
        velocity = np.clip(_MOMENTUM * velocity + rate * slopes, -1.0, 1.0)
        logs = np.maximum(logs + velocity - (logs + velocity).max(), _LIGHTEST)


def _has_stalled(radii: list[float], cutoff: float) -> bool:
    if len(radii) <= _WINDOW:
        return False
    return max(radii) - max(radii[:-_WINDOW]) <= _LEAST_GAIN * (cutoff - max(radii))


def _to_soft_flat(points: Floats, spread: Spread, k: int, smoothing: float) -> Floats:
    """Squared distances to a flat with a share of each axis, k - 1 in all, and more of the longer ones."""
    levels = spread.variances / (2 * smoothing * spread.variances[-k])
    low, high = levels[-k] - 20, levels[min(1 - k, -1)] + 20
    for _ in range(40):
        shares = (1 + np.tanh(levels - (middle := (low + high) / 2))) / 2
        low, high = (middle, high) if shares.sum() > k - 1 else (low, middle)
    offsets, matter = points - spread.mean, shares > 1e-4
    along = np.square(offsets @ spread.axes[:, matter]) @ shares[matter]
    distances: Floats = np.einsum("ij,ij->i", offsets, offsets) - along
    return distances


def _outermost(space: Space, host: Host, count: int) -> Steps[Ints]:
    ids = np.arange(len(space.problem.points))
    if len(ids) <= count:
        return ids
    _, distances = yield from space.nearest(ids, host.best.centers)
    return np.argpartition(-distances, count)[:count]


def _most_points(n: int) -> int:
    count = max(_POINTS_PER_DIMENSION * n, 1000)
    while count > 1 and _step_work(count, n) > _LONGEST_STEP:
        count = count * 9 // 10
    return count


def _step_work(m: int, n: int) -> float:
    """Matrix products do many multiplications in one operation."""
    size = min(m, n)
    return 4e-4 + (m * n * (size / 16 + 5) + size**2 * (size / 4 + 100)) * OPERATION
