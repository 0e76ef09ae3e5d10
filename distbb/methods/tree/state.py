"""The arrays of a depth-first search.

Points are numbered by their place in the sample. A slot holds one version of one cluster, and a level
of the search names the slot of each of its clusters, so backtracking copies nothing.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from distbb.balls.batch import Balls, make_balls
from distbb.balls.frank_wolfe import FrankWolfe, make_frank_wolfe
from distbb.jit.lanes import WIDTH, padded_zeros
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem
from distbb.model.options import Strategy

# What became of a node, or of a call of the search.
OPEN, PRUNED, BRANCHED, LEAF, PAUSED, NEEDS_SLOTS, NEEDS_MEMBERS, NEEDS_OUTPUT = range(8)


class Rules(NamedTuple):
    k: int
    fixed: int  # the first clusters, whose centres cannot move
    sums: bool
    propagates: bool
    exact: bool


class Distances(NamedTuple):
    """Squared, with room for more than the `size` points of the sample."""

    size: int
    between: Floats
    to_fixed: Floats


class Clusters(NamedTuple):
    """By slot. `lift[slot, p]` is a lower bound on the squared radius if p were to join."""

    member_count: Ints
    to_center: Floats
    lift: Floats
    # By cluster. Members are only added on the way down, so all versions share one list.
    members: Ints
    member_distances: Floats


class Path(NamedTuple):
    """By level: the nodes from the one that was loaded down to the present one."""

    slots: Ints
    slots_used: Ints
    opened: Ints  # clusters open in order, so these are the first
    bound: Floats
    decided: Ints
    branch_point: Ints
    children: Ints  # clusters still to try for the branch point, the cheapest last
    children_left: Ints
    output_left: Ints  # room for decisions, if the children down to here were all handed back
    decisions: Ints  # point * k + cluster, shared by all levels


class Scan(NamedTuple):
    """Scratch for one node."""

    cutoff2: Floats  # by cluster
    cost: Floats  # by cluster
    changed: Ints  # by cluster: the first member that its ball has not seen, or -1
    inherits: Ints  # by cluster: the slot that holds its latest lifts, or -1
    per_room: Floats  # by cluster: turns a gain in r2 into a share of the room
    covers: Floats  # by cluster: the squared distance within which a point counts as covered
    rows: Ints  # the points of one support
    candidates: Ints  # uncovered points, the most urgent first
    scores: Floats  # by candidate


class Tree(NamedTuple):
    rules: Rules
    balls: Balls
    rough: FrankWolfe
    clusters: Clusters
    path: Path
    scan: Scan


@dataclass(frozen=True)
class Room:
    """The sizes of the arrays. The search asks for more when it runs out."""

    points: int
    slots: int
    members: int

    def bytes_for(self, problem: Problem, strategy: Strategy) -> int:
        slot = 2 * self.points + 2 * problem.k + (_most_support(problem, strategy, self) + 2) ** 2
        return 8 * (self.slots * slot + problem.k * self.members**2)


def make_tree(problem: Problem, strategy: Strategy, room: Room) -> Tree:
    k, slots = problem.k, room.slots
    # Each level takes a slot, but for level 0, the leased node, and the level that finds none left.
    levels = slots + 3

    def integers(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    return Tree(
        Rules(
            k=k,
            fixed=len(problem.fixed_centers),
            sums=problem.objective == "sum",
            propagates=strategy.branching == "product",
            exact=strategy.ball == "active-set",
        ),
        make_balls(slots, _most_support(problem, strategy, room), room.members),
        make_frank_wolfe(strategy.ball, strategy.epsilon, room.members),
        Clusters(
            member_count=integers(slots),
            to_center=padded_zeros(slots, room.points),
            lift=padded_zeros(slots, room.points),
            members=integers(k, room.members),
            member_distances=padded_zeros(k, room.members, room.members),
        ),
        Path(
            slots=integers(levels, k),
            slots_used=integers(levels),
            opened=integers(levels),
            bound=np.zeros(levels),
            decided=integers(levels),
            branch_point=integers(levels),
            children=integers(levels, k),
            children_left=integers(levels),
            output_left=integers(levels),
            decisions=integers(room.points + 1),
        ),
        Scan(
            cutoff2=np.empty(k),
            cost=np.empty(k),
            changed=integers(k),
            inherits=integers(k),
            per_room=np.empty(k),
            covers=np.empty(k),
            rows=integers(room.members),
            candidates=integers(WIDTH),
            scores=np.empty(WIDTH),
        ),
    )


def _most_support(problem: Problem, strategy: Strategy, room: Room) -> int:
    exact = strategy.ball == "active-set"
    return min(problem.points.shape[1] + 1, room.members) if exact else room.members
