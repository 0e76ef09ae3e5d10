"""Cuts: inequalities that every cover keeps, and a fractional cover need not.

Take each row some number of twelfths, and add them up. A cover uses whole columns, so each coefficient may be
rounded up, and then the right side too (Chvátal and Gomory). That holds for any rows and any numbers.

A node keeps only those numbers, the multipliers. Each relaxation derives the coefficients afresh, in
integers, from the rows and columns that the node then has. So no bound rests on the search that found a cut,
and no reduction or branching needs to know of cuts: whatever it leaves, the cuts are true of it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from distbb import jit
from distbb.model.arrays import Flags, Floats, Ints
from distbb.sets.sparse import Ids, Sets, members_of, signed, sizes_of

DIVISOR = 12  # allows halves, thirds and quarters; finer multipliers gave no better bounds


class Inequalities(NamedTuple):
    """Row `r` asks that its columns, each times its coefficient, add up to `demands[r]` or more."""

    starts: Ints
    members: Ids
    coefficients: NDArray[np.float32]
    demands: Floats

    @staticmethod
    def of(rows: Sets) -> "Inequalities":
        ones = np.ones(len(rows.members), np.float32)
        return Inequalities(rows.starts, rows.members, ones, np.ones(len(rows.starts) - 1))

    def among(self, kept_columns: Flags) -> "Inequalities":
        """The columns keep their numbers."""
        size = len(self.members) + 1
        kept = Inequalities(
            np.zeros_like(self.starts), np.empty(size, np.uint32), np.empty(size, np.float32), self.demands
        )
        _copy_kept(self, kept_columns, kept)
        return kept._replace(
            members=kept.members[: kept.starts[-1]], coefficients=kept.coefficients[: kept.starts[-1]]
        )

    def joined(self, *others: "Inequalities") -> "Inequalities":
        starts = [self.starts]
        for other in others:
            starts.append(starts[-1][-1] + other.starts)
        fields = list(zip(self, *others, strict=True))[1:]
        every = np.concatenate([starts[0], *(each[1:] for each in starts[1:])])
        return Inequalities(every, *map(np.concatenate, fields))


class Cuts(NamedTuple):
    """Cut `c` has the rows `members[starts[c]:starts[c + 1]]`, in any order. Its price is only a start."""

    starts: Ints
    members: Ids
    multipliers: NDArray[np.uint8]
    prices: Floats

    @property
    def size(self) -> int:
        return len(self.prices)

    @property
    def owners(self) -> Ints:
        """The cut that each entry belongs to."""
        return np.repeat(np.arange(self.size), np.diff(self.starts))

    @property
    def demands(self) -> Floats:
        """The right sides."""
        totals = np.bincount(self.owners, self.multipliers, self.size).astype(np.int64)
        demands: Floats = (-(-totals // DIVISOR)).astype(np.float64)
        return demands

    def by_row(self, values: Floats, m: int) -> Floats:
        """For each of the rows, the sum of the values of its cuts."""
        return np.bincount(self.members, values[self.owners], m).astype(np.float64)

    def only(self, kept: Flags) -> "Cuts":
        sizes = np.diff(self.starts)
        entries, starts = np.repeat(kept, sizes), np.concatenate([[0], np.cumsum(sizes[kept])])
        return Cuts(starts, self.members[entries], self.multipliers[entries], self.prices[kept])

    def joined(self, other: "Cuts") -> "Cuts":
        starts = np.concatenate([self.starts, self.starts[-1] + other.starts[1:]])
        members = np.concatenate([self.members, other.members])
        multipliers = np.concatenate([self.multipliers, other.multipliers])
        return Cuts(starts, members, multipliers, np.concatenate([self.prices, other.prices]))

    def moved(self, places: Ints) -> "Cuts":
        """With row `r` at `places[r]`, or left out if that is -1. Cuts that then round nothing go."""
        if not self.size:
            return self
        room = room_for(self.size, len(self.members))
        count = _move(self, places, np.zeros(places.max(initial=0) + 1, np.int64), room)
        return room.first(count)

    def among(self, kept_rows: Flags) -> "Cuts":
        return self.moved(np.where(kept_rows, np.cumsum(kept_rows) - 1, -1)) if self.size else self

    def split(self, parts: Ints) -> "Cuts":
        """Each cut becomes one for each part that it has rows in, at the same price."""
        if not self.size:
            return self
        owners = self.owners
        keys = owners * len(parts) + parts[self.members]
        order = np.argsort(keys, kind="stable")
        firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        return Cuts(
            np.append(firsts, len(order)),
            self.members[order],
            self.multipliers[order],
            self.prices[owners[firsts]],
        )

    def first(self, count: int) -> "Cuts":
        end = self.starts[count]
        return Cuts(self.starts[: count + 1], self.members[:end], self.multipliers[:end], self.prices[:count])

    def distinct(self) -> "Cuts":
        """The first of equal cuts gets the prices of all. A clash of hashes only loses a cut."""
        keys = np.bincount(self.owners, np.floor(np.sin(self.members + 1.0) * 2**36) * self.multipliers)
        _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
        prices = np.bincount(firsts[groups], self.prices, self.size).astype(np.float64)
        return self._replace(prices=prices).only(firsts[groups] == np.arange(self.size))

    def most_entries(self, rows: Sets) -> Floats:
        """For each cut, no fewer than the columns that it has."""
        return np.bincount(self.owners, sizes_of(rows)[self.members], self.size).astype(np.float64)

    def derived(self, rows: Sets) -> Inequalities:
        entries = int(self.most_entries(rows).sum()) + 1
        room = np.zeros(self.size + 1, np.int64), np.empty(entries, np.uint32), np.empty(entries, np.float32)
        found = Inequalities(*room, self.demands)
        if self.size:
            _derive(self, rows, np.zeros(rows.universe, np.int64), found)
        end = found.starts[-1]
        return found._replace(members=found.members[:end], coefficients=found.coefficients[:end])


def room_for(cuts: int, entries: int) -> Cuts:
    return Cuts(
        np.zeros(cuts + 1, np.int64),
        np.zeros(entries, np.uint32),
        np.zeros(entries, np.uint8),
        np.zeros(cuts),
    )


NO_CUTS = room_for(0, 0)


@jit.entry
def _derive(cuts: Cuts, rows: Sets, sums: Ints, found: Inequalities) -> None:
    """Coefficients are far below 2^24, so single precision holds them exactly."""
    end = np.uint64(0)
    for cut in range(len(cuts.prices)):
        for entry in range(cuts.starts[cut], cuts.starts[cut + 1]):
            multiplier = signed(cuts.multipliers[entry])
            for column in members_of(rows, signed(cuts.members[entry])):
                found.members[end] = column
                end += np.uint64(sums[column] == 0)
                sums[column] += multiplier
        for place in range(np.uint64(found.starts[cut]), end):
            found.coefficients[place] = (sums[found.members[place]] + DIVISOR - 1) // DIVISOR
            sums[found.members[place]] = 0
        found.starts[cut + 1] = end


@jit.entry
def _copy_kept(rows: Inequalities, kept_columns: Flags, kept: Inequalities) -> None:
    end = np.uint64(0)
    for row in range(len(rows.demands)):
        for entry in range(np.uint64(rows.starts[row]), np.uint64(rows.starts[row + 1])):
            kept.members[end], kept.coefficients[end] = rows.members[entry], rows.coefficients[entry]
            end += np.uint64(kept_columns[rows.members[entry]])
        kept.starts[row + 1] = end


@jit.entry
def _move(cuts: Cuts, places: Ints, sums: Ints, moved: Cuts) -> int:
    """Rows that meet in one place add their multipliers. A whole row more adds nothing to a cut."""
    count = 0
    for cut in range(len(cuts.prices)):
        entries, end, total = range(cuts.starts[cut], cuts.starts[cut + 1]), moved.starts[count], 0
        for entry in entries:
            place = places[cuts.members[entry]]
            if place >= 0:
                sums[place] += cuts.multipliers[entry]
        for entry in entries:
            place = places[cuts.members[entry]]
            if place >= 0:
                multiplier, sums[place] = sums[place] % DIVISOR, 0
                moved.members[end], moved.multipliers[end] = place, multiplier
                end, total = end + (multiplier > 0), total + multiplier
        if total % DIVISOR and total > DIVISOR:
            moved.prices[count], moved.starts[count + 1] = cuts.prices[cut], end
            count += 1
    return count
