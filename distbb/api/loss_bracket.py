"""The range that the least weight left out is known to lie in, and how much to allow next."""

from dataclasses import dataclass, field

_NARROW = 20  # a range that is this much smaller than the whole is not worth halving


@dataclass
class LossBracket:
    """No cover leaves out less than `least`, and one leaves out `enough`."""

    enough: int
    least: int = 0
    _stride: int = 1
    _undecided: list[int] = field(default_factory=list)

    @property
    def is_closed(self) -> bool:
        return self.least >= self.enough

    def next_step(self) -> tuple[int, float]:
        """A weight to spare, and the share of the remaining time that it may take.

        The first cover is often the best, so the first step is just under it, and each success makes the
        next bolder. When a step runs out of time, easier ones raise the bound, and the rest of the time goes
        to the one just under the best cover.
        """
        hard = min((spare for spare in self._undecided if self.least <= spare < self.enough), default=None)
        if hard is None:
            return max(self.enough - self._stride, (self.least + self.enough) // 2), 0.3
        if (hard - self.least) * _NARROW > self.enough - self.least:
            return (self.least + hard) // 2, 0.3
        return self.enough - 1, 1.0

    def note(self, spare: int, lost: int, is_refuted: bool) -> None:
        """The best cover of the step with this much to `spare` has `lost` so much."""
        self._stride = 2 * (self.enough - lost) if lost <= spare else 1
        self.enough = min(self.enough, lost)
        if is_refuted:
            self.least = spare + 1
        elif lost > spare:
            self._undecided.append(spare)
