"""The look that all the pictures share."""

import math
import statistics
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, FuncFormatter, LogLocator, NullFormatter, PercentFormatter

from distbb.campaigns.record import LIMITED, SOLVED, UNFINISHED, Row, outcome
from distbb.campaigns.report.parts import cost, gap_of

# Those of Okabe and Ito, which colour-blind readers can tell apart, with grey in place of yellow.
COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#888888")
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
    "pdf.fonttype": 42,  # publishers refuse the default, Type 3
}

_MARKS = {SOLVED: ("o", COLORS[0]), LIMITED: ("^", COLORS[1]), UNFINISHED: ("s", COLORS[-1])}
_MOST_LABELS = 24
_MOST_VECTOR_MARKS = 500


def panels(count: int, height: float = 3.2) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(min(4.8 * count, 9.6), height))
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
    step = math.ceil(len(labels) / (_MOST_LABELS if len(measures) < 3 else _MOST_LABELS / 2))
    longest = max(map(len, labels))
    crowded = longest * len(labels[::step]) > 90 / max(len(measures), 2)
    slant: dict[str, Any] = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    figure, all_axes = panels(len(measures), height=3.2 + crowded * longest / 25)
    for axes, measure in zip(all_axes, measures, strict=True):
        _draw_runs(axes, list(levels.values()), measure)
        axes.set(xlim=(-0.6, len(labels) - 0.4))
        axes.set(xlabel=factor.replace("_", " "), ylabel=_label_of(measure))
        axes.set_xticks(range(0, len(labels), step), labels[::step], **slant)
        axes.grid(visible=False, axis="x")
        if measure == "proven_gap":
            axes.yaxis.set_major_formatter(PercentFormatter(1))
            axes.set_ylim(bottom=-0.03 * axes.get_ylim()[1])
            continue
        axes.set_yscale("log")
        label_logarithmic(axes.yaxis)
        if measure.endswith("_bytes"):
            axes.yaxis.set_major_formatter(EngFormatter(unit="B"))
    figure.legend(*all_axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure


def _label_of(measure: str) -> str:
    return measure.removeprefix("proven_").removesuffix("_bytes").replace("_", " ")


def _draw_runs(axes: Axes, levels: Sequence[Sequence[Row]], measure: str) -> None:
    def height(row: Row) -> float:
        return gap_of(row) if measure == "proven_gap" else cost(row, measure)

    levels = [[row for row in rows if outcome(row) in _MARKS and row[measure] is not None] for rows in levels]
    axes.update_datalim([(0, 1)], updatey=not any(levels))
    for label, (marker, color) in _MARKS.items():
        marks = [(x, height(row)) for x, rows in enumerate(levels) for row in rows if outcome(row) == label]
        if marks:
            x, y = np.array(marks, float).T
            x += np.random.default_rng(0).uniform(-0.2, 0.2, len(x))
            many = len(x) > _MOST_VECTOR_MARKS
            look: dict[str, Any] = {"color": color, "alpha": 0.3 if many else 0.6, "mew": 0, "ms": 5}
            axes.plot(x, y, marker, label=label, rasterized=many, **look)
    medians = [statistics.median(map(height, rows)) if rows else math.nan for rows in levels]
    axes.plot(medians, "_", color="black", ms=min(28, 150 / len(levels)), mew=1.5, label="median")
