"""The Manhattan distance. In the plane it is Chebyshev's between the points (x + y, x - y)."""

from collections.abc import Callable

import numpy as np

from distbb.balls.norms import L1
from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import Matrix, Sets, sizes_of
from distbb.spaces.interface import Wanted
from distbb.spaces.norms.grid import grid_cover
from distbb.spaces.norms.space import NormSpace, box_middles
from distbb.work.steps import OPERATION, Steps


class DiamondSpace(NormSpace):
    """Beyond the plane it only measures, for a space of sites."""

    norm = L1

    def best_centers(self, ids: Ints, clusters: Sets) -> Steps[Floats]:
        """Offsets from a member are turned, so that a small cluster far from the origin keeps its digits."""
        yield 8e-5 + 60 * len(clusters.members) * OPERATION
        rows, sizes = self.problem.points[ids[clusters.members]], sizes_of(clusters)
        origins = np.zeros((len(sizes), 2))
        origins[sizes > 0] = rows[clusters.starts[:-1][sizes > 0]]
        return origins + _turned(box_middles(_turned(rows - origins.repeat(sizes, axis=0)), clusters)) / 2

    def grid(self, most: int, radius: float, keep_going: Callable[[], bool]) -> Floats | None:
        middles = grid_cover(_turned(self.problem.points), most, radius, keep_going)
        return None if middles is None else _turned(middles) / 2

    def columns(self, ids: Ints, radius: float, wanted: Wanted) -> Steps[Matrix]:
        assert self.problem.points.shape[1] == 2
        return self.squares(ids, radius, is_turned=True)


def _turned(offsets: Floats) -> Floats:
    """Done twice, it doubles them."""
    x, y = offsets.T
    return np.column_stack([x + y, x - y])
