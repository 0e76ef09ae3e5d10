"""The one loop of `fewest` and `most`: a series of searches, each of which asks whether a count will do."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Protocol

import numpy as np

from distbb.api.bracket import Bracket
from distbb.api.known import known_cover
from distbb.api.method import choose_methods
from distbb.api.request import Relay
from distbb.api.search import Ending, Known, Venue, search
from distbb.api.series_file import Saved, SeriesFile, Step
from distbb.coordination.state import Outcome, State
from distbb.demand.choice import demand_of
from distbb.drivers.watch import Watch
from distbb.geometries.units import Units
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem, Settings, Solution
from distbb.model.messages import Counters
from distbb.model.result import Fewest, Most, Progress, Status

KeepGoing = Callable[[], bool]

_TOLERANCE = 2e-9  # the balls themselves are no more exact
_NEARLY_NOTHING = 1e-150  # a search cannot refute 0, so it refutes this, whose square is still a number
_LONG_STEP = 1.0  # seconds, after which the narrowing gets as long as the step took
_LONG_REFUTATION = 0.03  # of the time limit; half way from there to the cover is then out of reach
_MOST_ROUNDING = 1e-3  # as a share of the radius: points that are stored more coarsely are taken as they are


@dataclass(frozen=True, eq=False)
class Cover:
    """It meets the radius with this `count`."""

    count: int
    balls: Solution
    labels: Ints


class Narrowing(Protocol):
    """The best cover so far has the `cost`, and none has less than `least`. The `steps` bring them closer."""

    cost: int
    least: int
    sample: Ints | None
    has_stalled: bool
    steps: Iterator[float]

    def centers(self) -> Floats:
        """The free ones of the last cover that lowered the cost."""


class Question(ABC):
    """What is the least count with which the radius can be met? All but `span` is in the search's units."""

    name: ClassVar[str]
    first_stride: int | None  # see `Bracket`

    def __init__(self, problem: Problem, units: Units, radius: float) -> None:
        self.problem, self.units, self.radius = problem, units, units.inward_length(radius)
        # The one radius at which a count is both accepted and refuted.
        self.goal = self.radius * (1 + _TOLERANCE) + min(units.rounding(), _MOST_ROUNDING * self.radius)
        if not self.radius and units.given.outliers:
            self.goal = units.rounding() or _NEARLY_NOTHING
        units.check_provable(self.goal)

    @abstractmethod
    def first(self, keep_going: KeepGoing) -> tuple[Cover, int]:
        """A cover, and a count that none goes below."""

    @abstractmethod
    def narrowing(self, cover: Cover, seed: int) -> Narrowing | None:
        """A search on all the points whose cost is the count, if one is worth its time."""

    @abstractmethod
    def cover_from(self, centers: Floats, keep_going: KeepGoing) -> Cover:
        """The best that can quickly be made of any centres that are allowed."""

    @abstractmethod
    def step(self, count: int, cover: Cover) -> tuple[Problem, Floats]:
        """A problem whose optimum meets the radius just if the count will do, and centres to begin with."""

    @abstractmethod
    def span(self, bracket: Bracket) -> tuple[float, float]:
        """The range of the answer, as the caller sees it."""

    def last_step(self, bracket: Bracket) -> int:
        """The count whose refutation ends the search."""
        return bracket.enough - 1


