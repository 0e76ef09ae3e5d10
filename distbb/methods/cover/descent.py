"""Better covers: local search on a model at a radius below the incumbent's, in ever finer steps."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from distbb.methods.cover.model import Model
from distbb.methods.cover.sample import Sample
from distbb.methods.cover.state import SearchState
from distbb.model.arrays import Floats, Ints
from distbb.setcover.partial_walk import plain_weights, walk_within
from distbb.setcover.row_weighting import Walk, columns_in, start_walk
from distbb.setcover.subproblem import Subproblem
from distbb.sets.by_row import ByRow
from distbb.sets.sparse import clusters_of, restrict, sizes_of
from distbb.work.steps import OPERATION, TURN, Steps

_WIDEST_STEP, _FINEST_STEP = 0.08, 0.002  # as shares of the incumbent; after the finest it aims at the cutoff
_MOST_OF_GAP = 0.45  # that one step takes: the optimum is seldom in the lower half
_GROWTH, _SHRINKAGE = 1.3, 2.5  # of the step, after a cover and after a failure
_MEAN_WEIGHT = 30  # of the rows, as one walk hands them on to the next


class Trial(NamedTuple):
    """What is left to cover of a model, and the work that a walk may spend on it."""

    model: Model
    node: Subproblem
    work: float


class ColumnSource(ABC):
    """Gives a descent its models."""

    is_complete = True  # whether a model has all the columns of its rows

    def __init__(self, state: SearchState, sample: Sample, random: np.random.Generator) -> None:
        self.state, self.sample, self.random = state, sample, random
        self.weights = ByRow(1)  # of each point, for how hard it was to cover

    def lowest_radius(self) -> float:
        """That is worth aiming at."""
        return self.state.lower_bound

    def first_centers(self, radius: float) -> Steps[Floats | None]:
        """The free centres that the first walk at this radius starts from. None if no walk is worth it."""
        yield 0.0
        return self.state.incumbent_centers()

    @abstractmethod
    def trial(self, radius: float, failures: int) -> Steps[Trial | None]:
        """None if no walk is worth it. `failures` counts those at the cutoff."""

    def note(self, trial: Trial, is_covered: bool) -> None:  # noqa: B027
        """Called after each walk."""


class Descent:
    """With a goal, it aims at nothing but the cutoff."""

    def __init__(self, source: ColumnSource, has_goal: bool) -> None:
        self._source, self._state, self._has_goal = source, source.state, has_goal
        self._failures = 0
        self._failed_under = 0.0
        self.steps = self._descend()

    @property
    def has_stalled(self) -> bool:
        """Whether it has failed just under the incumbent. Its rows may then bear a proof."""
        return self._failed_under == self._state.host.best.value

    def _descend(self) -> Iterator[float]:
        state, step = self._state, _WIDEST_STEP
        while True:
            yield 1e-5
            best = state.host.best.value
            widest = (
                0.0 if self._has_goal else _MOST_OF_GAP * max(1 - self._source.lowest_radius() / best, 0.0)
            )
            step = min(step, widest, _WIDEST_STEP) if widest > _FINEST_STEP / _SHRINKAGE else 0.0
            is_covered = yield from self._attempt(
                state.radius_under(min(best * (1 - step), state.host.cutoff()))
            )
            if step:
                step = step * _GROWTH if is_covered else step / _SHRINKAGE * (step > _FINEST_STEP)
                continue
            if not is_covered:
                self._failed_under, self._failures = best, self._failures + 1
            if not self._source.is_complete:  # another radius brings other columns
                step = widest / _SHRINKAGE**2

    def _attempt(self, radius: float) -> Steps[bool]:
        """False if it gives up. Otherwise the radius is no longer worth trying."""
        state, source = self._state, self._source
        near_enough = (radius + state.host.best.value) / 2
        if (centers := (yield from source.first_centers(radius))) is None:
            return False
        while not state.is_beaten(radius) and state.host.best.value > near_enough:
            trial = yield from source.trial(radius, self._failures)
            if trial is None or (cover := (yield from self._walk(trial, centers))) is None:
                return state.is_beaten(radius)
            centers = yield from source.sample.learn(trial.model, cover)
        return True

    def _walk(self, trial: Trial, centers: Floats) -> Steps[Ints | None]:
        """The columns of a cover. It stops if a better cover arrives from elsewhere."""
        model, node, work = trial
        if node.is_solved:
            return node.taken
        if not node.budget:
            return None
        ids, is_covered = model.ids[node.labels], False
        walk = yield from self._start(ids, node, centers)
        while work > 0 and not is_covered and not self._state.is_beaten(model.radius):
            is_covered = yield from walk_within(walk, node.columns, node.rows, node.losses, min(work, TURN))
            work -= TURN
        scale = max(int(walk.weights.mean()), _MEAN_WEIGHT)
        self._source.weights[ids] = 1 + walk.weights * _MEAN_WEIGHT // scale
        self._source.note(trial, is_covered)
        return np.concatenate([node.taken, node.origins[columns_in(walk)]]) if is_covered else None

    def _start(self, ids: Ints, node: Subproblem, centers: Floats) -> Steps[Walk]:
        """From those of the balls that hold most of the rows."""
        free = self._state.demand.free
        labels, _ = yield from self._state.demand.space.nearest(ids, centers)
        wanted = clusters_of(labels, free)
        if node.budget < free:
            is_kept = np.zeros(free, np.bool_)
            is_kept[np.argsort(-sizes_of(wanted), kind="stable")[: node.budget]] = True
            wanted = restrict(wanted, is_kept, np.ones(len(ids), np.bool_))
        yield 1e-4 + 8 * len(node.rows.members) * OPERATION
        weights = plain_weights(node.losses) if node.losses else self._source.weights[ids]
        return start_walk(node.columns, node.rows, weights, wanted, int(self._source.random.integers(2**62)))
