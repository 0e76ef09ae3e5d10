"""Rounds of cuts on a node, for as long as they are cheaper than branching."""

import math
from dataclasses import replace

import numpy as np

from distbb.model.arrays import Floats
from distbb.setcover.relaxation import Relaxation, relax
from distbb.setcover.separation import separate
from distbb.setcover.subproblem import Subproblem
from distbb.work.steps import Steps

_EASY_SLACK = 1.0  # in columns; branching alone soon closes this much
_SWEEPS = 60  # of the relaxation in one round
_SWEEPS_TO_REFUTE = 150
_WINDOW = 3  # the fewest rounds over which the gain is averaged
_GROWTH = 2.0  # of the logarithm of a tree's size, for each column of slack
_GAIN_AT_A_LEAF = 0.1  # in columns: what branching gains for the work of a round
_LEAST_GAIN = 0.01  # in columns; less is lost in the error of the estimates
_LIGHT_ROW_COST = 0.1


def is_worth_cutting(node: Subproblem) -> bool:
    return node.slack > (0.0 if node.cuts.size else _EASY_SLACK)


def tightened(node: Subproblem, random: np.random.Generator) -> Steps[Subproblem | None]:
    """The node with better cuts, or None if they refute it.

    A round that gains some slack shrinks the tree by a share, so the larger the tree, the less it need gain.
    """
    slacks = [node.slack]
    while True:
        relaxation = Relaxation((yield from with_more_cuts(node, random)))
        yield from relaxation.improve(_SWEEPS)
        node = relaxation.node_in(0)
        slacks.append(node.slack)
        if node.slack < 0:
            relaxed = yield from relax(node, _SWEEPS_TO_REFUTE)
            if relaxed.is_refuted:
                return None
            node = relaxed.node
        recent = slacks[-max(_WINDOW, len(slacks) // 3) - 1 :]
        gain = (recent[0] - recent[-1]) / (len(recent) - 1)
        if not gain > max(_LEAST_GAIN, _GAIN_AT_A_LEAF * math.exp(-_GROWTH * max(node.slack, 0))):
            return node


def with_more_cuts(node: Subproblem, random: np.random.Generator) -> Steps[Subproblem]:
    """Those that have no price make way for some that the node's fractional cover breaks."""
    found = yield from separate(*node.with_loss_columns(), node.cuts, random, _row_costs(node))
    return replace(node, cuts=node.cuts.only(node.cuts.prices > 0).joined(found).distinct())


def _row_costs(node: Subproblem) -> Floats:
    """A light row is cheap to lose, and a cut through it as cheap to evade."""
    if not node.losses or not node.losses.is_optional.any():
        return np.zeros(len(node.y))
    weights = node.losses.weights
    costs: Floats = _LIGHT_ROW_COST / (1 + weights / weights[node.losses.is_optional].mean())
    return costs
