"""Iterative deepening for the bound: whole searches under rising cutoffs, each longer than the last."""

import math

from distbb.model.messages import Findings
from distbb.model.nodes import Nodes

_GROWTH = 3.0  # what a probe should cost, as a multiple of the one below
_NEGLIGIBLE_WORK = 2e-3  # too little to tell how steeply the cost climbs
_FIRST_ALLOWANCE = 0.03  # in work; a probe that takes more is given up for a lower one
_SHORTER, _MORE_ALLOWED = (
    2.5,
    1.5,
)  # the step is then divided by the one, and the allowance multiplied by the other


class Probes:
    """A finished probe proves its ceiling. The cost of the probes also foretells that of the proof."""

    def __init__(self) -> None:
        self.ceiling = self.proven = 0.0
        self.open_nodes = Nodes.empty()
        self._floor = math.inf
        self._work = 0.0
        self._rise = 0.0
        self._step = math.inf
        self._last_work = 0.0
        self._allowance = _FIRST_ALLOWANCE

    def prepare(self, lower: float, cutoff: float) -> None:
        """Starts a new probe, unless the present one is still worth finishing."""
        if len(self.open_nodes) and lower < self.ceiling < cutoff:
            return
        self._rise = min(self._step, (cutoff - lower) / 2)
        self.ceiling = lower + self._rise
        self.open_nodes = Nodes.root()
        self._floor = math.inf
        self._work = 0.0

    def accept(self, findings: Findings) -> float:
        """Returns the lower bound that this probe has proven so far."""
        self.open_nodes = findings.open_nodes
        self._floor = min(self._floor, findings.floor)
        self._work += findings.work
        proven = min(self._floor, self.open_nodes.least_bound, self.ceiling)
        self.proven = max(self.proven, proven)
        if not len(self.open_nodes):
            self._climb()
        elif self._work > self._allowance:
            self._step_back()
        return proven

    def log_work_to_reach(self, cutoff: float) -> float:
        """A rough forecast, from the growth so far."""
        steps = (cutoff - self.proven) / max(self._step, 1e-9 * cutoff)
        return math.log(max(self._last_work, _NEGLIGIBLE_WORK)) + steps * math.log(_GROWTH)

    def _climb(self) -> None:
        """The logarithm of the work is taken to rise in proportion to the ceiling."""
        growth = self._work / max(self._last_work, _NEGLIGIBLE_WORK)
        self._step = self._rise * math.log(_GROWTH) / math.log(max(growth, math.sqrt(_GROWTH)))
        self._last_work = self._work
        self._allowance = max(_FIRST_ALLOWANCE, _GROWTH**2 * self._work)

    def _step_back(self) -> None:
        self.open_nodes = Nodes.empty()
        self._step = self._rise / _SHORTER
        self._allowance *= _MORE_ALLOWED
