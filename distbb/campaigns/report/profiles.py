"""How much each method solves within a time, and within a multiple of the best method's cost."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle, product

from matplotlib import colormaps
from matplotlib.axes import Axes

from distbb.campaigns.record import Row
from distbb.campaigns.report.drawing import label_logarithmic, panels
from distbb.campaigns.report.parts import Block, Picture, Section, Table, cost
from distbb.campaigns.report.study import Study, describe, group_by

Curves = Mapping[str, Sequence[float]]

_NOTE = (
    "A run that hit a limit or failed never counts as solved, so its curve stays below 100%. "
    "The curves are over the problems that every method ran, if there are any."
)


def section(study: Study) -> Section:
    count = len(group_by(study.rows, study.methods))
    problems = [case for case in study.cases(study.rows, but=study.methods) if len(case) == count]
    compared = [row for problem in problems for row in problem] or study.rows
    methods = {
        describe(study.methods, key) or "all runs": rows
        for key, rows in group_by(compared, study.methods).items()
    }
    times = {name: [_cost_if_solved(row, "seconds") for row in rows] for name, rows in methods.items()}
    blocks = [Block("solved against time", [_picture("solved-by-time", {"seconds": times})])]
    if len(methods) > 1 and problems:
        seconds, nodes = (ratios(study, problems, measure) for measure in ("seconds", "nodes"))
        curves = {
            "seconds, as a multiple of the fewest": seconds,
            "nodes, as a multiple of the fewest": nodes,
        }
        table = Table("profiles", [_standing(name, seconds[name], nodes[name]) for name in methods])
        blocks.append(Block("performance profiles", [_picture("profiles", curves)], table=table))
    return Section("Profiles", _NOTE, blocks)


def ratios(study: Study, problems: Sequence[Sequence[Row]], measure: str) -> Curves:
    """Each method's cost on each problem over the least of any method, or infinity if unsolved."""
    curves: dict[str, list[float]] = {}
    for problem in problems:
        least = min(_cost_if_solved(row, measure) for row in problem)
        for row in problem:
            method = describe(study.methods, tuple(row[name] for name in study.methods))
            curves.setdefault(method, []).append(cost(row, measure) / least if row["solved"] else math.inf)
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
    columns = max(1, min(4, 130 // (max(map(len, methods)) + 10)))
    figure, all_axes = panels(len(curves_by_label), height=3.2 + 0.2 * math.ceil(len(methods) / columns))
    figure.set_figwidth(9.6)
    for axes, (label, curves) in zip(all_axes, curves_by_label.items(), strict=True):
        draw_shares(axes, curves)
        axes.set(xlabel=label, ylabel="% solved", ylim=(-2, 102))
    figure.legend(*all_axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=columns)
    return Picture(name, f"The share solved against {' and '.join(curves_by_label)}", figure)


def draw_shares(axes: Axes, curves: Curves) -> None:
    finite = [value for values in curves.values() for value in values if math.isfinite(value)]
    left, right = min(finite, default=1), 1.2 * max(finite, default=1)
    looks = cycle(product(["-", "--", ":", "-."], colormaps["tab10"](range(10))))
    for (name, values), (dashes, color) in zip(curves.items(), looks, strict=False):
        steps = sorted(filter(math.isfinite, values))
        shares = [100 * count / len(values) for count in range(len(steps) + 1)]
        axes.step([left, *steps, right], [*shares, shares[-1]], dashes, where="post", color=color, label=name)
    axes.set_xscale("log")
    label_logarithmic(axes.xaxis)
