"""Splits a subproblem on whether one column holds two given rows."""

from dataclasses import dataclass, replace

import numpy as np

from distbb import jit
from distbb.kernels.cover.lanes import LANES
from distbb.kernels.cover.relaxation import Relaxation, useless_columns
from distbb.kernels.cover.sets import Sets, members_of
from distbb.kernels.cover.steps import OPERATION, Steps
from distbb.kernels.cover.subproblem import Decision, Subproblem
from distbb.model.arrays import Flags, Floats, Ints

_PAIRS = LANES // 2
_SWEEPS = 30
_ROUNDS = 2
_FINAL = 0
_MEM = 0
_EPS = 0.01
_POW = 1
_YE = 0.01
_LEAST_SHARE = 0.01


@dataclass(frozen=True)
class Side:
    """One outcome of a trial branching."""

    decision: Decision
    estimate: float
    is_refuted: bool
    useless: Flags
    x: Floats
    y: Floats


class Brancher:
    def __init__(self) -> None:
        self.hist = np.zeros(20000)
        self.cnt = np.zeros(20000)
        self.memory = {}

    def children(self, node: Subproblem) -> Steps[list[Subproblem]]:
        """None, one or two subproblems, the likeliest first. If the node has a cover, one of them has."""
        pairs = self._promising_pairs(node)
        yield 2e-4 + 6 * len(node.rows.members) * OPERATION
        trials: list[tuple[Side, Side]] = []
        useless = np.zeros(len(node.x), np.bool_)
        for start in range(0, len(pairs), _PAIRS):
            trials += yield from _try(node, pairs[start : start + _PAIRS])
            if any(side.is_refuted for trial in trials for side in trial):
                break
        if any(together.is_refuted and apart.is_refuted for together, apart in trials):
            return []
        for together, apart in trials:
            useless |= together.useless & apart.useless
        forced = [side for trial in trials for side, other in (trial, trial[::-1]) if other.is_refuted]
        if forced:
            return [_child(node, sorted(forced, key=lambda side: -side.estimate), useless)]
        base = min(side.estimate for trial in trials for side in trial) - _EPS
        score = lambda trial: (trial[0].estimate - base) * (trial[1].estimate - base)
        trials.sort(key=score, reverse=True)
        best = trials[0]
        self.memory = [t[0].decision[:2] for t in trials[1 : 1 + int(_MEM)]]
        yield 2 * node.copying_work
        return [
            replace(_child(node, [side], useless), hints=self.memory)
            for side in sorted(best, key=lambda side: side.estimate)
        ]

    def _promising_pairs(self, node: Subproblem) -> list[tuple[int, int]]:
        m = len(node.y)
        partners, scores, shares = np.zeros(m, np.int64), np.full(m, -1.0), np.zeros(m)
        _find_partners(
            node.columns, node.rows, node.x, (node.y + _YE) ** _POW, np.zeros(m), partners, scores, shares
        )
        pairs: dict[float, tuple[int, int]] = {}
        where = dict(zip(node.labels.tolist(), range(m)))
        for a, b in node.hints:
            if a in where and b in where:
                sh = node.shared_columns(where[a], where[b])
                f = node.x[sh].sum()
                if 0.15 < f < 0.85:
                    pairs.setdefault(round(f, 6), (where[a], where[b]))
        for row in np.argsort(-scores, kind="stable").tolist():
            if scores[row] < 0 or len(pairs) == _PAIRS * _ROUNDS:
                break
            pairs.setdefault(
                round(shares[row], 6), (row, int(partners[row]))
            )  # equal shares: the same columns
        if not pairs:
            col = node.columns
            j = int(np.argmax(np.diff(col.starts)))
            return [(int(col.members[col.starts[j]]), int(col.members[col.starts[j] + 1]))]
        return list(pairs.values())


def _try(node: Subproblem, pairs: list[tuple[int, int]]) -> Steps[list[tuple[Side, Side]]]:
    relaxation = Relaxation(node, [node.shared_columns(*pair) for pair in pairs])
    yield from relaxation.improve(_SWEEPS)
    if _FINAL and relaxation.estimates().max() > node.budget:
        yield from relaxation.improve(_FINAL)
    certificate = yield from relaxation.certify()
    estimates, useless = relaxation.estimates(), useless_columns(certificate, node.budget)

    def side(lane: int) -> Side:
        first, second = node.labels[list(pairs[lane // 2])].tolist()
        is_refuted = certificate.bounds[lane] > node.budget
        decision = Decision(first, second, together=lane % 2 == 0)
        y = relaxation.y[: len(node.y), lane].astype(np.float64)
        y[pairs[lane // 2][0]] += relaxation.y[len(node.y) + lane // 2, lane]
        return Side(
            decision, estimates[lane], is_refuted, useless[:, lane] | is_refuted, relaxation.x[:, lane], y
        )

    return [(side(2 * test), side(2 * test + 1)) for test in range(len(pairs))]


def _child(node: Subproblem, sides: list[Side], useless: Flags) -> Subproblem:
    for side in sides:
        useless = useless | side.useless
    start = replace(node, x=sides[0].x.astype(np.float64), y=sides[0].y)
    return start.deciding([side.decision for side in sides], useless)


@jit.entry
def _find_partners(
    columns: Sets,
    rows: Sets,
    x: Floats,
    y: Floats,
    shared: Floats,
    partners: Ints,
    scores: Floats,
    shares: Floats,
) -> None:
    """For each row, the dearest row with which it shares about half of its fractional cover."""
    for row in range(len(y)):
        for column in members_of(rows, row):
            if x[column] > _LEAST_SHARE:
                for other in members_of(columns, np.int64(column)):
                    shared[other] += x[column]
        total = shared[row]
        for column in members_of(rows, row):
            if x[column] > _LEAST_SHARE:
                for other in members_of(columns, np.int64(column)):
                    share, shared[other] = shared[other], 0.0
                    score = share * (1 - share) * y[row] * y[other]
                    if 0 < share < total and score > scores[row]:
                        partners[row], scores[row], shares[row] = other, score, share
