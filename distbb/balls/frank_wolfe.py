"""Balls to within a factor 1 + epsilon, by the four first-order methods of the thesis.

They are Yildirim's Frank-Wolfe method and its variant with away steps, each with or without the
elimination of interior points of Ahipasaoglu and Yildirim. Each starts afresh.
"""

import math
from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.balls.batch import Balls, evaluate
from distbb.model.arrays import Floats, Ints
from distbb.model.options import BallMethod

_MOST_OPERATIONS = 4e7  # without away steps, a tiny epsilon would hold up a time limit


class FrankWolfe(NamedTuple):
    away_steps: bool
    eliminates: bool
    epsilon: float
    weights: Floats  # scratch, one for each member
    alive: Ints  # scratch: the members not yet eliminated


def make_frank_wolfe(method: BallMethod, epsilon: float, most_members: int) -> FrankWolfe:
    weights, alive = np.empty(most_members), np.empty(most_members, np.int64)
    return FrankWolfe(method.startswith("away"), method.endswith("elim"), float(epsilon), weights, alive)


@jit.inner
def grow_roughly(
    method: FrankWolfe, balls: Balls, slot: int, distances: Floats, members: int, cutoff2: float
) -> None:
    """As in the exact method, `r2` and `reach` come from the final weights, so both are true."""
    r2 = _start_on_a_diameter(method, balls.pull, distances, members)
    pull, alive = balls.pull, members
    enough = method.epsilon * (2 + method.epsilon)
    last_operation = balls.operations[0] + _MOST_OPERATIONS
    while 0 < r2 < cutoff2 and balls.operations[0] < last_operation:
        furthest, nearest = _extremes(method, pull, alive)
        outside, inside = pull[furthest] / r2 - 2, 2 - pull[nearest] / r2
        if outside <= enough and (inside <= enough or not method.away_steps):
            break
        member, step = furthest, outside / (2 * (1 + outside))
        if method.away_steps and inside > outside:
            all_of_it = method.weights[nearest] / (1 - method.weights[nearest])
            member, step = nearest, -min(inside / (2 * max(1 - inside, 1e-300)), all_of_it)
        if method.eliminates:
            alive = _eliminate(method, pull, alive, r2, outside)
        r2 = (1 - step) * ((1 - step) * r2 + step * pull[member])
        _move(method, pull, distances[member], alive, member, step)
        balls.operations[0] += 4 * alive + 20
    _keep_support(method, balls, slot, members)
    evaluate(balls, slot, distances, members)


@jit.inline
def _start_on_a_diameter(method: FrankWolfe, pull: Floats, distances: Floats, members: int) -> float:
    first = second = 0
    for _ in range(2):
        first = second
        for member in range(members):
            if distances[first, member] > distances[first, second]:
                second = member
    for member in range(members):
        method.alive[member] = member
        method.weights[member] = 0.0
        pull[member] = (distances[first, member] + distances[second, member]) / 2
    method.weights[first] += 0.5
    method.weights[second] += 0.5
    return float(distances[first, second] / 4)


@jit.inline
def _extremes(method: FrankWolfe, pull: Floats, alive: int) -> tuple[int, int]:
    """The furthest member, and the nearest that has weight."""
    furthest = nearest = 0
    most, least = -math.inf, math.inf
    for i in range(alive):
        member = method.alive[i]
        if pull[member] > most:
            furthest, most = member, pull[member]
        if method.weights[member] > 0 and pull[member] < least:
            nearest, least = member, pull[member]
    return furthest, nearest


@jit.inline
def _move(method: FrankWolfe, pull: Floats, row: Floats, alive: int, target: int, step: float) -> None:
    for i in range(alive):
        member = method.alive[i]
        method.weights[member] *= 1 - step
        pull[member] += step * (row[member] - pull[member])
    weight = method.weights[target] + step
    method.weights[target] = weight if weight > 1e-15 else 0.0


@jit.inline
def _eliminate(method: FrankWolfe, pull: Floats, alive: int, r2: float, outside: float) -> int:
    """The true centre lies within sqrt(outside * r2) of this one, so nearer points are interior."""
    interior = r2 * max(1 - math.sqrt(max(outside, 0.0)), 0.0) ** 2
    kept = 0
    for i in range(alive):
        member = method.alive[i]
        if method.weights[member] > 0 or pull[member] - r2 >= interior:
            method.alive[kept] = member
            kept += 1
    return kept


@jit.inline
def _keep_support(method: FrankWolfe, balls: Balls, slot: int, members: int) -> None:
    size = 0
    for member in range(members):
        if method.weights[member] > 0:
            balls.support[slot, size] = member
            balls.weights[slot, size] = method.weights[member]
            size += 1
    balls.size[slot] = size
