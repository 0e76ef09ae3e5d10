"""What `-k 5..40` means."""

import re
from pathlib import Path

from distbb.model.errors import InputError

_MOST_VALUES = 10_000  # more is a slip of the hand, as each takes a search


def k_or_range(text: str, command: str) -> int | range:
    try:
        if ".." not in text:
            return int(re.sub(r"\.0+$", "", text.strip()))
        first, last, *steps = map(int, text.split(".."))
        (step,) = steps or [1]
    except ValueError:
        is_range = re.search(r"\d\s*(\.\.|[-:,]|to)", text)
        expected = "a whole number" + (" or a range such as 5..40" if is_range else "")
        raise InputError(f"-k must be {expected}, not {text!r}; see distbb {command} --help") from None
    if not 1 <= first <= last or step < 1:
        raise InputError(f"a range of k must rise from at least 1, as in 5..40 or 5..40..5, not {text}")
    if (last - first) // step >= _MOST_VALUES:
        raise InputError(f"a range of k has at most {_MOST_VALUES:,} values; give a step, as in 10..1000..10")
    return range(first, last + 1, step)


def checkpoint_for(k: int, path: str) -> str:
    """A checkpoint holds one search, so run.ckpt becomes run-k5.ckpt, run-k6.ckpt and so on."""
    given = Path(path)
    return str(given.parent / f"{given.stem}-k{k}{given.suffix}")
