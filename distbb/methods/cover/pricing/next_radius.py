"""Which radius the ascent should try next.

The forecast serves where the slack rises smoothly with the radius. On a grid it stays put and then leaps,
so the steps lengthen while it stays, and halve once they have passed a leap.
"""

import math

from distbb.methods.cover.pricing.forecasts import SlackCurve
from distbb.methods.cover.state import SearchState

NARROWEST = 2e-4  # a range of radii that is not worth halving
_FIRST_RISE = 1.2  # with nothing to forecast from
_LEAP, _STANDSTILL = 0.6, 0.03  # in slack


class NextRadius:
    def __init__(self, state: SearchState, curve: SlackCurve) -> None:
        self._state, self._curve = state, curve
        self._least_step = 0.0  # as a share of the radius
        self._last_slack = -math.inf
        self._too_hard = math.inf  # a radius that got no tree
        self._has_leapt = False  # on the way to it
        self._retry = 0.0  # the work at which it is worth another try

    @property
    def is_at_leap(self) -> bool:
        """What lies past it must then be tried whatever its slack."""
        proven = self._state.lower_bound
        return self._has_leapt and proven < self._too_hard <= proven * (1 + 3 * NARROWEST)

    def next_radius(self, slack: float, top: float) -> float | None:
        """One that should have about this slack. None if that has been refuted already."""
        proven, is_recent = self._state.lower_bound, self._state.work < self._retry
        if self.is_at_leap:
            return min(self._too_hard, top)
        forecast = self._curve.radius_with(slack) or min((proven + top) / 2, _FIRST_RISE * proven or math.inf)
        aim = min(max(forecast, proven * (1 + self._least_step)), top)
        if aim < min(proven * (1 + NARROWEST), top):
            self._least_step = 0.0 if is_recent else 2 * NARROWEST
            return None
        # Far from the aim, the forecast is rough and a refutation short of it is much cheaper.
        radius = aim if aim < 1.02 * proven else proven + 0.8 * (aim - proven)
        return min(radius, (proven + self._too_hard) / 2) if is_recent and proven < self._too_hard else radius

    def note_refuted(self, before: float, radius: float, slack: float, meant: float) -> None:
        stays_put = slack < min(self._last_slack + _STANDSTILL, meant)
        self._least_step = 2 * (radius / before - 1) if stays_put and before else 0.0
        self._last_slack = slack

    def note_too_hard(self, before: float, radius: float, excess_slack: float) -> None:
        self._too_hard, self._retry = radius, 1.5 * self._state.work
        self._has_leapt = _LEAP < excess_slack < math.inf
        self._least_step = (radius / before - 1) / 2 if self._has_leapt and before else 0.0
