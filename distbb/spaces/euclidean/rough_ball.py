"""A ball around all the points by a first-order method, run on a core set that grows until it is enough."""

import math

import numpy as np

from distbb import jit
from distbb.balls.batch import Balls, make_balls
from distbb.balls.frank_wolfe import FrankWolfe, grow_roughly, make_frank_wolfe
from distbb.jit.lanes import padded_zeros
from distbb.model.arrays import Floats, frozen
from distbb.model.options import BallMethod
from distbb.model.result import Ball
from distbb.spaces.euclidean.distances import paired_distances
from distbb.spaces.euclidean.passes import fill_distances
from distbb.work.steps import finish

_MOST_POINTS = 4096
_BATCH = 256


def rough_ball(points: Floats, method: BallMethod, epsilon: float) -> Ball:
    ids, center, reach = np.empty(0, np.int64), points[0], -1.0
    support, r2 = ids, 0.0
    while True:
        distances = (
            finish(paired_distances(points, slice(None), center[None], np.zeros(len(points), np.int64))) ** 2
        )
        inside = max(reach, distances[ids].max(initial=-1.0), r2 * (1 + epsilon) ** 2 if len(ids) else -1.0)
        outside = np.flatnonzero(distances > inside)
        if not len(outside) or len(ids) >= _MOST_POINTS:
            return Ball(center, math.sqrt(distances.max()), math.sqrt(r2), np.sort(support))
        ids = np.concatenate([ids, outside[np.argsort(-distances[outside])[:_BATCH]]])
        between, ball = padded_zeros(len(ids), len(ids)), make_balls(1, len(ids), len(ids))
        fill_distances(frozen(points[ids]), 0, between)
        _grow(make_frank_wolfe(method, epsilon, len(ids)), ball, between)
        support, weights = ids[ball.support[0, : ball.size[0]]], ball.weights[0, : ball.size[0]]
        center = points[support[0]] + weights @ (points[support] - points[support[0]])
        r2, reach = float(ball.r2[0]), float(ball.reach[0])


@jit.entry
def _grow(method: FrankWolfe, ball: Balls, between: Floats) -> None:
    grow_roughly(jit.reference(method), jit.reference(ball), 0, between, len(between), math.inf)
