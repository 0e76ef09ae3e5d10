"""The tree's search, which is the largest kernel that nearly every solve needs."""

import numpy as np

from distbb.jit.lanes import WIDTH, padded_zeros
from distbb.methods.tree.search import Allowance, Queue, search
from distbb.methods.tree.state import Distances, Room, make_tree
from distbb.model.job import Problem
from distbb.model.options import Strategy


def search_no_nodes() -> None:
    """Compiles it at once, where a solve first waits for the kernels of its first cover."""
    problem = Problem(np.zeros((1, 1)), 2, "max", np.zeros((0, 1)))
    tree = make_tree(problem, Strategy(), Room(points=WIDTH, slots=WIDTH, members=WIDTH))
    distances = Distances(0, padded_zeros(WIDTH, WIDTH), padded_zeros(0, WIDTH))
    nodes, opened = (Queue(np.zeros(0), np.zeros(1, np.int64), np.zeros(0, np.int64)) for _ in range(2))
    search(tree, distances, nodes, Allowance(1.0, 1.0, 1), True, opened)
