"""The kernels of the cuts, which no easy problem reaches."""

import numpy as np

from distbb.setcover.cuts import Inequalities
from distbb.setcover.cutting import tightened
from distbb.setcover.relaxation import relax
from distbb.setcover.subproblem import Subproblem
from distbb.sets.sparse import from_lists, matrix_of
from distbb.work.steps import finish


def cut_a_cycle() -> None:
    edges = [np.array(pair, np.uint32) for pair in ((0, 1), (1, 2), (2, 3), (3, 4), (0, 4))]
    node = Subproblem.whole(matrix_of(from_lists(edges, 5)), budget=3)
    Inequalities.of(node.rows).among(np.ones(5, np.bool_))
    finish(tightened(finish(relax(node, 60)).node, np.random.default_rng(0)))
