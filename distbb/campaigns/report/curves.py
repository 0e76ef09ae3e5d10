"""The value and its bound against k, or for `fewest` against the radius."""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from textwrap import fill

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, PercentFormatter

from distbb.campaigns import record
from distbb.campaigns.record import Row
from distbb.campaigns.report.drawing import COLORS, label_logarithmic, shorten
from distbb.campaigns.report.parts import Block, Picture, Section, Table, counts
from distbb.campaigns.report.study import Study, group_by, level
from distbb.campaigns.run import swept_by
from distbb.plots.wording import OBJECTIVES

_MOST_PICTURES = 12
_WIDE_RANGE = 20  # the ratio of an axis's ends from which it is logarithmic
_MARKERS = "os^vDP<>"
_NOTE = (
    "The optimum lies between the cover and the bound, and a filled mark is a solved run. A cover also "
    "serves every larger k or radius, and a bound every smaller one."
)


def section(study: Study) -> Section:
    pictures: list[Picture] = []
    lines: list[Row] = []
    sweeps = _sweeps(study)
    for rows in sweeps:
        first = rows[0]
        heading = {name: first[name] for name in (*study.instance_factors, "question", "objective", "radius")}
        lines += [heading | {"k": None} | line for line in best_along(rows)]
        if len(pictures) < _MOST_PICTURES:
            pictures.append(_picture(f"radius-{len(pictures) + 1}", study, rows))
    undrawn = f" The first {_MOST_PICTURES} sweeps are drawn." if len(sweeps) > _MOST_PICTURES else ""
    blocks = [Block(pictures=pictures, table=Table("radius-by-k", lines, shown=0))]
    return Section("Curves", _NOTE + undrawn, blocks if lines else [])


def best_along(rows: Sequence[Row]) -> list[Row]:
    """The best value and bound at each step of a sweep, from runs that are otherwise on one problem."""
    question = rows[0]["question"]
    swept = swept_by(question)
    steps = {step: runs for (step,), runs in group_by(rows, [swept]).items()}
    lows = [max(record.span(row)[0] for row in runs) for runs in steps.values()]
    highs = [min(record.span(row)[1] for row in runs) for runs in steps.values()]
    if question == "most":  # its optimum rises along the sweep, and the others' falls
        lows, highs = [*accumulate(lows, max)], [*accumulate(reversed(highs), min)][::-1]
    else:
        lows, highs = [*accumulate(reversed(lows), max)][::-1], [*accumulate(highs, min)]
    blank = dict.fromkeys(["value", "lower_bound", "upper_bound"])
    return [
        {swept: step} | blank | record.spanning(question, min(low, high), high) | counts(runs)
        for (step, runs), low, high in zip(steps.items(), lows, highs, strict=True)
    ]


def _sweeps(study: Study) -> list[list[Row]]:
    sweeps: list[list[Row]] = []
    for rows in group_by(
        study.answered, [*study.instance_factors, "instance_id", "question", "objective"]
    ).values():
        swept = swept_by(rows[0]["question"])
        parts = group_by(rows, [] if swept == "radius" else ["radius"]).values()
        sweeps += [part for part in parts if len({row[swept] for row in part}) > 1]
    return sweeps


def _picture(name: str, study: Study, rows: Sequence[Row]) -> Picture:
    """The gap has a panel of its own, as a band of a few per cent is too thin to read."""
    first, swept = rows[0], swept_by(rows[0]["question"])
    methods = study.by_method(rows) if len(study.method_names) <= len(_MARKERS) else {"": list(rows)}
    figure = Figure(figsize=(4.8, 3.9 + 0.17 * len(methods)))
    above, below = figure.subplots(2, sharex=True, height_ratios=(3, 1))
    legend = []
    for method, runs in methods.items():
        look = study.method_names.index(method) if method else 0
        legend.append(_draw_method(above, below, runs, look, shorten(method, 45) or "cover"))
    legend.append(
        Line2D([], [], color="gray" if len(methods) > 1 else COLORS[0], ls="--", lw=1, label="bound")
    )
    if known := {row[swept]: float(row["published"]) for row in rows if row["published"]}:
        legend += above.plot(
            [*known], [*known.values()], "x", color="black", ms=5, mew=0.7, label="published"
        )
    title, measure = _title(study, first), _measure(first)
    above.set(title=fill(title, 55), ylabel=measure)
    below.set(xlabel=_with_unit(swept, first) if swept == "radius" else "k", ylabel="gap")
    below.set_ylim(0, max(below.get_ylim()[1] * 1.05, 0.01) if below.dataLim.y1 > 1e-4 else 0.01)
    below.yaxis.set_major_formatter(PercentFormatter(1))
    _choose_scales(above, is_whole=swept == "k")
    columns = 3 if max(len(str(line.get_label())) for line in legend) < 20 else 1
    figure.legend(handles=legend, loc="outside lower center", ncols=columns)
    return Picture(name, f"The {measure} and its bound against {swept} for {title}", figure)


def _draw_method(above: Axes, below: Axes, runs: Sequence[Row], look: int, label: str) -> Line2D:
    sweep, question = best_along(runs), runs[0]["question"]
    bound = "upper_bound" if question == "most" else "lower_bound"
    steps, values, bounds, gaps = (
        [line[key] for line in sweep] for key in (swept_by(question), "value", bound, "proven_gap")
    )
    color, marker = COLORS[look], _MARKERS[look]
    above.fill_between(steps, bounds, values, color=color, alpha=0.12, lw=0)
    above.plot(steps, bounds, "--", color=color, lw=1)
    (line,) = above.plot(
        steps, values, color=color, lw=1, marker=marker, ms=3, mfc="white", mew=0.7, label=label
    )
    solved = [place for place, line in enumerate(sweep) if line["solved"]]
    above.plot(steps, values, marker, color=color, ms=3, markevery=solved)
    below.plot(steps, gaps, color=color, lw=1, marker=marker, ms=2)
    return line


def _choose_scales(axes: Axes, is_whole: bool) -> None:
    box = axes.dataLim
    is_wide = box.x0 > 0 and box.x1 >= _WIDE_RANGE * box.x0
    if is_wide:
        axes.set_xscale("log")
        label_logarithmic(axes.xaxis)
    elif is_whole:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    if is_wide and box.y0 > 0:
        axes.set_yscale("log")
        label_logarithmic(axes.yaxis)
    else:
        axes.set_ylim(0, 1.06 * box.y1 or 1)


def _title(study: Study, row: Row) -> str:
    name, _, settings = study.instance_of(row | {"instance": row["instance"].rpartition("/")[2]}).partition(
        ", "
    )
    return ", ".join(filter(None, [shorten(name, 50), settings]))


def _measure(row: Row) -> str:
    if row["question"] == "most":
        return f"covered within {level(row['radius'])} {row['unit'] or ''}".rstrip()
    return "balls" if row["question"] == "fewest" else _with_unit(OBJECTIVES[row["objective"]], row)


def _with_unit(name: str, row: Mapping[str, str]) -> str:
    return f"{name} ({row['unit']})" if row["unit"] else name
