"""The arrays of the search for balls."""

from typing import NamedTuple

import numpy as np

from distbb.balls.batch import Balls, make_balls
from distbb.jit.lanes import padded_zeros
from distbb.model.arrays import Floats, Ints

_LEVELS = 160
_MOST_SUPPORT = 128  # a ball that rests on more comes out too small, which only weakens the bound
BUCKETS = 64


class Points(NamedTuple):
    coordinates: Floats
    distances: Floats  # squared, in padded rows
    prices: Floats


class Query(NamedTuple):
    """Balls cost at least `low`, have a radius of at most `high`, and must earn more than `bar`."""

    forced: int  # members that every ball holds
    candidates: int
    low: float
    high: float
    bar: float
    patience: int  # levels opened under one candidate of level 0, before it is given up


class Stack(NamedTuple):
    """The caller fills in the forced `members`, and the `candidates` of level -1 (row 0)."""

    members: Ints
    between: Floats  # the members' squared distances
    balls: Balls
    candidates: Ints  # those inside first, then the others from near to far, roughly
    lifts: Floats  # no ball around the members and the candidate has a smaller squared radius
    inside: Ints
    untried: Ints  # the length of the level's list that is still open
    reach: Floats  # the prices of the members and of that list
    low: Floats
    high: Floats
    keys: Floats  # scratch, as are the next three
    kept: Ints
    kept_lifts: Floats
    buckets: Ints


class Finds(NamedTuple):
    """The best ball under each candidate of level 0, and where the search stands."""

    centers: Floats
    radii: Floats
    profits: Floats
    counts: Ints  # by the names below
    marks: Floats  # likewise


ROW, FOUND, OPENED = range(3)  # the deepest row of the stack; finished finds; levels under this candidate
BAR, CEILING, BEST, BRANCH = range(4)  # BRANCH bounds the profit under this candidate of level 0


def make_stack(size: int, n: int) -> Stack:
    rows = min(size, _LEVELS) + 2
    return Stack(
        members=np.zeros(size, np.int64),
        between=padded_zeros(size, size),
        balls=make_balls(rows, min(n + 1, size + 1, _MOST_SUPPORT), size),
        candidates=np.zeros((rows, size), np.int64),
        lifts=np.zeros((rows, size)),
        inside=np.zeros(rows, np.int64),
        untried=np.zeros(rows, np.int64),
        reach=np.zeros(rows),
        low=np.zeros(rows),
        high=np.zeros(rows),
        keys=padded_zeros(size),
        kept=np.zeros(size + 1, np.int64),
        kept_lifts=np.zeros(size),
        buckets=np.zeros(BUCKETS + 2, np.int64),
    )


def make_finds(size: int, n: int) -> Finds:
    room = size + 2
    return Finds(np.zeros((room, n)), np.zeros(room), np.zeros(room), np.zeros(3, np.int64), np.zeros(4))
