"""Telling which layout some distances have, and making a dataset of them."""

from collections.abc import Sequence

import numpy as np

from distbb.files.columns.selection import chosen_columns
from distbb.files.columns.weights import set_aside
from distbb.files.dataset import Dataset
from distbb.files.distances import graph, matrix, pairs
from distbb.files.distances.cells import Distances, without_no_route_words
from distbb.files.distances.frames import table_of_columns
from distbb.files.distances.pair_matrix import to_matrix
from distbb.files.distances.tsplib import read_edge_weights
from distbb.files.formats.known import TSPLIB, identified, read_as
from distbb.files.options import PRECOMPUTED, ReadOptions, as_flags
from distbb.files.remarks import Remarks, counted
from distbb.files.source import Source
from distbb.files.table.column import ListColumn
from distbb.files.table.table import Table
from distbb.geometries.precomputed.doubts import doubts_about
from distbb.model.arrays import Floats
from distbb.model.distance_matrix import DistanceMatrix
from distbb.model.errors import InputError

_LAYOUTS = {
    "matrix": "a row for each point, and a column for each site",
    "pairs": "a row for each point and site, with their distance",
    "triangle": "half a matrix, whose distances hold both ways",
    "condensed": "the upper half of a matrix, row after row",
    "graph": "edges, along which the shortest paths were found",
}
_NO_WEIGHTS = "--weights names a column of a table, and this file holds only distances"


def read_distances(source: Source) -> Dataset:
    form, source = identified(source)
    options, remarks = source.options, source.remarks
    if form is TSPLIB:
        if options.weights is not None:
            raise InputError(_NO_WEIGHTS)
        return _finished(_with_chosen_sites(read_edge_weights(source), options), options, remarks, False)
    content = read_as(form, source)
    if isinstance(content, Dataset):
        content = _attributes(content, form.name, options)
    if not isinstance(content, Table):
        content = content.astype(np.float64, copy=False)
    return dataset_of(content, options, remarks, isinstance(content, Table) and content.has_layout)


def dataset_of(
    content: Table | Floats, options: ReadOptions, remarks: Remarks, heeds_header: bool
) -> Dataset:
    """`points` has a row for each point and a column for each site, and `names` are those of the sites."""
    if not isinstance(content, Table):
        if options.layout not in ("pairs", "graph"):
            if options.weights is not None:
                raise InputError(_NO_WEIGHTS)
            return _finished(matrix.from_array(content, options, remarks), options, remarks, heeds_header)
        content = table_of_columns(list(content.T), None, has_header=False)
    return _finished(_from_table(content, options, remarks), options, remarks, heeds_header)


def _attributes(layer: Dataset, form: str, options: ReadOptions) -> Table:
    """Those of a GIS layer. Its numbers may be anything, so only pairs are taken without being told."""
    table = layer.rows
    if not isinstance(table, Table):
        raise InputError(f"{form} holds places, not distances; leave out --metric {PRECOMPUTED}")
    if options.layout is None and not pairs.pair_columns(table, options, Remarks()):
        raise InputError(
            f"this is {form} with no pairs of origin and destination; add --layout matrix if its fields are "
            f"distances to sites, or else leave out --metric {PRECOMPUTED} to cover its places"
        )
    return table


def _from_table(table: Table, options: ReadOptions, remarks: Remarks) -> Distances:
    if not table.length:
        raise InputError("there are no rows")
    table, layout = without_no_route_words(set_aside(table, options), options), options.layout
    is_plain = options.columns is None and options.weights is None
    if layout in (None, "graph") and is_plain and (edges := graph.edges_in(table)) is not None:
        return graph.shortest_paths(table, edges, options, remarks)
    if layout == "graph":
        raise InputError(
            "a graph is a line of vertices, edges and p, and then 'i j cost' for each edge; "
            "it takes neither --columns nor --weights"
        )
    if layout in (None, "pairs") and (columns := pairs.pair_columns(table, options, remarks)):
        return to_matrix(table, *columns, options, remarks)
    return matrix.from_table(table, options, remarks)


def _with_chosen_sites(distances: Distances, options: ReadOptions) -> Distances:
    if options.columns is None:
        return distances
    used = chosen_columns(options.columns, [""] * distances.values.shape[1])
    return distances._replace(values=distances.values[:, used], sites=[str(index + 1) for index in used])


def _finished(distances: Distances, options: ReadOptions, remarks: Remarks, heeds_header: bool) -> Dataset:
    values, layout = distances.values, distances.layout
    if options.both_ways is False and layout not in ("matrix", "pairs"):
        raise InputError(f"--one-way does not go with the layout {layout}, whose distances hold both ways")
    if distances.columns is not None:
        stated = {
            name: value
            for name in ("layout", "columns", "header")
            if (value := getattr(options, name)) is not None
        }
        stated |= {} if heeds_header else {"header": False}
        for doubt in doubts_about(values, distances.sites, distances.columns, stated):
            if doubt.is_grave:
                raise InputError(doubt.worded("add", as_flags))
            remarks.warn(doubt.worded("add", as_flags))
    m, s = values.shape
    points, sites = distances.points or _numbers(m), distances.sites or _numbers(s)
    return Dataset(
        points=DistanceMatrix.of(values, points, sites, layout),
        names=tuple(sites),
        notes=(
            f"using the distances from {counted(m, 'point')} to {counted(s, 'site')}",
            f"the layout is {layout}: {_LAYOUTS[layout]}"
            + "; --layout states another" * (not options.layout),
            *remarks.notes,
        ),
        warnings=tuple(remarks.warnings),
        metric=PRECOMPUTED,
        weights=distances.weights,
        rows=Table(columns=[ListColumn(points)], names=["name"]),
    )


def _numbers(count: int) -> Sequence[str]:
    return [str(number) for number in range(1, count + 1)]
