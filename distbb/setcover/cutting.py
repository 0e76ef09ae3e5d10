"""Rounds of cuts on a node, for as long as they are cheaper than branching."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from distbb.model.arrays import Floats
from distbb.setcover.cuts import Cuts
from distbb.setcover.relaxation import Relaxation, relax
from distbb.setcover.separation import separate
from distbb.setcover.subproblem import Subproblem
from distbb.work.steps import OPERATION, Steps, metered

# Of the slack before and after each round, and the last one's work.
Rule = Callable[[list[float], float], bool]

_EASY_SLACK = 1.0  # in columns; branching alone soon closes this much
_SWEEPS = 30  # of the relaxation in one round
_STIFFNESS = 1.4  # so few sweeps must move the prices far
_SWEEPS_TO_REFUTE = 150
_SPARED = 0.3  # the chance that a cut without a price stays for another round
_WINDOW, _ROOT_WINDOW = 3, 8  # the fewest rounds over which the gain is averaged
_GROWTH = 4.0  # of the logarithm of a tree's size, for each column of slack
_GAIN_AT_A_LEAF = 0.12  # in columns: what branching gains for the work of a round
_LEAST_GAIN, _LEAST_ROOT_GAIN = 0.01, 0.003  # in columns; less is lost in the error of such an average
_MOST_ENTRIES = 20_000_000  # of all cuts, at 8 bytes each; deriving them is one step
_LIGHT_ROW_COST = 0.1  # as surplus, for a row of no weight


def is_worth_cutting(node: Subproblem) -> bool:
    return not node.is_solved and node.slack > (0.0 if node.cuts.size else _EASY_SLACK)


def pays_in_tree(slacks: list[float], _work: float) -> bool:
    """Less slack shrinks the tree by a share, so the larger the tree, the less a round need gain."""
    needed = _GAIN_AT_A_LEAF * math.exp(-_GROWTH * max(slacks[-1], 0))
    return _recent_gain(slacks, _WINDOW) > max(_LEAST_GAIN, needed)


def pays_at_root(wanted_slack: float, horizon: float, most_work: float) -> Rule:
    """A root's cuts serve its whole tree and the next roots, so it is more patient.

    It gives up if, at its present pace, the wanted slack is further away than the work `horizon`.
    """

    def pays(slacks: list[float], work: float) -> bool:
        gain = _recent_gain(slacks, _ROOT_WINDOW)
        is_near = (slacks[-1] - wanted_slack) * work <= horizon * gain
        return len(slacks) <= _WINDOW or (
            is_near and gain > _LEAST_ROOT_GAIN and len(slacks) * work < most_work
        )

    return pays


def _recent_gain(slacks: list[float], window: int) -> float:
    recent = slacks[-max(window, len(slacks) // 3) - 1 :]
    return (recent[0] - recent[-1]) / (len(recent) - 1)


def tightened(
    node: Subproblem, random: np.random.Generator, pays: Rule = pays_in_tree
) -> Steps[tuple[Subproblem, bool]]:
    """The node with better cuts, and whether they refute it. Rounds go on for as long as another `pays`."""
    slacks, mean = [node.slack], node.x
    while True:
        node, work = yield from metered(_after_round(node, mean, random))
        # The last fractional cover has many equally good neighbours. A cut that a mean breaks removes more.
        mean = (mean + node.x) / 2
        slacks.append(node.slack)
        if node.slack < 0:
            relaxed = yield from relax(node, _SWEEPS_TO_REFUTE)
            if relaxed.is_refuted:
                return relaxed.node, True
            node = relaxed.node
        if not pays(slacks, work):
            return node, False


def _after_round(node: Subproblem, x: Floats, random: np.random.Generator) -> Steps[Subproblem]:
    cuts = yield from renewed_cuts(replace(node, x=x), random)
    yield 1e-3 + 2 * cuts.most_entries(node.rows).sum() * OPERATION
    relaxation = Relaxation(replace(node, cuts=cuts), stiffness=_STIFFNESS)
    yield from relaxation.improve(_SWEEPS)
    return relaxation.node_in(0)


def renewed_cuts(node: Subproblem, random: np.random.Generator) -> Steps[Cuts]:
    """Most of those that have no price make way for some that the node's fractional cover breaks."""
    found = yield from separate(*node.with_loss_columns(), node.cuts, random, _row_costs(node))
    is_kept = (node.cuts.prices > 0) | (random.random(node.cuts.size) < _SPARED)
    cuts = node.cuts.only(is_kept).joined(found).distinct()
    return cuts.only(np.cumsum(cuts.most_entries(node.rows)) <= _MOST_ENTRIES)


def _row_costs(node: Subproblem) -> Floats:
    """A light row is cheap to lose, and a cut through it as cheap to evade."""
    if not node.losses or not node.losses.is_optional.any():
        return np.zeros(len(node.y))
    weights = node.losses.weights
    costs: Floats = _LIGHT_ROW_COST / (1 + weights / weights[node.losses.is_optional].mean())
    return costs
