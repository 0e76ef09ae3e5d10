"""The objective's value and its bound against k."""

from collections.abc import Sequence
from itertools import accumulate
from textwrap import fill

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from distbb.campaigns.record import FAILED, Row
from distbb.campaigns.report.drawing import BLUE, RED, shorten
from distbb.campaigns.report.parts import Block, Picture, Section, Table, counts
from distbb.campaigns.report.study import INSTANCE_FACTORS, Study, describe, group_by
from distbb.model.result import relative_gap
from distbb.plots.wording import percent

_MOST_PICTURES = 12
_VALUES = {"max": "largest radius", "sum": "sum of radii"}
_FIGURES = ("k", "value", "lower_bound", "proven_gap")
_SUMMARY = ("k", "values_of_k", "solved", "widest_gap", "at_k")
_NOTE = (
    "The optimum lies between the best cover and the best bound. A cover also serves every larger k, "
    "and a bound every smaller one."
)


def section(study: Study) -> Section:
    varying = study.factors + study.seeds
    names = ["instance", *(name for name in (*INSTANCE_FACTORS[1:], "instance_seed") if name in varying)]
    names.append("objective")
    pictures: list[Picture] = []
    lines: list[Row] = []
    summaries: list[Row] = []
    covers = (row for row in study.rows if row["status"] != FAILED)
    for (*key, _), rows in group_by(covers, [*names, "instance_id"]).items():
        if len(sweep := best_by_k(rows)) < 2:
            continue
        heading = dict(zip(names, key, strict=True))
        lines += [heading | line for line in sweep]
        summaries.append(heading | _summary(sweep))
        if len(pictures) < _MOST_PICTURES:
            title = describe(names, (shorten(key[0], 50), *key[1:]))
            measure = _VALUES[key[-1]] + (f" in {rows[0]['unit']}" if rows[0]["unit"] else "")
            pictures.append(_picture(f"radius-{len(pictures) + 1}", title, measure, sweep))
    known = [name for name in names if any(line[name] is not None for line in lines)]
    blocks = [
        Block(pictures=pictures, table=Table("sweeps", summaries, shown=25, columns=[*known, *_SUMMARY])),
        Block("each k", table=Table("radius-by-k", lines, shown=10, columns=[*known, *_FIGURES])),
    ]
    undrawn = f" The first {_MOST_PICTURES} sweeps are drawn." if len(summaries) > _MOST_PICTURES else ""
    return Section("Radius against k", _NOTE + undrawn, blocks if lines else [])


def best_by_k(rows: Sequence[Row]) -> list[Row]:
    """Of runs on the same points, with the same objective."""
    by_k = {k: runs for (k,), runs in group_by(rows, ["k"]).items()}
    values = accumulate((min(row["value"] for row in runs) for runs in by_k.values()), min)
    bounds = [max(row["lower_bound"] for row in runs) for runs in by_k.values()]
    bounds = list(accumulate(reversed(bounds), max))[::-1]
    return [
        {"k": k, "value": value, "lower_bound": bound, "proven_gap": relative_gap(bound, value)}
        | counts(runs)
        for (k, runs), value, bound in zip(by_k.items(), values, bounds, strict=True)
    ]


def _summary(sweep: Sequence[Row]) -> Row:
    widest = max(sweep, key=lambda line: line["proven_gap"])
    return {
        "k": f"{sweep[0]['k']} to {sweep[-1]['k']}",
        "values_of_k": len(sweep),
        "solved": sum(bool(line["solved"]) for line in sweep),
        "widest_gap": widest["proven_gap"],
        "at_k": None if widest["solved"] else widest["k"],
    }


def _picture(name: str, title: str, measure: str, sweep: Sequence[Row]) -> Picture:
    """The gap has a panel of its own, as a band of a few per cent is too thin to read."""
    figure = Figure(figsize=(4.8, 3.6))
    above, below = figure.subplots(2, sharex=True, height_ratios=(3.5, 1))
    ks, values, bounds, gaps = ([line[key] for line in sweep] for key in _FIGURES)
    above.fill_between(ks, bounds, values, color=RED, alpha=0.2, lw=0)
    above.plot(ks, bounds, color=RED, lw=1, label="lower bound")
    above.plot(ks, values, color=BLUE, lw=1, label="best cover")
    _mark_solved(above, sweep)
    above.set(title=fill(title, 65), ylabel=measure, ylim=(0, 1.06 * max(values) or 1))
    above.legend()
    below.plot(ks, gaps, color=RED, lw=1)
    below.fill_between(ks, gaps, color=RED, alpha=0.2, lw=0)
    below.set(xlabel="k", ylabel="gap", ylim=(0, max(1.1 * max(gaps), 0.01)))
    below.yaxis.set_major_formatter(FuncFormatter(lambda share, _: percent(share)))
    below.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    return Picture(name, f"The {measure} and its bound against k for {title}", figure)


def _mark_solved(axes: Axes, sweep: Sequence[Row]) -> None:
    if marks := [(line["k"], line["value"]) for line in sweep if line["solved"]]:
        axes.plot(*zip(*marks, strict=True), "o", color=BLUE, ms=2.5, label="solved")
