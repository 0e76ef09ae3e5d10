"""Points and balls of any dimension as they appear on a page."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from distbb.model.arrays import Floats
from distbb.model.result import Result

_SAMPLE_CELLS = 500_000
_PLAIN_DIGITS = 12


@dataclass(frozen=True)
class View:
    """Two coordinates for each point and centre. A ball's shadow is a disc of the same radius."""

    points: Floats
    centers: Floats
    radii: Floats
    sites: Floats
    axis_names: tuple[str, str]


def drawing_unit(largest: float) -> float:
    """1, or a power of ten for numbers too large or too small for matplotlib's arithmetic."""
    exponent = max(math.floor(math.log10(largest)), -300) if largest > 0 else 0
    return 10.0**exponent if abs(exponent) > _PLAIN_DIGITS else 1.0


def in_unit(name: str, unit: float) -> str:
    return name if unit == 1 else f"{name} / {unit:g}"


def view_of(points: Floats, result: Result, sites: Floats, names: Sequence[str]) -> View:
    unit = drawing_unit(max(np.abs(points).max(), np.abs(result.centers).max()))
    points, centers, radii = points / unit, result.centers / unit, result.radii / unit
    sites = sites / unit
    n = points.shape[1]
    if n == 1:
        beside = ((0, 0), (0, 1))
        return View(
            np.pad(points, beside),
            np.pad(centers, beside),
            radii,
            np.pad(sites, beside),
            (in_unit(names[0], unit), ""),
        )
    if n == 2:
        return View(points, centers, radii, sites, (in_unit(names[0], unit), in_unit(names[1], unit)))
    origin = points.mean(axis=0)
    axes, shares = _principal_axes(points - origin)
    first, second = (
        f"{in_unit(f'principal axis {number} of {n:,}', unit)} ({share:.0%} of the variance)"
        for number, share in enumerate(shares, 1)
    )
    return View(
        (points - origin) @ axes, (centers - origin) @ axes, radii, (sites - origin) @ axes, (first, second)
    )


def _principal_axes(centred: Floats) -> tuple[Floats, Floats]:
    """The two directions in which a sample spreads most, as columns, and their shares of the variance."""
    m, n = centred.shape
    sample = centred[np.random.default_rng(0).permutation(m)[: max(_SAMPLE_CELLS // n, 100)]]
    _, _, directions = np.linalg.svd(np.vstack([sample, np.zeros(n)]), full_matrices=False)
    axes = directions[:2].T
    total = np.einsum("ij,ij->", centred, centred) or 1.0
    return axes, np.square(centred @ axes).sum(axis=0) / total
