"""From a cover of a subset to a cover of the whole."""

import numpy as np

from distbb.methods.euclidean.measure import cover
from distbb.methods.euclidean.partition import Partition
from distbb.methods.euclidean.subset import Subset
from distbb.methods.interface import Host
from distbb.model.arrays import Ints
from distbb.model.job import Solution
from distbb.work.meter import Meter, pass_operations

_ROUNDS = 8


def polish(subset: Subset, found: Solution, host: Host, meter: Meter) -> Ints | None:
    """Centres the balls on the subset and offers them as a cover of all the points.

    Returns the points that they miss by most, or None if it was called off.
    """
    partition = Partition(subset.problem, found.centers, found.radii, meter)
    if partition.alternate(_ROUNDS, host.keep_going) and partition.value <= found.value:
        found = partition.solution()
    return offer(subset, found, host, meter)


def offer(subset: Subset, found: Solution, host: Host, meter: Meter) -> Ints | None:
    whole = subset.whole
    coverage = cover(whole, found.centers, found.radii, host.keep_going)
    if coverage is None:
        return None
    meter.add(pass_operations(len(whole.points) * len(found.centers), whole.points.shape[1]), calls=6)
    host.offer(coverage.solution)
    meant = found.radii[coverage.owners] if whole.objective == "sum" else found.value
    missed = np.flatnonzero(coverage.distances > meant)
    return coverage.outliers[missed[np.argsort(-coverage.distances[missed], kind="stable")]]
