"""The panel for a matrix of distances, which has no places to draw: each site with its points' distances."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from distbb.plots.cover import point_areas
from distbb.plots.fonts import families_for
from distbb.plots.subject import Subject
from distbb.plots.view import drawing_unit, in_unit

_MOST_NAMES = 40
_MANY_POINTS = 5_000


def draw_distances(axes: Axes, subject: Subject, names: Sequence[str]) -> None:
    """The ball of greatest radius is at the top."""
    distances, result = subject.distances, subject.result
    unit, order = drawing_unit(result.radii.max()), np.argsort(result.radii, kind="stable")
    heights, is_fixed = np.argsort(order), np.arange(len(order)) < result.fixed
    for chosen, color, label in (
        (~is_fixed, "#c6dbef", "radius"),
        (is_fixed, "0.8", "radius of a fixed site"),
    ):
        if chosen.any():
            axes.barh(heights[chosen], result.radii[chosen] / unit, color=color, label=label)
    scatter = np.random.default_rng(0).uniform(-0.3, 0.3, len(distances))
    areas = point_areas(axes, subject, np.arange(len(distances)))
    style = {"linewidths": 0, "clip_on": False, "rasterized": len(distances) > _MANY_POINTS}
    rows = np.append(heights, -1)[result.labels] + scatter  # those left out are below the balls
    for chosen, color, label in (
        (result.labels >= 0, "#08519c", "point"),
        (result.labels < 0, "0.45", "left out"),
    ):
        if (chosen := chosen & np.isfinite(distances)).any():
            axes.scatter(distances[chosen] / unit, rows[chosen], areas[chosen], color, label=label, **style)  # type: ignore[arg-type]
    shown = order[:: -(len(order) // (_MOST_NAMES + 1) + 1)]
    labels = [f"{names[ball]} (centre {ball})" for ball in shown]
    axes.set_yticks(
        heights[shown], labels, parse_math=False, usetex=False, family=families_for("".join(labels))
    )
    axes.set_xlabel(in_unit("distance to the site", unit))
    axes.set_ylabel("site")
    axes.spines[["top", "right"]].set_visible(False)
