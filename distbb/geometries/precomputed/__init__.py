"""Distances from a matrix, with a row for each point and a column for each site."""

from typing import TYPE_CHECKING

import numpy as np

from distbb.geometries.precomputed.matrix import MatrixUnits, as_distances, as_site_rows, matrix_distances
from distbb.geometries.record import Geometry, covering_methods
from distbb.model.arrays import Floats, frozen
from distbb.model.job import Problem

if TYPE_CHECKING:
    from distbb.spaces.interface import Space


def _center_fault(centers: Floats, n: int) -> str | None:
    are_columns = centers.shape[1] == 1 and np.isin(centers, np.arange(n)).all()
    return None if are_columns else f"a centre is not one of the {n:,} columns of the matrix"


def _space(problem: Problem) -> "Space":
    from distbb.spaces.sites.matrix import MatrixSites

    return MatrixSites(problem)


PRECOMPUTED = Geometry(
    as_points=as_distances,
    as_centers=as_site_rows,
    center_fault=_center_fault,
    same_within=None,
    picks_columns=False,
    own_sites=lambda matrix: frozen(np.arange(float(matrix.shape[1]))[:, None]),
    has_unit=False,
    distances=matrix_distances,
    table=lambda matrix, centers: matrix[:, centers[:, 0].astype(np.int64)],
    picture="chart",
    units=MatrixUnits.of,
    space=_space,
    methods=covering_methods,
)
