"""The exact ball, by a dual active set that starts from the ball as it is."""

import numpy as np

from distbb import jit
from distbb.balls.pool import TOLERANCE, Balls, evaluate
from distbb.model.arrays import Floats

_FLAT = 1e-13  # a squared height this small beside the ball is rounding


@jit.inner
def grow_exactly(balls: Balls, slot: int, distances: Floats, members: int, cutoff2: float) -> None:
    """Brings in the furthest member until all are inside, or `r2` reaches the cutoff.

    The inverse only steers. `r2` and `reach` are always computed from the weights, so they are true
    even if rounding ends the method early.
    """
    may_rebuild = True
    for _ in range(50 + 20 * members):
        furthest = evaluate(balls, slot, distances, members)
        r2 = balls.r2[slot]
        if r2 >= cutoff2:
            return
        misfit = _misfit(balls, slot)
        excess = balls.pull[furthest] - 2 * r2
        if misfit > TOLERANCE * r2 and may_rebuild:
            _rebuild(balls, slot, distances)
            may_rebuild = False
        elif excess <= max(TOLERANCE * r2, 2 * misfit):
            return
        else:
            _pivot_in(balls, slot, distances[furthest], furthest, excess)
            may_rebuild = True
    evaluate(balls, slot, distances, members)


@jit.inner
def project(inverse: Floats, size: int, border: Floats, direction: Floats) -> float:
    """Given a point's `border`, [1; D], leaves its affine coordinates in `direction[1:]`.

    Returns twice its squared height above the hull of the support.
    """
    for column in range(size + 1):
        direction[column] = 0.0
    for row in range(size + 1):
        factor, values = border[row], inverse[row]
        for column in range(size + 1):
            direction[column] += factor * values[column]
    curvature = 0.0
    for row in range(size + 1):
        curvature += border[row] * direction[row]
    return curvature


@jit.inline
def first_to_vanish(weights: Floats, size: int, direction: Floats) -> tuple[int, float]:
    """The support point whose weight reaches zero first along the direction, and after what step."""
    leaving, weight, rate = 0, 1.0, 0.0
    for i in range(size):
        if weights[i] * rate < weight * direction[i + 1]:
            leaving, weight, rate = i, weights[i], direction[i + 1]
    return leaving, weight / rate


@jit.inline
def _misfit(balls: Balls, slot: int) -> float:
    """How far the support is from lying on the sphere."""
    misfit = 0.0
    for i in range(balls.size[slot]):
        misfit = max(misfit, abs(balls.pull[balls.support[slot, i]] - 2 * balls.r2[slot]))
    return misfit


@jit.inline
def _project_member(balls: Balls, slot: int, row: Floats) -> float:
    size = balls.size[slot]
    balls.border[0] = 1.0
    for i in range(size):
        balls.border[i + 1] = row[balls.support[slot, i]]
    balls.operations[0] += 3 * (size + 8) ** 2
    return project(balls.inverse[slot], size, balls.border, balls.direction)


@jit.inline
def _pivot_in(balls: Balls, slot: int, row: Floats, member: int, excess: float) -> None:
    """Moves weight onto a member outside the ball, and drops each support point that runs out."""
    weights = balls.weights[slot]
    gained = 0.0
    while True:
        size = balls.size[slot]
        curvature = _project_member(balls, slot, row)
        leaving, longest = first_to_vanish(weights, size, balls.direction)
        # In the support's hull the curvature is zero, so a point has to leave first.
        arrives = size == 1 or (size < len(weights) and excess < longest * curvature)
        step = min(excess / curvature, longest) if arrives else longest
        for i in range(size):
            weights[i] = max(weights[i] - step * balls.direction[i + 1], 0.0)
        gained += step
        if arrives:
            _append(balls, slot, member, gained, curvature)
            return
        excess = max(excess - step * curvature, 0.0)
        _drop(balls, slot, leaving)


@jit.inner
def _subtract_outer_product(inverse: Floats, width: int, vector: Floats, divisor: float) -> None:
    for row in range(width):
        factor, values = vector[row] / divisor, inverse[row]
        for column in range(width):
            values[column] -= factor * vector[column]


@jit.inline
def _append(balls: Balls, slot: int, member: int, weight: float, curvature: float) -> None:
    """Borders the inverse with the member that was projected last."""
    size, inverse = balls.size[slot], balls.inverse[slot]
    last = size + 1
    _subtract_outer_product(inverse, last, balls.direction, curvature)
    for row in range(last):
        inverse[row, last] = inverse[last, row] = balls.direction[row] / curvature
    inverse[last, last] = -1 / curvature
    balls.support[slot, size] = member
    balls.weights[slot, size] = weight
    balls.size[slot] = size + 1


@jit.inline
def _drop(balls: Balls, slot: int, leaving: int) -> None:
    """The last support point takes the place of the one that leaves."""
    last, inverse, place = balls.size[slot], balls.inverse[slot], leaving + 1
    for row in range(last + 1):
        balls.direction[row] = inverse[place, row]
    _subtract_outer_product(inverse, last + 1, balls.direction, balls.direction[place])
    for row in range(last):
        inverse[row, place] = inverse[place, row] = inverse[last, row]
    inverse[place, place] = inverse[last, last]
    balls.support[slot, leaving] = balls.support[slot, last - 1]
    balls.weights[slot, leaving] = balls.weights[slot, last - 1]
    balls.size[slot] = last - 1


@jit.inner
def _rebuild(balls: Balls, slot: int, distances: Floats) -> None:
    """Inverts afresh. The weights of the support's own sphere are the first row of the inverse."""
    inverse, old_size = balls.inverse[slot], balls.size[slot]
    inverse[0, 0] = inverse[1, 1] = 0.0
    inverse[0, 1] = inverse[1, 0] = 1.0
    balls.size[slot] = 1
    for i in range(1, old_size):
        member = balls.support[slot, i]
        curvature = _project_member(balls, slot, distances[member])
        if curvature > _FLAT * balls.r2[slot]:
            _append(balls, slot, member, 0.0, curvature)
    while balls.size[slot] > 1:
        lightest = np.int64(0)
        for i in range(balls.size[slot]):
            balls.weights[slot, i] = inverse[0, i + 1]
            if inverse[0, i + 1] < inverse[0, lightest + 1]:
                lightest = np.int64(i)
        if inverse[0, lightest + 1] >= 0:
            return
        _drop(balls, slot, int(lightest))
    balls.weights[slot, 0] = 1.0
