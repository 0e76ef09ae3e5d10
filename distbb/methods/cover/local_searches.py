"""The local searches, by turns."""

from collections.abc import Iterator

import numpy as np

from distbb.methods.cover.demand import Demand
from distbb.methods.cover.descent import Descent
from distbb.methods.cover.pool_descent import PoolDescent
from distbb.methods.cover.pricing.core_descent import CoreDescent
from distbb.methods.cover.sample import Sample
from distbb.methods.heuristics.choice import heuristics_for
from distbb.work.steps import for_a_while

_FEWEST_POINTS_PER_BALL = 30
_HEAD_START = 0.5  # most proofs end within this, and need not load another kernel
_TURN = 0.04
_MOST_TURNS_MISSED = 6


def local_searches(
    demand: Demand, sample: Sample, descent: Descent, core: CoreDescent, random: np.random.Generator
) -> Iterator[float]:
    """Where balls hold many points or many sets, moving the centres finds covers that swaps miss."""
    problem, host = demand.space.problem, demand.host
    is_crowded = demand.size >= _FEWEST_POINTS_PER_BALL * problem.k

    def swaps() -> Iterator[float]:
        listed = _by_turns(
            descent.steps, PoolDescent(demand, sample, random, descent.steps).steps, is_crowded
        )
        while True:
            yield next(core.steps if demand.is_priced else listed)

    swapping, work = swaps(), 0.0
    while not (demand.is_priced or (is_crowded and work > _HEAD_START)):
        work += (step := next(swapping))
        yield step
    move_centers, turns = heuristics_for(problem).local_search(host, random), 1.0
    if move_centers is None:
        yield from swapping
        return
    while True:
        before = host.best.value
        yield (work := move_centers(_TURN))
        if demand.is_priced:
            gain = 1 - host.best.value / before
            turns = (
                0.0
                if gain > 0.01
                else max(turns / 2, 1.0)
                if gain > 1e-4
                else min(turns + 1, _MOST_TURNS_MISSED)
            )
        yield from for_a_while(swapping, turns * max(work, _TURN))


def _by_turns(on_sample: Iterator[float], on_pool: Iterator[float], is_crowded: bool) -> Iterator[float]:
    """The more points a ball holds, the more of the pool is needless."""
    yield from for_a_while(on_sample, _HEAD_START / 2)
    while True:
        yield from for_a_while(on_pool, _TURN if is_crowded else 4 * _TURN)
        yield from for_a_while(on_sample, _TURN)
