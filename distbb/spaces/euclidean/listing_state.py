"""The arrays of the search for subsets that fit in a ball."""

from typing import NamedTuple

import numpy as np

from distbb.balls.batch import Balls, make_balls
from distbb.jit.lanes import padded_zeros
from distbb.model.arrays import Flags, Floats, Ints
from distbb.sets.sparse import Ids

PAUSED, FINISHED, OUTPUT_FULL, TOO_DEEP = range(4)
ROOT, LEVEL, NEIGHBORS, WORDS, SETS, FILLED, NODES_LEFT = range(7)  # places in `Listing.cursor`

LEAST_PRICE = 1e-4  # where prices set an order, so that points with none have one too


class Rules(NamedTuple):
    """Squared radii, and which subsets are wanted: those whose prices add up to `least_load` or more."""

    inner: float
    outer: float
    least_load: float
    heaviest_only: bool  # for each root, only subsets that are heavier than the last
    greedy_nodes: int  # if not 0, a guess: so many nodes for each root, the best bargains first


class Neighborhood(NamedTuple):
    """The points within a diameter of the root, by their place in `ids`. Rows are filled on first use."""

    ids: Ints
    axes: Floats  # none if there is a table
    prices: Floats
    distances: Floats
    has_row: Flags


class Path(NamedTuple):
    """By level. Sets of neighbours are rows of bits."""

    members: Ints  # the one that each level added
    member_distances: Floats
    candidates: Ints
    tried: Ints
    pivot: Ints  # a set that holds the members, and none of whose subsets need be listed again
    owes_pivot: Flags  # the pivot is the node's own ball, which has not been listed
    to_center: Floats
    load_in_reach: Floats  # of the members and the candidates


class Listing(NamedTuple):
    rules: Rules
    axes: Floats  # the points, padded with infinity
    table: Floats  # their squared distances, or one row of scratch if those are as quick to compute
    prices: Floats
    turns: Ints  # of each point as the root
    roots: Ints  # the points in that order
    near: Neighborhood
    path: Path
    balls: Balls
    cursor: Ints
    least_load: Floats  # one number
    sizes: Ints  # the output: each set's size, its root, and all their members
    anchors: Ints
    members: Ids


def make_listing(
    rules: Rules, axes: Floats, table: Floats, prices: Floats, degrees: Ints, depth: int, output: int
) -> Listing:
    """Dear points with few neighbours go first, which leaves the others the least to search."""
    roots = np.argsort(degrees / (prices + LEAST_PRICE), kind="stable")
    words = int(degrees.max(initial=0)) // 64 + 1
    width = 64 * words
    candidates, tried, pivot = np.zeros((3, depth, words), np.int64)
    cursor = np.zeros(7, np.int64)
    cursor[LEVEL] = -1
    return Listing(
        rules=rules,
        axes=axes,
        table=table,
        prices=prices,
        turns=np.argsort(roots),
        roots=roots,
        near=Neighborhood(
            np.zeros(width, np.int64),
            padded_zeros(0 if len(table) > 1 else len(axes), width),
            np.zeros(width),
            padded_zeros(width, width),
            np.zeros(width, np.bool_),
        ),
        path=Path(
            members=np.zeros(depth, np.int64),
            member_distances=padded_zeros(depth, depth),
            candidates=candidates,
            tried=tried,
            pivot=pivot,
            owes_pivot=np.zeros(depth, np.bool_),
            to_center=padded_zeros(depth, width),
            load_in_reach=np.zeros(depth),
        ),
        balls=make_balls(depth, min(len(axes) + 1, depth), depth),
        cursor=cursor,
        least_load=np.zeros(1),
        sizes=np.empty(output // 4, np.int64),
        anchors=np.empty(output // 4, np.int64),
        members=np.empty(output, np.uint32),
    )
