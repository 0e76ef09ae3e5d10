"""One slice of depth-first search: nodes in, the nodes left open out."""

import math
from typing import NamedTuple

from distbb import jit
from distbb.methods.tree.branching import NARROWED, pick_branch_point
from distbb.methods.tree.clusters import assign, record, settle, survey_fixed
from distbb.methods.tree.domains import FORCED, find_furthest, fix_forced_points, narrow_domains
from distbb.methods.tree.state import BRANCHED, LEAF, NEEDS_OUTPUT, OPEN, PAUSED, PRUNED, Distances, Tree
from distbb.model.arrays import Floats, Ints

_OPERATIONS_PER_NODE = 200


class Queue(NamedTuple):
    """The columns of `Nodes`, with the points numbered as in the sample."""

    bounds: Floats
    offsets: Ints
    decisions: Ints


class Allowance(NamedTuple):
    cutoff: float
    operations: float
    nodes: int


class Stop(NamedTuple):
    """Unless the verdict is OPEN, the node at `level` is unfinished."""

    verdict: int
    level: int
    loaded: int
    nodes: int
    prunes: int


@jit.inner
def _examine(tree: Tree, sample: Distances, level: int, allowance: Allowance) -> int:
    """Propagates until nothing changes. The node is then pruned, a leaf, or ready to branch."""
    while True:
        if settle(tree, sample, level, allowance.cutoff) == PRUNED:
            return PRUNED
        if tree.rules.propagates:
            listed = narrow_domains(tree, sample.size, level)
        else:
            listed = find_furthest(tree, sample.size, level)
        if listed == 0:
            return LEAF
        if tree.rules.propagates and tree.scan.scores[0] >= FORCED:
            decided = tree.path.decided[level]
            verdict = fix_forced_points(tree, sample, level, listed)
            if verdict != OPEN:
                return verdict
            # At large k one node opens clusters for long. Its decisions keep that work over a pause.
            if tree.path.decided[level] > decided and tree.balls.operations[0] > 2 * allowance.operations:
                return PAUSED
            continue
        point = pick_branch_point(tree, sample, level, listed)
        if point != NARROWED:
            tree.path.branch_point[level] = point
            return BRANCHED


@jit.inline
def _open_fixed(tree: Tree, sample: Distances) -> None:
    """Level 0 holds the fixed centres, each with no member yet."""
    fixed = tree.rules.fixed
    tree.path.opened[0] = tree.path.slots_used[0] = fixed
    for cluster in range(fixed):
        tree.path.slots[0, cluster] = cluster
        to_center, lift = tree.clusters.to_center[cluster], tree.clusters.lift[cluster]
        survey_fixed(sample.to_fixed[cluster], sample.size, 0.0, to_center, lift)


@jit.inline
def _descend(tree: Tree, level: int) -> None:
    """Starts the node at `level` as a copy of its parent."""
    path = tree.path
    for cluster in range(tree.rules.k):
        path.slots[level, cluster] = tree.scan.inherits[cluster] = path.slots[level - 1, cluster]
        tree.scan.changed[cluster] = -1
    path.slots_used[level] = path.slots_used[level - 1]
    path.opened[level] = path.opened[level - 1]
    path.bound[level] = path.bound[level - 1]
    path.decided[level] = path.decided[level - 1]
    path.children_left[level] = 0


@jit.inline
def _load(tree: Tree, queue: Queue, index: int) -> None:
    tree.path.bound[1] = queue.bounds[index]
    tree.path.decided[1] = queue.offsets[index + 1] - queue.offsets[index]
    for i in range(tree.path.decided[1]):
        tree.path.decisions[i] = queue.decisions[queue.offsets[index] + i]


