"""Compiled passes over the points that `ids` name."""

import math

from distbb import jit
from distbb.balls.core_set import CoreSet, enclose
from distbb.balls.norms import squared_in
from distbb.jit.bits import bits_of, lowest_bit
from distbb.jit.lanes import WIDTH, Lanes, counting_from, filled, greatest, load, total, where
from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import Ids, Sets, members_of


@jit.inline
def _to_centers(points: Floats, point: int, axes: Floats, at: int) -> Lanes:
    """Squared, to the next centres. `axes` has a row for each coordinate, padded with infinity."""
    sums = filled(0.0)
    for axis in range(len(axes)):
        offsets = load(axes, (axis, at)) - points[point, axis]
        sums += offsets * offsets
    return sums


@jit.entry
def find_nearest(points: Floats, ids: Ints, axes: Floats, labels: Ids, distances: Floats) -> None:
    for place in range(len(ids)):
        least, places = filled(math.inf), filled(0.0)
        for at in range(0, axes.shape[1], WIDTH):
            squares = _to_centers(points, ids[place], axes, at)
            least, places = (
                where(squares < least, squares, least),
                where(squares < least, counting_from(at), places),
            )
        square = -greatest(0.0 - least)
        labels[place] = int(greatest(where(least == square, places, 0.0)))
        distances[place] = math.sqrt(square)


@jit.entry
def add_coverage(
    points: Floats, ids: Ints, axes: Floats, shares: Floats, reach2: float, sums: Floats
) -> None:
    for place in range(len(ids)):
        covered = filled(0.0)
        for at in range(0, axes.shape[1], WIDTH):
            covered += where(_to_centers(points, ids[place], axes, at) <= reach2, load(shares, at), 0.0)
        sums[place] = total(covered)


@jit.entry
def list_holders(points: Floats, ids: Ints, axes: Floats, reach2: float, sizes: Ints, members: Ids) -> int:
    """For each point, the centres within reach. Returns the number of entries."""
    filled_to = 0
    for place in range(len(ids)):
        start = filled_to
        for at in range(0, axes.shape[1], WIDTH):
            bits = bits_of(_to_centers(points, ids[place], axes, at) <= reach2)
            while bits:
                members[filled_to] = at + lowest_bit(bits)
                filled_to, bits = filled_to + 1, bits & (bits - 1)
        sizes[place] = filled_to - start
    return filled_to


@jit.entry
def keep_apart(points: Floats, ids: Ints, width2: float, most: int, norm: int) -> int:
    """Moves to the front each point that is not near one moved before it, and returns their number."""
    kept = 0
    for point in ids:
        other = 0
        while other < kept and squared_in(norm, points, point, points, ids[other]) > width2:
            other += 1
        if other == kept:
            ids[kept] = point
            kept += 1
            if kept == most:
                break
    return kept


@jit.entry
def center_clusters(
    state: CoreSet,
    points: Floats,
    ids: Ints,
    clusters: Sets,
    first: int,
    scratch: Ints,
    centers: Floats,
    operations: float,
) -> int:
    """From the cluster `first` on, until the operations are spent. Returns the next."""
    core = jit.reference(state)
    core.ball.operations[0] = 0.0
    for cluster in range(first, len(centers)):
        if core.ball.operations[0] > operations:
            return cluster
        count = 0
        for member in members_of(clusters, cluster):
            scratch[count] = ids[member]
            count += 1
        if count:
            core.held[0] = 0
            enclose(core, points, scratch[:count], math.inf, 20 * operations)
            for axis in range(centers.shape[1]):
                centers[cluster, axis] = core.center[0, axis]
    return len(centers)
