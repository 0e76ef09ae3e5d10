"""The objective's value against k, with the bound as a band."""

from collections.abc import Sequence
from textwrap import fill

from matplotlib.ticker import MaxNLocator

from distbb.campaigns.record import FAILED, Row
from distbb.campaigns.report.drawing import BLUE, RED, panels, shorten
from distbb.campaigns.report.parts import Block, Picture, Section, Table, counts
from distbb.campaigns.report.study import INSTANCE_FACTORS, Study, describe, group_by

_MOST_PICTURES = 12
_VALUES = {"max": "largest radius", "sum": "sum of radii"}
_NOTE = (
    "The best cover and the best bound of all the runs at each k. The optimum lies in the band between them. "
    f"The first {_MOST_PICTURES} sweeps are drawn, and the table has them all."
)


def section(study: Study) -> Section:
    varying = study.factors + study.seeds
    names = ["instance", *(name for name in (*INSTANCE_FACTORS[1:], "instance_seed") if name in varying)]
    names.append("objective")
    pictures: list[Picture] = []
    lines: list[Row] = []
    covers = (row for row in study.rows if row["status"] != FAILED)
    for (*key, _), rows in group_by(covers, [*names, "instance_id"]).items():
        sweep = [_best(k, runs) for (k,), runs in group_by(rows, ["k"]).items()]
        if len(sweep) < 2:
            continue
        lines += [dict(zip(names, key, strict=True)) | line for line in sweep]
        if len(pictures) < _MOST_PICTURES:
            title = describe(names, (shorten(key[0], 50), *key[1:]))
            pictures.append(_picture(f"radius-{len(pictures) + 1}", title, _VALUES[key[-1]], sweep))
    filled = [name for name in next(iter(lines), {}) if any(line[name] is not None for line in lines)]
    block = Block(pictures=pictures, table=Table("radius-by-k", lines, shown=25, columns=filled))
    return Section("Radius against k", _NOTE, [block] if lines else [])


def _best(k: int, rows: Sequence[Row]) -> Row:
    value, bound = min(row["value"] for row in rows), max(row["lower_bound"] for row in rows)
    return {"k": k, "value": value, "lower_bound": bound} | counts(rows)


def _picture(name: str, title: str, measure: str, sweep: Sequence[Row]) -> Picture:
    figure, (axes,) = panels(1)
    ks, values, bounds = ([line[column] for line in sweep] for column in ("k", "value", "lower_bound"))
    axes.fill_between(ks, bounds, values, color=RED, alpha=0.25, lw=0, label="down to the bound")
    axes.plot(ks, values, color=BLUE, lw=1)
    for solved, marker, color, label in ((True, "o", BLUE, "solved"), (False, "^", RED, "hit a limit")):
        if marks := [(line["k"], line["value"]) for line in sweep if bool(line["solved"]) == solved]:
            axes.plot(*zip(*marks, strict=True), marker, color=color, ms=3.5, label=label)
    axes.set(title=fill(title, 65), xlabel="k", ylabel=measure, ylim=(0, 1.06 * max(values) or 1))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend()
    return Picture(name, f"The {measure} against k for {title}", figure)
