"""Moving the centres finds covers that swapping columns misses, where balls hold many points or many sets."""

from collections.abc import Iterator

import numpy as np

from distbb.methods.cover.demand import Demand
from distbb.methods.cover.descent import Descent
from distbb.methods.heuristics.choice import heuristics_for
from distbb.work.steps import for_a_while

_FEWEST_POINTS_PER_BALL = 30
_HEAD_START = 0.5  # most proofs end within this, and need not load another kernel
_TURN = 0.02


def with_moving_centers(descent: Descent, demand: Demand, random: np.random.Generator) -> Iterator[float]:
    """The descent, taking turns with the tree's local search."""
    problem, steps, work = demand.space.problem, descent.steps, 0.0
    is_crowded = demand.size >= _FEWEST_POINTS_PER_BALL * problem.k
    while not descent.is_priced and not (is_crowded and work > _HEAD_START):
        work += (step := next(steps))
        yield step
    improve = heuristics_for(problem).local_search(demand.host, random)
    if improve is None:
        yield from steps
        return
    while True:
        before = demand.host.best.value
        work = improve(_TURN)
        yield work
        if not descent.is_priced or demand.host.best.value > before * (1 - 1e-3):
            yield from for_a_while(steps, max(work, _TURN))
