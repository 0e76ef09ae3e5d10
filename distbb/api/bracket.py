"""The range that the fewest balls are known to lie in, and which k to try next."""

from dataclasses import dataclass, field


@dataclass
class Bracket:
    """Fewer than `least` balls cannot cover the points, and `enough` can."""

    least: int
    enough: int
    undecided: set[int] = field(default_factory=set)

    @property
    def is_closed(self) -> bool:
        return self.least >= self.enough

    def next_step(self) -> tuple[int, float]:
        """A number of balls, and the share of the remaining time that it may take.

        Steps with few balls or far from the answer are easy. So k doubles and then bisects. When a step
        runs out of time, those on either side of it come next, and the rest of the time goes to one
        ball fewer than the best cover has.
        """
        hard = sorted(k for k in self.undecided if self.least <= k < self.enough)
        if not hard and self.enough - self.least > 1:
            return min(2 * self.least - 1, (self.least + self.enough) // 2), 0.2
        below, above = (hard[0] - self.least, self.enough - 1 - hard[-1]) if hard else (0, 0)
        if above > below:
            return (hard[-1] + self.enough) // 2, 0.2
        if below:
            return (self.least + hard[0]) // 2, 0.2
        return self.enough - 1, 1.0
