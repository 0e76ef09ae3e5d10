"""The answers to one question for rising k."""

from dataclasses import dataclass, replace
from typing import Literal

from distbb.model.result import OPTIMAL_GAP, Status, relative_gap

Measure = Literal["max", "sum", "covered"]


@dataclass(frozen=True, kw_only=True)
class Entry:
    """k balls reach `value`, and cannot pass `bound`."""

    k: int
    status: Status
    value: float
    bound: float
    seconds: float
    nodes: int

    @property
    def gap(self) -> float:
        return relative_gap(min(self.value, self.bound), max(self.value, self.bound))


@dataclass(frozen=True, kw_only=True)
class Curve:
    """A greater value is better if the measure is the weight `covered` within `radius`, out of `total`."""

    measure: Measure
    unit: str | None = None
    radius: float | None = None
    total: float | None = None
    entries: tuple[Entry, ...] = ()

    def is_better(self, value: float, other: float) -> bool:
        return value > other if self.measure == "covered" else value < other

    def extended(self, entry: Entry) -> "Curve":
        """With the entry for a larger k. Fewer balls can do no better, so its bound holds for all before."""
        entries = (self._knowing(each, entry.bound) for each in (*self.entries, entry))
        return replace(self, entries=tuple(entries))

    def _knowing(self, entry: Entry, bound: float) -> Entry:
        if self.is_better(entry.bound, bound):
            entry = replace(entry, bound=bound)
        if self.is_better(entry.value, entry.bound):  # by rounding alone
            entry = replace(entry, bound=entry.value)
        is_proven = entry.gap <= (0.0 if self.measure == "covered" else OPTIMAL_GAP)
        return replace(entry, status="optimal") if is_proven else entry
