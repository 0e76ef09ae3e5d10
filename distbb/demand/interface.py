"""All that a search knows of what must be covered."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.model.job import Solution
from distbb.model.options import Strategy
from distbb.setcover.losses import Losses
from distbb.spaces.interface import Direct, Space
from distbb.work.steps import Steps, finish

KeepGoing = Callable[[], bool]


class Incumbent(Protocol):
    @property
    def best(self) -> Solution: ...

    def offer(self, solution: Solution) -> None: ...


class Measured(NamedTuple):
    """A cover at its true value, each point's label, and each point's distance to the nearest ball."""

    cover: Solution
    labels: Ints
    distances: Floats


class Demand(ABC):
    """Its rows are points of the space. Any of them are a relaxation, so a bound for some holds for all.

    Centres are those of a `Solution`, the fixed ones first, unless they are called free.
    """

    working_set: Ints  # the rows that covers are refitted on, and that samples are drawn from
    needs_refinement = False  # whether its sample grows without end as the gap closes. It then has `moves`

    def __init__(self, space: Space) -> None:
        self.space, self.problem = space, space.problem
        self.free = self.problem.k - len(self.problem.fixed_centers)  # the number of free balls

    @property
    def size(self) -> int:
        """Every row's id is below it."""
        return len(self.space.problem.points)

    @property
    def is_large(self) -> bool:
        """Whether its points and balls are so many that methods of nearly linear cost must come first."""
        return False

    # Covers.

    @abstractmethod
    def measuring(self, centers: Floats, radii: Floats | None = None) -> Steps[Measured]:
        """For `sum`, the `radii` that were meant say which ball takes a point."""

    def measure(self, centers: Floats, radii: Floats | None = None) -> tuple[Solution, Ints]:
        return finish(self.measuring(centers, radii))[:2]

    @abstractmethod
    def fit(self, labels: Ints) -> Solution:
        """The best ball for each label. The lowest labels name the fixed centres."""

    def on_sites(self, cover: Solution, labels: Ints) -> Solution:
        """Each free ball moves to the best site for its points."""
        return self.fit(labels)

    @abstractmethod
    def centered(self, best: Solution, keep_going: KeepGoing = lambda: True) -> Solution:
        """Centres on their points also the balls that do not set the value, if that takes only a moment."""

    @abstractmethod
    def direct_answer(self, strategy: Strategy, keep_going: KeepGoing) -> Direct | None:
        """None if the problem needs a search."""

    @abstractmethod
    def first_cover(self, known: Solution | None, seed: int, keep_going: KeepGoing) -> tuple[Solution, float]:
        """A cover no worse than the `known` one, and a lower bound."""

    @abstractmethod
    def greedy_cover(self, radius: float, keep_going: KeepGoing) -> tuple[Solution, Ints, int]:
        """A cover by balls of this radius, its labels, and a lower bound on their number."""

    def moves(self, incumbent: Incumbent, random: np.random.Generator) -> Iterator[float] | None:
        """An endless local search of its own. None if the space's, which covers every point, will do."""
        return None

    def own_bounds(
        self, span: Callable[[], tuple[float, float]], prove: Callable[[float], object]
    ) -> Iterator[float] | None:
        """Where no sample would do: steps that refute radii within the span. They may end."""
        return None

    # Rows. These may be called once `set_up` has run.

    @abstractmethod
    def set_up(self, random: np.random.Generator) -> Steps[None]: ...

    @abstractmethod
    def first_rows(self, best: Solution) -> Steps[Ints]: ...

    @abstractmethod
    def exposed(self, ids: Ints, radius: float) -> Ints:
        """Those that need a free ball."""

    @abstractmethod
    def losses_of(self, ids: Ints) -> Losses | None:
        """What a cover of these exposed rows may leave out. None if it must hold them all."""

    @abstractmethod
    def next_radius(self, radius: float) -> float:
        """No cover has a value from this radius up to the answer."""

    @abstractmethod
    def polish(self, free: Floats, radius: float, incumbent: Incumbent) -> Steps[tuple[Floats, Ints]]:
        """Refits these free centres and offers their cover. Returns them, and some rows that they miss."""

    @abstractmethod
    def missed_by(self, free: Floats, radius: float) -> Steps[Ints]:
        """A few of the rows that balls of the radius miss by most."""

    @abstractmethod
    def neglected_by(self, free: Floats, shares: Floats, radius: float, known: Ints) -> Steps[Ints]:
        """A few of the rows that this fractional cover covers least, but for the `known`."""
