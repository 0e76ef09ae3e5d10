"""The primal simplex method for columns of ones, with a dense inverse and Devex weights.

It only proposes prices and balls. No bound depends on its being right.
"""

import math
from typing import NamedTuple

from distbb import jit
from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import Ids

OPTIMALITY = 1e-11  # of a reduced cost, where a good cover costs 1
_LEAST_PIVOT = 1e-7  # a smaller one would spoil the inverse
_FEASIBILITY = 1e-10  # by which a value may fall under 0, so that a larger pivot can be taken
_NOISE = 1e-12  # smaller entries count as 0, which keeps the inverse sparse


class Program(NamedTuple):
    """Column `j` has `signs[j]` in the rows `entries[starts[j]:starts[j + 1]]`. Every row is an equation."""

    starts: Ints
    entries: Ids
    signs: Floats
    costs: Floats
    demands: Floats


class Basis(NamedTuple):
    columns: Ints  # for each place; -1 is an artificial column, which never comes back
    costs: Floats  # for each place
    inverse: Floats  # by row, and then by place
    values: Floats  # for each place
    duals: Floats  # for each row
    reduced: Floats  # for each column
    weights: Floats  # for each column
    direction: Floats  # scratch, for each place
    pivot_row: Floats  # scratch, for each row


@jit.entry
def iterate(program: Program, basis: Basis, operations: float) -> tuple[int, bool, float, float]:
    """Returns the pivots, whether they ended, their operations, and how far the inverse was off before."""
    rows, pivots = len(basis.columns), 0
    error = _refresh(program, basis)
    spent = 1.0 * rows * rows + len(program.entries)
    while spent < operations:
        entering, best = -1, 0.0
        for column in range(len(program.costs)):
            reduced = basis.reduced[column]
            if reduced < -OPTIMALITY and reduced * reduced > best * basis.weights[column]:
                entering, best = column, reduced * reduced / basis.weights[column]
        if entering < 0:
            return pivots, True, spent, error
        leaving = _leaving_place(program, basis, entering)
        if leaving < 0:
            return pivots, True, spent, math.inf
        touched = _pivot(program, basis, entering, leaving)
        length = program.starts[entering + 1] - program.starts[entering]
        spent += (touched + length + 20) * rows / 4 + len(program.entries) / 2 + 6 * len(program.costs)
        pivots += 1
    return pivots, False, spent, error


@jit.reduction
def _column_sum(program: Program, column: int, by_row: Floats) -> float:
    total = 0.0
    for row in program.entries[program.starts[column] : program.starts[column + 1]]:
        total += by_row[row]
    return float(total * program.signs[column])


@jit.inner
def _add_multiple(target: Floats, factor: float, source: Floats) -> None:
    for i in range(len(target)):
        target[i] += factor * source[i]


@jit.reduction
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total


@jit.inline
def _refresh(program: Program, basis: Basis) -> float:
    for place in range(len(basis.values)):
        basis.values[place] = 0.0
    for row in range(len(basis.duals)):
        basis.duals[row] = _dot(basis.inverse[row], basis.costs)
        _add_multiple(basis.values, program.demands[row], basis.inverse[row])
    for column in range(len(program.costs)):
        basis.reduced[column] = program.costs[column] - _column_sum(program, column, basis.duals)
        basis.weights[column] = 1.0
    error = 0.0
    for column in basis.columns:
        if column >= 0:
            error = max(error, abs(basis.reduced[column]))
            basis.reduced[column] = 0.0
    return error


@jit.inline
def _leaving_place(program: Program, basis: Basis, entering: int) -> int:
    """Harris's test: the largest pivot among those that nearly tie."""
    direction, values = basis.direction, basis.values
    for place in range(len(direction)):
        direction[place] = 0.0
    for row in program.entries[program.starts[entering] : program.starts[entering + 1]]:
        _add_multiple(direction, program.signs[entering], basis.inverse[row])
    longest = math.inf
    for place in range(len(direction)):
        if abs(direction[place]) < _NOISE:
            direction[place] = 0.0
        elif direction[place] > _LEAST_PIVOT:
            longest = min(longest, (max(values[place], 0.0) + _FEASIBILITY) / direction[place])
    leaving, largest = -1, _LEAST_PIVOT
    for place in range(len(direction)):
        if direction[place] > largest and values[place] <= longest * direction[place]:
            leaving, largest = place, direction[place]
    return leaving


@jit.inline
def _pivot(program: Program, basis: Basis, entering: int, leaving: int) -> int:
    """Returns how many rows of the inverse changed."""
    direction, pivot, touched = basis.direction, basis.direction[leaving], 0
    step = max(basis.values[leaving], 0.0) / pivot
    _add_multiple(basis.values, -step, direction)
    basis.values[leaving] = step
    for row in range(len(basis.duals)):
        share = basis.inverse[row, leaving] / pivot
        if abs(share) > _NOISE:
            _add_multiple(basis.inverse[row], -share, direction)
            touched += 1
        else:
            share = 0.0
        basis.inverse[row, leaving] = basis.pivot_row[row] = share
    gain, weight = basis.reduced[entering], basis.weights[entering]
    _add_multiple(basis.duals, gain, basis.pivot_row)
    for column in range(len(program.costs)):
        share = _column_sum(program, column, basis.pivot_row)
        basis.reduced[column] -= gain * share
        basis.weights[column] = max(basis.weights[column], share * share * weight)
    if basis.columns[leaving] >= 0:
        basis.weights[basis.columns[leaving]] = max(weight / (pivot * pivot), 1.0)
    basis.columns[leaving], basis.costs[leaving] = entering, program.costs[entering]
    for column in basis.columns:
        if column >= 0:
            basis.reduced[column] = 0.0
    return touched
