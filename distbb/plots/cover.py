"""The panel that shows points, balls and the points that hold each ball in place."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.patches import Circle

from distbb.model.arrays import Floats, Ints
from distbb.model.result import Result
from distbb.plots.fonts import families_for
from distbb.plots.view import View

_INK = "#222222"
_PALETTE = np.array([colormaps["tab10"](index) for index in (0, 1, 2, 3, 4, 9, 6, 8, 5)])
_CELLS = 350
_MANY_POINTS = 5_000
_RIM_TOLERANCE = 1e-6


def draw_cover(axes: Axes, view: View, result: Result, supporting: Ints) -> None:
    colors = ball_colors(view.centers)
    _draw_balls(axes, view, colors)
    draw_marks(axes, view, colors, result, supporting)
    axes.set_aspect("equal", adjustable="datalim")
    families = families_for("".join(view.axis_names))
    axes.set_xlabel(view.axis_names[0], parse_math=False, usetex=False, family=families)
    axes.set_ylabel(view.axis_names[1], parse_math=False, usetex=False, family=families)
    if result.centers.shape[1] == 1:
        axes.set_yticks([])


def draw_marks(axes: Axes, view: View, colors: Floats, result: Result, supporting: Ints) -> None:
    shown = one_to_a_cell(view.points)
    dot_area = np.clip(400 / np.sqrt(len(shown)), 2.5, 18)
    shown, left_out = shown[result.labels[shown] >= 0], view.points[result.labels < 0]
    _mark(axes, view.points[shown], c=colors[result.labels[shown]], s=dot_area, linewidths=0)
    cross = {"marker": "x", "c": "0.35", "s": 1.5 * dot_area, "linewidths": 0.7}
    _mark(axes, left_out[one_to_a_cell(left_out)], label="left out", **cross)

    sites = view.sites[one_to_a_cell(view.sites)]
    site_area = np.clip(300 / np.sqrt(len(sites) + 1), 3, 30)
    _mark(
        axes,
        sites,
        marker="^",
        s=site_area,
        facecolors="none",
        edgecolors="0.4",
        linewidths=0.7,
        label="site",
    )

    area = np.clip(160 / np.sqrt(len(colors)), 3, 40)
    rim = view.points[supporting]
    ring = {"s": area * 1.2, "facecolors": "none", "edgecolors": _INK, "linewidths": min(area / 25, 0.9)}
    _mark(axes, rim[one_to_a_cell(rim)], label="supporting point", **ring)
    solid = {"s": area * 1.4, "c": _INK, "edgecolors": "white", "linewidths": area / 80}
    _mark(axes, view.centers[result.fixed :], marker="P", label="centre", **solid)
    _mark(axes, view.centers[: result.fixed], marker="s", label="fixed centre", **solid)


def rim_width(balls: int) -> float:
    return 1.2 if balls <= 30 else 0.6


def supporting_points(distances: Floats, result: Result) -> Ints:
    """The points on the rim of their ball, in the full space."""
    is_far = distances >= result.radii[result.labels] * (1 - _RIM_TOLERANCE)
    return np.flatnonzero(is_far & (result.labels >= 0))


def _mark(axes: Axes, places: Floats, **style: Any) -> None:
    if len(places):
        axes.scatter(places[:, 0], places[:, 1], rasterized=len(places) > _MANY_POINTS, **style)


def _draw_balls(axes: Axes, view: View, colors: Floats) -> None:
    circles = [Circle((x, y), radius) for (x, y), radius in zip(view.centers, view.radii, strict=True)]
    faint = colors * (1, 1, 1, 0.09)
    width = rim_width(len(circles))
    axes.add_collection(PatchCollection(circles, facecolors=faint, edgecolors=colors, linewidths=width))
    reach = view.radii[:, None]
    axes.update_datalim(np.vstack([view.centers - reach, view.centers + reach]))


def ball_colors(centers: Floats) -> Floats:
    """Each ball takes the colour whose nearest use is furthest away, so that neighbours differ."""
    nearest_use = np.full((len(centers), len(_PALETTE)), np.inf)
    chosen = []
    for ball, center in enumerate(centers):
        color = nearest_use[ball].argmax()
        nearest_use[:, color] = np.minimum(nearest_use[:, color], np.hypot(*(centers - center).T))
        chosen.append(color)
    return _PALETTE[chosen]


def one_to_a_cell(points: Floats, across: int = _CELLS) -> Ints:
    """Leaves out points that others would hide. Unlike a sample, this keeps every outlier."""
    if len(points) <= _MANY_POINTS:
        return np.arange(len(points))
    side = np.ptp(points, axis=0).max() or 1.0
    cells = ((points - points.min(axis=0)) / side * across).astype(np.int64)
    occupant = np.full((across + 1, across + 1), -1)
    order = np.random.default_rng(0).permutation(len(points))
    occupant[cells[order, 0], cells[order, 1]] = order
    return occupant[occupant >= 0]
