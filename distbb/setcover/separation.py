"""Looks for cuts that a fractional cover breaks, by tabu search on their multipliers.

Nothing rests on this search, as any multipliers make a true cut. In twelfths, the violation of a cut is what
its right side gains by rounding, less its waste: what each column's coefficient gains, times the column's
share, and each row's surplus, times its multiplier. Lane `step` of a table is about adding `step` to a
multiplier.
"""

from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.jit.float32x16 import LANES, Table, load, new_table, smaller, spread, store
from distbb.model.arrays import Flags, Floats, Ints
from distbb.setcover.cuts import DIVISOR, Cuts, room_for
from distbb.sets.sparse import Sets, members_of, restrict, signed, sums_of, transpose
from distbb.work.steps import OPERATION, SLICE, Steps

_LEAST_SHARE = 0.003  # of a column that counts as part of the fractional cover
_MOST_SURPLUS = (0.5, 1, 2, 4)  # of a row in a cut, in mean shares of a column; each round draws one
_TIGHT = 0.05  # the most surplus of a row from which a search starts
_ROW_COST = 0.003  # counts as surplus, so that of two cuts the shorter is found
_LEAST_VIOLATION = 0.01 * DIVISOR
_FRESH_GRAINS = (6, 4)  # a search from one row moves by halves or by thirds
_GRAINS = (6, 4, 3, 2, 1)  # and one from a cut by any of these twelfths
_MOVES = 20  # of one search
_LONGEST_SEED = 60  # rows
_TRUST = 0.85  # in the right side's gain while choosing a move: the next move changes it anyway
_FRESH_SHARE = 0.5  # of the tight rows, from which searches start in one round
_NOISE = 0.05  # in twelfths; it breaks ties between moves
_MOST_USES = 3.0  # of a cut's rows, on average, by the better cuts of its round
_TENURE = 3  # the fewest moves after which a row may move again
_SCRAMBLE = 2654435761  # any large odd number
_BARRED = 1e6
_NEAR, _TOTAL, _CLOCK, _FOUND, _OPERATIONS = range(5)


def _by_step(values: np.ndarray) -> Table:
    """For each remainder and step, the value at their sum."""
    table = new_table(DIVISOR)
    table[:] = values[(np.arange(DIVISOR)[:, None] + np.arange(LANES)) % DIVISOR]
    return table


class _Tables(NamedTuple):
    gains: Table  # by remainder: how much more it gains by rounding after the step
    growths: Table  # by multiplier: how much it grows
    rewards: Table  # by remainder of the right side
    barred: Table  # by grain: the steps that it does not allow


def _tables() -> _Tables:
    remainders, steps = np.arange(DIVISOR), np.arange(LANES)
    gains = -remainders % DIVISOR
    tables = _Tables(_by_step(gains), _by_step(remainders), _by_step(gains * _TRUST), new_table(DIVISOR))
    tables.gains[:] -= tables.gains[:, :1].copy()
    tables.growths[:] -= tables.growths[:, :1].copy()
    is_allowed = (steps % np.maximum(remainders, 1)[:, None] == 0) & (steps > 0) & (steps < DIVISOR)
    tables.barred[:] = _BARRED * ~is_allowed
    return tables


_TABLES = _tables()


class _Search(NamedTuple):
    """The rows and columns are those that matter to the fractional cover."""

    rows: Sets
    columns: Sets
    x: Floats
    surplus: Floats
    costs: Table  # the waste that each step on each row would add
    first_costs: Table  # those while all multipliers are 0
    multipliers: Ints
    remainders: Ints  # of each column's coefficient
    is_touched: Flags  # by column: whether one of its rows has been moved
    near: Ints  # the rows that share a column with one that has been moved
    is_near: Flags
    free_at: Ints  # the clock at which each row may move again
    moves: Ints  # the row and the step of each so far
    least: Table  # scratch
    tally: Ints


