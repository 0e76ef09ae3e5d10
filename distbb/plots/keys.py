"""What lets a picture be read alone: its legend, the numbers of the centres, and their names."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from distbb.model.arrays import Floats
from distbb.model.result import ball_sizes
from distbb.plots import wording
from distbb.plots.cover import INK, ball_colors
from distbb.plots.fonts import families_for
from distbb.plots.subject import Subject

_KEY_ROWS, _KEY_COLUMNS = 30, 2  # more would dwarf the picture
_LONGEST_NAME = 32
_ENTRY_WIDTH = 1.5  # of the legend, in inches
_SIDES = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1)])
_DIGIT_WIDTH = 0.7  # of the font's size


def draw_legend(figure: Figure) -> None:
    entries = sum(len(axes.get_legend_handles_labels()[1]) for axes in figure.axes)
    rows = math.ceil(entries * _ENTRY_WIDTH / figure.get_figwidth())
    legend = figure.legend(
        loc="outside lower center",
        ncols=math.ceil(entries / rows),
        frameon=False,
        fontsize=9,
        labelspacing=0.9,
    )
    for handle, text in zip(legend.legend_handles, legend.get_texts(), strict=True):
        if isinstance(handle, PathCollection) and not text.get_text().startswith("weight"):
            handle.set_sizes([30])
        if isinstance(handle, Line2D) and text.get_text() == "circle":
            handle.set_color("0.55")


def draw_key(figure: Figure, centers: Floats, subject: Subject) -> None:
    """A line for each centre, on a map or if they have names. The figure grows to hold it."""
    result, served = subject.result, subject.served
    if not (subject.center_names or result.unit) or len(centers) > _KEY_ROWS * _KEY_COLUMNS:
        return
    lines = []
    for ball, size in enumerate(ball_sizes(result).tolist()):
        name = wording.printable(subject.center_names[ball]).strip() if subject.center_names else ""
        name = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
        holds = wording.count(size, "point") if served is None else f"weight {wording.weight(served[ball])}"
        name = f"“{name}”" if name.isdigit() else name  # so that it is not taken for the number
        radius = f"{wording.weight(float(f'{result.radii[ball]:.4g}'))} {result.unit or ''}".strip()
        lines.append(f"{ball}: {name}{', ' * bool(name)}{radius}, {holds}")
    handles = [
        Line2D([], [], color=color, marker="s" if ball < result.fixed else "o", linestyle="")
        for ball, color in enumerate(ball_colors(centers, result))
    ]
    key = figure.legend(
        handles,
        [""] * len(lines),
        loc="outside right center" if len(figure.axes) == 1 else "outside left center",
        ncols=math.ceil(len(lines) / _KEY_ROWS),
        title="centres and their radii",
        title_fontsize=9,
        alignment="left",
        frameon=False,
        handlelength=1,
        labelspacing=0.45,
        fontsize=8,
    )
    families = families_for("".join(lines))
    for text, line in zip(key.get_texts(), lines, strict=True):
        text.set(text=line, parse_math=False, usetex=False, family=families)
    figure.set_figwidth(figure.get_figwidth() + key.get_window_extent().width / figure.dpi)


def draw_numbers(figure: Figure, axes: Axes, centers: Floats) -> None:
    """Each centre's label, on a side where it hides no centre and no other label. It must be drawn last."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    axes.apply_aspect()
    spots = axes.transData.transform(centers) * 72 / figure.dpi  # in points
    size = float(np.clip(22 / len(centers) ** 0.25, 5.5, 10))
    taken = np.zeros((2 * len(centers), 4))  # boxes, by their middles and half sides
    taken[: len(centers)] = np.column_stack([spots, np.full_like(spots, size / 5)])
    count = len(centers)
    halo = [withStroke(linewidth=size / 4, foreground="white")]
    for ball, spot in enumerate(spots):
        half = np.array([_DIGIT_WIDTH * len(str(ball)), 0.9]) * size / 2
        offsets = _SIDES * (half + size / np.where(_SIDES.all(axis=1), 4.5, 2.5)[:, None])
        gaps = np.abs((spot + offsets)[:, None] - taken[:count, :2]) - (half + taken[:count, 2:])
        if (is_free := (gaps > 0).any(axis=2).all(axis=1)).any():
            offset = offsets[is_free.argmax()]
            taken[count], count = [*(spot + offset), *half], count + 1
            number = axes.annotate(str(ball), centers[ball], offset, textcoords="offset points", zorder=4)
            number.set(size=size, weight="bold", color=INK, ha="center", va="center", path_effects=halo)
            number.set_in_layout(False)
    if missing := 2 * len(centers) - count:
        told = f"no room for the number{'s' * (missing > 1)} of {wording.count(missing, 'centre')}"
        axes.set_title(told, loc="right", fontsize=8, pad=3)
