"""Branch and bound on a covering problem."""

from dataclasses import replace

import numpy as np

from distbb.model.arrays import Flags, Ints
from distbb.model.messages import Counters
from distbb.setcover.branching import branch
from distbb.setcover.cutting import is_worth_cutting, tightened
from distbb.setcover.reductions import reduced
from distbb.setcover.relaxation import relax
from distbb.setcover.row_weighting import columns_in, start_walk, walk_on
from distbb.setcover.subproblem import Subproblem
from distbb.sets.sparse import connected_parts, from_lists
from distbb.work.steps import OPERATION, Steps

_SWEEPS_FOR_PARTS = 100
_WALK = 100  # operations for each entry of a part


class Search:
    """Parts of a subproblem that share no column are solved one by one, so their costs add, not multiply."""

    def __init__(self) -> None:
        self.counters = Counters()
        self._random = np.random.default_rng(0)

    def expand(self, node: Subproblem) -> Steps[list[Subproblem]]:
        """If the node has a cover, one of its children has. A child may be solved."""
        children: list[Subproblem] = []
        rest = yield from reduced(node)
        # Parts that may lose rows share what is spare, so the fewest columns for one are not known alone.
        if rest is not None and not rest.is_solved and not rest.losses:
            rest = yield from self._without_lesser_parts(rest)
        if rest is not None and is_worth_cutting(rest):
            rest, is_refuted = yield from tightened(rest, self._random)
            rest = None if is_refuted else rest
        if rest is not None:
            rounded = rest if rest.is_solved else _rounded(rest)
            children = [rounded] if rounded else (yield from branch(rest))
        yield 5e-5  # before the count, or a node limit would end the lease with this node still open
        self.counters += Counters(1, int(any(child.is_solved for child in children)), int(not children))
        return children

    def find_cover(self, node: Subproblem) -> Steps[Ints | None]:
        """The origins of the columns of a cover, or None if there is none."""
        stack = [node]
        while stack and not stack[-1].is_solved:
            stack += reversed((yield from self.expand(stack.pop())))
        return stack[-1].taken if stack else None

    def _without_lesser_parts(self, node: Subproblem) -> Steps[Subproblem | None]:
        """Covers all parts but the largest with as few columns as they need. None if that is too many."""
        parts = connected_parts(node.columns)
        yield 3e-5 + 3 * len(node.rows.members) * OPERATION
        if not parts.any():
            return node
        relaxed = yield from relax(replace(node, cuts=node.cuts.split(parts)), _SWEEPS_FOR_PARTS)
        cuts = relaxed.node.cuts
        worth = relaxed.prices * np.concatenate([np.ones(len(parts)), cuts.demands])
        # Each part needs a whole number of columns.
        needs = np.ceil(
            np.bincount(np.concatenate([parts, parts[cuts.members[cuts.starts[:-1]]]]), worth)
        ).astype(np.int64)
        *lesser, largest = np.argsort(np.bincount(parts), kind="stable")
        taken = [node.taken]
        for part in lesser:
            if needs.sum() > node.budget:
                return None
            allowed = node.budget - needs.sum() + needs[part]
            cover = yield from self._least_cover(_part_of(relaxed.node, parts == part), needs[part], allowed)
            if cover is None:
                return None
            taken.append(cover)
            needs[part] = len(cover)
        if needs.sum() > node.budget:
            return None
        rest = _part_of(relaxed.node, parts == largest)
        return replace(rest, budget=int(node.budget - needs[lesser].sum()), taken=np.concatenate(taken))

    def _least_cover(self, part: Subproblem, least: int, most: int) -> Steps[Ints | None]:
        """The fewest columns that cover the part, which needs at least `least`. None if more than `most`."""
        yield part.copying_work
        for budget in range(max(least, 1), most + 1):
            cover = yield from _lucky_cover(part, budget)
            if cover is None:
                cover = yield from self.find_cover(replace(part, budget=budget, slack=budget - part.x.sum()))
            if cover is not None:
                return cover
        return None


def _lucky_cover(part: Subproblem, budget: int) -> Steps[Ints | None]:
    """A short local search."""
    slots = from_lists([np.empty(0, np.uint32)] * budget, len(part.y))
    walk = start_walk(part.columns, part.rows, np.ones(len(part.y), np.int64), slots, seed=budget)
    work = _WALK * (len(part.rows.members) + 30 * len(part.y)) * OPERATION
    is_covered = yield from walk_on(walk, part.columns, part.rows, work)
    return part.origins[columns_in(walk)] if is_covered else None


def _part_of(node: Subproblem, rows: Flags) -> Subproblem:
    columns = rows[node.columns.members[node.columns.starts[:-1]]]
    return replace(node.only(columns, rows), taken=node.taken[:0])


def _rounded(node: Subproblem) -> Subproblem | None:
    """The node as solved by the columns that its fractional cover mostly uses, if they do solve it."""
    used = node.x > 0.5
    if used.sum() > node.budget or node.x[used].sum() < 0.8 * node.x.sum():
        return None
    solved = node.taking(np.flatnonzero(used))
    return solved if solved.is_solved else None
