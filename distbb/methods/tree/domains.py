"""Which clusters each point may still join, and what follows from that.

A cluster is in a point's domain while the point's lift stays under the cluster's cutoff. A covered
point is never fixed to the ball that covers it, as that ball may yet move away. It is only passed over.
"""

from distbb import jit
from distbb.balls.rows import keep_greatest, place_of_greatest
from distbb.jit.lanes import WIDTH, Lanes, filled, greatest, load, where
from distbb.methods.tree.clusters import assign, record
from distbb.methods.tree.state import OPEN, PRUNED, Distances, Tree

# A score is a product of shares, from 0 to 1, plus one of these if the point has no choice.
FORCED, _STRANDED = 2.0, 4.0
_COVERED = 1e9  # more options than there can be clusters
_LOOK_AHEAD = 3  # the points that are scored again
_LEAST_SHARE = 0.2  # a lift understates the cost, so one cheap option must not wipe out the score


@jit.inner
def narrow_domains(tree: Tree, size: int, level: int) -> int:
    """Lists the most urgent of the uncovered points, and returns how many it listed.

    A point's score is the product, over its domain, of the share of the room that it would take.
    """
    scan, slots, opened = tree.scan, tree.path.slots[level], tree.path.opened[level]
    for cluster in range(opened):
        reach = tree.balls.reach[slots[cluster]]
        # For `max`, a centre serves every point under the cutoff, whatever its own radius is.
        scan.covers[cluster] = reach if tree.rules.sums else max(reach, scan.cutoff2[cluster])
        scan.per_room[cluster] = (1 - _LEAST_SHARE) / (scan.cutoff2[cluster] - tree.balls.r2[slots[cluster]])
    most, places = filled(-1.0), filled(-1.0)
    for at in range(0, size, WIDTH):
        score, options = filled(1.0), filled(1.0 if opened < tree.rules.k else 0.0)
        for cluster in range(opened):
            slot = slots[cluster]
            lift, to_center = load(tree.clusters.lift, (slot, at)), load(tree.clusters.to_center, (slot, at))
            allowed = lift < scan.cutoff2[cluster]
            share = _LEAST_SHARE + (lift - tree.balls.r2[slot]) * scan.per_room[cluster]
            score *= where(allowed, share, 1.0)
            options += where(to_center <= scan.covers[cluster], _COVERED, where(allowed, 1.0, 0.0))
        score += where(options < 2.0, _STRANDED - FORCED * options, 0.0)
        most, places = keep_greatest(most, places, where(options < _COVERED, score, -1.0), at, size)
    tree.balls.operations[0] += (opened + 2) * (size + 16) / 5
    return _shortlist(tree, most, places, WIDTH if greatest(most) >= FORCED else _LOOK_AHEAD)


@jit.inner
def find_furthest(tree: Tree, size: int, level: int) -> int:
    """The textbook's choice: lists the uncovered point that is furthest from the nearest centre."""
    most, places = filled(-1.0), filled(-1.0)
    for at in range(0, size, WIDTH):
        score = filled(1e300)
        for slot in tree.path.slots[level, : tree.path.opened[level]]:
            to_center = load(tree.clusters.to_center, (slot, at))
            outside = where(to_center > tree.balls.reach[slot], to_center, -1.0)
            score = where(outside < score, outside, score)
        most, places = keep_greatest(most, places, score, at, size)
    tree.balls.operations[0] += (tree.path.opened[level] + 2) * (size + 16) / 5
    return _shortlist(tree, most, places, 1)


@jit.inner
def _shortlist(tree: Tree, most: Lanes, places: Lanes, wanted: int) -> int:
    """From the best point of each lane, which is nearly as good as from all the points, and far cheaper."""
    listed = 0
    while listed < wanted and greatest(most) > -1:
        point = place_of_greatest(most, places)
        tree.scan.candidates[listed], tree.scan.scores[listed] = point, greatest(most)
        most = where(places == point, -1.0, most)
        listed += 1
    return listed


@jit.inline
def fix_forced_points(tree: Tree, sample: Distances, level: int, listed: int) -> int:
    """A point with no option prunes the node, and a point with one must take it."""
    opened = tree.path.opened[level]
    for i in range(listed):
        point, score = tree.scan.candidates[i], tree.scan.scores[i]
        if score >= _STRANDED:
            return PRUNED
        if score < FORCED:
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
