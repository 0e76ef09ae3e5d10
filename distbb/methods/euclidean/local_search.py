"""Local search behind the kernel interface."""

from collections.abc import Iterator

import numpy as np

from distbb.methods.euclidean.embedded import EmbeddedHost
from distbb.methods.euclidean.polish import offer, polish
from distbb.methods.euclidean.regroup import Regroup
from distbb.methods.euclidean.shrink import Shrink
from distbb.methods.euclidean.subset import affordable_subset
from distbb.methods.interface import Host
from distbb.model.job import Problem
from distbb.model.messages import Findings, Lease
from distbb.spaces.embedding import Embedding
from distbb.spaces.interface import Space
from distbb.work.meter import Meter
from distbb.work.steps import TURN


class LocalSearch:
    """Searches on a subset, which the points that its covers miss then join."""

    def __init__(self, problem: Problem, random: np.random.Generator) -> None:
        self._subset = affordable_subset(problem, random)
        self._random = random
        self._search: Shrink | Regroup | None = None
        self._followed = 0.0

    def run(self, lease: Lease, host: Host) -> Findings:
        return Findings(work=self.improve(lease.budget, host))

    def improve(self, budget: float, host: Host) -> float:
        """Returns the work that it did."""
        meter, subset = Meter(budget), self._subset
        sums = subset.whole.objective == "sum"
        if self._search is None:
            self._search = (Regroup if sums else Shrink)(subset.problem, host.best, self._random)
            self._followed = host.best.value
        while not meter.spent and host.keep_going():
            if host.best.value < self._followed:
                self._search.follow(subset.problem, host.best)
            found = self._search.advance(host.best, meter, host.keep_going)
            if found is not None:
                missed = (offer if sums else polish)(subset, found, host, meter)
                if (missed is not None and not subset.is_whole and subset.add(missed)) or not sums:
                    self._search.follow(subset.problem, host.best if subset.is_whole else found)
            self._followed = host.best.value
        return meter.work


def moves_in(space: Space, embedding: Embedding, host: Host, random: np.random.Generator) -> Iterator[float]:
    """The search as endless steps, in any space that has an embedding."""
    search = LocalSearch(embedding.euclidean(host.best.value), random)
    balls = host if embedding.is_identity else EmbeddedHost(host, space, embedding)
    while True:
        yield search.improve(2 * TURN, balls) or TURN  # with no work, it was called off
