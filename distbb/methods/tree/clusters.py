"""Putting points into clusters, and what that says about the other points."""

import math

from distbb import jit
from distbb.balls.active_set import grow_exactly
from distbb.balls.batch import copy_ball, shrink_to_member
from distbb.balls.frank_wolfe import grow_roughly
from distbb.balls.rows import add_up_rows
from distbb.jit.lanes import WIDTH, larger, load, store, where
from distbb.methods.tree.state import NEEDS_MEMBERS, NEEDS_SLOTS, OPEN, PRUNED, Distances, Tree
from distbb.model.arrays import Floats


@jit.inline
def record(tree: Tree, level: int, point: int, cluster: int) -> None:
    tree.path.decisions[tree.path.decided[level]] = point * tree.rules.k + cluster
    tree.path.decided[level] += 1


@jit.inner
def assign(tree: Tree, sample: Distances, level: int, point: int, cluster: int) -> int:
    """Makes the point a member. Its ball follows in `settle`."""
    path, clusters = tree.path, tree.clusters
    opens = cluster == path.opened[level]
    slot = path.slots[level, cluster]
    if opens or slot < path.slots_used[level - 1]:
        if path.slots_used[level] == len(clusters.member_count):
            return NEEDS_SLOTS
        slot = _new_version(tree, level, cluster, opens)
    count = clusters.member_count[slot]
    if tree.scan.changed[cluster] < 0:
        tree.scan.changed[cluster] = count
    if cluster < tree.rules.fixed:
        r2 = max(tree.balls.r2[slot], sample.to_fixed[cluster, point])
        tree.balls.r2[slot] = tree.balls.reach[slot] = r2
        return OPEN
    if count == clusters.members.shape[1]:
        return NEEDS_MEMBERS
    members, among = clusters.members[cluster], clusters.member_distances[cluster]
    members[count] = point
    for member in range(count + 1):
        among[count, member] = among[member, count] = sample.between[point, members[member]]
    clusters.member_count[slot] = count + 1
    return OPEN


@jit.inline
def _new_version(tree: Tree, level: int, cluster: int, opens: bool) -> int:
    path = tree.path
    old, new = path.slots[level, cluster], path.slots_used[level]
    path.slots[level, cluster] = new
    path.slots_used[level] += 1
    if opens:
        path.opened[level] += 1
        tree.scan.inherits[cluster] = -1
        tree.clusters.member_count[new] = 0
        shrink_to_member(tree.balls, new, 0)
    else:
        tree.clusters.member_count[new] = tree.clusters.member_count[old]
        copy_ball(tree.balls, old, new, tree.rules.exact)
    return int(new)


@jit.inline
def share_cutoff(tree: Tree, level: int, cutoff: float) -> bool:
    """Gives each cluster its own squared cutoff. False if the node is no better than the cutoff.

    A ball never shrinks as points join, so the present radii bound every solution below this node.
    For `sum`, a ball may therefore take only what the other radii leave.
    """
    slots, opened, r2 = tree.path.slots[level], tree.path.opened[level], tree.balls.r2
    value = 0.0
    for cluster in range(opened):
        radius = math.sqrt(r2[slots[cluster]])
        value = value + radius if tree.rules.sums else max(value, radius)
    for cluster in range(opened):
        most = cutoff - value + math.sqrt(r2[slots[cluster]]) if tree.rules.sums else cutoff
        tree.scan.cutoff2[cluster] = most * most
    tree.path.bound[level] = max(tree.path.bound[level], value)
    return bool(tree.path.bound[level] < cutoff)


@jit.inner
def settle(tree: Tree, sample: Distances, level: int, cutoff: float) -> int:
    """Solves the balls that have new members, and only then pays for their passes over the sample."""
    slots, changed = tree.path.slots[level], tree.scan.changed
    if not share_cutoff(tree, level, cutoff):
        return PRUNED
    for cluster in range(tree.rules.fixed, tree.path.opened[level]):
        if changed[cluster] < 0:
            continue
        slot, cutoff2 = slots[cluster], tree.scan.cutoff2[cluster]
        among, count = tree.clusters.member_distances[cluster], tree.clusters.member_count[slot]
        if tree.rules.exact:
            grow_exactly(tree.balls, slot, among, count, cutoff2)
        else:
            grow_roughly(tree.rough, tree.balls, slot, among, count, cutoff2)
        if tree.balls.r2[slot] >= cutoff2 or not share_cutoff(tree, level, cutoff):
            return PRUNED
    for cluster in range(tree.path.opened[level]):
        if changed[cluster] >= 0:
            _survey(tree, sample, cluster, slots[cluster])
            changed[cluster], tree.scan.inherits[cluster] = -1, slots[cluster]
    return OPEN


@jit.inline
def _survey(tree: Tree, sample: Distances, cluster: int, slot: int) -> None:
    """Finds each point's distance to the centre, and the least that it would lift the ball to."""
    size, r2 = sample.size, tree.balls.r2[slot]
    to_center, lift = tree.clusters.to_center[slot], tree.clusters.lift[slot]
    if cluster < tree.rules.fixed:
        survey_fixed(sample.to_fixed[cluster], size, r2, to_center, lift)
        return
    members, support = tree.clusters.members[cluster], tree.balls.size[slot]
    for i in range(support):
        tree.scan.rows[i] = members[tree.balls.support[slot, i]]
    add_up_rows(sample.between, tree.scan.rows, tree.balls.weights[slot], support, size, to_center)
    earlier = tree.scan.inherits[cluster]
    for at in range(0, size, WIDTH):
        distance = load(to_center, at) - r2
        store(to_center, at, distance)
        # The best step of weight onto p alone gives a dual value of r2 + excess^2 / (4 d2).
        excess = distance - r2
        lifted = r2 + where(excess > 0.0, excess * excess / (4.0 * distance), 0.0)
        # A lift holds for every superset of the members, so the cluster's earlier lifts still count.
        if earlier >= 0:
            lifted = larger(lifted, load(tree.clusters.lift, (earlier, at)))
        store(lift, at, lifted)
    # No ball is narrower than the distance between two of its points.
    for member in members[tree.scan.changed[cluster] : tree.clusters.member_count[slot]]:
        for at in range(0, size, WIDTH):
            store(lift, at, larger(load(lift, at), 0.25 * load(sample.between, (member, at))))
    tree.balls.operations[0] += (support + 8) * (size + 16) / 15


@jit.inline
def survey_fixed(to_fixed: Floats, size: int, r2: float, to_center: Floats, lift: Floats) -> None:
    for at in range(0, size, WIDTH):
        store(to_center, at, load(to_fixed, at))
        store(lift, at, larger(load(to_fixed, at), r2))
