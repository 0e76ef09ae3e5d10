"""Each point's nearest among many centres: by a k-d tree in few dimensions, by matrix products in many."""

import math
from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.balls.distances import squared_distance
from distbb.model.arrays import Floats, Ints, frozen
from distbb.sets.sparse import Ids
from distbb.spaces.euclidean.kd_tree import DEEPEST, FEW_DIMENSIONS, Tree, first_child, make_tree, to_box
from distbb.spaces.euclidean.products import Singles, product_work, products, rounded
from distbb.work.steps import OPERATION, SLICE, Steps

_TILE = 1024  # points and centres in one matrix product, which then stays in the cache


class Nearest(NamedTuple):
    """A row for each point, the nearest centre first. Copies of a centre may count as one."""

    labels: Ids
    squares: Floats


def nearest_few(points: Floats, ids: Ints, centers: Floats, count: int) -> Steps[Nearest]:
    found = Nearest(np.zeros((len(ids), count), np.uint32), np.full((len(ids), count), math.inf))
    points, centers, n = frozen(points), frozen(np.ascontiguousarray(centers)), points.shape[1]
    if n <= FEW_DIMENSIONS:
        tree, done, stack = make_tree(centers), 0, np.empty((DEEPEST + 3, 2), np.int64)
        while done < len(ids):
            done = _search_tree(tree, points, ids, done, stack, found)
            yield 1e-4 + float(tree.operations[0]) * OPERATION
        return found
    origin = centers.mean(axis=0)
    those = rounded(centers, np.arange(len(centers)), origin)
    for start in range(0, len(ids), _TILE):
        rows = slice(start, start + _TILE)
        these, part = rounded(points, ids[rows], origin), Nearest(found.labels[rows], found.squares[rows])
        for first in range(0, len(centers), _TILE):
            tile = those.part(slice(first, first + _TILE))
            table = products(these, tile)
            measured = _search_table(points, ids[rows], centers, first, these.lows, tile.lows, table, part)
            yield product_work(table.size, n) + (measured + 3 * len(table)) * (n / 4 + 10) * OPERATION
    return found


def shares_within(points: Floats, ids: Ints, centers: Floats, shares: Floats, radius: float) -> Steps[Floats]:
    """For each point, the sum of the shares of the centres within the radius. For few dimensions."""
    tree, done, stack = make_tree(centers), 0, np.empty((DEEPEST + 3, 2), np.int64)
    sums = np.zeros(len(ids))
    while done < len(ids):
        done = _sum_in_tree(tree, frozen(points), ids, done, stack, shares, radius * radius, sums)
        yield 1e-4 + float(tree.operations[0]) * OPERATION
    return sums


@jit.entry
def _search_table(
    points: Floats,
    ids: Ints,
    centers: Floats,
    first: int,
    point_lows: Floats,
    center_lows: Floats,
    table: Singles,
    given: Nearest,
) -> int:
    """Measures only the centres that the products do not rule out, and returns their number."""
    found, measured = jit.reference(given), 0
    for place in range(len(ids)):
        limit = found.squares[place, -1] - point_lows[place]
        for column in range(table.shape[1]):
            if not center_lows[column] - 2.0 * table[place, column] >= limit:
                square = squared_distance(points, ids[place], centers, first + column)
                _note(found, place, first + column, square)
                limit, measured = found.squares[place, -1] - point_lows[place], measured + 1
    return measured


@jit.entry
def _search_tree(given: Tree, points: Floats, ids: Ints, done: int, stack: Ints, results: Nearest) -> int:
    tree, found = jit.reference(given), jit.reference(results)
    tree.operations[0] = 0
    while done < len(ids) and tree.operations[0] < SLICE:
        point, height = ids[done], 1
        stack[0, 0] = stack[0, 1] = 0
        while height:
            height -= 1
            node, depth = stack[height, 0], stack[height, 1]
            if to_box(tree, node, points, point)[0] >= found.squares[done, -1]:
                continue
            while first_child(tree, node, depth):
                child = tree.children[node]
                nearer = to_box(tree, child + 1, points, point)[0] < to_box(tree, child, points, point)[0]
                node, depth = child + nearer, depth + 1
                stack[height, 0], stack[height, 1], height = child + 1 - nearer, depth, height + 1
                tree.operations[0] += 30
            for row in range(tree.starts[node], tree.stops[node]):
                _note(found, done, tree.order[row], squared_distance(points, point, tree.sites, row))
            tree.operations[0] += 100
        done += 1
    return done


@jit.inline
def _note(found: Nearest, place: int, center: int, square: float) -> None:
    rank = found.squares.shape[1] - 1
    if square < found.squares[place, rank]:
        while rank and square < found.squares[place, rank - 1]:
            found.labels[place, rank] = found.labels[place, rank - 1]
            found.squares[place, rank] = found.squares[place, rank - 1]
            rank -= 1
        found.labels[place, rank], found.squares[place, rank] = center, square


@jit.entry
def _sum_in_tree(
    given: Tree,
    points: Floats,
    ids: Ints,
    done: int,
    stack: Ints,
    shares: Floats,
    reach2: float,
    sums: Floats,
) -> int:
    tree = jit.reference(given)
    tree.operations[0] = 0
    while done < len(ids) and tree.operations[0] < SLICE:
        point, height, total = ids[done], 1, 0.0
        stack[0, 0] = stack[0, 1] = 0
        while height:
            height -= 1
            node, depth = stack[height, 0], stack[height, 1]
            tree.operations[0] += 15
            if to_box(tree, node, points, point)[0] > reach2:
                continue
            child = first_child(tree, node, depth)
            if child:
                stack[height, 0], stack[height + 1, 0] = child, child + 1
                stack[height, 1] = stack[height + 1, 1] = depth + 1
                height += 2
                continue
            tree.operations[0] += 3 * (tree.ends[node] - tree.starts[node])
            for row in range(tree.starts[node], tree.ends[node]):
                total += shares[tree.order[row]] * (
                    squared_distance(points, point, tree.sites, row) <= reach2
                )
        sums[done], done = total, done + 1
    return done
