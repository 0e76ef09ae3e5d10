"""Reading points."""

import gzip
import re
import sys
from pathlib import Path

import numpy as np

from distbb.files.dataset import Dataset
from distbb.files.options import ReadOptions
from distbb.model.errors import InputError
from distbb.model.options import PathLike


def read_points(source: PathLike, options: ReadOptions = ReadOptions()) -> Dataset:  # noqa: B008
    """Reads the numeric columns of a plain table, TSPLIB coordinates or .npy."""
    try:
        if str(source).endswith(".npy"):
            points = np.load(source).astype(np.float64)
        else:
            data = sys.stdin.buffer.read() if source == "-" else Path(source).read_bytes()
            text = (gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).decode()
            rows = [re.split(r"[\s,;]+", line.strip()) for line in text.split("_SECTION")[-1].splitlines()]
            rows = [row[1:] if "_SECTION" in text else row for row in rows]
            if options.columns:
                spans = [[int(end) for end in part.split("-")] for part in options.columns.split(",")]
                rows = [[cell for span in spans for cell in row[span[0] - 1 : span[-1]]] for row in rows]
            rows = [[cell for cell in row if re.match(r"-?\.?\d", cell)] for row in rows]
            points = np.array([row for row in rows if row], dtype=np.float64)
        return Dataset(points=points, names=tuple(f"x{index + 1}" for index in range(points.shape[1])))
    except (OSError, ValueError, IndexError) as error:
        raise InputError(f"cannot read {source}: {error}") from None
