"""The two sources that list all the columns of their rows for a descent."""

import math
from collections.abc import Iterator

import numpy as np

from distbb.methods.cover.descent import ColumnSource, Trial
from distbb.methods.cover.model import Recipe
from distbb.methods.cover.sample import Sample
from distbb.methods.cover.state import SearchState
from distbb.setcover.losses import is_within_reach
from distbb.setcover.reductions import reduced
from distbb.work.steps import OPERATION, TURN, Steps, for_a_while, metered

_WALK_PER_ENTRY = 80  # operations for each entry of the sample's matrix, and as many again after each failure
_CROWDED = 1000.0  # entries for each ball, beyond which a sample is thinned out
_FIRST_ROWS = 200  # whose list is timed, to foresee the cost of all
_LONGEST_LIST = 2.0  # in work; this also bounds its memory
_WALK_PER_LIST = 3  # the work of a walk on the working set, for that of its list


class SampleColumns(ColumnSource):
    def __init__(self, state: SearchState, sample: Sample, random: np.random.Generator) -> None:
        super().__init__(state, sample, random)
        self._most_entries = _CROWDED * (state.demand.free + 400)
        self._too_hard = (0, 0)  # the rows and the entries of the last model that a walk failed on

    def trial(self, radius: float, failures: int) -> Steps[Trial | None]:
        if (model := (yield from self.sample.small_model(self.sample.ids, radius))) is None:
            return None
        node, entries = model.subproblem(self.state.demand), len(model.matrix.rows.members)
        # Where distances tie, many radii have one model. Only a longer walk tries it again.
        is_known = (len(model.ids), entries) == self._too_hard and not failures
        if len(model.ids) and (is_known or not is_within_reach(node.rows, node.losses)):
            return None
        return Trial(
            model, node, _WALK_PER_ENTRY * (1 + failures) * (entries + 30 * len(model.ids)) * OPERATION
        )

    def note(self, trial: Trial, is_covered: bool) -> None:
        """Lets the lighter points of a crowded sample go. The limit rises, so that the search still ends."""
        ids, entries = trial.model.ids, len(trial.node.rows.members)
        if not is_covered:
            self._too_hard = len(ids), entries
        elif entries > self._most_entries and not trial.node.losses:
            self._most_entries *= 1.1
            by_weight = np.argsort(self.weights[ids] + self.random.random(len(ids)))
            self.sample.drop(ids[by_weight[: len(ids) // 3]])


class WorkingSetColumns(ColumnSource):
    """For balls that are many and small. It draws on the steps `otherwise` while its list costs too much.

    A cover of the sample nearly always misses some point, and with hundreds of balls it takes many rounds to
    learn them all. The whole working set needs one.
    """

    def __init__(
        self, state: SearchState, sample: Sample, random: np.random.Generator, otherwise: Iterator[float]
    ) -> None:
        super().__init__(state, sample, random)
        self._otherwise = otherwise

    def wait_until_affordable(self) -> Steps[None]:
        """Lists ever larger random parts of the working set, and foresees each cost from the last two."""
        state, demand, before, foreseen = self.state, self.state.demand, math.inf, 0.0
        shuffled = self.random.permutation(demand.working_set)
        for halvings in range(max(int(math.log2(len(shuffled) / _FIRST_ROWS)), 1), -1, -1):
            while foreseen > min(state.work, _LONGEST_LIST) or not demand.free:
                yield from for_a_while(self._otherwise, TURN)
            if halvings:
                recipe = Recipe.of(demand, shuffled[: len(shuffled) >> halvings], state.host.cutoff())
                model, work = yield from metered(recipe.build(demand, 2 * foreseen + TURN))
                # The space may have stored what it needs meanwhile.
                if model and work > 4 * (foreseen + TURN):
                    model, work = yield from metered(recipe.build(demand, 2 * foreseen + TURN))
                before, foreseen = work, work * max(work / (before or math.inf), 4) if model else math.inf

    def trial(self, radius: float, failures: int) -> Steps[Trial | None]:
        demand = self.state.demand
        model, work = yield from metered(
            Recipe.of(demand, demand.working_set, radius).build(demand, _LONGEST_LIST)
        )
        if model is None:
            yield from self._otherwise
            return None
        if (node := (yield from reduced(model.subproblem(demand)))) is None:
            self.state.prove(radius)
            return None
        is_last = radius >= self.state.radius_under(self.state.host.cutoff())
        return Trial(model, node, math.inf if is_last else _WALK_PER_LIST * work + 5 * TURN)