@jit.inline
def _apply_decisions(tree: Tree, sample: Distances, level: int) -> int:
    """All of them, before any propagation, so that clusters open in the order that they name."""
    for decision in tree.path.decisions[tree.path.decided[level - 1] : tree.path.decided[level]]:
        verdict = assign(tree, sample, level, decision // tree.rules.k, decision % tree.rules.k)
        if verdict != OPEN:
            return verdict
    return OPEN


@jit.inline
def _dive(tree: Tree, sample: Distances, queue: Queue, first: int, allowance: Allowance) -> Stop:
    path = tree.path
    level, loaded, nodes, prunes = 0, first, 0, 0
    while True:
        while level > 0 and path.children_left[level] == 0:
            level -= 1
        spent = nodes >= allowance.nodes or tree.balls.operations[0] >= allowance.operations
        if spent or (level == 0 and loaded == len(queue.bounds)):
            return Stop(OPEN, level, loaded, nodes, prunes)
        level += 1
        _descend(tree, level)
        if level == 1:
            _load(tree, queue, loaded)
            loaded += 1
        else:
            path.children_left[level - 1] -= 1
            cluster = path.children[level - 1, path.children_left[level - 1]]
            record(tree, level, path.branch_point[level - 1], cluster)
        tree.balls.operations[0] += _OPERATIONS_PER_NODE
        verdict = _apply_decisions(tree, sample, level)
        if verdict == OPEN:
            verdict = _examine(tree, sample, level, allowance)
        if verdict == BRANCHED:
            needed = path.children_left[level] * (path.decided[level] + 1)
            path.output_left[level] = path.output_left[level - 1] - needed
            verdict = BRANCHED if path.output_left[level] >= 0 else NEEDS_OUTPUT
        if verdict != PRUNED and verdict != BRANCHED:
            return Stop(verdict, level, loaded, nodes + (verdict == LEAF), prunes)
        nodes += 1
        if verdict == PRUNED:
            prunes += 1
            path.children_left[level] = 0


@jit.inline
def _child_bound(tree: Tree, level: int, cluster: int) -> float:
    path = tree.path
    if cluster == path.opened[level] or not tree.rules.propagates:
        return float(path.bound[level])
    value = math.sqrt(tree.clusters.lift[path.slots[level, cluster], path.branch_point[level]])
    if tree.rules.sums:
        for other in range(path.opened[level]):
            value += math.sqrt(tree.balls.r2[path.slots[level, other]]) if other != cluster else 0.0
    return max(float(path.bound[level]), value)


@jit.inline
def _write_open_nodes(tree: Tree, stop: Stop, out: Queue, first: int) -> int:
    """In the order that the dive would have gone on. Returns the new count."""
    path, count = tree.path, first
    for level in range(stop.level, 0, -1):
        unfinished = level == stop.level and stop.verdict != OPEN
        for child in range(0 if unfinished else path.children_left[level] - 1, -1, -1):
            end = out.offsets[count]
            for i in range(path.decided[level]):
                out.decisions[end + i] = path.decisions[i]
            end += path.decided[level]
            out.bounds[count] = path.bound[level]
            if not unfinished:
                cluster = path.children[level, child]
                out.bounds[count] = _child_bound(tree, level, cluster)
                out.decisions[end] = path.branch_point[level] * tree.rules.k + cluster
                end += 1
            count += 1
            out.offsets[count] = end
    return count


@jit.entry
def search(
    state: Tree, distances: Distances, leased: Queue, allowance: Allowance, dives: bool, output: Queue
) -> tuple[int, int, int, int, int, int]:
    """Returns the fields of a `Stop`, and how many open nodes it wrote to the output.

    Without `dives`, each leased node is only split into its children.
    """
    tree, sample = jit.reference(state), jit.reference(distances)
    queue, out = jit.reference(leased), jit.reference(output)
    tree.balls.operations[0] = 0.0
    _open_fixed(tree, sample)
    loaded = nodes = prunes = count = 0
    while True:
        # An unfinished node may have a decision for every point.
        tree.path.output_left[0] = len(out.decisions) - out.offsets[count] - sample.size - 2
        turn = Allowance(allowance.cutoff, allowance.operations, allowance.nodes if dives else 1)
        stop = _dive(tree, sample, queue, loaded, turn)
        loaded, nodes, prunes = stop.loaded, nodes + stop.nodes, prunes + stop.prunes
        count = _write_open_nodes(tree, stop, out, count)
        if dives or stop.verdict != OPEN or stop.nodes == 0 or nodes >= allowance.nodes:
            return stop.verdict, stop.level, loaded, nodes, prunes, count
