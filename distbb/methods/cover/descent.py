"""Better covers: local search on the sample, at radii that creep up to the incumbent's."""

from collections.abc import Iterator

import numpy as np

from distbb.methods.cover.demand import Demand
from distbb.methods.cover.model import Model
from distbb.methods.cover.sample import Sample
from distbb.model.arrays import Floats
from distbb.setcover.losses import is_within_reach
from distbb.setcover.partial_walk import plain_weights, walk_within
from distbb.setcover.row_weighting import Walk, columns_in, start_walk
from distbb.sets.sparse import clusters_of
from distbb.work.steps import OPERATION, Steps

_BOLDEST, _MOST_TIMID = 0.08, 0.002  # steps, as shares of the incumbent
_PATIENCE = 80  # operations for each entry of the matrix
_HEAVIEST = 30  # the mean weight that one walk hands on to the next
_CROWDED = 1000.0  # entries for each ball


class Descent:
    """`has_stalled` once it has failed just under the incumbent: its sample may then bear a proof."""

    def __init__(self, demand: Demand, sample: Sample, random: np.random.Generator, has_goal: bool) -> None:
        self._demand, self._sample, self._random, self._has_goal = demand, sample, random, has_goal
        self._weights = np.ones(demand.size, np.int64)
        self._most_entries = _CROWDED * (demand.free + 400)
        self._failures = 0
        self._failed_under = 0.0
        self._too_hard = (0, 0)  # the rows and the entries of the last model that it gave up on
        self.steps = self._descend()

    @property
    def has_stalled(self) -> bool:
        return self._failed_under == self._demand.host.best.value

    def _descend(self) -> Iterator[float]:
        host, step = self._demand.host, 0.0 if self._has_goal else _BOLDEST
        while True:
            yield 1e-5
            best = host.best.value
            limit = host.cutoff() if self._has_goal else max(host.cutoff(), best * (1 - _MOST_TIMID))
            radius = self._sample.radius_under(best * (1 - step) if step else limit)
            is_hopeless = step and radius < self._demand.lower_bound
            if not is_hopeless and (yield from self._attempt(radius)):
                continue
            if step:
                step = step / 2.5 if step > _MOST_TIMID else 0.0
            else:
                self._failed_under, self._failures = best, self._failures + 1

    def _attempt(self, radius: float) -> Steps[bool]:
        """False if the search gives up on the sample. Otherwise the radius is no longer worth trying."""
        demand, sample = self._demand, self._sample
        centers, near_enough = demand.incumbent_centers(), (radius + demand.host.best.value) / 2
        while sample.radius_under(radius) == radius and demand.host.best.value > near_enough:
            model = yield from sample.small_model(sample.ids, radius)
            if model is None:
                return True
            cover = np.empty(0, np.int64)
            if len(model.ids):
                size = len(model.ids), len(model.matrix.rows.members)
                # Where distances tie, many radii have one model. Only a more patient walk tries it again.
                is_known = size == self._too_hard and not self._failures
                if (
                    is_known
                    or not demand.free
                    or not is_within_reach(model.matrix.rows, demand.losses_of(model.ids))
                ):
                    return False
                walk = yield from self._start(model, centers)
                is_covered = yield from self._walk(model, walk)
                self._weights[model.ids] = 1 + walk.weights * _HEAVIEST // max(
                    int(walk.weights.mean()), _HEAVIEST
                )
                if not is_covered:
                    self._too_hard = size
                    return sample.radius_under(radius) < radius
                cover = columns_in(walk)
                self._thin_out(model)
            centers = yield from sample.learn(model, cover)
        return True

    def _thin_out(self, model: Model) -> None:
        """Lets the lighter points of a crowded sample go. The limit rises, so that the search still ends."""
        if len(model.matrix.rows.members) > self._most_entries and not self._demand.losses_of(model.ids):
            self._most_entries *= 1.1
            by_weight = np.argsort(self._weights[model.ids] + self._random.random(len(model.ids)))
            self._sample.drop(model.ids[by_weight[: len(by_weight) // 3]])

    def _start(self, model: Model, centers: Floats) -> Steps[Walk]:
        columns, rows = model.matrix
        labels, _ = yield from self._demand.space.nearest(model.ids, centers)
        wanted = clusters_of(labels, self._demand.free)
        yield 1e-4 + 8 * len(rows.members) * OPERATION
        losses = self._demand.losses_of(model.ids)
        weights = plain_weights(losses) if losses else self._weights[model.ids]
        return start_walk(columns, rows, weights, wanted, int(self._random.integers(2**62)))

    def _walk(self, model: Model, walk: Walk) -> Steps[bool]:
        """Each failure makes it more patient. It stops if a better cover arrives from elsewhere."""
        columns, rows = model.matrix
        work = _PATIENCE * (1 + self._failures) * (len(rows.members) + 30 * len(model.ids)) * OPERATION
        while work > 0 and self._sample.radius_under(model.radius) == model.radius:
            if (
                yield from walk_within(
                    walk, columns, rows, self._demand.losses_of(model.ids), min(work, 0.02)
                )
            ):
                return True
            work -= 0.02
        return False
