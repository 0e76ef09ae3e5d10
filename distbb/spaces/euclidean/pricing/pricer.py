"""Three ways to use the search for balls: near a given ball, quickly, and in full."""

import math

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.spaces.euclidean.pricing.search import search
from distbb.spaces.euclidean.pricing.state import CEILING, FOUND, Points, Query, make_finds, make_stack
from distbb.spaces.pricing import Priced, Pricer, Request
from distbb.work.steps import OPERATION, Steps

_SLICE = 0.002 / OPERATION
_ENOUGH = 0.004  # of work, after which a search that has found a ball ends
_QUICK_PATIENCE = 10
_ENDLESS_PATIENCE = 2**62
_NEAR = 10, 50, _ENOUGH  # the points on either side of the surface, the patience and the most work
_THOROUGHLY_NEAR = 10, 500, 0.02


class EuclideanPricer(Pricer):
    def __init__(self, coordinates: Floats, squared_distances: Floats) -> None:
        self._coordinates, self._distances = coordinates, squared_distances
        self._stack, self._finds = make_stack(*coordinates.shape), make_finds(*coordinates.shape)

    def best(self, request: Request, most_work: float) -> Steps[Priced]:
        return self._among_all(request, _ENDLESS_PATIENCE, most_work)

    def quick(self, request: Request) -> Steps[Priced]:
        return self._among_all(request, _QUICK_PATIENCE, math.inf)

    def near(self, request: Request, center: Floats, radius: float, is_thorough: bool) -> Steps[Priced]:
        """Only the points close to the ball's surface may change sides."""
        rim, patience, most_work = _THOROUGHLY_NEAR if is_thorough else _NEAR
        candidates = _candidates(request)
        offsets = self._coordinates[candidates] - center
        lengths = np.einsum("ij,ij->i", offsets, offsets)
        ordered, inside = candidates[np.argsort(lengths)], int((lengths <= radius**2 * (1 + 1e-9)).sum())
        on_surface = inside - int((lengths < radius**2 * (1 - 1e-6)).sum())
        core = max(inside - rim - max(min(len(center), rim), on_surface - rim // 2), 0)
        forced = np.concatenate([request.has, ordered[:core][::-1]])
        found = yield from self._search(request, forced, ordered[core : inside + rim], patience, most_work)
        return Priced(found.centers, found.radii)

    def _among_all(self, request: Request, patience: int, most_work: float) -> Steps[Priced]:
        """The outermost points are tried first. Once a few are left out, the rest cannot pay."""
        candidates, size = _candidates(request), len(request.prices)
        remoteness = np.einsum("ij,j->i", self._distances[:, :size], request.prices)[candidates]
        yield 5e-10 * size**2
        ordered = candidates[np.argsort(remoteness, kind="stable")]
        return (yield from self._search(request, request.has, ordered, patience, most_work))

    def _search(
        self, request: Request, forced: Ints, candidates: Ints, patience: int, most_work: float
    ) -> Steps[Priced]:
        points, stack, finds = (
            Points(self._coordinates, self._distances, request.prices),
            self._stack,
            self._finds,
        )
        stack.members[: len(forced)], stack.candidates[0, : len(candidates)] = forced, candidates
        query = Query(len(forced), len(candidates), request.low, request.high, request.bar, patience)
        work = 0.0
        while True:
            has_ended = search(points, query, stack, finds, not work, _SLICE)
            work += (step := 2e-4 * (not work) + 2e-5 + stack.balls.operations[0] * OPERATION)
            yield step
            count = finds.counts[FOUND] + (finds.profits[finds.counts[FOUND]] > -math.inf)
            if has_ended or work >= (_ENOUGH if count else most_work):
                break
        best = np.argsort(-finds.profits[:count], kind="stable")
        ceiling = float(finds.marks[CEILING]) if has_ended else math.inf
        # A ball may also hold no point that has a price.
        return Priced(
            finds.centers[best], finds.radii[best], ceiling if len(forced) else max(ceiling, -request.low)
        )


def _candidates(request: Request) -> Ints:
    is_open = request.prices > 0
    is_open[request.has] = False
    return np.flatnonzero(is_open)
