"""Lets the Euclidean kernels work on the sphere.

A cap of angle `t` up to 90 degrees is cut off by a ball of radius `sin t`, and a ball of radius under 1 cuts
off no wider cap. Two free caps never need more than 90 degrees, so for them the two problems are one.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from distbb.methods.interface import Host, Kernel
from distbb.model.arrays import Floats, frozen
from distbb.model.job import Problem, Solution, solution_of
from distbb.model.messages import Findings, Lease
from distbb.model.nodes import Nodes
from distbb.spaces.sphere.coordinates import lengths, normalized

# The sine is flat near 90 degrees, so a ball's rounding must come off before it is turned into an angle.
_MARGIN = 1 + 1e-12
_NEAR_THE_MIDDLE = 0.1

Measure = Callable[[Floats], Solution]  # the cover by these centres


def in_three_dimensions(problem: Problem, angle: float = 0.0) -> Problem:
    """The fixed centres sink to where balls that cut off caps of this angle have theirs."""
    return replace(problem, metric="euclidean", fixed_centers=frozen(problem.fixed_centers * math.cos(angle)))


def angle_of(bound: Floats | float) -> Floats:
    """No cap under this angle holds what no ball under the bound holds."""
    return np.where(np.isinf(bound), np.inf, np.arcsin(np.minimum(bound / np.float64(_MARGIN), 1.0)))


def sine_of(angle: Floats | float) -> Floats:
    return np.where(np.isinf(angle), np.inf, np.sin(np.minimum(angle, math.pi / 2)) * _MARGIN)


def balls_of(caps: Solution, problem: Problem) -> Solution:
    angles = np.minimum(caps.radii, math.pi / 2)
    angles[: len(problem.fixed_centers)] = angles.max()
    return solution_of(problem, caps.centers * np.cos(angles)[:, None], np.sin(angles))


def caps_of(balls: Solution, problem: Problem, measure: Measure) -> Solution:
    """Those that the balls cut off. Where that cannot be worked out exactly, it is measured."""
    fixed, depths = problem.fixed_centers, lengths(balls.centers)
    is_on_sphere = np.abs(depths - 1) < 1e-15  # so that a centre on a point stays exactly there
    centers = np.where(is_on_sphere[:, None], balls.centers, normalized(balls.centers))
    centers[: len(fixed)] = fixed
    if len(fixed) or depths.min() < _NEAR_THE_MIDDLE:
        return measure(centers)
    # A point at the chord `c` from the cap's centre is sqrt((1 - d)^2 + d c^2) from the ball's.
    chords = np.sqrt(np.maximum(balls.radii**2 - (1 - depths) ** 2, 0.0) / depths)
    return solution_of(problem, centers, 2 * np.arcsin(np.minimum(chords / 2, 1.0)))


class BallHost:
    """A host whose covers are caps, as a Euclidean kernel sees it."""

    def __init__(self, host: Host, problem: Problem, measure: Measure) -> None:
        self._host, self._problem, self._measure = host, problem, measure
        self._seen: tuple[Solution, Solution] | None = None

    @property
    def best(self) -> Solution:
        caps = self._host.best
        if self._seen is None or self._seen[0] is not caps:
            self._seen = caps, balls_of(caps, self._problem)
        return self._seen[1]

    def offer(self, solution: Solution) -> None:
        self._host.offer(caps_of(solution, self._problem, self._measure))

    def cutoff(self) -> float:
        return float(sine_of(self._host.cutoff()))

    def keep_going(self) -> bool:
        return self._host.keep_going()

    @property
    def is_recalled(self) -> bool:
        return self._host.is_recalled


class BallKernel:
    """A Euclidean kernel whose leases and findings are in angles. There may be no fixed centres."""

    def __init__(self, kernel: Kernel, problem: Problem, measure: Measure) -> None:
        self._kernel, self._problem, self._measure = kernel, problem, measure

    def run(self, lease: Lease, host: Host) -> Findings:
        balls = BallHost(host, self._problem, self._measure)
        lease = replace(
            lease,
            best=balls.best,
            lower_bound=float(sine_of(lease.lower_bound)),
            ceiling=float(sine_of(lease.ceiling)),
            nodes=_with_bounds(lease.nodes, sine_of),
        )
        found = self._kernel.run(lease, balls)
        # A floor is the ceiling of the next lease, so the cutoff must come back exactly as it went.
        cutoff = host.cutoff()
        floor = max(float(angle_of(found.floor)), cutoff if found.floor >= sine_of(cutoff) else 0.0)
        open_nodes = _with_bounds(found.open_nodes, angle_of)
        return replace(found, open_nodes=open_nodes, floor=floor, proven=float(angle_of(found.proven)))


def _with_bounds(nodes: Nodes, turned: Callable[[Floats], Floats]) -> Nodes:
    return replace(nodes, bounds=turned(nodes.bounds))
