"""Small problems that between them call every kernel, with the types that real ones have.

The search counts its work, so each takes the same way on any machine. A test fails if a kernel is left out.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, get_args

import numpy as np

import distbb
from distbb.model.area import Area
from distbb.model.arrays import frozen
from distbb.model.errors import InputError
from distbb.model.options import BallMethod, Method, Strategy
from distbb.model.result import Objective
from distbb.precompile.cuts import cut_a_cycle
from distbb.precompile.many_balls import many_balls
from distbb.precompile.tree import search_no_nodes

Exercise = Callable[[], object]

# m, n, k, and the nodes by which every task of the method has had its turn
_SHAPES: dict[Method, list[tuple[int, int, int, int]]] = {
    "cover": [(300, 2, 25, 30), (120, 4, 12, 30), (150, 12, 8, 2)],
    "tree": [(200, 20, 6, 50_000), (3000, 3, 3, 100), (30, 1, 3, 10)],
}


def exercises() -> list[Exercise]:
    """Those with most to compile come first, and neighbours share few kernels."""
    searches = [
        partial(_solve, m=m, n=n, k=k, objective=objective, strategy=Strategy(method=method), nodes=nodes)
        for method, shapes in _SHAPES.items()
        for objective, (m, n, k, nodes) in product(get_args(Objective), shapes)
    ]
    others = (
        _sites,
        _area,
        _globe,
        _norms,
        _outliers,
        cut_a_cycle,
        many_balls,
        _one_ball,
        _fewest,
        _given_radius,
    )
    return [search_no_nodes, *searches, *others]


def _solve(m: int, n: int, k: int, nodes: int, **options: Any) -> None:
    with suppress(InputError):  # the method does not serve such a problem
        distbb.solve(distbb.generate("uniform", m=m, n=n), k, node_limit=nodes, workers=1, **options)


def _sites() -> None:
    points = distbb.generate("uniform", m=200, n=3)
    matrix = np.linalg.norm(points[:, None] - points, axis=2)
    for objective in get_args(Objective):
        options: dict[str, Any] = {"k": 12, "objective": objective, "node_limit": 10, "workers": 1}
        distbb.solve(points[:60], sites=distbb.generate("uniform", m=30_000, n=3), **options)
        distbb.solve(points[:, :2], sites="points", **options)
        distbb.solve(matrix, metric="precomputed", **options)


def _globe() -> None:
    places = distbb.generate("uniform", m=150, n=2) * (90, 360)
    options: dict[str, Any] = {"metric": "great-circle", "node_limit": 10, "workers": 1}
    for k, sites in ((1, None), (3, None), (12, "points")):
        distbb.solve(places, k, sites=sites, **options)
    distbb.solve(places, 12, strategy=Strategy(method="cover"), **options)


def _area() -> None:
    square = Area(frozen(np.array([(0.0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])), np.array([0, 5]), 1, False)
    for k in (6, 40):
        distbb.solve(square, k, node_limit=6, workers=1)
    distbb.fewest(replace(square, is_on_globe=True), 70, workers=1)


def _norms() -> None:
    for n in (2, 12):
        distbb.solve(distbb.generate("uniform", m=200, n=n), 12, metric="chebyshev", node_limit=5, workers=1)
    distbb.solve(distbb.generate("uniform", m=50, n=2), 3, metric="manhattan", sites="points", workers=1)


def _outliers() -> None:
    distbb.solve(distbb.generate("uniform", m=120, n=2), 10, outliers=6, node_limit=5, workers=1)


def _one_ball() -> None:
    points = distbb.generate("uniform", m=50, n=3)
    for method in get_args(BallMethod):
        distbb.enclosing_ball(points, method=method)


def _fewest() -> None:
    for n in (1, 2, 3):
        distbb.fewest(distbb.generate("uniform", m=60, n=n), 0.3, workers=1)


def _given_radius() -> None:
    points = distbb.generate("uniform", m=1000, n=2)
    distbb.most(points, 1, 0.4, gap=0.02, workers=1)
    distbb.most(points[:200], 12, 0.12, workers=1)
    distbb.fewest(points[:200], 0.06, sites="points", workers=1)
