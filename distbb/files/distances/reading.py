"""Telling which form a file of distances has, and making a dataset of it."""

import numpy as np

from distbb.files.columns.weights import set_aside
from distbb.files.dataset import Dataset
from distbb.files.distances import graph, matrix, pairs
from distbb.files.distances.cells import Distances, refuse_faults
from distbb.files.distances.pair_matrix import to_matrix
from distbb.files.distances.tsplib import read_edge_weights
from distbb.files.formats.known import TSPLIB, identified, read_as
from distbb.files.options import PRECOMPUTED
from distbb.files.remarks import counted
from distbb.files.source import Source
from distbb.files.table.column import ListColumn
from distbb.files.table.table import Table
from distbb.model.errors import InputError


def read_distances(source: Source) -> Dataset:
    """`points` has a row for each point and a column for each site, and `names` are those of the sites."""
    values, points, sites, weights = _distances(source)
    m, s = values.shape
    points = points or _numbers(m)
    return Dataset(
        points=np.ascontiguousarray(values, np.float64),
        names=tuple(sites or _numbers(s)),
        notes=(
            f"using the distances from {counted(m, 'point')} to {counted(s, 'site')}",
            *source.remarks.notes,
        ),
        warnings=tuple(source.remarks.warnings),
        metric=PRECOMPUTED,
        weights=weights,
        rows=Table(columns=[ListColumn(points)], names=["name"]),
    )


def _numbers(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]


def _distances(source: Source) -> Distances:
    form, source = identified(source)
    options, remarks = source.options, source.remarks
    no_column = InputError("--weights names a column of a table, and this file holds only distances")
    if form is TSPLIB:
        if options.weights is not None:
            raise no_column
        return matrix.with_chosen_sites(read_edge_weights(source), options)
    table = read_as(form, source)
    if isinstance(table, Dataset):
        raise InputError(f"{form.name} holds places, not distances; leave out --metric {PRECOMPUTED}")
    if not isinstance(table, Table):
        if options.weights is not None:
            raise no_column
        chosen = matrix.with_chosen_sites(Distances(table.astype(np.float64, copy=False)), options)
        refuse_faults(chosen.values, lambda row, site: f"row {row + 1}, site {site + 1}")
        return chosen
    if not table.length:
        raise InputError("there are no rows")
    table = set_aside(table, options)
    if options.columns is None and options.weights is None and (edges := graph.edges_in(table)) is not None:
        return graph.shortest_paths(table, edges, remarks)
    if columns := pairs.pair_columns(table, options, remarks):
        return to_matrix(table, *columns, options, remarks)
    return matrix.from_table(table, options, remarks)
