"""Splits a subproblem on whether one column holds two given rows, after trying several such pairs."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from distbb import jit
from distbb.jit.float32x16 import LANES
from distbb.model.arrays import Flags, Floats, Ints
from distbb.setcover.relaxation import Relaxation, useless_columns
from distbb.setcover.subproblem import Decision, Subproblem
from distbb.sets.sparse import Sets, connected_parts, list_of, members_of, signed, sizes_of, sums_of
from distbb.work.steps import OPERATION, Steps

_PAIRS = LANES // 2  # in one round
_MOST_ROUNDS = 4
_LEVELS_FOR_A_ROUND = 2.5  # the deeper the subtree that the best pair so far foretells, the more are tried
_SWEEPS = 40
_MORE_SWEEPS = 30
_LEAST_SHARE = 0.01  # of a column that counts as part of the fractional cover
_LEAST_PRICE = 0.03
_LEAST_GAIN = 0.01  # in columns; a side that gains nothing still halves the choices
_WORTH_ALONE = 0.3  # of a branch on one row, beside one on a pair


@dataclass(frozen=True)
class _Side:
    """One outcome of a trial. A refuted side has no use for any column."""

    decision: Decision
    estimate: float
    is_refuted: bool
    useless: Flags
    start: Callable[[], Subproblem]  # the node, with the shares and prices that the trial ended at


def branch(node: Subproblem) -> Steps[list[Subproblem]]:
    """Up to two children, the likelier first. If the node has a cover, one of them has."""
    pairs = _promising_pairs(node)
    yield 2e-4 + 4 * len(node.rows.members) * OPERATION
    trials: list[tuple[_Side, _Side]] = []
    for turn, start in enumerate(range(0, len(pairs), _PAIRS), 1):
        trials += yield from _try(node, pairs[start : start + _PAIRS])
        least = min(side.estimate for trial in trials for side in trial)
        forced = [side for trial in trials for side, other in (trial, trial[::-1]) if other.is_refuted]
        gains = [_gain(trial, least) for trial in trials]
        if forced or node.budget - least < turn * _LEVELS_FOR_A_ROUND * max(gains):
            break
    for trial, gain in zip(trials, gains, strict=True):
        _remember(node.gains, trial[0].decision, gain)
    if any(side.is_refuted for side in forced):
        return []
    # Every cover lies on one side of each trial, so it uses no column that is useless to both.
    useless = np.any([together.useless & apart.useless for together, apart in trials], axis=0)
    yield 3 * node.copying_work
    if forced:
        return [_child(sorted(forced, key=lambda side: -side.estimate), useless)]
    best = trials[int(np.argmax(gains))]
    return [_child([side], useless) for side in sorted(best, key=lambda side: side.estimate)]


def _gain(trial: tuple[_Side, _Side], least: float) -> float:
    return math.sqrt((trial[0].estimate - least + _LEAST_GAIN) * (trial[1].estimate - least + _LEAST_GAIN))


def _remember(gains: Floats, decision: Decision, gain: float) -> None:
    for label in (decision.first, decision.second):
        if label >= 0:
            gains[label] = gain if np.isnan(gains[label]) else (gains[label] + gain) / 2


def _merits(node: Subproblem) -> Floats:
    """What trials on each row have gained elsewhere in the tree, beside the mean."""
    gains = np.where(node.labels >= 0, node.gains[node.labels.clip(0)], np.nan)
    is_known = ~np.isnan(gains)
    return np.where(is_known, gains / gains[is_known].mean() if is_known.any() else 1.0, 1.0)


def _promising_pairs(node: Subproblem) -> list[tuple[int, int]]:
    m = len(node.y)
    partners, scores, shares = np.zeros(m, np.int64), np.zeros(m), np.zeros(m)
    least_price = min(_LEAST_PRICE, 0.1 * node.budget / m) if node.losses else _LEAST_PRICE
    # The prices of a row's cuts are left out: there the cuts have taken what a branch would gain.
    worth = (node.y + least_price) ** 1.5 * _merits(node)
    _find_partners(node.columns, node.rows, node.x, worth, np.zeros(m), partners, scores, shares)
    if node.losses:  # a row that is half lost is its own partner
        covered = sums_of(node.rows, node.x)
        scores_alone = _WORTH_ALONE * covered * (1 - covered) * worth**2
        alone = node.losses.is_optional & (scores_alone > scores)
        partners[alone], shares[alone] = np.flatnonzero(alone), covered[alone]
        # The parts are searched together. Each choice in a small one would repeat the search of a large one.
        parts = connected_parts(node.columns)
        scores = np.where(alone, scores_alone, scores) * np.bincount(parts)[parts]
    pairs: dict[float, tuple[int, int]] = {}
    for row in np.argsort(-scores, kind="stable").tolist():
        if not scores[row] or len(pairs) == _PAIRS * _MOST_ROUNDS:
            break
        # Pairs with the same share are likely to share the same columns.
        pairs.setdefault(round(float(shares[row]), 6), (row, int(partners[row])))
    longest = list_of(node.columns, int(sizes_of(node.columns).argmax()))
    return list(pairs.values()) or [(int(longest[0]), int(longest[-1]))]


def _try(node: Subproblem, pairs: list[tuple[int, int]]) -> Steps[list[tuple[_Side, _Side]]]:
    relaxation = Relaxation(node, [node.shared_columns(*pair) for pair in pairs])
    yield from relaxation.improve(_SWEEPS)
    if relaxation.estimates().max() > node.budget:
        yield from relaxation.improve(_MORE_SWEEPS)
    certificate = yield from relaxation.certify()
    estimates, useless = relaxation.estimates(), useless_columns(certificate, node.budget)
    yield 4e-4

    def side(lane: int) -> _Side:
        first, second = pairs[lane // 2]
        decision = Decision(int(node.labels[first]), int(node.labels[second]), together=lane % 2 == 0)
        is_refuted = bool(certificate.bounds[lane] > node.budget)
        return _Side(
            decision, estimates[lane], is_refuted, useless[:, lane] | is_refuted, lambda: start(lane)
        )

    def start(lane: int) -> Subproblem:
        ended = relaxation.node_in(lane)
        # From there the test's price passes to the new row.
        ended.y[pairs[lane // 2][0]] += relaxation.y[len(node.y) + lane // 2, lane]
        return ended

    return [(side(2 * test), side(2 * test + 1)) for test in range(len(pairs))]


def _child(sides: list[_Side], useless: Flags) -> Subproblem:
    """The node on all these sides at once."""
    for side in sides:
        useless = useless | side.useless
    return sides[0].start().deciding([side.decision for side in sides], useless)


@jit.entry
def _find_partners(
    columns: Sets,
    rows: Sets,
    x: Floats,
    worth: Floats,
    shared: Floats,
    partners: Ints,
    scores: Floats,
    shares: Floats,
) -> None:
    """For each row, the dearest row with which it shares about half of its fractional cover."""
    for row in range(len(worth)):
        for column in members_of(rows, row):
            if x[column] > _LEAST_SHARE:
                for other in members_of(columns, signed(column)):
                    shared[other] += x[column]
        total = shared[row]
        for column in members_of(rows, row):
            if x[column] > _LEAST_SHARE:
                for other in members_of(columns, signed(column)):
                    share, shared[other] = shared[other], 0.0
                    score = share * (1 - share) * worth[row] * worth[other]
                    if share < total and score > scores[row]:
                        partners[row], scores[row], shares[row] = other, score, share
