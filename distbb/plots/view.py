"""Points and balls of any dimension as they appear on a page."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from distbb.geometries.record import Picture
from distbb.model.arrays import Floats
from distbb.plots.subject import Subject
from distbb.spaces.cosine.vectors import unit_vectors

_SAMPLE_CELLS = 500_000
_PLAIN_DIGITS = 12
_CORNERS = 240  # of a curved shape


@dataclass(frozen=True)
class View:
    """Two coordinates for each point and centre. Without `shapes`, the balls are discs of their radii."""

    points: Floats
    centers: Floats
    radii: Floats
    sites: Floats
    outline: Sequence[Floats]
    axis_names: tuple[str, str] = ("", "")
    shapes: Sequence[Floats] | None = None


def drawing_unit(largest: float) -> float:
    """1, or a power of ten for numbers too large or too small for matplotlib's arithmetic."""
    exponent = max(math.floor(math.log10(largest)), -300) if largest > 0 else 0
    return 10.0**exponent if abs(exponent) > _PLAIN_DIGITS else 1.0


def in_unit(name: str, unit: float) -> str:
    return name if unit == 1 else f"{name} / {unit:g}"


def view_of(subject: Subject, names: Sequence[str]) -> View:
    return _VIEWS[subject.picture](subject, names)


def _of_discs(subject: Subject, names: Sequence[str]) -> View:
    """A ball's shadow on any plane is a disc of the same radius."""
    unit, n = _unit_of(subject), subject.points.shape[1]
    if n <= 2:
        return _on_coordinates(subject, names, unit)
    origin = (subject.points / unit).mean(axis=0)
    axes, shares = _principal_axes(subject.points / unit - origin)
    return _view(subject, lambda rows: (rows / unit - origin) @ axes, _principal_names(shares, n, unit), unit)


def _of_polygons(corners: Floats, subject: Subject, names: Sequence[str]) -> View:
    """On two of the coordinates, a cube's shadow is a square and a cross-polytope's is a diamond."""
    view = _on_coordinates(subject, names, _unit_of(subject))
    return replace(
        view, shapes=[at + radius * corners for at, radius in zip(view.centers, view.radii, strict=True)]
    )


def _of_directions(subject: Subject, names: Sequence[str]) -> View:
    """Only a vector's direction counts, so it is drawn at length 1. A ball is then a cap of the sphere."""
    n, result = subject.points.shape[1], subject.result
    if n <= 2:
        axes, called = np.eye(n, 2), [f"{name}, of the unit vector" for name in [*names, "y"]]
        axis_names = (called[0], called[1] * (n > 1))
    else:
        vectors = unit_vectors(subject.points)
        axes, shares = _principal_axes(vectors - vectors.mean(axis=0))
        axis_names = _principal_names(shares, n, 1.0, "unit vectors: ")
    view = _view(subject, lambda rows: unit_vectors(rows) @ axes, axis_names, 1.0)
    angles = 2 * np.arcsin(np.sqrt(np.minimum(result.radii / 2, 1)))
    shape = _sector if n <= 2 else _shadow_of_cap
    return replace(view, shapes=[shape(*ball) for ball in zip(view.centers, angles.tolist(), strict=True)])


def _sector(center: Floats, angle: float) -> Floats:
    turns = math.atan2(center[1], center[0]) + np.linspace(-angle, angle, _CORNERS)
    return np.vstack([(0, 0), np.column_stack([np.cos(turns), np.sin(turns)])])


def _shadow_of_cap(center: Floats, angle: float) -> Floats:
    """The least convex shape around it. For each direction on the page, the cap's furthest point that way."""
    turns = np.linspace(0, 2 * math.pi, _CORNERS, endpoint=False)
    ways = np.column_stack([np.cos(turns), np.sin(turns)])
    cosines = (ways @ center)[:, None]
    aside = (ways - cosines * center) / np.sqrt(np.maximum(1 - cosines**2, 1e-12))
    return np.where(cosines >= math.cos(angle), ways, math.cos(angle) * center + math.sin(angle) * aside)


def _unit_of(subject: Subject) -> float:
    return drawing_unit(max(np.abs(subject.extent).max(), np.abs(subject.result.centers).max()))


def _on_coordinates(subject: Subject, names: Sequence[str], unit: float) -> View:
    """Of more than two, those that vary most."""
    n = subject.points.shape[1]
    if n == 1:
        return _view(subject, lambda rows: rows / unit * (1, 0), (in_unit(names[0], unit), ""), unit)
    spreads = (subject.points / unit).var(axis=0)
    chosen = np.sort(np.argsort(-spreads, kind="stable")[:2])
    share = " ({:.0%} of the variance in " + f"{n:,} coordinates)" if n > 2 else ""
    first, second = (
        in_unit(names[at], unit) + share.format(spreads[at] / (spreads.sum() or 1)) for at in chosen
    )
    return _view(subject, lambda rows: rows[:, chosen] / unit, (first, second), unit)


def _view(
    subject: Subject, project: Callable[[Floats], Floats], axis_names: tuple[str, str], unit: float
) -> View:
    return View(
        points=project(subject.points),
        centers=project(subject.result.centers),
        radii=subject.result.radii / unit,
        sites=project(subject.sites),
        outline=[*map(project, subject.outline)],
        axis_names=axis_names,
    )


def _principal_names(shares: Floats, n: int, unit: float, prefix: str = "") -> tuple[str, str]:
    first, second = (
        f"{prefix}{in_unit(f'principal axis {number} of {n:,}', unit)} ({share:.0%} of the variance)"
        for number, share in enumerate(shares, 1)
    )
    return first, second


def _principal_axes(centred: Floats) -> tuple[Floats, Floats]:
    """The two directions in which a sample spreads most, as columns, and their shares of the variance."""
    m, n = centred.shape
    sample = centred[np.random.default_rng(0).permutation(m)[: max(_SAMPLE_CELLS // n, 100)]]
    _, _, directions = np.linalg.svd(np.vstack([sample, np.zeros(n)]), full_matrices=False)
    axes = directions[:2].T
    total = np.einsum("ij,ij->", centred, centred) or 1.0
    return axes, np.square(centred @ axes).sum(axis=0) / total


# No default: the wrong shape would show points outside their ball.
_VIEWS: dict[Picture, Callable[[Subject, Sequence[str]], View]] = {
    "disc": _of_discs,
    "square": partial(_of_polygons, np.array([(1.0, 1), (-1, 1), (-1, -1), (1, -1)])),
    "diamond": partial(_of_polygons, np.array([(1.0, 0), (0, 1), (-1, 0), (0, -1)])),
    "cap": _of_directions,
}
