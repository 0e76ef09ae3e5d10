"""`distbb.enclosing_ball`."""

from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from distbb.api.request import checked_problem
from distbb.geometries.euclidean import EUCLIDEAN
from distbb.geometries.scaling import Scaling
from distbb.model import checks
from distbb.model.options import BallMethod, Strategy
from distbb.model.result import Ball
from distbb.spaces.euclidean.one_ball import smallest_ball


def enclosing_ball(points: ArrayLike, *, method: BallMethod = "active-set", epsilon: float = 1e-3) -> Ball:
    """The smallest ball around the points: exact, or by the other methods to within a factor 1 + epsilon."""
    checks.one_of("method", method, get_args(BallMethod))
    Strategy(epsilon=epsilon)  # checks it
    units = Scaling.of(checked_problem(points, 1, "max", None), EUCLIDEAN.distances)
    if method == "active-set":
        ball = smallest_ball(units.problem().points)
    else:
        from distbb.spaces.euclidean.rough_ball import rough_ball

        ball = rough_ball(units.problem().points, method, epsilon)
    center, radius = np.ldexp(ball.center, units.exponent), ball.radius
    if units.exponent or units.has_negligible:
        radius = float(np.hypot.reduce(units.given.points - center, axis=1, initial=0.0).max())
    return Ball(center, radius, min(units.outward_bound(ball.lower_bound), radius), ball.support)
