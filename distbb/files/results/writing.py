"""Writing results and points, in the form that the file's extension names."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, cast

import numpy as np

from distbb.files.dataset import Dataset
from distbb.files.results.result_json import result_to_json
from distbb.model.arrays import Floats
from distbb.model.atomic import check_writable, replacing
from distbb.model.errors import InputError
from distbb.model.options import PathLike
from distbb.model.result import Result

RESULT_FORMS = (".json", ".csv", ".parquet", ".geojson")
POINT_FORMS = (".csv", ".npy", ".parquet")


def check_output(path: PathLike, forms: Sequence[str] = RESULT_FORMS) -> None:
    """Fails now if `write_result` would fail after the search."""
    if _form(path) not in forms:
        raise InputError(f"cannot write {path}: its name must end in {', '.join(forms[:-1])} or {forms[-1]}")
    check_writable(path)


def check_metric(path: PathLike, metric: str | None) -> None:
    if _form(path) == ".geojson" and metric != "great-circle":
        raise InputError(f"cannot write {path}: GeoJSON needs places on the globe (the metric great-circle)")


def write_result(
    path: PathLike, result: Result, dataset: Dataset | None = None, extra: Mapping[str, object] | None = None
) -> None:
    """Writes the result as JSON, with `extra`, or the dataset's rows with cluster and distance added."""
    check_output(path)
    check_metric(path, result.metric)
    if _form(path) == ".json":
        with _new_file(path) as file:
            file.write(result_to_json(result, extra).encode() + b"\n")
        return
    if dataset is None:
        raise InputError(f"cannot write {path}: it needs the points, so name a .json file")
    from distbb.files.results import labelled_rows

    names = cast(Sequence[str | None] | None, (extra or {}).get("site_names"))
    if _form(path) == ".geojson":
        from distbb.files.gis.geojson import write_geojson

        with _new_file(path) as file:
            write_geojson(file, dataset, result, names)
        return
    table = labelled_rows.with_clusters(dataset, result, _form(path) == ".parquet", names)
    with _new_file(path) as file:
        labelled_rows.write_table(file, table, _form(path))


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
