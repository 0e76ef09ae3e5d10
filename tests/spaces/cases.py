"""Small problems for every space of the registry, and what exhaustion says of them, in the search's units."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from distbb.api.request import checked_problem, searchable
from distbb.geometries.registry import space_of, units_of
from distbb.model.job import Problem
from tests.methods.cover.cases import KINDS, SOLIDS, instance, solid
from tests.oracles import euclidean, globe, metrics, sites

M = 9  # points; the rows after them are a fixed centre and the sites
ROWS = M + 8
MEMBERS = np.arange(2**M)[:, None] >> np.arange(M) & 1 > 0  # of each subset, as a bit mask


def _line():
    return [instance(kind, ROWS, 0)[:, :1] for kind in ("uniform", "lattice")]


def _plane():
    return [instance(kind, ROWS, seed) for seed, kind in enumerate(KINDS) if kind != "scales"]


def _solids():
    return [solid(kind, ROWS, (3, 5, 14)[seed % 3], seed) for seed, kind in enumerate(SOLIDS * 2)]


def _wide():
    return [solid(kind, ROWS, 14, 0) + 0.5 for kind in ("normal", "lattice", "repeats", "corners")]


def _globe():
    return [globe.places_of(kind, ROWS, seed) for seed, kind in enumerate(globe.KINDS)]


def _cones():
    """Each set lies well within a hemisphere."""
    return [np.abs(rows) + 0.1 for rows in _solids() + _plane()[:3] if np.abs(rows).max() < 100]


def _matrices():
    return [sites.make_matrix(kind, M, 7, seed) for seed, kind in enumerate(sites.KINDS)]


def _caps(vectors):
    exact = vectors.astype(np.longdouble)
    return globe._radii(globe.candidate_centers(exact), exact).min(axis=0)


# For each metric: the distances from points to centres, and the radius of a free ball for each subset.
ORACLES = {
    "euclidean": (sites.between, lambda points: euclidean._radii(tuple(map(tuple, points)))),
    "chebyshev": (metrics.chebyshev, metrics.cube_radii),
    "manhattan": (metrics.manhattan, metrics.diamond_radii),
    "cosine": (sites.between, lambda vectors: np.sqrt(2 * metrics.cap_radii(vectors))),
    "great-circle": (lambda points, centers: globe.angle_table(points.astype(np.longdouble), centers), _caps),
    "precomputed": (lambda matrix, centers: matrix[:, centers[:, 0].astype(int)], None),
}

# The metric, the data, where centres lie, and the objective.
SPACES = {
    "line": ("euclidean", _line, "free", "max"),
    "plane": ("euclidean", _plane, "free", "max"),
    "any dimension": ("euclidean", _solids, "free", "max"),
    "sites in the plane": ("euclidean", _plane, "sites", "max"),
    "sites": ("euclidean", _solids, "sites", "max"),
    "own sites": ("euclidean", _solids, "points", "max"),
    "many vectors": ("euclidean", _wide, "sites", "max"),
    "many own vectors": ("cosine", _wide, "points", "max"),
    "chebyshev on a line": ("chebyshev", _line, "free", "max"),
    "squares": ("chebyshev", _plane, "free", "max"),
    "cubes": ("chebyshev", _solids, "free", "max"),
    "cubes on sites": ("chebyshev", _solids, "sites", "max"),
    "squares on own sites": ("chebyshev", _plane, "points", "max"),
    "diamonds": ("manhattan", _plane, "free", "max"),
    "diamonds on sites": ("manhattan", _solids, "sites", "max"),
    "diamonds on own sites": ("manhattan", _solids, "points", "max"),
    "caps": ("cosine", _cones, "free", "max"),
    "caps on sites": ("cosine", _cones, "sites", "max"),
    "summed caps on sites": ("cosine", _cones, "sites", "sum"),
    "summed caps on own sites": ("cosine", _cones, "points", "sum"),
    "globe": ("great-circle", _globe, "free", "max"),
    "sites on the globe": ("great-circle", _globe, "sites", "max"),
    "own sites on the globe": ("great-circle", _globe, "points", "max"),
    "matrix": ("precomputed", _matrices, "columns", "max"),
}


@dataclass
class Case:
    """Its problem has one fixed centre, which `space` and `optimum` leave out unless they are asked."""

    problem: Problem

    def space(self, k=3, has_fixed=False):
        return space_of(replace(self.problem, k=k, fixed_centers=self.problem.fixed_centers[:has_fixed]))

    def between(self, centers):
        """A row for each point."""
        table = ORACLES[self.problem.metric][0](self.problem.points, centers)
        return table**2 / 2 if (self.problem.metric, self.problem.objective) == ("cosine", "sum") else table

    @cached_property
    def centers(self):
        """Some that are allowed."""
        problem = self.problem
        rows = problem.points[::2] if problem.sites is None else problem.sites[:5]
        return np.concatenate([problem.fixed_centers, rows])

    @cached_property
    def radii(self):
        """Of the best ball for each subset."""
        if self.problem.sites is None:
            return ORACLES[self.problem.metric][1](self.problem.points)
        return sites._radii(self.between(self.problem.sites)).min(axis=1)

    @cached_property
    def rounding(self):
        """What storing a centre as floats can add to a distance."""
        return 0.0 if self.problem.metric == "precomputed" else 4e-15 * np.abs(self.problem.points).max()

    @cached_property
    def chord_error(self):
        """On the globe, sites are measured by chords, which near the antipode tell only eight digits."""
        return 5e-8 if self.problem.metric == "great-circle" and self.problem.sites is not None else 1e-9

    def widened(self, radius):
        """By the oracle's own rounding, and by that of a unit vector."""
        return radius * (1 + 2e-15) + 1e-15 * (self.problem.metric in ("great-circle", "cosine"))

    def tight_radii(self):
        """At each of these, some ball has points exactly on its rim."""
        radii = self.radii[self.radii > 100 * self.rounding]
        return np.unique(np.quantile(radii, [0, 0.02, 0.1, 0.3, 0.6, 1], method="nearest")).tolist()

    def optimum(self, k, has_fixed=False):
        parts, rests = euclidean._splits(M)
        best = np.r_[0.0, np.full(2**M - 1, np.inf)]
        combine = np.maximum if self.problem.objective == "max" else np.add
        fixed = sites._radii(self.between(self.problem.fixed_centers))[:, 0]
        for cost in [fixed] * has_fixed + [self.radii] * (k - has_fixed):
            before, best = best, best.copy()
            np.minimum.at(best, parts | rests, combine(cost[parts], before[rests]))
        return best[-1]

    def is_allowed(self, centers):
        places = self.problem.sites
        return places is None or (centers[:, None] == places).all(axis=2).any(axis=1).all()


def cases_of(name):
    metric, data, where, objective = SPACES[name]
    cases = []
    for rows in data():
        fixed = [0] if where == "columns" else rows[M : M + 1]
        places = {"sites": rows[M + 1 :], "points": "points"}.get(where)
        given = checked_problem(rows[:M], 3, objective, fixed, metric, places)
        cases.append(Case(searchable(units_of(given))))
    return cases
