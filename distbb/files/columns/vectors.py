"""A column of vectors, which a table holds as the columns `name[0]`, `name[1]` and so on."""

import re
from collections.abc import Sequence

_PLACE = re.compile(r"(.+)\[[0-9]+\]")


def vectors_in(names: Sequence[str]) -> dict[str, list[int]]:
    """By the name of each, its columns."""
    vectors: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        if found := _PLACE.fullmatch(name):
            vectors.setdefault(found[1], []).append(index)
    return vectors
