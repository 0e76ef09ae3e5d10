"""How two methods share one search."""

from distbb.methods.interface import Method, Standing

_HEAD_START = 0.12  # of a favourite that claims all the work; most searches end within it, and load no more
_LEAST_SHARE = 0.05
_DOUBT = 0.5  # with so much left by the favourite, a rival's claim counts in full
_PATIENCE = 0.15  # the work for which a rival that has been overtaken keeps half its share


class Race:
    """The first method is the favourite, and has the share of the work that it claims.

    A rival has the rest. While the favourite's search is the last to have raised the bound, that dwindles
    with the work that the rival spends in vain. Where the favourite is in doubt, the rival has at least
    its own claim. Neither ever stops.
    """

    def __init__(self, methods: dict[str, Method]) -> None:
        self._name, *self._rivals = methods
        self._methods, self._favorite = methods, methods[self._name]
        self._served = dict.fromkeys(methods, 0.0)  # each piece of work divided by the share at the time
        self._work = dict.fromkeys(methods, 0.0)
        self._in_vain = dict.fromkeys(self._rivals, 0.0)  # since each last raised the bound
        self._is_ahead = False

    @property
    def leader(self) -> str:
        """The method that has had most of the work."""
        return max(self._work, key=self._work.__getitem__)

    def turns(self) -> list[str]:
        """The methods that may have the next lease, the one that is furthest behind its share first."""
        if self._is_head_start:
            return [self._name]
        due = [name for name in self._served if self._served[name] <= self._served[self.leader]]
        return sorted(due, key=self._served.__getitem__)

    def charge(self, name: str, work: float) -> None:
        if not self._is_head_start:
            self._served[name] += work / self._share_of(name)
        self._work[name] += work

    def note(self, name: str, work: float, bound: float, standing: Standing) -> None:
        """`bound` is what a lease of this method proved by searching."""
        has_raised = bound > standing.lower_bound
        if has_raised:
            self._is_ahead = name == self._name
        if name != self._name:
            self._in_vain[name] = 0.0 if has_raised else self._in_vain[name] + work

    @property
    def _is_head_start(self) -> bool:
        return sum(self._work.values()) <= _HEAD_START * self._favorite.claim

    def _share_of(self, name: str) -> float:
        if name == self._name:
            return max(1 - sum(map(self._share_of, self._rivals)), _LEAST_SHARE)
        hope = 1 / (1 + (self._in_vain[name] / _PATIENCE) ** 2) if self._is_ahead else 1.0
        left = 1 - self._favorite.claim
        claimed = self._methods[name].claim * min(left / _DOUBT, 1.0) ** 2
        return max(max(left * hope, claimed) / len(self._rivals), _LEAST_SHARE)
