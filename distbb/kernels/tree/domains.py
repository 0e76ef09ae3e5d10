"""Which clusters each point may still join, and what follows from that.

A cluster is in a point's domain while the point's lift stays under the cluster's cutoff. A covered
point is never fixed to the ball that covers it, as that ball may yet move away. It is only passed over.
"""

from distbb import jit
from distbb.kernels.tree.clusters import assign, record
from distbb.kernels.tree.state import CANDIDATES, OPEN, PRUNED, Distances, Tree
from distbb.model.arrays import Floats, Ints

_COVERED = 1e9  # more options than there can be clusters
_FORCED = 2.0  # above every product of shares


@jit.inline
def covering_distance(tree: Tree, cluster: int, slot: int) -> float:
    """For `max`, a centre serves every point under the cutoff, whatever its own radius is."""
    reach = float(tree.balls.reach[slot])
    return reach if tree.rules.sums else max(reach, float(tree.scan.cutoff2[cluster]))


@jit.inner
def narrow_domains(tree: Tree, size: int, level: int) -> None:
    """Scores each point by the product, over its domain, of the share of the room that it would take.

    Covered points score below zero, and those with one option or none above `_FORCED`.
    """
    score, options, opened = tree.scan.score, tree.scan.options, tree.path.opened[level]
    empty_cluster = 1.0 if opened < tree.rules.k else 0.0
    for point in range(size):
        score[point], options[point] = 1.0, empty_cluster
    for cluster in range(opened):
        slot, cutoff2 = tree.path.slots[level, cluster], tree.scan.cutoff2[cluster]
        r2, covers = tree.balls.r2[slot], covering_distance(tree, cluster, slot)
        per_room, lift, to_center = (
            1 / (cutoff2 - r2),
            tree.clusters.lift[slot],
            tree.clusters.to_center[slot],
        )
        for point in range(size):
            allowed = lift[point] < cutoff2
            share = (lift[point] - r2) * per_room
            score[point] *= share if allowed else 1.0
            options[point] += _COVERED if to_center[point] <= covers else (1.0 if allowed else 0.0)
    for point in range(size):
        urgency = score[point] + (2 - options[point]) * _FORCED if options[point] < 2 else score[point]
        score[point] = -1.0 if options[point] >= _COVERED else urgency
    tree.balls.operations[0] += (4 * opened + 8) * (size + 16)


@jit.inner
def score_by_distance(tree: Tree, size: int, level: int) -> None:
    """The textbook's score: how far an uncovered point is from the nearest centre."""
    score = tree.scan.score
    for point in range(size):
        score[point] = 1e300
    for cluster in range(tree.path.opened[level]):
        slot = tree.path.slots[level, cluster]
        reach, to_center = tree.balls.reach[slot], tree.clusters.to_center[slot]
        for point in range(size):
            score[point] = min(score[point], to_center[point] if to_center[point] > reach else -1.0)
    tree.balls.operations[0] += (2 * tree.path.opened[level] + 4) * (size + 16)


@jit.inner
def shortlist(score: Floats, size: int, candidates: Ints) -> int:
    """Lists the uncovered points of highest score, best first, and returns how many it listed."""
    listed, least = 0, -0.5
    for point in range(size):
        if score[point] > least:
            place = min(listed, CANDIDATES - 1)
            while place > 0 and score[candidates[place - 1]] < score[point]:
                candidates[place] = candidates[place - 1]
                place -= 1
            candidates[place] = point
            listed = min(listed + 1, CANDIDATES)
            if listed == CANDIDATES:
                least = score[candidates[CANDIDATES - 1]]
    return listed


@jit.inline
def fix_forced_points(tree: Tree, sample: Distances, level: int, listed: int) -> int:
    """A point with no option prunes the node, and a point with one must take it."""
    opened = tree.path.opened[level]
    for point in tree.scan.candidates[:listed]:
        if tree.scan.options[point] == 0:
            return PRUNED
        if tree.scan.options[point] > 1:
            break
        if opened < tree.rules.k:
            # Recorded, because the numbers in later decisions rest on the order in which clusters open.
            # The other forced points wait: the cluster that this one opens may take them too.
            record(tree, level, point, opened)
            return assign(tree, sample, level, point, opened)
        verdict = assign(tree, sample, level, point, _only_option(tree, point))
        if verdict != OPEN:
            return verdict
    return OPEN


@jit.inline
def _only_option(tree: Tree, point: int) -> int:
    cluster = 0
    while tree.clusters.lift[tree.scan.inherits[cluster], point] >= tree.scan.cutoff2[cluster]:
        cluster += 1
    return cluster
