"""Balls in their dual form.

The members of a ball are known only by their squared distances D. For any weights w >= 0 that sum
to 1, `r2 = w'Dw / 2` is the weighted variance of the members. No centre lies nearer to them on
average than their weighted mean, so `r2` is a lower bound on the squared radius, whatever w is. The
squared distance from that mean to a point p is `(Dw)[p] - r2`.
"""

from typing import NamedTuple

import numpy as np

from distbb import jit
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
    operations: Floats  # one number: the work done so far


def make_balls(slots: int, most_support: int, most_members: int) -> Balls:
    return Balls(
        size=np.zeros(slots, np.int64),
        support=np.empty((slots, most_support), np.int64),
        weights=np.empty((slots, most_support)),
        inverse=np.empty((slots, most_support + 1, most_support + 1)),
        r2=np.zeros(slots),
        reach=np.zeros(slots),
        border=np.empty(most_support + 1),
        direction=np.empty(most_support + 1),
        pull=np.empty(most_members),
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
        balls.weights[target, i] = balls.weights[source, i]
    if with_inverse:
        for row in range(size + 1):
            old, new = balls.inverse[source, row], balls.inverse[target, row]
            for column in range(size + 1):
                new[column] = old[column]


@jit.inline
def evaluate(balls: Balls, slot: int, distances: Floats, members: int) -> int:
    """Sets `r2`, `reach` and `pull` from the weights as they are. Returns the furthest member."""
    size, support, weights, pull = balls.size[slot], balls.support[slot], balls.weights[slot], balls.pull
    total = 0.0
    for i in range(size):
        total += weights[i]
    for member in range(members):
        pull[member] = 0.0
    for i in range(size):
        weight = weights[i] = weights[i] / total
        row = distances[support[i]]
        for member in range(members):
            pull[member] += weight * row[member]
    r2 = 0.0
    for i in range(size):
        r2 += weights[i] * pull[support[i]] / 2
    furthest = 0
    for member in range(members):
        if pull[member] > pull[furthest]:
            furthest = member
    balls.r2[slot] = r2
    balls.reach[slot] = max(pull[furthest] - r2, r2) * (1 + TOLERANCE)
    balls.operations[0] += (size + 8) * (members + 16)
    return furthest
