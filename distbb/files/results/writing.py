"""Writing results and points, in the form that the file's extension names."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from distbb.files.dataset import Dataset, point_names
from distbb.files.results.names import NAMELESS, Names
from distbb.files.results.result_json import result_to_json
from distbb.files.results.verdict import Found, cover_of, summary_fields
from distbb.model.arrays import Floats
from distbb.model.atomic import check_writable, replacing
from distbb.model.errors import InputError
from distbb.model.options import PathLike

if TYPE_CHECKING:
    import pyarrow as pa

RESULT_FORMS = (".json", ".csv", ".parquet", ".xlsx", ".geojson")
TABLE_FORMS = (".csv", ".parquet", ".xlsx")
POINT_FORMS = (".csv", ".npy", ".parquet")


def check_output(path: PathLike, forms: Sequence[str] = RESULT_FORMS) -> None:
    """Fails now if `write_result` would fail after the search."""
    if _form(path) not in forms:
        raise InputError(f"cannot write {path}: its name must end in {', '.join(forms[:-1])} or {forms[-1]}")
    check_writable(path)


def check_fit(path: PathLike, metric: str | None, dataset: Dataset | None) -> None:
    """Fails now if the form of the file cannot hold these points."""
    if _form(path) == ".geojson" and metric != "great-circle":
        raise InputError(f"cannot write {path}: GeoJSON needs places on the globe (the metric great-circle)")
    if _form(path) in (".csv", ".parquet") and dataset is not None and dataset.area:
        raise InputError(
            f"cannot write {path}: an area has no rows to label; write the centres with --output-centers"
        )
    if _form(path) == ".xlsx" and dataset is not None:
        from distbb.files.results import labelled_rows, workbook

        if cause := workbook.misfit(len(dataset.points), labelled_rows.most_columns(dataset)):
            raise InputError(
                f"cannot write {path}: {cause}; write the rows to .csv or .parquet, "
                "and the centres with --output-centers"
            )


def write_result(
    path: PathLike,
    found: Found,
    dataset: Dataset | None = None,
    extra: Mapping[str, object] | None = None,
    names: Names = NAMELESS,
) -> None:
    """Writes the result as JSON, with `extra`, or the dataset's rows with cluster and distance added."""
    result, form = cover_of(found), _form(path)
    check_output(path)
    check_fit(path, result.metric, dataset)
    if form == ".json":
        write_text(path, result_to_json(found, extra))
        return
    if dataset is None:
        raise InputError(f"cannot write {path}: it needs the points, so name a .json file")
    from distbb.files.results import center_table, labelled_rows

    if form == ".geojson":
        from distbb.files.gis.geojson import write_geojson

        with _new_file(path) as file:
            write_geojson(file, dataset, found, names)
        return
    tables = (
        {} if dataset.area else {"Rows": labelled_rows.with_clusters(dataset, result, form != ".csv", names)}
    )
    if form == ".xlsx":
        tables = {"Centres": center_table.of_centers(dataset, result, names, point_names(dataset))} | tables
    write_tables(path, tables, summary_fields(found))


def write_tables(
    path: PathLike, tables: "Mapping[str, pa.Table]", summary: Mapping[str, object] | None = None
) -> None:
    """A workbook gets a sheet for each table and for the summary. Another form holds just the first table."""
    from distbb.files.results import labelled_rows

    with _new_file(path) as file:
        if _form(path) != ".xlsx":
            labelled_rows.write_table(file, next(iter(tables.values())), _form(path))
            return
        from distbb.files.results.workbook import Sheet, sheet_of, write_workbook

        sheets: dict[str, Sheet] = {name: sheet_of(table) for name, table in tables.items()}
        if summary:
            sheets["Summary"] = [("field", "value"), *summary.items()]
        write_workbook(file, sheets)


def write_text(path: PathLike, text: str) -> None:
    with _new_file(path) as file:
        file.write(text.encode() + b"\n")


def write_points(path: PathLike, points: Floats) -> None:
    """Writes points so that they read back exactly. "-" is CSV on standard output."""
    if path == "-":
        sys.stdout.flush()
        _put_points(sys.stdout.buffer, points, ".csv")
        sys.stdout.buffer.flush()
        return
    check_output(path, POINT_FORMS)
    with _new_file(path) as file:
        _put_points(file, points, _form(path))


def _put_points(file: BinaryIO, points: Floats, form: str) -> None:
    if form == ".npy":
        np.save(file, points)
        return
    from distbb.files.results import labelled_rows

    labelled_rows.write_table(file, labelled_rows.of_points(points), form)


def _form(path: PathLike) -> str:
    return Path(path).suffix.lower()


@contextmanager
def _new_file(path: PathLike) -> Iterator[BinaryIO]:
    try:
        with replacing(path) as draft, draft.open("wb") as file:
            yield file
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
