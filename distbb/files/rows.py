"""Tables to write."""

from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from distbb.files.dataset import Dataset
from distbb.model.arrays import Floats
from distbb.model.result import Result


def of_points(points: Floats) -> pa.Table:
    return pa.table({f"x{index + 1}": column for index, column in enumerate(points.T)})


def with_clusters(dataset: Dataset, result: Result, as_read: bool) -> pa.Table:
    distances = np.hypot.reduce(dataset.points - result.centers[result.labels], axis=1, initial=0.0)
    return (
        of_points(dataset.points)
        .append_column("cluster", [result.labels])
        .append_column("distance", [distances])
    )


def write_table(file: BinaryIO, table: pa.Table, form: str) -> None:
    (pa.csv.write_csv if form == ".csv" else pa.parquet.write_table)(table, file)
