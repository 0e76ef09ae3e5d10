"""The answers for a range of k, as a table or as JSON, described in docs/files.md."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa

from distbb.files.results.labelled_rows import unused
from distbb.files.results.writing import write_tables, write_text
from distbb.files.table.arrow_buffers import of_numbers
from distbb.model.curve import Curve, Entry
from distbb.model.options import PathLike

FORMAT_VERSION = 1


def write_curve(path: PathLike, curve: Curve, centers: Sequence[pa.Table]) -> None:
    """`centers` has the table of centres of each entry."""
    if Path(path).suffix.lower() == ".json":
        write_text(path, curve_to_json(curve, centers))
        return
    rows = pa.Table.from_pylist([_fields(curve, entry) for entry in curve.entries])
    write_tables(path, {"Curve": rows, "Centres": stacked(curve, centers)}, _question(curve))


def curve_to_json(curve: Curve, centers: Sequence[pa.Table]) -> str:
    rows = [
        _fields(curve, entry) | {"centers": table.to_pylist()}
        for entry, table in zip(curve.entries, centers, strict=True)
    ]
    return json.dumps({"format_version": FORMAT_VERSION, **_question(curve), "curve": rows}, indent=2)


def stacked(curve: Curve, centers: Sequence[pa.Table]) -> pa.Table:
    """The centres for every k in one table."""
    table = pa.concat_tables(centers)
    ks = np.repeat([entry.k for entry in curve.entries], [len(each) for each in centers])
    return table.add_column(0, unused("k", table.column_names), of_numbers(ks))


def _question(curve: Curve) -> dict[str, object]:
    fields: dict[str, object] = {
        "question": "most" if curve.measure == "covered" else "solve",
        "proven": all(entry.status == "optimal" for entry in curve.entries),
        "minimized": None if curve.measure == "covered" else curve.measure,
        "radius": curve.radius,
        "total": curve.total,
        "unit": curve.unit,
    }
    return {name: value for name, value in fields.items() if value is not None}


def _fields(curve: Curve, entry: Entry) -> dict[str, object]:
    if curve.total is None:
        own = {"objective": entry.value, "lower_bound": entry.bound}
    else:
        own = {"covered": entry.value, "share": entry.value / curve.total, "upper_bound": entry.bound}
    cost = {"seconds": entry.seconds, "nodes": entry.nodes}
    return {"k": entry.k, "status": entry.status, **own, "gap": entry.gap, **cost}
