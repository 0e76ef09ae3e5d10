"""The range that a least count is known to lie in, and which count to try next."""

from dataclasses import dataclass, field

_STEP_SHARE = 0.25  # of the remaining time, for a step that others are to follow
_STEEP_SHARE = 0.75  # and for one that follows a long refutation
_NARROW = 20  # a part of the range that is this much smaller than the whole is not worth halving


@dataclass
class Bracket:
    """No cover does with less than `least` balls, or weight left out, and one does with `enough`.

    With a `stride`, the first cover is likely the best: the first step is just under it, and each success
    makes the next bolder. Without, small counts are the quickest to try: they double, and then bisect.
    With a stride of 0, no other step is worth its time than the one just under the cover.
    """

    least: int
    enough: int
    stride: int | None = None
    undecided: set[int] = field(default_factory=set)
    is_steep: bool = False  # whether a refutation has taken long: each ball more costs several times as much

    def next_step(self, last: int) -> tuple[int, float]:
        """A count up to `last`, whose refutation would end the search, and its share of the remaining time.

        Steps far from the answer are easy. So when one runs out of time, those on either side of it come
        next, and the rest of the time goes to the last.
        """
        if self.stride == 0:
            return last, 1.0
        hard = sorted(count for count in self.undecided if self.least <= count <= last)
        if not hard and self.least < last and self.is_steep:
            return self.least + (last - self.least) // 4, _STEEP_SHARE
        if not hard and self.least < last:
            middle = (self.least + last + 1) // 2
            if self.stride is None:
                return min(2 * self.least - 1, middle), _STEP_SHARE
            return max(last + 1 - self.stride, middle), _STEP_SHARE
        below, above = (hard[0] - self.least, last - hard[-1]) if hard else (0, 0)
        if max(below, above) * _NARROW <= last - self.least:
            return last, 1.0
        return ((hard[-1] + last + 1) if above > below else (self.least + hard[0])) // 2, _STEP_SHARE

    def note(self, count: int, reached: int, is_refuted: bool) -> None:
        """The step at `count` led to a cover that does with `reached`."""
        if self.stride:
            self.stride = 2 * (self.enough - reached) if reached <= count else 1
        self.enough = min(self.enough, reached)
        if is_refuted:
            self.least = count + 1
        elif reached > count:
            self.undecided.add(count)
