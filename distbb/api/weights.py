"""From the caller's `weights` and `outliers` to whole numbers."""

import math
import re
from numbers import Real
from typing import Any

import numpy as np

from distbb.model.arrays import Floats, frozen
from distbb.model.errors import InputError
from distbb.model.outliers import Outliers

_EXACT_BITS = 52
_HEAVIEST = 1e290  # so that their sum is still a number
_ROUNDING = 1 + 1e-12  # 29% of 100 points are 29 of them
_AS_WEIGHT = re.compile(r"\s*weight\s*=")  # a plain number under 1 is a share


def checked_outliers(outliers: Any, weights: Any, m: int) -> Outliers | None:
    if outliers is None:
        if weights is not None:
            raise InputError(
                "weights count only towards outliers, and none are allowed; they scale no distance"
            )
        return None
    given, (amount, is_share) = weighed(weights, m), amount_of(outliers)
    if weights is None and _AS_WEIGHT.match(str(outliers)):
        raise InputError(f"outliers is given as a weight, {outliers}, but there are no weights")
    if weights is None and not is_share and amount % 1:
        raise InputError(f"outliers must be a whole number of points or a share below 1, not {outliers!r}")
    spare = amount * given.total if is_share else amount / given.unit
    if spare >= given.total:
        every = (
            f"the {m:,} points" if weights is None else f"the total weight, {given.total * given.unit:.12g}"
        )
        raise InputError(f"outliers must be less than {every}, not {outliers}")
    is_exact = not is_share and given.unit == 1 and not spare % 1
    spare = min(math.floor(spare if is_exact else spare * _ROUNDING), given.total - 1)
    return Outliers(given.weights, float(spare), given.unit, given.is_weighted)


def amount_of(outliers: Any) -> tuple[float, bool]:
    """Reads 10, 0.05, "5%" or "weight=0.3", and says whether it is a share."""
    as_weight = _AS_WEIGHT.match(outliers) if isinstance(outliers, str) else None
    amount, is_percent = math.nan, isinstance(outliers, str) and outliers.strip().endswith("%")
    if isinstance(outliers, str | Real) and not isinstance(outliers, bool):
        try:
            if as_weight:
                amount = float(as_weight.string[as_weight.end() :])
            else:
                amount = float(str(outliers).strip()[:-1]) / 100 if is_percent else float(outliers)
        except (ValueError, OverflowError):
            amount = math.nan
    if not 0 <= amount < (1 if is_percent else math.inf):
        raise InputError(
            f"outliers must be a number of at least 0, or a share under 100% such as 5%, not {outliers!r}"
        )
    return amount, amount < 1 and not as_weight


def weighed(weights: Any, m: int) -> Outliers:
    """With nothing to spare. Fractions are rounded down to about 2**-52 of the total, but never to 0."""
    if weights is None:
        return Outliers(frozen(np.ones(m)), 0.0)
    given = as_weights(weights, m)
    if given.sum() < 2.0**_EXACT_BITS and not (given % 1).any():
        return Outliers(frozen(given), 0.0, is_weighted=True)
    exponent = max(math.frexp(given.sum())[1] - _EXACT_BITS, -1074)
    whole = np.maximum(np.floor(np.ldexp(given, -exponent)), given > 0)
    return Outliers(frozen(whole), 0.0, math.ldexp(1.0, exponent), is_weighted=True)


def as_weights(data: Any, m: int) -> Floats:
    cells = np.ma.filled(data.astype(float), np.nan) if isinstance(data, np.ma.MaskedArray) else data
    try:
        cells = np.asarray(cells)
    except ValueError:
        raise InputError("weights must be a number for each point") from None
    if cells.shape not in ((m,), (m, 1)):
        given = f"of shape {cells.shape}" if cells.ndim else repr(data)
        raise InputError(f"weights must be a number for each of the {m:,} points, not {given}")
    cells = cells.ravel()
    weights = cells.astype(float) if cells.dtype.kind in "fiub" else np.array([*map(_number, cells.tolist())])
    for row in np.flatnonzero(~((weights >= 0) & (weights <= _HEAVIEST)))[:1]:
        shown = "missing" if str(cells[row]) in ("nan", "None", "<NA>", "") else str(cells[row])[:40]
        raise InputError(f"weights[{row}] is {shown}, but a weight must be a number from 0 to {_HEAVIEST:g}")
    if not weights.any():
        raise InputError("every weight is 0, so there is nothing to cover")
    return weights


def _number(cell: Any) -> float:
    try:
        return float(cell)
    except (TypeError, ValueError, OverflowError):
        return math.nan
