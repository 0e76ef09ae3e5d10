"""Small problems in every space, and their answers by exhaustion. It shares no code with the solver."""

import math
from dataclasses import dataclass

import numpy as np

import distbb
from tests.oracles import euclidean, globe, metrics, sites

SPACES = ("line", "plane", "any dimension", "sites", "matrix", "globe", "sites on the globe")
# Free centres in the other metrics, and then sites. Manhattan's are in the plane.
OTHER_SPACES = (
    "squares",
    "cubes",
    "diamonds",
    "caps",
    "cubes on sites",
    "diamonds on sites",
    "caps on sites",
)
_SHAPES = {
    "squares": ("chebyshev", metrics.chebyshev, metrics.cube_radii),
    "cubes": ("chebyshev", metrics.chebyshev, metrics.cube_radii),
    "diamonds": ("manhattan", metrics.manhattan, metrics.diamond_radii),
    "caps": ("cosine", metrics.cosine, metrics.cap_radii),
}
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
    is_solid = space in ("any dimension", "cubes", "caps") or space.endswith("s on sites")
    n = 1 if space == "line" else 3 + seed % 3 if is_solid else 2
    size = (m + 7, n)
    every = random.integers(3, size=size).astype(float) if seed % 2 else random.standard_t(2, size)
    every = np.clip(every * (10, 40), (-90, -180), (90, 180)) if "globe" in space else every
    if space.startswith("caps"):  # within a hemisphere, and none is zero
        every[:, 0] = np.abs(every[:, 0]) + 1
    points, fixed, places = every[:m], every[m : m + 1], every[m + 1 :]
    options = {"sites": places} if "sites" in space else {}
    if shape := _SHAPES.get(space.split()[0]):
        metric, between, free_radii = shape
        free = sites._radii(between(points, places)).min(axis=1) if options else free_radii(points)
        around = sites._radii(between(points, fixed))[:, 0]
        return Case(points, {"metric": metric, **options}, free, fixed, around)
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
