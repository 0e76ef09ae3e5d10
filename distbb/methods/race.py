"""How the tree and the other method share one search.

The tree runs alone for a head start, within which most searches end. Then both get equal work, so the search
takes at most twice as long as the faster would alone. A method that has done under a tenth of its proof, by
its own estimate, gets a fifth while its rival was the last to raise the bound, and the tree less at large k.
"""

from distbb.methods.interface import Standing
from distbb.model.job import Handicap, Problem
from distbb.work.steps import distance_work

_HEAD_START = 0.1  # in work; loading the other method's kernels takes about as long
_FIRST_PASSES = 200  # over the points, added to that; either method needs so many for its first covers
_UNDER_WAY = 0.1  # of a proof; with a fifth up to here and half from then on, it takes 2.3 times as long
_LAGGING = 0.25  # of the rival's work, which is a fifth of all
_MANY_BALLS = 20  # with more, the tree ends at once or never, and its weight falls in proportion


def handicap_of(problem: Problem) -> Handicap:
    head_start = _HEAD_START + _FIRST_PASSES * distance_work(*problem.points.shape)
    return Handicap(head_start, min(_MANY_BALLS / problem.k, 1.0))


class Race:
    """The handicap is the first method's."""

    def __init__(self, names: list[str], handicap: Handicap) -> None:
        self._first, self._handicap = names[0], handicap
        self._work, self._share_done = dict.fromkeys(names, 0.0), dict.fromkeys(names, 0.0)
        self._served = dict.fromkeys(
            names, 0.0
        )  # after the head start; work divided by the share at the time
        self._raiser: str | None = None

    @property
    def leader(self) -> str:
        """The method that has had most of the work."""
        return max(self._work, key=self._work.__getitem__)

    def turns(self) -> list[str]:
        """The methods that may have the next lease, the one that is furthest behind its share first."""
        if self._is_head_start:
            return [self._first]
        due = [name for name in self._served if self._served[name] <= self._served[self.leader]]
        return sorted(due, key=self._served.__getitem__)

    def charge(self, name: str, work: float) -> None:
        if not self._is_head_start:
            self._served[name] += work * sum(map(self._weight, self._work)) / self._weight(name)
        self._work[name] += work

    def note(self, name: str, bound: float, standing: Standing) -> None:
        """`bound` is what a lease of this method proved by searching."""
        self._share_done[name] = standing.share_done
        if bound > standing.lower_bound and not self._is_head_start:
            self._raiser = name

    @property
    def _is_head_start(self) -> bool:
        return sum(self._work.values()) <= self._handicap.head_start

    def _weight(self, name: str) -> float:
        if self._share_done[name] >= _UNDER_WAY:
            return 1.0
        weight = self._handicap.weight if name == self._first else 1.0
        return weight if self._raiser in (None, name) else weight * _LAGGING