def separate(rows: Sets, x: Floats, known: Cuts, random: np.random.Generator, costs: Floats) -> Steps[Cuts]:
    """Searches from some of the tight rows, and from each `known` cut. `costs` count as surplus."""
    is_used = x > _LEAST_SHARE
    surplus = np.maximum(sums_of(rows, x) - 1, 0.0)
    is_tight = surplus < random.choice(_MOST_SURPLUS) * x.sum() / max(is_used.sum(), 1)
    search = _new_search(restrict(rows, is_tight, is_used), x[is_used], (surplus + costs)[is_tight], random)
    seeds, grains = _seeds(known.among(is_tight), np.flatnonzero(surplus[is_tight] < _TIGHT), random)
    found, done = room_for(seeds.size, len(seeds.members) + _MOVES * seeds.size), 0
    yield 1e-3 + 6 * len(rows.members) * OPERATION
    while done < seeds.size:
        done = _search_from(search, _TABLES, seeds, grains, done, found)
        yield search.tally[_OPERATIONS] * OPERATION
    found = found.first(search.tally[_FOUND])
    # Each was found with its violation for a price.
    order = np.argsort(-found.prices / np.diff(found.starts) ** 0.5, kind="stable")
    is_chosen = np.zeros(found.size, np.bool_)
    _choose(found, order, np.zeros(len(search.surplus), np.int64), is_chosen, _MOST_USES)
    return found._replace(prices=np.zeros(found.size)).only(is_chosen).moved(np.flatnonzero(is_tight))


def _new_search(rows: Sets, x: Floats, surplus: Floats, random: np.random.Generator) -> _Search:
    m, surplus = len(surplus), surplus + _ROW_COST
    covered = sums_of(rows, x)
    costs, first_costs = new_table(m), new_table(m)
    first_costs[:] = covered[:, None] * _TABLES.gains[0] + surplus[:, None] * _TABLES.growths[0]
    first_costs += random.random((m, LANES), np.float32) * _NOISE
    costs[:] = first_costs
    return _Search(
        rows=rows,
        columns=transpose(rows),
        x=x,
        surplus=surplus,
        costs=costs,
        first_costs=first_costs,
        multipliers=np.zeros(m, np.int64),
        remainders=np.zeros(len(x), np.int64),
        is_touched=np.zeros(len(x), np.bool_),
        near=np.zeros(m + 1, np.int64),
        is_near=np.zeros(m, np.bool_),
        free_at=np.zeros(m, np.int64),
        moves=np.zeros((_LONGEST_SEED + _MOVES, 2), np.int64),
        least=new_table(2),
        tally=np.zeros(5, np.int64),
    )


