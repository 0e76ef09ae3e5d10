"""The look that all the pictures share."""

import math
import statistics
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, FuncFormatter, LogLocator, NullFormatter

from distbb.campaigns.record import LIMITED, SOLVED, Row, outcome
from distbb.campaigns.report.parts import cost

BLUE, RED = "#0072b2", "#d55e00"
STYLE: Any = {
    "text.parse_math": False,  # a file's name may hold dollar signs
    "text.usetex": False,
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 150,
}

_MARKS = {SOLVED: ("o", BLUE), LIMITED: ("^", RED)}
_MOST_LABELS = 24
_MOST_VECTOR_MARKS = 500


def panels(count: int, height: float = 3.2) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(4.8 * count, height))
    return figure, list(figure.subplots(1, count, squeeze=False)[0])


def label_logarithmic(axis: Axis) -> None:
    """Plain numbers, and enough of them where the axis spans few powers of ten."""
    low, high = axis.get_view_interval()
    steps = (1,) if high > 300 * low else (1, 2, 5) if high > 5 * low else range(1, 10)
    axis.set_major_locator(LogLocator(subs=tuple(steps)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_formatter(NullFormatter())


def shorten(text: str, most: int = 32) -> str:
    text = "".join(character if character.isprintable() else " " for character in text)
    return text if len(text) <= most else f"…{text[1 - most :]}"


def strips(factor: str, levels: Mapping[str, Sequence[Row]], measures: Sequence[str]) -> Figure:
    """Every run as a mark above its level, with one panel for each measure."""
    labels = [shorten(name) for name in levels]
    step = math.ceil(len(labels) / _MOST_LABELS)
    longest = max(map(len, labels))
    crowded = longest * len(labels[::step]) > 50
    slant: dict[str, Any] = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    figure, all_axes = panels(len(measures), height=3.2 + crowded * longest / 25)
    for axes, measure in zip(all_axes, measures, strict=True):
        _draw_runs(axes, list(levels.values()), measure)
        axes.set(yscale="log", xlim=(-0.6, len(labels) - 0.4))
        axes.set(xlabel=factor.replace("_", " "), ylabel=measure.removesuffix("_bytes").replace("_", " "))
        axes.set_xticks(range(0, len(labels), step), labels[::step], **slant)
        axes.grid(visible=False, axis="x")
        label_logarithmic(axes.yaxis)
        if measure.endswith("_bytes"):
            axes.yaxis.set_major_formatter(EngFormatter(unit="B"))
    figure.legend(*all_axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def _draw_runs(axes: Axes, levels: Sequence[Sequence[Row]], measure: str) -> None:
    axes.update_datalim([(0, 1)], updatey=not any(outcome(row) in _MARKS for rows in levels for row in rows))
    for label, (marker, color) in _MARKS.items():
        marks = [
            (x, cost(row, measure)) for x, rows in enumerate(levels) for row in rows if outcome(row) == label
        ]
        if marks:
            x, y = np.transpose(marks)
            x += np.random.default_rng(0).uniform(-0.2, 0.2, len(x))
            many = len(x) > _MOST_VECTOR_MARKS
            look: dict[str, Any] = {"color": color, "alpha": 0.3 if many else 0.6, "mew": 0, "ms": 5}
            axes.plot(x, y, marker, label=label, rasterized=many, **look)
    solved = [[cost(row, measure) for row in rows if row["solved"]] for rows in levels]
    medians = [statistics.median(values) if values else math.nan for values in solved]
    axes.plot(
        medians, "_", color="black", ms=min(28, 200 / len(levels)), mew=1.5, label="median of the solved"
    )
