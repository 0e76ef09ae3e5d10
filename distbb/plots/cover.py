"""The panel that shows points, balls and the points that hold each ball in place."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import Circle, Patch, Polygon

from distbb.model.arrays import Floats, Ints
from distbb.model.result import Result
from distbb.plots import wording
from distbb.plots.fonts import families_for
from distbb.plots.subject import Subject
from distbb.plots.view import View
from distbb.spaces.sphere.coordinates import unit_vectors

INK = "#222222"
_PALETTE = np.array([colormaps["tab10"](index) for index in (0, 1, 2, 3, 4, 9, 6, 8, 5)])
_CELLS = 350
_MANY_POINTS = 5_000
_SAMPLE: dict[str, Any] = {"c": "0.55", "linewidths": 0}  # a mark that is only in the legend
# Areas of marks, in square points.
_HEAVIEST_MARK, _LIGHTEST_MARK = 300.0, 2.0
_ALL_MARKS = 12_000.0  # a tenth of the panel, so that they seldom hide each other


def draw_cover(axes: Axes, view: View, subject: Subject) -> None:
    colors = ball_colors(view.centers, subject.result)
    _draw_balls(axes, view, colors)
    draw_marks(axes, view, colors, subject)
    axes.set_aspect("equal", adjustable="datalim")
    families = families_for("".join(view.axis_names))
    axes.set_xlabel(view.axis_names[0], parse_math=False, usetex=False, family=families)
    axes.set_ylabel(view.axis_names[1], parse_math=False, usetex=False, family=families)
    if subject.points.shape[1] == 1:
        axes.set_yticks([])


def draw_marks(axes: Axes, view: View, colors: Floats, subject: Subject) -> None:
    if view.outline:
        axes.add_collection(LineCollection(view.outline, colors=INK, linewidths=1.1, label="area"))
        lone = [part for part in view.outline if len(part) == 1]
        _mark(axes, np.vstack([view.points[:0], *lone]), c=INK, s=12, linewidths=0)
    areas = _draw_points(axes, view, colors, subject)

    sites = view.sites[one_to_a_cell(view.sites)]
    hollow: dict[str, Any] = {"facecolors": "none", "edgecolors": "0.4", "linewidths": 0.7}
    _mark(axes, sites, marker="^", s=np.clip(300 / np.sqrt(len(sites) + 1), 3, 30), label="site", **hollow)

    area = np.clip(160 / np.sqrt(len(colors)), 3, 40)
    rim = subject.supporting
    rim = rim[one_to_a_cell(view.points[rim])]
    ring = hollow | {"edgecolors": INK, "linewidths": min(area / 25, 0.9)}
    _mark(axes, view.points[rim], s=np.maximum(area * 1.2, areas[rim]), label="supporting point", **ring)
    solid = {"s": area * 1.4, "c": INK, "edgecolors": "white", "linewidths": area / 80, "zorder": 3}
    _mark(axes, view.centers[subject.result.fixed :], marker="P", label="centre", **solid)
    _mark(axes, view.centers[: subject.result.fixed], marker="s", label="fixed centre", **solid)


def _draw_points(axes: Axes, view: View, colors: Floats, subject: Subject) -> Floats:
    """Returns the area of each one's mark."""
    labels, weights = subject.result.labels, subject.weights
    if not len(labels):
        return np.empty(0)
    kept, left_out = (
        rows[one_to_a_cell(view.points[rows], weights=None if weights is None else weights[rows])]
        for rows in (np.flatnonzero(labels >= 0), np.flatnonzero(labels < 0))
    )
    areas = point_areas(axes, subject, np.r_[kept, left_out])
    if weights is None:
        axes.scatter([], [], label="point", **_SAMPLE)
    edges = 0 if weights is None else np.minimum(areas[kept] / 60, 0.4)
    style = {"edgecolors": "white", "linewidths": edges, "alpha": 1 if weights is None else 0.8}
    _mark(axes, view.points[kept], c=colors[labels[kept]], s=areas[kept], **style)
    _mark(
        axes, view.points[left_out], marker="x", c="0.5", s=areas[left_out], linewidths=0.7, label="left out"
    )
    return areas


