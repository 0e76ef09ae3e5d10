"""The rounds in which a cover and a bound at one radius come closer."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from distbb.methods.given_radius.candidates import Candidates, candidates_for
from distbb.model.arrays import Floats, Ints
from distbb.spaces.interface import Space
from distbb.work.steps import Steps, metered

_FIRST_STEPS, _GROWTH = 12, 1.5  # of the prices in the first round, and from round to round
_STEPS_PER_REFINING = 3
_MOST_SMOOTHING, _LEAST_SMOOTHING = 0.1, 2e-4
_SMOOTHING_BLUR = 0.1  # of the columns' blur: finer prices would gain little
_MOST_STEPS = 2000  # after which prices on the same columns gain nothing
_LEAST_GAIN = 0.1  # of the gap, by the bound


class Narrowing(ABC):
    """The best cover so far has the `cost`, and none has less than `least`. The `steps` end if they meet."""

    cost: int
    least: int
    _settling = 0.5  # the smoothing, times the steps that prices get under it

    def __init__(self, space: Space, ids: Ints, weights: Floats, radius: float, seed: int) -> None:
        self._space, self._ids, self._weights, self._radius = space, ids, weights, radius
        self._random = np.random.default_rng(seed)
        self.sample: Ints | None = None  # points whose columns could be listed
        self.has_stalled = False  # whether the later half of the work has gained next to nothing
        self._bound_value = -math.inf  # the best that prices gave, which may be far below 0 at first
        self.steps = self._until_closed()

    @property
    def gap(self) -> int:
        return max(self.cost - self.least, 0)

    @abstractmethod
    def centers(self) -> Floats:
        """The free ones of the last cover that lowered the cost."""

    def _glance(self, candidates: Candidates) -> Steps[None]:
        """May offer a quick cover, while better candidates are still to come."""
        yield 0.0

    @abstractmethod
    def _begin(self, candidates: Candidates) -> Steps[None]: ...

    @abstractmethod
    def _bound(self, candidates: Candidates, smoothing: float, refines: bool) -> Steps[None]:
        """One step of the prices."""

    @abstractmethod
    def _cover(self, candidates: Candidates, work: float) -> Steps[None]: ...

    def _until_closed(self) -> Iterator[float]:
        self._work, rounds = 0.0, self._rounds()
        while self.gap and (step := next(rounds, None)) is not None:
            self._work += step
            yield step

    def _rounds(self) -> Iterator[float]:
        """Covers get as much work as prices, and once those have settled, all of it."""
        candidates = yield from candidates_for(
            self._space, self._ids, self._radius, self._random, self._glance
        )
        if candidates is None:
            return
        yield from self._begin(candidates)
        count, done, step_work, began = float(_FIRST_STEPS), 0, 0.0, self._work
        marks: list[tuple[float, int, float]] = []
        while True:
            columns = candidates.columns
            if done < _MOST_STEPS:
                _, work = yield from metered(self._price(candidates, done, int(count)))
                done, step_work = done + int(count), work / int(count)
            done = done if candidates.columns is columns else min(done, _MOST_STEPS // 2)
            yield from self._cover(candidates, step_work * count)
            count *= _GROWTH
            marks.append((self._work - began, self.cost, self._bound_value))
            earlier = [mark for mark in marks if 2 * mark[0] <= marks[-1][0]]
            if earlier and (candidates.blur < _MOST_SMOOTHING or candidates.columns is columns):
                _, cost, bound = earlier[-1]
                self.has_stalled = self.cost == cost and self._bound_value - bound < _LEAST_GAIN * (
                    cost - bound
                )

    def _price(self, candidates: Candidates, first: int, count: int) -> Steps[None]:
        for step in range(first + 1, first + count + 1):
            smoothing = max(
                self._settling / (step + _FIRST_STEPS), _SMOOTHING_BLUR * candidates.blur, _LEAST_SMOOTHING
            )
            yield from self._bound(
                candidates, min(smoothing, _MOST_SMOOTHING), not step % _STEPS_PER_REFINING
            )
