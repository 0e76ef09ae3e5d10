"""Where one worker's search stands."""

from dataclasses import dataclass, field

from distbb.demand.interface import Demand
from distbb.methods.cover.population import Population
from distbb.methods.interface import Host
from distbb.model.arrays import Floats

_EASY_WORK = 1.5  # most searches that end at all end within this
_ROUNDING = 1e-12  # of a radius


@dataclass(eq=False)
class SearchState:
    demand: Demand
    host: Host
    lower_bound: float = 0.0
    work: float = 0.0  # that this worker has spent on the method
    workers: int = 1  # in the whole search
    population: Population = field(default_factory=Population)
    is_priced: bool = False  # once the space has cut a list of columns short
    tolerance: float = 1e-10  # the share by which a cover must beat the incumbent to count as better

    @property
    def may_be_easy(self) -> bool:
        return self.work <= _EASY_WORK

    def prove(self, radius: float) -> None:
        """Notes that no cover beats this radius. Nor then does one beat the next that a ball can need."""
        if radius > self.lower_bound:
            following = self.demand.next_radius(radius * (1 - _ROUNDING))
            self.lower_bound = max(radius, following * (1 - _ROUNDING))

    def radius_under(self, limit: float) -> float:
        """At most the limit and what the space can list, and under the incumbent by the tolerance."""
        return min(limit, self.demand.space.widest_radius, self.host.best.value * (1 - self.tolerance))

    def is_beaten(self, radius: float) -> bool:
        """Whether a cover of this radius would be no better than the incumbent."""
        return self.radius_under(radius) < radius

    def incumbent_centers(self) -> Floats:
        """The free ones."""
        return self.host.best.centers[len(self.demand.problem.fixed_centers) :]
