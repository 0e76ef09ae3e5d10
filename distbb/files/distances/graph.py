"""OR-Library's p-median graphs: a line of vertices, edges and p, and then `i j cost` for each edge."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from distbb.files.distances.cells import Distances, as_lengths, cells_of_array
from distbb.files.options import ReadOptions
from distbb.files.remarks import Remarks
from distbb.files.table.table import Table
from distbb.model.arrays import Floats
from distbb.model.errors import InputError

MOST_VERTICES = 3000  # the work grows with the cube
_CAP = 2**14 - 1  # twice this fits in 16 bits


def edges_in(table: Table) -> Floats | None:
    """All the rows, the first included, if the table is such a graph."""
    if table.names is not None or len(table.columns) != 3 or table.length < 3:
        return None
    columns = [values for column in table.columns if (values := column.numbers()) is not None]
    if len(columns) < 3:
        return None
    rows = np.stack(columns, axis=1)
    (vertices, edges, p), ends = rows[0], rows[1:, :2]
    is_whole = (rows[0] == rows[0].round()).all() and (ends == ends.round()).all()
    if not is_whole or not 1 <= p <= vertices or ends.min() < 1 or ends.max() > vertices:
        return None
    is_cut_short = edges > max(vertices, len(ends)) and ends.max() > 0.9 * vertices and len(ends) >= 20
    return rows if edges == len(ends) or is_cut_short else None


def shortest_paths(table: Table, rows: Floats, options: ReadOptions, remarks: Remarks) -> Distances:
    (vertices, edges, p), costs = map(int, rows[0]), rows[1:, 2]
    if edges != len(costs):
        raise InputError(
            f"{table.locate(0)} announces {edges} edges, but {len(costs)} follow; "
            "add --layout matrix or --layout pairs if this is no graph"
        )
    if vertices > MOST_VERTICES:
        raise InputError(f"a graph may have {MOST_VERTICES:,} vertices, not {vertices:,}; give its distances")
    cells = cells_of_array(costs[:, None], lambda row, _: table.place(row + 1, 2))
    costs = as_lengths(cells, options, remarks)[:, 0]
    direct = np.full((vertices, vertices), np.inf)
    for (one, other), cost in zip(rows[1:, :2].astype(np.int64) - 1, costs, strict=True):
        direct[one, other] = direct[other, one] = cost  # of a repeated edge, the last cost holds
    np.fill_diagonal(direct, 0)
    remarks.note(f"they are the shortest paths in a graph of {edges} edges, whose first line has p = {p}")
    if (costs == costs.round()).all():
        # Small whole numbers are several times quicker. A path below the cap has no edge that was capped.
        capped = _floyd_warshall(np.minimum(direct, _CAP).astype(np.int16))
        if capped.max() < _CAP:
            return Distances(capped.astype(np.float64), "graph")
    return Distances(_floyd_warshall(direct), "graph")


def _floyd_warshall(symmetric: NDArray[Any]) -> NDArray[Any]:
    for from_via in symmetric:
        np.minimum(symmetric, from_via[:, None] + from_via, out=symmetric)
    return symmetric
