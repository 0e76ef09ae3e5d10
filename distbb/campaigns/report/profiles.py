"""Each method over time: the gap that it leaves, and how much it solves, also as against the best method."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from distbb.campaigns.record import Row
from distbb.campaigns.report.drawing import COLORS, label_logarithmic, panels
from distbb.campaigns.report.parts import Block, Picture, Section, Table, cost, gap_of, gaps
from distbb.campaigns.report.study import Study
from distbb.model.arrays import Floats
from distbb.model.result import relative_gap

Curves = Mapping[str, Sequence[float]]

_MOMENTS = 200
_SHORTEST_SHARE = 1e-3  # of the longest run, where the time axis begins
_NOTE = (
    "A run's gap counts as 100% until it has a cover, and stays as it was once the run has ended. "
    "A run that hit a limit or failed never counts as solved, so its curve stays below 100%. "
    "The curves are over the problems that every method ran, if there are any."
)


def section(study: Study) -> Section:
    problems = [
        case for case in study.cases(study.rows, but=study.methods) if len(case) == len(study.method_names)
    ]
    compared = [row for problem in problems for row in problem] or study.rows
    methods = {name or "all runs": rows for name, rows in study.by_method(compared).items()}
    blocks = []
    if any(gap_of(row) for row in compared if row["value"] is not None):
        blocks.append(_gap_against_time(methods))
    pictures = []
    if is_any_solved := any(row["solved"] for row in compared):
        times = {name: [_cost_if_solved(row, "seconds") for row in rows] for name, rows in methods.items()}
        blocks.append(Block("solved against time", [_picture("solved-by-time", {"seconds": times})]))
    if len(methods) > 1 and problems:
        seconds, nodes = (ratios(study, problems, measure) for measure in ("seconds", "nodes"))
        if is_any_solved:
            multiples = {
                "seconds, as a multiple of the fewest": seconds,
                "nodes, as a multiple of the fewest": nodes,
            }
            pictures.append(_picture("profiles", multiples))
        closest = Counter(study.method_of(row) for problem in problems for row in _with_least_gap(problem))
        lines = [
            _standing(name, seconds[name], nodes[name]) | {"closest": closest[name]} | gaps(rows)
            for name, rows in methods.items()
        ]
        blocks.append(Block("against the best method", pictures, table=Table("profiles", lines)))
    return Section("Profiles", _NOTE, blocks)


def _with_least_gap(problem: Sequence[Row]) -> list[Row]:
    answered = [row for row in problem if row["value"] is not None]
    return [row for row in answered if gap_of(row) == min(map(gap_of, answered))]


def _gap_against_time(methods: Mapping[str, Sequence[Row]]) -> Block:
    longest = max(cost(row, "seconds") for rows in methods.values() for row in rows)
    firsts = [row["history"][0]["seconds"] for rows in methods.values() for row in rows if row["history"]]
    times = np.geomspace(max(min(firsts, default=0.0), _SHORTEST_SHARE * longest), longest, _MOMENTS)
    means = {name: sum(_gap_at(times, row) for row in rows) / len(rows) for name, rows in methods.items()}
    figure, (axes,) = _figure(methods, 1)
    for (name, mean), (dashes, color) in zip(means.items(), _looks(), strict=False):
        axes.step(times, mean, dashes, where="post", color=color, label=name)
    axes.set(xscale="log", yscale="log", xlabel="seconds", ylabel="mean gap")
    label_logarithmic(axes.xaxis)
    label_logarithmic(axes.yaxis)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:.3g}%"))
    _add_legend(figure, methods)
    lines = [
        {"method": name, "seconds": float(time), "mean_gap": float(gap)}
        for name, mean in means.items()
        for time, gap in zip(times, np.asarray(mean), strict=True)
    ]
    picture = Picture("gap-by-time", "The mean gap against time", figure)
    return Block("gap against time", [picture], table=Table("gap-by-time", lines, shown=0))


def _gap_at(times: Floats, row: Row) -> Floats:
    history = row["history"] or []
    steps = [1.0, *(relative_gap(moment["lower_bound"], moment["objective"]) for moment in history)]
    found: Floats = np.array(steps)[
        np.searchsorted([moment["seconds"] for moment in history], times, "right")
    ]
    return found if row["value"] is None else np.where(times >= row["seconds"], row["proven_gap"], found)


def ratios(study: Study, problems: Sequence[Sequence[Row]], measure: str) -> Curves:
    """Each method's cost on each problem over the least of any method, or infinity if unsolved."""
    curves: dict[str, list[float]] = {}
    for problem in problems:
        least = min(_cost_if_solved(row, measure) for row in problem)
        for row in problem:
            ratio = cost(row, measure) / least if row["solved"] else math.inf
            curves.setdefault(study.method_of(row), []).append(ratio)
    return curves


def _cost_if_solved(row: Row, measure: str) -> float:
    return cost(row, measure) if row["solved"] else math.inf


def _standing(method: str, seconds: Sequence[float], nodes: Sequence[float]) -> Row:
    return {
        "method": method,
        "problems": len(seconds),
        "solved": sum(map(math.isfinite, seconds)),
        "fastest": seconds.count(1),
        "within_twice_the_fastest": sum(ratio <= 2 for ratio in seconds),
        "fewest_nodes": nodes.count(1),
    }


def _picture(name: str, curves_by_label: Mapping[str, Curves]) -> Picture:
    methods = next(iter(curves_by_label.values()))
    figure, all_axes = _figure(methods, len(curves_by_label))
    for axes, (label, curves) in zip(all_axes, curves_by_label.items(), strict=True):
        draw_shares(axes, curves)
        axes.set(xlabel=label, ylabel="% solved", ylim=(-2, 102))
    _add_legend(figure, methods)
    return Picture(name, f"The share solved against {' and '.join(curves_by_label)}", figure)


def _figure(methods: Collection[str], width: int) -> tuple[Figure, list[Axes]]:
    figure, all_axes = panels(width, height=3.2 + 0.2 * math.ceil(len(methods) / _legend_columns(methods)))
    if len(methods) > 2 or max(map(len, methods)) > 25:
        figure.set_figwidth(9.6)
    return figure, all_axes


def _add_legend(figure: Figure, methods: Collection[str]) -> None:
    if len(methods) > 1:
        entries = figure.axes[0].get_legend_handles_labels()
        figure.legend(*entries, loc="outside lower center", ncols=_legend_columns(methods))


def _legend_columns(methods: Collection[str]) -> int:
    return max(1, min(4, 130 // (max(map(len, methods)) + 10)))


def _looks() -> Iterator[tuple[str, str]]:
    """Dashes differ too, for print without colour."""
    dashes = ("-", "--", ":", "-.")
    return ((dashes[(n + n // len(COLORS)) % len(dashes)], COLORS[n % len(COLORS)]) for n in count())


def draw_shares(axes: Axes, curves: Curves) -> None:
    finite = [value for values in curves.values() for value in values if math.isfinite(value)]
    left, right = min(finite, default=1), 1.2 * max(finite, default=1)
    for (name, values), (dashes, color) in zip(curves.items(), _looks(), strict=False):
        steps = sorted(filter(math.isfinite, values))
        shares = [100 * solved / len(values) for solved in range(len(steps) + 1)]
        axes.step([left, *steps, right], [*shares, shares[-1]], dashes, where="post", color=color, label=name)
    axes.set_xscale("log")
    label_logarithmic(axes.xaxis)
