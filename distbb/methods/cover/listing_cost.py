"""How deep a list is affordable. A list of depth `d` has the columns whose load is at least `1 - d`."""

import math

_FIRST_GROWTH = 15.0  # of the logarithm of the work, for each unit of depth
_SHALLOW = 0.03
_OVERRUN = 3.0  # what a list that was cut short is taken to cost


class ListingCost:
    """The work grows about exponentially with the depth, so two lists foretell a third."""

    def __init__(self) -> None:
        self._shallow_work = 0.0
        self._deep: tuple[float, float] | None = None

    def note(self, depth: float, work: float, is_whole: bool) -> None:
        work *= 1.0 if is_whole else _OVERRUN
        if depth < _SHALLOW:
            self._shallow_work = work
        else:
            self._deep = min(depth, 1.0), work

    def depth_for(self, work: float) -> float:
        """Infinite if all the columns are affordable, and negative if not even the overloaded ones are."""
        if not self._shallow_work:
            return _SHALLOW
        depth, known, growth = 0.0, self._shallow_work, _FIRST_GROWTH
        if self._deep and work > known:
            growth = max(math.log(self._deep[1] / known) / self._deep[0], 3.0)
            depth, known = self._deep
        depth += math.log(work / known) / growth
        return depth if depth < 1 else math.inf
