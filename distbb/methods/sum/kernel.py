"""Branch and price behind the kernel interface."""

import math

import numpy as np

from distbb.geometries.registry import space_of
from distbb.methods.interface import Host
from distbb.methods.sum.decisions import Decision, Node, packed, unpacked
from distbb.methods.sum.expansion import Expansion, Starts
from distbb.methods.sum.sample import MOST_ROWS, Sample, rows_for
from distbb.model.job import Problem, Settings
from distbb.model.messages import Counters, Findings, Lease

_WORK_BETWEEN_CHECKS = 0.003
_MOST_PAUSED = 8  # nodes whose masters a worker keeps; each may take tens of megabytes
_RESOLUTION = 1e-8  # of the cutoff; the master is no more exact


class SumKernel:
    def __init__(self, problem: Problem, settings: Settings, random: np.random.Generator) -> None:
        self._space = space_of(problem)
        self._sample, self._starts = Sample(self._space, random), Starts()
        self._is_alone, self._has_time_limit = len(settings.methods) == 1, settings.time_limit is not None
        self._is_too_large = min(rows_for(problem.k), len(problem.points)) > MOST_ROWS
        self._paused: dict[tuple[Decision, ...], Expansion] = {}

    def run(self, lease: Lease, host: Host) -> Findings:
        stack, waiting = unpacked(lease.nodes)[::-1], list[Node]()
        work, floor, counters = 0.0, math.inf, Counters()
        while stack and work < lease.budget and counters.nodes < lease.node_limit:
            node = stack.pop()
            expansion = self._paused.pop(node.decisions, None)
            expansion = expansion or Expansion(node, self._space, self._sample, self._starts, host)
            if self._is_too_large:
                expansion.give_up()
            before = expansion.work
            children = _advance(expansion, node, lease.budget - work, host, has_more=bool(stack))
            work, bound = work + expansion.work - before, max(node.bound, expansion.bound)
            others_go_on = not self._is_alone or (self._has_time_limit and not node.decisions)
            if children == [] and others_go_on and bound < host.cutoff() * (1 - _RESOLUTION):
                # The node is past what the master can hold or resolve. To close it would end the search,
                # which another method may yet finish, or the other tasks take further.
                expansion.give_up()
                children = None
            if children is None:
                self._pause(node, expansion)
                stack.append(Node(bound, node.decisions, max(node.begun, expansion.work)))
                break
            if children:
                (stack if lease.dive else waiting).extend(reversed(children))
                counters += Counters(nodes=1)
            else:
                floor = min(floor, bound)
                counters += (
                    Counters(nodes=1, prunes=1) if bound >= host.cutoff() else Counters(nodes=1, leaves=1)
                )
            if host.is_recalled or not host.keep_going():
                break
        # Each node was searched only for covers below the cutoff.
        floor = min(floor, host.cutoff())
        return Findings(work=work, open_nodes=packed(stack[::-1] + waiting), floor=floor, counters=counters)

    def _pause(self, node: Node, expansion: Expansion) -> None:
        self._paused[node.decisions] = expansion
        if len(self._paused) > _MOST_PAUSED:
            del self._paused[next(iter(self._paused))]


def _advance(
    expansion: Expansion, node: Node, budget: float, host: Host, has_more: bool
) -> list[Node] | None:
    """The children, or None if it is paused. Other workers gain by a pause only if the lease `has_more`."""
    # Where another worker got further, this one goes twice as far. So however often a long node changes
    # hands, most of the work on it is done once.
    least = 2 * node.begun if node.begun > expansion.work else 0.0
    until, checked = max(expansion.work + budget, least), expansion.work
    try:
        while expansion.work < until:
            expansion.work += float(next(expansion.steps))
            if expansion.bound >= host.cutoff():
                return []
            if expansion.work >= checked + _WORK_BETWEEN_CHECKS:
                if not host.keep_going() or (has_more and host.is_recalled and expansion.work >= least):
                    break
                checked = expansion.work
    except StopIteration as end:
        children: list[Node] = end.value
        return children
    return None
