"""A k-d tree of the sites, whose nodes are split only when a search first enters them.

The outcome of a split does not depend on when it is made, so all workers have the same tree.
"""

import math
from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.balls.norms import L2, extended
from distbb.model.arrays import Floats, Ints

DEEPEST = 60
FEW_DIMENSIONS = 5  # in more, boxes rule out so little that matrix products are quicker
_LEAF = 16  # sites


class Tree(NamedTuple):
    """Node `i` has the rows `starts[i]:stops[i]` of `sites`, in the box from `low[i]` to `high[i]`."""

    sites: Floats
    order: Ints  # the row that each site had
    low: Floats
    high: Floats
    starts: Ints
    stops: Ints
    ends: Ints  # the same, but with the copies of a site that is there many times
    children: Ints  # the first of two neighbours, or 0
    size: Ints  # the number of nodes
    operations: Ints
    norm: int  # in which its boxes are measured


def make_tree(sites: Floats, norm: int = L2) -> Tree:
    """Most of the room is never touched, and so takes no memory."""
    room, n = 2 * len(sites), sites.shape[1]
    starts, stops, ends, children = np.zeros((4, room), np.int64)
    size, operations, (low, high) = np.ones(1, np.int64), np.zeros(1, np.int64), np.empty((2, room, n))
    tree = Tree(
        sites.copy(), np.arange(len(sites)), low, high, starts, stops, ends, children, size, operations, norm
    )
    _make_root(tree)
    return tree


@jit.entry
def _make_root(tree: Tree) -> None:
    _make_node(tree, 0, 0, len(tree.sites))


def split_nodes(tree: Tree, nodes: Ints, depths: Ints) -> Ints:
    """The first child of each, or 0."""
    _split_each(tree, nodes, depths)
    return tree.children[nodes]


@jit.entry
def _split_each(tree: Tree, nodes: Ints, depths: Ints) -> None:
    for place in range(len(nodes)):
        first_child(jit.reference(tree), nodes[place], depths[place])


@jit.inner
def first_child(tree: Tree, node: int, depth: int) -> int:
    """0 for a leaf."""
    start, stop = tree.starts[node], tree.stops[node]
    if tree.children[node] or stop - start <= _LEAF or depth >= DEEPEST:
        return int(tree.children[node])
    axis = 0
    for other in range(tree.sites.shape[1]):
        if tree.high[node, other] - tree.low[node, other] > tree.high[node, axis] - tree.low[node, axis]:
            axis = other
    if tree.low[node, axis] == tree.high[node, axis]:
        tree.stops[node] = start + 1  # they are all the same site
        return 0
    pivot = 0.0
    for sample in range(_LEAF):
        pivot += tree.sites[start + sample * (stop - start) // _LEAF, axis] / _LEAF
    if not tree.low[node, axis] < pivot <= tree.high[node, axis]:
        pivot = tree.high[node, axis]
    middle, child = _partition(tree, start, stop, axis, pivot), tree.size[0]
    _make_node(tree, child, start, middle)
    _make_node(tree, child + 1, middle, stop)
    tree.children[node], tree.size[0] = child, child + 2
    return int(child)


@jit.inner
def _partition(tree: Tree, start: int, stop: int, axis: int, pivot: float) -> int:
    """Those below the pivot go first. Swapping every row is quicker than a branch that cannot be foreseen."""
    sites, order, middle = tree.sites, tree.order, start
    for row in range(start, stop):
        is_below = sites[row, axis] < pivot
        for other in range(sites.shape[1]):
            sites[row, other], sites[middle, other] = sites[middle, other], sites[row, other]
        order[row], order[middle] = order[middle], order[row]
        middle += is_below
    return middle


@jit.inner
def _make_node(tree: Tree, node: int, start: int, stop: int) -> None:
    tree.starts[node], tree.stops[node], tree.ends[node] = start, stop, stop
    for axis in range(tree.sites.shape[1]):
        tree.low[node, axis], tree.high[node, axis] = math.inf, -math.inf
    for row in range(start, stop):
        for axis in range(tree.sites.shape[1]):
            tree.low[node, axis] = min(tree.low[node, axis], tree.sites[row, axis])
            tree.high[node, axis] = max(tree.high[node, axis], tree.sites[row, axis])


@jit.inline
def to_box(tree: Tree, node: int, points: Floats, point: int) -> tuple[float, float]:
    """The squared distances to the nearest and the furthest place in the node's box."""
    near = far = 0.0
    for axis in range(points.shape[1]):
        below, above = tree.low[node, axis] - points[point, axis], points[point, axis] - tree.high[node, axis]
        if tree.norm == L2:
            near, far = near + max(below, above, 0.0) ** 2, far + min(below, above) ** 2
        else:
            near = extended(tree.norm, near, max(below, above, 0.0))
            far = extended(tree.norm, far, -min(below, above))
    return (near, far) if tree.norm == L2 else (near * near, far * far)


@jit.entry
def measure_boxes(norm: int, low: Floats, high: Floats, axes: Floats, table: Floats) -> None:
    """The distance from each box to each point. `axes` has a row for each coordinate of the points."""
    for box in range(len(table)):
        row = table[box]
        for point in range(len(row)):
            row[point] = 0.0
        for axis in range(len(axes)):
            least, most = low[box, axis], high[box, axis]
            for point in range(len(row)):
                step = max(least - axes[axis, point], axes[axis, point] - most, 0.0)
                row[point] = row[point] + step * step if norm == L2 else extended(norm, row[point], step)
        for point in range(len(row) if norm == L2 else 0):
            row[point] = np.sqrt(row[point])
