"""Choosing the point to branch on, and the order of its children."""

import math

from distbb import jit
from distbb.balls.active_set import first_to_vanish, project
from distbb.methods.tree.state import Distances, Tree

NARROWED = -1
_BRANCHING_COST = 0.1  # added to each share, as even a free option decides the point


@jit.inner
def pick_branch_point(tree: Tree, sample: Distances, level: int, listed: int) -> int:
    """Scores the shortlist again by one exact dual step, and lays out the children of the best.

    Returns `NARROWED` instead if a step left some point with fewer than two options.
    """
    opened = tree.path.opened[level]
    best_point, best_score = 0, -1.0
    for point in tree.scan.candidates[:listed]:
        score, options = 1.0, 1 if opened < tree.rules.k else 0
        for cluster in range(opened):
            share = _share_of_room(tree, sample, level, point, cluster)
            tree.scan.cost[cluster] = share
            if share < math.inf:
                score *= share + _BRANCHING_COST
                options += 1
        if options < 2 and tree.rules.propagates:
            return NARROWED
        if score > best_score:
            best_point, best_score = point, score
            _lay_out_children(tree, level)
    return best_point


@jit.inline
def _share_of_room(tree: Tree, sample: Distances, level: int, point: int, cluster: int) -> float:
    """Infinite for a cluster outside the point's domain."""
    slot, cutoff2 = tree.path.slots[level, cluster], tree.scan.cutoff2[cluster]
    if not tree.rules.propagates:
        return float(tree.clusters.to_center[slot, point])
    lift, r2 = tree.clusters.lift[slot, point], tree.balls.r2[slot]
    if lift < cutoff2 and tree.rules.exact and tree.balls.size[slot] > 1:
        lift = max(lift, _look_ahead(tree, sample, slot, point, cluster))
    return (lift - r2) / (cutoff2 - r2) if lift < cutoff2 else math.inf


@jit.inline
def _look_ahead(tree: Tree, sample: Distances, slot: int, point: int, cluster: int) -> float:
    """The squared radius after the first step that the active set would take towards the point."""
    balls, size, members = tree.balls, tree.balls.size[slot], tree.clusters.members[cluster]
    balls.border[0] = 1.0
    for i in range(size):
        balls.border[i + 1] = sample.between[members[balls.support[slot, i]], point]
    curvature = project(balls, slot)
    excess = tree.clusters.to_center[slot, point] - balls.r2[slot]
    step = first_to_vanish(balls.weights[slot], size, balls.direction)[1]
    if excess < step * curvature:
        step = excess / curvature
    balls.operations[0] += (size + 24) ** 2 / 15
    estimate = float(balls.r2[slot] + step * (excess - step * curvature / 2))
    if estimate < tree.scan.cutoff2[cluster]:
        return estimate
    # The estimate trusts the inverse. What takes an option away has to be a real dual value.
    proven = _dual_value_after(tree, slot, cluster, step)
    tree.clusters.lift[slot, point] = max(tree.clusters.lift[slot, point], proven)
    return proven


@jit.inline
def _dual_value_after(tree: Tree, slot: int, cluster: int, step: float) -> float:
    balls, size, among = tree.balls, tree.balls.size[slot], tree.clusters.member_distances[cluster]
    support, weights = balls.support[slot], balls.direction
    total, value = step, 0.0
    for i in range(size):
        weights[i] = max(balls.weights[slot, i] - step * balls.direction[i + 1], 0.0)
        pull = step * balls.border[i + 1]
        for other in range(i):
            pull += weights[other] * among[support[i], support[other]]
        total += weights[i]
        value += weights[i] * pull
    return value / (total * total)


@jit.inline
def _lay_out_children(tree: Tree, level: int) -> None:
    """Empty clusters are interchangeable, so only the first is tried. It costs nothing."""
    children, cost, opened = tree.path.children[level], tree.scan.cost, tree.path.opened[level]
    count = 0
    for cluster in range(opened):
        if cost[cluster] < math.inf:
            place = count
            while place > 0 and cost[children[place - 1]] < cost[cluster]:
                children[place] = children[place - 1]
                place -= 1
            children[place] = cluster
            count += 1
    if opened < tree.rules.k:
        children[count] = opened
        count += 1
    tree.path.children_left[level] = count
