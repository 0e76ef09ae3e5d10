"""The site whose furthest member is nearest: branch and bound over the k-d tree.

A few `witnesses` among the members rule out most boxes and sites. A site that they do not rule out is
measured against all the members, and its furthest becomes a witness.
"""

import math
from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.balls.norms import squared_in
from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import Ids, Sets, count_of, members_of, sizes_of
from distbb.spaces.euclidean.kd_tree import DEEPEST, Tree, first_child, to_box
from distbb.work.steps import OPERATION, SLICE, Steps

_CLUSTER, _HEIGHT, _WITNESSES = range(3)
_RESTARTS = 8  # the first witnesses point the way so much better that the search begins again


class _Search(NamedTuple):
    points: Floats
    ids: Ints
    clusters: Sets
    centers: Floats
    least: Floats  # the squared radius at the best site so far
    witnesses: Ints
    stack: Ints  # of nodes and their depths
    cursor: Ints


def best_sites(tree: Tree, points: Floats, ids: Ints, clusters: Sets) -> Steps[Floats]:
    search = _Search(
        points,
        ids,
        clusters,
        centers=np.zeros((count_of(clusters), points.shape[1])),
        least=np.zeros(1),
        witnesses=np.empty(sizes_of(clusters).max(initial=0) + 1, np.int64),
        stack=np.zeros((DEEPEST + 3, 2), np.int64),
        cursor=np.array([-1, 0, 0]),
    )
    while search.cursor[_CLUSTER] < count_of(clusters):
        _search_on(tree, search)
        yield 3e-5 + float(tree.operations[0]) * (points.shape[1] / 2 + 2) * OPERATION
    return search.centers


@jit.entry
def _search_on(given_tree: Tree, given_search: _Search) -> None:
    tree, search = jit.reference(given_tree), jit.reference(given_search)
    cursor, tree.operations[0] = search.cursor, 0
    while tree.operations[0] * (search.points.shape[1] + 4) < SLICE:
        if cursor[_HEIGHT]:
            cursor[_HEIGHT] -= 1
            _visit(tree, search, search.stack[cursor[_HEIGHT], 0], search.stack[cursor[_HEIGHT], 1])
            continue
        cursor[_CLUSTER] += 1
        if cursor[_CLUSTER] == len(search.centers):
            return
        members = members_of(search.clusters, cursor[_CLUSTER])
        if len(members):
            search.least[0], search.witnesses[0], cursor[_WITNESSES] = math.inf, search.ids[members[0]], 1
            _push(search, 0, 0)


@jit.inner
def _visit(tree: Tree, search: _Search, node: int, depth: int) -> None:
    if _bound(tree, search, node) >= search.least[0]:
        return
    child = first_child(tree, node, depth)
    if child:
        nearer = _bound(tree, search, child + 1) < _bound(tree, search, child)
        _push(search, child + 1 - nearer, depth + 1)
        _push(search, child + nearer, depth + 1)
        return
    before = search.cursor[_WITNESSES]
    for site in range(tree.starts[node], tree.stops[node]):
        if not _is_ruled_out(tree, search, site):
            _measure(tree, search, site, members_of(search.clusters, search.cursor[_CLUSTER]))
    if before < search.cursor[_WITNESSES] <= _RESTARTS:
        search.cursor[_HEIGHT] = 0
        _push(search, 0, 0)


@jit.inline
def _push(search: _Search, node: int, depth: int) -> None:
    height = search.cursor[_HEIGHT]
    search.stack[height, 0], search.stack[height, 1], search.cursor[_HEIGHT] = node, depth, height + 1


@jit.inner
def _bound(tree: Tree, search: _Search, node: int) -> float:
    """No site in the box is nearer to all the witnesses."""
    bound = 0.0
    for place in range(search.cursor[_WITNESSES]):
        bound = max(bound, to_box(tree, node, search.points, search.witnesses[place])[0])
        tree.operations[0] += 2
        if bound >= search.least[0]:
            break
    return bound


@jit.inline
def _is_ruled_out(tree: Tree, search: _Search, site: int) -> bool:
    """The witness that does it moves to the front, as it is likely to do the same for the next site."""
    witnesses = search.witnesses
    for place in range(search.cursor[_WITNESSES]):
        tree.operations[0] += 1
        if squared_in(tree.norm, search.points, witnesses[place], tree.sites, site) >= search.least[0]:
            witnesses[0], witnesses[place] = witnesses[place], witnesses[0]
            return True
    return False


@jit.inner
def _measure(tree: Tree, search: _Search, site: int, members: Ids) -> None:
    furthest, square, count = 0, -1.0, search.cursor[_WITNESSES]
    for member in members:
        other = squared_in(tree.norm, search.points, search.ids[member], tree.sites, site)
        if other > square:
            furthest, square = search.ids[member], other
    tree.operations[0] += len(members)
    is_new = True
    for place in range(count):
        is_new &= search.witnesses[place] != furthest
    search.witnesses[count], search.cursor[_WITNESSES] = furthest, count + is_new
    if square < search.least[0]:
        search.least[0] = square
        for axis in range(search.points.shape[1]):
            search.centers[search.cursor[_CLUSTER], axis] = tree.sites[site, axis]
