"""The bounds that need no tree, against exhaustion."""

import numpy as np
import pytest

from distbb.demand.choice import demand_of
from distbb.model.arrays import frozen
from distbb.model.job import Problem, Settings
from distbb.model.messages import Lease, Task
from distbb.worker.worker import Worker
from tests.api.checks import SHAPES, make_points
from tests.oracles.euclidean import optimum


@pytest.mark.parametrize("objective", ["max", "sum"])
@pytest.mark.parametrize("shape", SHAPES)
def test_no_packing_passes_the_optimum(shape, objective):
    shares = []
    for seed in range(12):
        points, k = make_points(shape, 10, 2 + seed % 3, seed), 2 + seed % 4
        fixed = 0.9 * points[: seed % 3]
        problem = Problem(frozen(points), k, objective, frozen(fixed))
        cover, bound = demand_of(problem).first_cover(None, 0, lambda: True)
        lease = Lease(id=1, task=Task("tree", "pack"), best=cover, lower_bound=0.0, budget=0.003)
        proven = Worker(problem, Settings(), cover).run(lease).findings.proven
        best = optimum(points, k, objective, fixed)
        assert max(proven, bound) <= best * (1 + 1e-12)
        shares.append(proven / best if best else 1.0)
    assert np.median(shares) > 0.25
