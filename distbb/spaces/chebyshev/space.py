"""The Chebyshev distance. Points fit in a cube if each two of them do, as each axis stands alone."""

from distbb.balls.norms import L_INFINITY
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem
from distbb.sets.sparse import Matrix, Sets, matrix_of
from distbb.spaces.chebyshev.columns import cube_sets
from distbb.spaces.interface import Wanted
from distbb.spaces.norms.space import NormSpace, box_middles
from distbb.work.steps import OPERATION, Steps


class CubeSpace(NormSpace):
    norm = L_INFINITY

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.cuts_lists = problem.points.shape[1] != 2

    def best_centers(self, ids: Ints, clusters: Sets) -> Steps[Floats]:
        points = self.problem.points
        yield 5e-5 + len(clusters.members) * (3 * points.shape[1] + 30) * OPERATION
        return box_middles(points[ids[clusters.members]], clusters)

    def columns(self, ids: Ints, radius: float, wanted: Wanted) -> Steps[Matrix | None]:
        if not self.cuts_lists:
            return (yield from self.squares(ids, radius, is_turned=False))
        sets = yield from cube_sets(self.problem.points[ids], self.lead, radius, wanted)
        return None if sets is None else matrix_of(sets)
