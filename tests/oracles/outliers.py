"""Small problems in every space, and their answers by exhaustion. It shares no code with the solver."""

import math
from dataclasses import dataclass

import numpy as np

import distbb
from tests.oracles import euclidean, globe, sites

SPACES = ("line", "plane", "any dimension", "sites", "matrix", "globe", "sites on the globe")
_KM = 6371.0088


@dataclass
class Case:
    """`free` and `fixed` have the radius that such a ball needs for each subset, as a bit mask."""

    points: np.ndarray
    space: dict
    free: np.ndarray
    fixed_center: object
    fixed: np.ndarray

    def values(self, k, has_fixed=False, objective="max"):
        """For each subset, the value of its best cover."""
        parts, rests = euclidean._splits(len(self.points))
        combine = np.maximum if objective == "max" else np.add
        best = np.r_[0.0, np.full(len(self.free) - 1, math.inf)]
        for cost in [self.fixed] * has_fixed + [self.free] * (k - has_fixed):
            before, best = best, best.copy()
            np.minimum.at(best, parts | rests, combine(cost[parts], before[rests]))
        return best

    def held(self, weights=None):
        """For each subset, its weight."""
        held = np.zeros(1)
        for weight in np.ones(len(self.points)) if weights is None else weights:
            held = np.r_[held, held + weight]
        return held

    def optimum(self, k, outliers=0, weights=None, **options):
        held = self.held(weights)
        return self.values(k, **options)[held[-1] - held <= outliers + 1e-9].min()

    def most(self, k, radius, weights=None, **options):
        return self.held(weights)[self.values(k, **options) <= radius * (1 + 1e-9)].max()

    def arguments(self, has_fixed=False):
        return {**self.space, "workers": 1, "fixed_centers": self.fixed_center if has_fixed else None}

    def faults(self, result, weights=None):
        return distbb.verify(self.points, result, sites=self.space.get("sites"), weights=weights).faults


def make_case(space, seed, m=8):
    """Every other one lies on a grid, with ties and repeated points."""
    random = np.random.default_rng(seed)
    if space == "matrix":
        matrix = sites.make_matrix(("uniform", "ties", "skewed")[seed % 3], m, 6, seed)
        radii = sites._radii(matrix)
        return Case(matrix, {"metric": "precomputed"}, radii.min(axis=1), [0], radii[:, 0])
    n = {"line": 1, "any dimension": 3 + seed % 3}.get(space, 2)
    shape = (m + 7, n)
    every = random.integers(3, size=shape).astype(float) if seed % 2 else random.standard_t(2, shape)
    every = np.clip(every * (10, 40), (-90, -180), (90, 180)) if "globe" in space else every
    points, fixed, places = every[:m], every[m : m + 1], every[m + 1 :]
    options = {"sites": places} if "sites" in space else {}
    if "globe" in space:
        vectors = globe.vectors(points)
        centers = globe.vectors(places) if options else globe.candidate_centers(vectors)
        free, around = (
            _KM * globe._radii(each, vectors).min(axis=0) for each in (centers, globe.vectors(fixed))
        )
        return Case(points, {"metric": "great-circle", **options}, free, fixed, around)
    free = (
        sites._radii(sites.between(points, places)).min(axis=1)
        if options
        else euclidean._radii(tuple(map(tuple, points)))
    )
    return Case(points, options, free, fixed, euclidean._fixed_radii(points, fixed[0]))
