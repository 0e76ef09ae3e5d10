"""Where each ball holds many points, moving the centres finds covers that swapping columns misses."""

from collections.abc import Iterator

import numpy as np

from distbb.methods.heuristics.local_search import LocalSearch
from distbb.methods.interface import Host
from distbb.model.job import Problem
from distbb.work.steps import for_a_while

_FEWEST_POINTS_PER_BALL = 30
_HEAD_START = 0.5  # most proofs end within this, and need not load another kernel
_TURN = 0.04


def with_moving_centers(
    steps: Iterator[float], problem: Problem, host: Host, random: np.random.Generator
) -> Iterator[float]:
    """Endless `steps`, taking turns with the tree's local search."""
    if not problem.is_free_euclidean or len(problem.points) < _FEWEST_POINTS_PER_BALL * problem.k:
        yield from steps
    yield from for_a_while(steps, _HEAD_START)
    search = LocalSearch(problem, random)
    while True:
        work = search.improve(_TURN, host)
        yield work
        yield from for_a_while(steps, max(work, _TURN))
