"""Free Euclidean centres have compiled passes and direct answers of their own."""

from collections.abc import Callable

import numpy as np

from distbb.methods.direct.answer import Direct, answer_directly
from distbb.methods.euclidean.local_search import LocalSearch
from distbb.methods.euclidean.polish import centered
from distbb.methods.heuristics.first_cover import first_cover
from distbb.methods.heuristics.general import Heuristics, Improver
from distbb.methods.heuristics.greedy_cover import greedy_cover
from distbb.methods.interface import Host
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Solution
from distbb.model.options import Strategy
from distbb.spaces.euclidean.measure import cover
from distbb.spaces.euclidean.partition import Partition
from distbb.work.meter import Meter


class EuclideanHeuristics(Heuristics):
    def measure(self, centers: Floats, radii: Floats | None = None) -> tuple[Solution, Ints]:
        coverage = cover(self.problem, centers, radii)
        assert coverage is not None
        return coverage.solution, coverage.labels

    def fit(self, labels: Ints) -> Solution:
        fixed = self.problem.fixed_centers
        partition = Partition(self.problem, fixed, np.zeros(len(fixed)), Meter(0), labels)
        partition.refit(lambda: True)
        return partition.solution()

    def answer_directly(self, strategy: Strategy, keep_going: Callable[[], bool]) -> Direct | None:
        return answer_directly(self.problem, strategy, keep_going)

    def first_cover(
        self, known: Solution | None, seed: int, keep_going: Callable[[], bool]
    ) -> tuple[Solution, float]:
        return first_cover(self.problem, known, seed, keep_going)

    def greedy_cover(self, radius: float, keep_going: Callable[[], bool]) -> tuple[Solution, Ints, int]:
        return greedy_cover(self.problem, radius, keep_going)

    def centered(self, best: Solution, keep_going: Callable[[], bool] = lambda: True) -> Solution:
        return centered(self.problem, best)

    def local_search(self, host: Host, random: np.random.Generator) -> Improver | None:
        search = LocalSearch(self.problem, random)
        return lambda budget: search.improve(budget, host)