def _seeds(known: Cuts, tight: Ints, random: np.random.Generator) -> tuple[Cuts, Ints]:
    """Where each search starts, and its grain. The known cuts are rounded to their grains at random."""
    rows = tight[random.random(len(tight)) < _FRESH_SHARE].astype(np.uint32)
    lone = Cuts(np.arange(len(rows) + 1), rows, np.zeros(len(rows), np.uint8), np.zeros(len(rows)))
    known = known.only(np.diff(known.starts) <= _LONGEST_SEED)
    grains = np.concatenate([random.choice(_FRESH_GRAINS, lone.size), random.choice(_GRAINS, known.size)])
    lone.multipliers[:] = grains[: lone.size] * random.integers(1, DIVISOR // grains[: lone.size])
    seeds = lone.joined(known)
    each = grains[seeds.owners]
    seeds.multipliers[:] = (seeds.multipliers + random.integers(each)) // each * each % DIVISOR
    return seeds, grains


@jit.entry
def _search_from(search: _Search, tables: _Tables, seeds: Cuts, grains: Ints, seed: int, found: Cuts) -> int:
    """Goes through the seeds from this one on, and returns the next. Each gives at most one cut."""
    tally = search.tally
    tally[_OPERATIONS] = 0
    while seed < len(grains) and tally[_OPERATIONS] < SLICE:
        start, length = seeds.starts[seed], seeds.starts[seed + 1] - seeds.starts[seed]
        waste, best, best_count, count = 0.0, _LEAST_VIOLATION, 0, 0
        while count < length + _MOVES:
            tally[_CLOCK] += 1
            if count < length:
                row, step = signed(seeds.members[start + count]), signed(seeds.multipliers[start + count])
            else:
                row, step = _best_move(search, tables, grains[seed])
                if row < 0:
                    break
                search.free_at[row] = tally[_CLOCK] + _TENURE + (tally[_CLOCK] * _SCRAMBLE >> 16) % 4
            if not count:  # or the search would slide back to no cut at all
                search.free_at[row] = tally[_CLOCK] + length + _MOVES
            waste += _move(search, tables, row, step)
            search.moves[count, 0], search.moves[count, 1] = row, step
            count += 1
            violation = -tally[_TOTAL] % DIVISOR - waste
            if violation > best + 1e-3:
                best, best_count = violation, count
        _finish(search, count, best_count, best, found)
        seed += 1
    return seed


@jit.inline
def _best_move(search: _Search, tables: _Tables, grain: int) -> tuple[int, int]:
    """The row is -1 if none may move."""
    clock, near, least = search.tally[_CLOCK], search.near[: search.tally[_NEAR]], spread(_BARRED)
    for row in near:
        if search.free_at[np.uint64(row)] <= clock:
            least = smaller(least, load(search.costs, row))
    store(search.least, 0, least)
    store(search.least, 1, least + load(tables.barred, grain) - load(tables.rewards, search.tally[_TOTAL]))
    step = grain
    for other in range(2 * grain, DIVISOR, grain):
        step = other if search.least[1, other] < search.least[1, step] else step
    search.tally[_OPERATIONS] += 60 + 2 * len(near)
    for row in near:
        if (
            search.costs[np.uint64(row), np.uint64(step)] == search.least[0, step]
            and search.free_at[row] <= clock
        ):
            return row, step
    return -1, step


@jit.inline
def _move(search: _Search, tables: _Tables, row: int, step: int) -> float:
    """Returns the waste that it adds."""
    costs, tally, old = search.costs, search.tally, search.multipliers[row]
    new, count = (old + step) % DIVISOR, np.uint64(tally[_NEAR])
    search.multipliers[row], tally[_TOTAL] = new, (tally[_TOTAL] + step) % DIVISOR
    waste = (new - old) * search.surplus[row]
    store(
        costs,
        row,
        load(costs, row)
        + (load(tables.growths, new) - load(tables.growths, old)) * spread(search.surplus[row]),
    )
    search.near[count] = row
    count += np.uint64(not search.is_near[row])
    search.is_near[row] = True
    for column in members_of(search.rows, row):
        old = search.remainders[column]
        search.remainders[column] = new = old + step - DIVISOR * (old + step >= DIVISOR)
        waste += search.x[column] * tables.gains[np.uint64(old), np.uint64(step)]
        change = (load(tables.gains, new) - load(tables.gains, old)) * spread(search.x[column])
        others = members_of(search.columns, signed(column))
        for other in others:
            store(costs, other, load(costs, other) + change)
        if not search.is_touched[column]:
            search.is_touched[column] = True
            for other in others:
                search.near[count] = other
                count += np.uint64(not search.is_near[other])
                search.is_near[other] = True
        tally[_OPERATIONS] += 15 + len(others)
    tally[_NEAR] = count
    return float(waste)


@jit.inner
def _finish(search: _Search, count: int, best_count: int, violation: float, found: Cuts) -> None:
    """Notes the cut that the first `best_count` moves made, and clears the search."""
    tally, multipliers = search.tally, search.multipliers
    for move in range(count):
        row = search.moves[move, 0]
        multipliers[row] = search.free_at[row] = 0
        for column in members_of(search.rows, row):
            search.remainders[column], search.is_touched[column] = 0, False
    for move in range(best_count):
        multipliers[search.moves[move, 0]] += search.moves[move, 1]
    end = found.starts[tally[_FOUND]]
    for row in search.near[: tally[_NEAR]]:
        if multipliers[row] % DIVISOR:
            found.members[end], found.multipliers[end] = row, multipliers[row] % DIVISOR
            end += 1
        multipliers[row], search.is_near[row] = 0, False
        store(search.costs, row, load(search.first_costs, row))
    if best_count:
        found.prices[tally[_FOUND]], found.starts[tally[_FOUND] + 1] = violation, end
        tally[_FOUND] += 1
    tally[_OPERATIONS] += 4 * tally[_NEAR]
    tally[_NEAR] = tally[_TOTAL] = 0


@jit.entry
def _choose(found: Cuts, order: Ints, uses: Ints, is_chosen: Flags, most_uses: float) -> None:
    """Cuts on the same rows mostly do the same, so one is passed over if better ones have used its rows."""
    for cut in order:
        rows, used = found.members[found.starts[cut] : found.starts[cut + 1]], 0
        for row in rows:
            used += uses[row]
        if used < most_uses * len(rows):
            is_chosen[cut] = True
            for row in rows:
                uses[row] += 1
