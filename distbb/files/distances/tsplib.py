"""The explicit matrix of a TSPLIB file."""

import re

import numpy as np

from distbb.files.distances.cells import Distances, as_lengths, cells_of_array
from distbb.files.distances.triangle import symmetric
from distbb.files.formats.tsplib import section, settings_of
from distbb.files.remarks import shown
from distbb.files.source import Source
from distbb.model.arrays import Floats
from distbb.model.distance_matrix import Layout
from distbb.model.errors import InputError

# Whether the numbers fill the upper triangle row by row. One half by columns is the other half by rows.
_IS_UPPER = {"UPPER_ROW": True, "LOWER_COL": True, "LOWER_ROW": False, "UPPER_COL": False}


def read_edge_weights(source: Source) -> Distances:
    span = section(source.data, "EDGE_WEIGHT_SECTION")
    if span is None:
        raise InputError(
            "this TSPLIB file has no matrix (EDGE_WEIGHT_SECTION); "
            "for centres on its nodes, put --sites points in place of --metric precomputed"
        )
    settings = settings_of(source.data[: span.start])
    size, layout = settings.get("DIMENSION", ""), settings.get("EDGE_WEIGHT_FORMAT", "FULL_MATRIX")
    if not re.fullmatch("0*[1-9][0-9]{0,8}", size):
        raise InputError("this TSPLIB file needs its DIMENSION")
    n, has_diagonal, half = int(size), "_DIAG" in layout, layout.replace("_DIAG", "")
    if layout != "FULL_MATRIX" and half not in _IS_UPPER:
        raise InputError(f"EDGE_WEIGHT_FORMAT {shown(layout)} is not one of TSPLIB's matrices")
    options = source.options
    taken: Layout = "matrix" if layout == "FULL_MATRIX" else "triangle"
    if options.layout not in (None, taken) or (options.both_ways and taken == "matrix"):
        flag = options.flag("layout" if options.layout not in (None, taken) else "both_ways")
        raise InputError(f"this TSPLIB file says that its layout is {layout}; leave out {flag}")
    weights = _numbers(source.data, span)
    expected = n * n if layout == "FULL_MATRIX" else n * (n + 1 if has_diagonal else n - 1) // 2
    if len(weights) != expected:
        raise InputError(f"{layout} of DIMENSION {n} has {expected} numbers, but {len(weights)} follow")
    if layout == "FULL_MATRIX":
        matrix = weights.reshape(n, n)
    else:
        matrix = symmetric(weights, n, _IS_UPPER[half], has_diagonal)
    if matrix.diagonal().any():  # a large number there keeps a tour from standing still
        np.fill_diagonal(matrix, 0)
        source.remarks.note("the diagonal was read as 0")
    cells = cells_of_array(matrix, lambda row, site: f"from node {row + 1} to node {site + 1}")
    return Distances(as_lengths(cells, options, source.remarks, np.eye(n, dtype=np.bool_)), taken)


def _numbers(data: bytes, span: slice) -> Floats:
    try:
        return np.fromiter(map(float, data[span].split()), np.float64)
    except ValueError:
        for number, line in enumerate(data[span].split(b"\n"), data.count(b"\n", 0, span.start) + 1):
            for word in line.split():
                try:
                    float(word)
                except ValueError:
                    raise InputError(f"line {number}: '{shown(word.decode())}' is not a number") from None
        raise
