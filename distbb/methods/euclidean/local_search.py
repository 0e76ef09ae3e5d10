"""Local search behind the kernel interface."""

import numpy as np

from distbb.methods.euclidean.polish import offer, polish
from distbb.methods.euclidean.regroup import Regroup
from distbb.methods.euclidean.shrink import Shrink
from distbb.methods.euclidean.subset import affordable_subset
from distbb.methods.interface import Host
from distbb.model.job import Problem
from distbb.model.messages import Findings, Lease
from distbb.work.meter import Meter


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
