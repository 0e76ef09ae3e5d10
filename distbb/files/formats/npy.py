"""numpy's .npy files."""

import io
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.typing import NDArray

from distbb.files.source import Source
from distbb.model.errors import InputError


def read_npy(source: Source) -> NDArray[Any]:
    try:
        array: NDArray[Any] = np.load(io.BytesIO(source.data), allow_pickle=False)
    except (ValueError, EOFError, SyntaxError, TokenError) as error:
        raise InputError(f"the .npy file is damaged, or holds objects: {error}") from None
    if array.dtype.kind not in "biuf" or array.ndim not in (1, 2) or not array.size:
        raise InputError(f"the array must be m by n real numbers, not {array.dtype} of shape {array.shape}")
    return array.reshape(len(array), -1)