def point_areas(axes: Axes, subject: Subject, shown: Ints) -> Floats:
    """Of each point's mark. Some weights go into the legend."""
    if (weights := subject.weights) is None:
        return np.full(len(subject.points), np.clip(400 / np.sqrt(len(shown)), 2.5, 18))
    for weight in sample_weights(weights[shown]):
        area = mark_areas(np.array([weight]), weights[shown])
        axes.scatter([], [], s=area, label=f"weight {wording.weight(weight)}", **_SAMPLE)
    return mark_areas(weights, weights[shown])


def mark_areas(weights: Floats, shown: Floats) -> Floats:
    """In proportion to the weights, but never too small to see. `shown` are those of all the marks."""
    heaviest = min(_HEAVIEST_MARK, max(_ALL_MARKS / (shown / shown.max()).sum(), 5 * _LIGHTEST_MARK))
    return np.asarray(np.maximum(weights / shown.max() * heaviest, _LIGHTEST_MARK))


def sample_weights(shown: Floats) -> list[float]:
    """Round ones for a legend, from the heaviest down, as far as the weights and the marks go."""
    rounded = [float(f"{shown.max() / 5**step:.0e}") for step in range(3)]
    return rounded[:1] + [
        weight
        for weight in rounded[1:]
        if weight >= shown.min() / 2 and mark_areas(np.array(weight), shown) > _LIGHTEST_MARK
    ]


def rim_width(balls: int) -> float:
    return 1.2 if balls <= 30 else 0.6


def _mark(axes: Axes, places: Floats, **style: Any) -> None:
    if len(places):
        axes.scatter(places[:, 0], places[:, 1], rasterized=len(places) > _MANY_POINTS, **style)


def _draw_balls(axes: Axes, view: View, colors: Floats) -> None:
    patches: list[Patch]
    if view.shapes is None:
        patches = [Circle((x, y), radius) for (x, y), radius in zip(view.centers, view.radii, strict=True)]
        extent = [view.centers - view.radii[:, None], view.centers + view.radii[:, None]]
    else:
        patches, extent = [Polygon(shape) for shape in view.shapes], list(view.shapes)
    faint = colors * (1, 1, 1, 0.09)
    width = rim_width(len(patches))
    axes.add_collection(PatchCollection(patches, facecolors=faint, edgecolors=colors, linewidths=width))
    axes.update_datalim(np.vstack(extent))


def ball_colors(centers: Floats, result: Result) -> Floats:
    """Each ball takes the colour whose nearest use is furthest away, so that neighbours differ.

    `centers` are as on the page. On the globe they do not count, so that all maps of a result agree.
    """
    centers = unit_vectors(result.centers) if result.metric == "great-circle" else centers
    nearest_use = np.full((len(centers), len(_PALETTE)), np.inf)
    chosen = []
    for ball, center in enumerate(centers):
        color = nearest_use[ball].argmax()
        nearest_use[:, color] = np.minimum(nearest_use[:, color], np.hypot.reduce(centers - center, axis=1))
        chosen.append(color)
    return _PALETTE[chosen]


def one_to_a_cell(points: Floats, across: int = _CELLS, weights: Floats | None = None) -> Ints:
    """Leaves out points that others would hide. Unlike a sample, this keeps every outlier.

    With `weights`, the heaviest of each cell stays, and the heavy come first so that they hide no others.
    """
    kept = np.arange(len(points))
    if len(points) > _MANY_POINTS:
        side = np.ptp(points, axis=0).max() or 1.0
        cells = ((points - points.min(axis=0)) / side * across).astype(np.int64)
        occupant = np.full((across + 1, across + 1), -1)
        order = np.random.default_rng(0).permutation(kept) if weights is None else np.argsort(weights)
        occupant[cells[order, 0], cells[order, 1]] = order
        kept = occupant[occupant >= 0]
    return kept if weights is None else kept[np.argsort(-weights[kept], kind="stable")]
