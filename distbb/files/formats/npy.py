"""numpy's .npy files."""

import io
from tokenize import TokenError

import numpy as np

from distbb.files.columns.selection import chosen_columns
from distbb.files.dataset import Dataset, default_name
from distbb.model.errors import InputError


def read_npy(data: bytes, columns: str | None) -> Dataset:
    try:
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except (ValueError, EOFError, SyntaxError, TokenError) as error:
        raise InputError(f"the .npy file is damaged, or holds objects: {error}") from None
    if array.dtype.kind not in "biuf" or array.ndim not in (1, 2) or not array.size:
        raise InputError(f"the array must be m by n real numbers, not {array.dtype} of shape {array.shape}")
    array = array.reshape(len(array), -1)
    used = chosen_columns(columns, [""] * array.shape[1]) if columns is not None else range(array.shape[1])
    points = np.ascontiguousarray(array if columns is None else array[:, used], dtype=np.float64)
    if not np.isfinite(points).all():
        row, place = np.argwhere(~np.isfinite(points))[0]
        raise InputError(
            f"row {row + 1}, column {used[place] + 1}: {points[row, place]} is not a finite number"
        )
    return Dataset(
        points=points, names=tuple(map(default_name, used)), rows=None if columns is None else array
    )
