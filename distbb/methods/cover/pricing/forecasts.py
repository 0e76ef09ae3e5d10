"""Guesses that steer the search. No bound rests on them."""

import math

_FIRST_GROWTH = 15.0  # of the logarithm of the work, for each unit of depth
_SHALLOW = 0.03
_OVERRUN = 3.0  # what a list that was cut short is taken to cost
_FIRST_POWER = 3.0
_APART = 0.004  # radii that are closer say nothing of the slope between them


class SlackCurve:
    """The relaxation's value goes with about a power of the radius."""

    def __init__(self, budget: int) -> None:
        self._budget = budget
        self._values: dict[float, float] = {}  # by radius

    def note(self, radius: float, value: float) -> None:
        self._values[radius] = max(value, 0.5)

    def radius_with(self, slack: float) -> float | None:
        value = max(self._budget - slack, 0.5)
        known = sorted(self._values.items(), key=lambda pair: abs(pair[1] - value))
        return known[0][0] * (known[0][1] / value) ** (1 / _power(known)) if known else None

    def slack_at(self, radius: float) -> float:
        """0 if nothing is known."""
        known = sorted(self._values.items(), key=lambda pair: abs(pair[0] - radius))
        return self._budget - known[0][1] * (known[0][0] / radius) ** _power(known) if known else 0.0


def _power(known: list[tuple[float, float]]) -> float:
    """From the first radius and value, and the next that lie apart from them."""
    (radius, value), *others = known
    for other, its_value in others:
        if abs(other / radius - 1) > _APART:
            return min(max(math.log(its_value / value) / math.log(radius / other), 1.0), 12.0)
    return _FIRST_POWER


class ListingCost:
    """A list of depth `d` has the columns whose load is at least `1 - d`.

    Its work grows about exponentially with the depth, so two lists foretell a third.
    """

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
