"""Nodes and time against each factor."""

from collections.abc import Iterator, Sequence
from statistics import geometric_mean

from distbb.campaigns.record import Row
from distbb.campaigns.report.drawing import strips
from distbb.campaigns.report.parts import Block, Picture, Section, Table, cost, summary
from distbb.campaigns.report.study import INSTANCE_FACTORS, Study, group_by, level

_MEASURES = ("nodes", "seconds")
_NOTE = (
    "Means are over solved runs only, so a value that solves only the easy cases looks cheap. "
    "To compare values, use the matched columns where there are any: geometric means over the cases, "
    "alike in all else, that every value solved."
)


def section(study: Study) -> Section:
    blocks = [_block(study, factor, *part) for factor in study.factors for part in _parts(study, factor)]
    return Section("Factors", _NOTE, blocks)


def _parts(study: Study, factor: str) -> Iterator[tuple[list[Row], str, str]]:
    rows = [row for row in study.rows if row[factor] is not None or factor not in INSTANCE_FACTORS]
    by_k = group_by(rows, ["generating_k"])
    if factor in ("radius_type", "cluster_type") and len(by_k) > 1:  # a type means another thing for each k
        for (k,), part in by_k.items():
            yield part, f"{factor}, {k} generating balls", f"by-{factor}-k{k}"
    else:
        yield rows, factor, f"by-{factor}"


def _block(study: Study, factor: str, rows: Sequence[Row], heading: str, name: str) -> Block:
    levels = {value: members for (value,), members in group_by(rows, [factor]).items()}
    cases = study.cases(rows, but=study.entailed_by(factor))
    matched = [case for case in cases if sum(row["solved"] for row in case) == len(levels)]
    matched_at = group_by((row for case in matched for row in case), [factor])
    lines = [
        {factor: level(value)} | summary(members) | _matched_means(matched_at.get((value,), []))
        for value, members in levels.items()
    ]
    figure = strips(factor, {level(value): members for value, members in levels.items()}, _MEASURES)
    picture = Picture(name, f"Nodes and seconds against {heading}", figure)
    columns = [column for column in lines[0] if matched or not column.startswith("matched_")]
    return Block(heading, [picture], table=Table(name, lines, shown=25, columns=columns))


def _matched_means(rows: Sequence[Row]) -> Row:
    means = {name: geometric_mean(cost(row, name) for row in rows) if rows else None for name in _MEASURES}
    return {"matched_cases": len(rows)} | {f"matched_{name}": mean for name, mean in means.items()}
