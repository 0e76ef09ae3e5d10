"""The exact ball, by a dual active set that starts from the ball as it is."""

from distbb import jit
from distbb.balls.batch import TOLERANCE, Balls, evaluate
from distbb.balls.rows import add_up_rows, dot, keep_greatest, place_of_greatest
from distbb.jit.lanes import WIDTH, filled, larger, load, store, where
from distbb.model.arrays import Floats

_FLAT = 1e-13  # a squared height this small beside the ball is rounding
_NARROW = 64  # a wider inverse outgrows the fastest cache, and is then best walked row by row


@jit.inner
def grow_exactly(balls: Balls, slot: int, distances: Floats, members: int, cutoff2: float) -> None:
    """Brings in the furthest member until all are inside, or `r2` reaches the cutoff.

    The inverse only steers. `r2` and `reach` are always computed from the weights, so they are true
    even if rounding ends the method early.
    """
    may_rebuild = True
    for _ in range(50 + 20 * members):
        furthest, misfit = evaluate(balls, slot, distances, members)
        r2 = balls.r2[slot]
        if r2 >= cutoff2:
            return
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
def project(balls: Balls, slot: int) -> float:
    """Given a point's `border`, [1; D], leaves its affine coordinates in `direction[1:]`.

    Returns twice its squared height above the hull of the support.
    """
    width = balls.size[slot] + 1
    add_up_rows(balls.inverse[slot], balls.in_order, balls.border, width, width, balls.direction)
    return dot(balls.border, balls.direction, width)


@jit.inline
def first_to_vanish(weights: Floats, size: int, direction: Floats) -> tuple[int, float]:
    """The support point whose weight reaches zero first along the direction, and after what step."""
    most, places = filled(0.0), filled(0.0)
    for at in range(0, size, WIDTH):
        rates = load(direction, at + 1)
        most, places = keep_greatest(
            most, places, where(rates > 0.0, rates / load(weights, at), 0.0), at, size
        )
    leaving = place_of_greatest(most, places)
    return leaving, weights[leaving] / direction[leaving + 1]


@jit.inner
def _project_member(balls: Balls, slot: int, row: Floats) -> float:
    size = balls.size[slot]
    balls.border[0] = 1.0
    for i in range(size):
        balls.border[i + 1] = row[balls.support[slot, i]]
    balls.operations[0] += (size + 16) ** 2 / 10
    return project(balls, slot)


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
        arrives = size == 1 or (size < balls.support.shape[1] and excess < longest * curvature)
        step = min(excess / curvature, longest) if arrives else longest
        for at in range(0, size, WIDTH):
            store(weights, at, larger(0.0, load(weights, at) - step * load(balls.direction, at + 1)))
        gained += step
        if arrives:
            _append(balls, slot, member, gained, curvature)
            return
        excess = max(excess - step * curvature, 0.0)
        _drop(balls, slot, leaving)


@jit.inner
def _subtract_outer_product(inverse: Floats, width: int, vector: Floats, divisor: float) -> None:
    if width > _NARROW:
        for row in range(width):
            factor = vector[row] / divisor
            for at in range(0, width, WIDTH):
                store(inverse, (row, at), load(inverse, (row, at)) - factor * load(vector, at))
        return
    for at in range(0, width, WIDTH):
        scaled = load(vector, at) / divisor
        for row in range(width):
            store(inverse, (row, at), load(inverse, (row, at)) - vector[row] * scaled)


@jit.inner
def _append(balls: Balls, slot: int, member: int, weight: float, curvature: float) -> None:
    """Borders the inverse with the member that was projected last."""
    size, inverse = balls.size[slot], balls.inverse[slot]
    last = size + 1
    _subtract_outer_product(inverse, last, balls.direction, curvature)
    scale = 1 / curvature
    for row in range(last):
        inverse[row, last] = inverse[last, row] = balls.direction[row] * scale
    inverse[last, last] = -scale
    balls.support[slot, size] = member
    balls.weights[slot, size] = weight
    balls.size[slot] = size + 1


@jit.inner
def _drop(balls: Balls, slot: int, leaving: int) -> None:
    """The last support point takes the place of the one that leaves."""
    last, inverse, place = balls.size[slot], balls.inverse[slot], leaving + 1
    for at in range(0, last + 1, WIDTH):
        store(balls.direction, at, load(inverse, (place, at)))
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
        lightest = 0
        for i in range(balls.size[slot]):
            balls.weights[slot, i] = inverse[0, i + 1]
            if inverse[0, i + 1] < inverse[0, lightest + 1]:
                lightest = i
        if inverse[0, lightest + 1] >= 0:
            return
        _drop(balls, slot, lightest)
    balls.weights[slot, 0] = 1.0