class Series:
    """Each step begins with the best cover, and with the points that mattered to the step before."""

    def __init__(self, question: Question, settings: Settings, watch: Watch, relay: Relay) -> None:
        self._question, self._watch, self._relay = question, watch, relay
        methods = choose_methods(question.problem, settings.strategy)
        self._settings = replace(settings, goal=question.goal or _NEARLY_NOTHING, methods=methods)
        self._history: list[Progress] = []
        self._steps: list[tuple[int, Outcome]] = []
        self._file = SeriesFile(question.problem, self._settings, question.name, question.radius)

    def run(self, start: Any, venue: Venue) -> tuple[Ending, Status]:
        """Afterwards the answer lies within `bracket`."""
        question, method, error = self._question, "direct", None
        step = self._begin(start.result if isinstance(start, Fewest | Most) else start)
        planned = step
        if not planned:
            self._narrow(0.0)
        while not self._is_settled and self._keep_going() and not error:
            count, share = planned or self.bracket.next_step(question.last_step(self.bracket))
            step = count, 1.0 if self._settings.time_limit is None else share
            began, ending = self._watch.now(), self._try(*step, venue)
            method, error = ending.method, ending.outcome.error
            if not self.bracket.least <= count < self.bracket.enough:
                step = None
            elif share == 1 and not planned:
                break  # it had all the time, or rounding hides on which side of the radius its optimum lies
            planned, took = None, self._watch.now() - began
            if (limit := self._settings.time_limit) is not None and took > _LONG_STEP and not error:
                self.bracket.is_steep |= count < self.bracket.least and took > _LONG_REFUTATION * limit
                self._narrow(took)
        outcome = self._outcome(error or self._file.save(self._saved(step)))
        status = "optimal" if self.bracket.least >= self.bracket.enough else outcome.stop or "gap_limit"
        return Ending(outcome, method, self._cover.labels), status

    @property
    def _is_settled(self) -> bool:
        return self.bracket.least > self._question.last_step(self.bracket)

    def _keep_going(self) -> bool:
        limit = self._settings.time_limit
        return not self._watch.signal_number and (limit is None or self._watch.now() < limit)

    def _begin(self, start: Any) -> Step | None:
        """Returns the step that the checkpoint was saved in, if that is still needed."""
        question = self._question
        known, saved = known_cover(start, question.problem, question.units), self._file.read()
        self._cover, least = question.first(self._keep_going)
        self._sample: Ints | None = None
        if known:
            self._offer(known.centers)
        self._counters = self._earlier_counters = Counters()
        if saved:
            self._offer(saved.centers)
            least, self._sample = max(least, saved.least), saved.sample
            self._counters = self._earlier_counters = saved.counters
        self.bracket = Bracket(least, self._cover.count, question.first_stride)
        self._note_progress()
        return saved.step if saved and saved.step and least <= saved.step[0] < self._cover.count else None

    @cached_property
    def _narrowing(self) -> Narrowing | None:
        return self._question.narrowing(self._cover, self._settings.seed)

    def _narrow(self, seconds: float) -> None:
        """Until it stalls, and for at least so long."""
        if self._is_settled or not self._keep_going() or (narrowing := self._narrowing) is None:
            return
        bracket, until = self.bracket, self._watch.now() + seconds
        narrowing.cost = min(narrowing.cost, self._cover.count)
        with self._watch.calling_off_compiling():
            for _ in narrowing.steps:
                bracket.least, bracket.enough = max(bracket.least, narrowing.least), narrowing.cost
                if self._watch.progress_is_due:
                    self._watch.show(self._note_progress())
                if (
                    self._is_settled
                    or not self._keep_going()
                    or (narrowing.has_stalled and self._watch.now() >= until)
                ):
                    break
        if narrowing.cost < self._cover.count:
            self._offer(np.concatenate([self._question.problem.fixed_centers, narrowing.centers()]))
        # Rounding may leave the centres a little short of what their columns promised.
        bracket.least, bracket.enough = max(bracket.least, narrowing.least), self._cover.count
        self._sample = narrowing.sample if self._sample is None else self._sample
        self._note_progress()

    def _try(self, count: int, share: float, venue: Venue) -> Ending:
        question, limit, now = self._question, self._settings.time_limit, self._watch.now()
        if not (self._settings.checkpoint and self._steps and self._steps[-1][0] == count):
            self._earlier_counters = self._counters  # else the step goes on from its own, and counts on
        problem, centers = question.step(count, self._cover)
        settings = replace(
            self._settings,
            methods=choose_methods(problem, self._settings.strategy),
            time_limit=None if limit is None else now + share * (limit - now),
            sample=self._sample,
            series=self._file.encoded(self._saved((count, share))),
        )
        known = Known(demand_of(problem).measure(centers)[0])
        ending = search(problem, settings, known, self._watch, venue)
        state = ending.outcome.state
        is_refuted = state.global_bound * (1 - 1e-12) > question.goal
        self.bracket.note(count, self._offer(state.best.centers), is_refuted)
        self._sample = self._sample if state.sample is None else state.sample
        self._counters = self._earlier_counters + state.counters
        self._steps.append((count, ending.outcome))
        self._note_progress()
        return ending

    def _offer(self, centers: Floats) -> int:
        cover = self._question.cover_from(centers, self._keep_going)
        if cover.count < self._cover.count:
            self._cover = cover
        return cover.count

    def _note_progress(self) -> Progress:
        span = self._relay.bracket = self._question.span(self.bracket)
        self._history.append(
            Progress(
                seconds=self._watch.now(),
                nodes=self._counters.nodes,
                open_nodes=0,
                lower_bound=0.0,
                objective=self._cover.balls.value,
                share_done=self._steps[-1][1].history[-1].share_done if self._steps else None,
                bracket=span,
            )
        )
        return self._history[-1]

    def _saved(self, step: Step | None) -> Saved:
        counters = self._earlier_counters if step else self._counters
        return Saved(self.bracket.least, self._cover.balls.centers, self._sample, counters, step)

    def _outcome(self, error: str | None) -> Outcome:
        """The best cover, with the cost of all the steps. A bound on the radius holds for smaller counts."""
        balls, steps = self._cover.balls, [outcome for _, outcome in self._steps]
        bounds = (step.state.global_bound for count, step in self._steps if count >= self.bracket.enough)
        state = State(
            best=balls,
            initial_upper_bound=balls.value,
            global_bound=max(bounds, default=0.0),
            counters=self._counters,
            max_open_nodes=max((step.state.max_open_nodes for step in steps), default=0),
            spilled_nodes=sum(step.state.spilled_nodes for step in steps),
        )
        stop: Status | None = None
        if self._watch.signal_number or not self._is_settled:
            stop = "interrupted" if self._watch.signal_number else steps[-1].stop if steps else None
            stop = stop or (None if self._keep_going() else "time_limit")
        return Outcome(
            state=state,
            stop=stop,
            error=error,
            workers=max((step.workers for step in steps), default=1),
            peak_frontier_bytes=max((step.peak_frontier_bytes for step in steps), default=0),
            history=tuple(self._history),
        )
