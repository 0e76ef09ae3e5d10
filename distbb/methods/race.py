"""How the tree and the other method share one search.

The tree runs alone for a head start, and then both get equal work, which takes at most twice as long as the
faster alone. A method gets only a fifth once its rival has gone on raising the bound for four times as long,
unless a tenth of its own proof is done. Past 12 balls, the tree's head start and work shrink like 12 / k.
"""

from distbb.methods.interface import Standing
from distbb.model.job import Handicap, Problem
from distbb.work.steps import distance_work

_HEAD_START = 0.1  # in work; loading the other method's kernels takes about as long
_FIRST_PASSES = 200  # over the points, added to that; either method needs so many for its first covers
_UNDER_WAY = 0.1  # of a proof; with a fifth up to here and half from then on, it takes 2.3 times as long
_OUTLASTED = 4  # a bound rises in steps, each up to about three times as dear as the last
_LAGGING = 0.25  # of the rival's work, which is a fifth of all
_MANY_BALLS = 12  # with more, the tree seldom ends long before the other method, unless at once


def handicap_of(problem: Problem) -> Handicap:
    weight = min(_MANY_BALLS / problem.k, 1.0)
    return Handicap(weight * _HEAD_START + _FIRST_PASSES * distance_work(*problem.points.shape), weight)


class Race:
    """The handicap is the first method's."""

    def __init__(self, names: list[str], handicap: Handicap) -> None:
        self._first, self._handicap = names[0], handicap
        self._work, self._share_done = dict.fromkeys(names, 0.0), dict.fromkeys(names, 0.0)
        self._served = dict.fromkeys(
            names, 0.0
        )  # after the head start; work divided by the share at the time
        self._raised_at = dict.fromkeys(names, handicap.head_start)  # all the work by then

    @property
    def leader(self) -> str:
        """The method that has had most of the work."""
        return max(self._work, key=self._work.__getitem__)

    def turns(self) -> list[str]:
        """The methods that may have the next lease, the one that is furthest behind its share first."""
        if self._past_head_start <= 0:
            return [self._first]
        due = [name for name in self._served if self._served[name] <= self._served[self.leader]]
        return sorted(due, key=self._served.__getitem__)

    def charge(self, name: str, work: float) -> None:
        before = max(self._past_head_start, 0.0)
        self._work[name] += work
        share = self._weight(name) / sum(map(self._weight, self._work))
        self._served[name] += (max(self._past_head_start, 0.0) - before) / share

    def note(self, name: str, bound: float, standing: Standing) -> None:
        """`bound` is what a lease of this method proved by searching."""
        self._share_done[name] = standing.share_done
        if bound > standing.lower_bound:
            self._raised_at[name] = max(self._raised_at[name], sum(self._work.values()))

    @property
    def _past_head_start(self) -> float:
        return sum(self._work.values()) - self._handicap.head_start

    def _weight(self, name: str) -> float:
        has_stalled = max(self._raised_at.values()) > _OUTLASTED * self._raised_at[name]
        is_lagging = has_stalled and self._share_done[name] < _UNDER_WAY
        return (self._handicap.weight if name == self._first else 1.0) * (_LAGGING if is_lagging else 1.0)
