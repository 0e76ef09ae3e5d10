"""Balls in their dual form.

The members of a ball are known only by their squared distances D. For any weights w >= 0 that sum
to 1, `r2 = w'Dw / 2` is the weighted variance of the members. No centre lies nearer to them on
average than their weighted mean, so `r2` is a lower bound on the squared radius, whatever w is. The
squared distance from that mean to a point p is `(Dw)[p] - r2`.
"""

import math
from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.balls.rows import add_up_rows, keep_greatest, place_of_greatest
from distbb.jit.lanes import WIDTH, counting_from, filled, load, padded_zeros, store, total, where
from distbb.model.arrays import Floats, Ints

TOLERANCE = 1e-10  # of a ball's own squared radius, so that no scale is special


class Balls(NamedTuple):
    """One ball to a slot. A ball's support is its members of positive weight."""

    size: Ints
    support: Ints
    weights: Floats
    inverse: Floats  # of [[0, 1'], [1, D]] over the support; the active set alone keeps it
    r2: Floats
    reach: Floats  # squared distance from the centre within which every member lies
    border: Floats  # scratch, as long as a row of the inverse
    direction: Floats  # likewise
    pull: Floats  # scratch: Dw for each member
    in_order: Ints  # 0, 1, 2, ...
    operations: Floats  # one number: the work done so far


def make_balls(slots: int, most_support: int, most_members: int) -> Balls:
    return Balls(
        size=np.zeros(slots, np.int64),
        support=np.zeros((slots, most_support), np.int64),
        weights=padded_zeros(slots, most_support),
        inverse=padded_zeros(slots, most_support + 1, most_support + 1),
        r2=np.zeros(slots),
        reach=np.zeros(slots),
        border=padded_zeros(most_support + 1),
        direction=padded_zeros(most_support + 1 + WIDTH),
        pull=padded_zeros(most_members),
        in_order=np.arange(most_support + 1),
        operations=np.zeros(1),
    )


@jit.inline
def shrink_to_member(balls: Balls, slot: int, member: int) -> None:
    balls.size[slot] = 1
    balls.support[slot, 0] = member
    balls.weights[slot, 0] = 1.0
    balls.inverse[slot, 0, 0] = balls.inverse[slot, 1, 1] = 0.0
    balls.inverse[slot, 0, 1] = balls.inverse[slot, 1, 0] = 1.0
    balls.r2[slot] = balls.reach[slot] = 0.0


@jit.inline
def copy_ball(balls: Balls, source: int, target: int, with_inverse: bool) -> None:
    size = balls.size[source]
    balls.size[target] = size
    balls.r2[target] = balls.r2[source]
    balls.reach[target] = balls.reach[source]
    for i in range(size):
        balls.support[target, i] = balls.support[source, i]
    for at in range(0, size, WIDTH):
        store(balls.weights, (target, at), load(balls.weights, (source, at)))
    for at in range(0, size + 1 if with_inverse else 0, WIDTH):
        for row in range(size + 1):
            store(balls.inverse, (target, row, at), load(balls.inverse, (source, row, at)))


@jit.inner
def evaluate(balls: Balls, slot: int, distances: Floats, members: int) -> tuple[int, float]:
    """Sets `r2`, `reach` and `pull` from the weights as they are.

    Returns the furthest member, and how far the support is from lying on the sphere.
    """
    size, support, weights, pull = balls.size[slot], balls.support[slot], balls.weights[slot], balls.pull
    sums = filled(0.0)
    for at in range(0, size, WIDTH):
        sums += where(counting_from(at) < size, load(weights, at), 0.0)
    scale = 1 / total(sums)
    for at in range(0, size, WIDTH):
        store(weights, at, load(weights, at) * scale)
    add_up_rows(distances, support, weights, size, members, pull)
    mean, lowest, highest = 0.0, math.inf, 0.0
    for i in range(size):
        on_sphere = pull[support[i]]
        mean += weights[i] * on_sphere
        lowest, highest = min(lowest, on_sphere), max(highest, on_sphere)
    most, places = filled(-1.0), filled(0.0)
    for at in range(0, members, WIDTH):
        most, places = keep_greatest(most, places, load(pull, at), at, members)
    furthest, r2 = place_of_greatest(most, places), mean / 2
    balls.r2[slot] = r2
    balls.reach[slot] = max(pull[furthest] - r2, r2) * (1 + TOLERANCE)
    balls.operations[0] += (size + 4) * (members + 40) / 15
    return furthest, max(highest - mean, mean - lowest)
